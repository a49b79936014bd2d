"""What a file is taken for, for a status bar."""

from xdm_lsp.rules.context import Context, FileContext
from xdm_lsp.syntax.values import Object


def status(file: FileContext) -> Object:
    project, source = file.project, file.source
    kind, notation = None, None
    if source.binding:
        kind = "records" if project.is_ours(source) else None
    elif len(source.resources) == 1:
        context = Context(file, source.resources[0])
        kind, notation = (
            context.kind.value,
            None if context.resource.is_descriptor else context.resource.notation.value,
        )
    elif source.is_xdm:
        kind = "bundle" if source.resources else "unreadable"
    library = (
        "missing" if not project.has_library else "ready" if project.library and project.library.ready else "loading"
    )
    return {"kind": kind, "notation": notation, "library": library}

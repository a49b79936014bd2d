"""What a file is taken for, and its fields one level at a time: for a status bar and a tree view."""

from collections.abc import Iterator

from xdm_lsp.exports.field_list import Listing, type_label
from xdm_lsp.ide.view import Location, record_field
from xdm_lsp.model.fields import Field
from xdm_lsp.rules.context import Context, FileContext
from xdm_lsp.syntax.values import Object


def status(view: FileContext) -> Object:
    project, source = view.project, view.source
    kind, notation = None, None
    if source.binding:
        kind = "records" if project.is_ours(source) else None
    elif len(source.resources) == 1:
        context = Context(project, source, source.resources[0])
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


def fields(view: FileContext, steps: tuple[str, ...]) -> Iterator[tuple[Object, Location]]:
    """The fields inside the one that `steps` lead to. In a bundle, the first step is a resource's number."""
    roots = [view.project.tree(resource) for resource in view.source.resources if not resource.is_descriptor]
    if view.source.binding and not view.source.has_lines and (schema := record_field(view, ())):
        roots = [schema]
    if len(roots) > 1 and not steps:
        for number, root in enumerate(roots):
            resource = root.declaration.resource
            row = {"name": resource.label, "steps": [str(number)], "type": view.project.resolver.kind(resource).value}
            yield _row(Listing(view.project, root), root) | row, Location.of(root.declaration)
        return
    for number, root in enumerate(roots):
        if len(roots) == 1 or steps[0] == str(number):
            listing, parent = Listing(view.project, root), _reach(root, steps[len(roots) > 1 :])
            for name, field in parent.innermost.children.items() if parent else ():
                yield _row(listing, field) | {"steps": [*steps, name]}, Location.of(field.declaration)


def _reach(root: Field, names: tuple[str, ...]) -> Field | None:
    field: Field | None = root
    for name in names:
        field = field and field.innermost.children.get(name)
    return field


def _row(listing: Listing, field: Field) -> Object:
    return listing.describe(field) | {
        "name": field.name,
        "own": field.origin is field.lineage()[0].declaration.resource,
        "type": type_label(field),
        "has_children": bool(field.innermost.children),
    }

"""Renames a field, a definition or an `$id` throughout a project."""

from xdm_lsp.errors import RefusalError
from xdm_lsp.ide.cursor import token_at
from xdm_lsp.ide.refactor.edits import FileEdit
from xdm_lsp.ide.targets import target_of
from xdm_lsp.ide.usages import is_field, renamed_standard_name, usages
from xdm_lsp.model import ids
from xdm_lsp.model.names import compatibility_path, is_standard_name
from xdm_lsp.model.placement import Placement
from xdm_lsp.model.resource import Part
from xdm_lsp.model.sites import Role
from xdm_lsp.rules.context import FileContext
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.document import Span
from xdm_lsp.syntax.values import as_text, show_name


def _subject(file: FileContext, offset: int) -> tuple[Part, Span, str]:
    """What would be renamed, the text that names it here, and its present name."""
    token = token_at(file, offset)
    target = token and target_of(file, token, offset)
    if not token or not target or file.source.binding:
        raise RefusalError("only a field, a definition or an $id can be renamed")
    part, resource = target.part, target.part.resource
    if file.project.in_library(resource.path):
        raise RefusalError(f"{show_name(resource.label)} belongs to the standard library, which is never edited")
    if resource.root.descend(part.pointer)[0].role not in (Role.ROOT, Role.FIELD, Role.DEFINITION):
        raise RefusalError("only a field, a definition or an $id can be renamed")
    if target.field and target.field.is_wrapper:
        raise RefusalError("this is a namespace, not a field: rename the fields inside")
    name = resource.id if part.node is resource.node else str(part.pointer[-1])
    return part, (token.span[0] + 1, max(token.span[1] - 1, token.span[0] + 1)), name


def prepare_rename(file: FileContext, offset: int) -> tuple[Span, str]:
    return _subject(file, offset)[1:]


def rename(file: FileContext, offset: int, name: str) -> list[FileEdit]:
    part, _, old = _subject(file, offset)
    project, resource = file.project, part.resource
    if not name.strip():
        raise RefusalError("the new name is empty")
    if not project.complete:
        raise RefusalError("the project is still being indexed: try again in a moment")
    if name == old:
        return []
    wanted = [(resource, change) for change in _declaration_changes(file, part, name)]
    wanted += [(use.resource, changes.replace(use.pointer, use.renamed(name))) for use in usages(project, part)]
    files: dict[str, FileEdit] = {}
    for home, change in wanted:
        if not project.in_library(home.path):
            if (source := project.index.sources.get(home.path)) and source.obstacle:
                raise RefusalError(f"{home.path} cannot be edited: {source.obstacle.message}")
            files.setdefault(home.path, FileEdit(home.path, home.document, [])).edits.extend(change(home.document))
    return list(files.values())


def _declaration_changes(file: FileContext, part: Part, name: str) -> list[changes.Change]:
    resource, node = part.resource, part.node
    if node is resource.node:
        if "#" in name or file.project.find(name, resource.path):
            raise RefusalError(f"{show_name(name)} is taken, or has a # in it")
        keys = {"$id": name} | ({"meta:altId": ids.alt_id(name)} if "meta:altId" in node and ids.alt_id(name) else {})
        return [changes.replace((*part.pointer, key), value) for key, value in keys.items()]
    found = [changes.rename(part.pointer, name)]
    if is_field(part):
        site = resource.root.descend(part.pointer)[0]
        parent = Placement(file.project.resolver, resource).field(site.parent or site)
        *wrappers, last = compatibility_path(name)
        holder = parent.descend(tuple(wrappers))
        for other in holder.children.values() if holder else ():
            if other.name.lower() == last.lower() and any(use.part.node is not node for use in other.uses):
                raise RefusalError(f"there is already a field {show_name(other.path)}")
        if standard := as_text(node.get("meta:xdmField")):
            recorded = name if is_standard_name(name) else renamed_standard_name(standard, name)
            found.append(changes.replace((*part.pointer, "meta:xdmField"), recorded))
    return found

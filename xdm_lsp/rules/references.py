"""Rules about where references lead."""

from collections.abc import Iterator
from functools import lru_cache

from xdm_lsp.limits import MAX_FIELDS
from xdm_lsp.model import ids
from xdm_lsp.model.names import has_placeholder, nearest
from xdm_lsp.model.placement import part_of
from xdm_lsp.model.resource import Resource
from xdm_lsp.model.sites import Role, Site
from xdm_lsp.rules.context import Context, FileContext
from xdm_lsp.rules.findings import ERROR, HINT, WARNING, Finding, Fix, Related, advice
from xdm_lsp.rules.registry import rule
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.values import Pointer, as_list, as_object, show_name
from xdm_lsp.workspace.index import by_id


def _mentions(context: Context) -> Iterator[tuple[str, list[Pointer]]]:
    """Each reference of a resource, with where it is written."""
    for ref, sites in context.refs.items():
        if not context.resolver.resolve(ref, context.resource):
            yield ref, [site.at("$ref") for site in sites]
    for index, ref in enumerate(as_list(context.resource.node.get("meta:intendedToExtend"))):
        if isinstance(ref, str) and not context.resolver.resolve(ref, context.resource):
            yield ref, [(*context.resource.pointer, "meta:intendedToExtend", index)]


@rule("unresolved-ref", ERROR)
def unresolved_ref(site: Site, context: Context) -> Iterator[Finding]:
    """A reference leads nowhere.

    A dead pointer, or an id of Adobe's that the standard library lacks, is an error. A tenant's or a vendor's id
    that is not in the project is a warning, since it may exist in the registry; a hint, if the project has no
    id of that tenant at all. Without the library, one hint in each file offers to install it.

    Bad:
        {"definitions": {"loyalty": {"properties": {}}}, "allOf": [{"$ref": "#/definitions/loyality"}]}
    Good:
        {"definitions": {"loyalty": {"properties": {}}}, "allOf": [{"$ref": "#/definitions/loyalty"}]}
    """
    for ref, pointers in _mentions(context):
        yield from unresolved(ref, pointers, context, context.resource)


def unresolved(ref: str, pointers: list[Pointer], context: FileContext, origin: Resource | None) -> Iterator[Finding]:
    """The findings for a reference that does not resolve, if it should."""
    project = context.project
    base, fragment = ids.split_ref(ref)
    if has_placeholder(ref) or ids.is_opaque(base):
        return
    target = origin if origin and base in ("", origin.id) else project.find(base, context.source.path)
    severity, close = ERROR, None
    if target:
        if target is not origin and not (target.document.sound and project.complete):
            return
        close = _nearest_pointer(fragment, [base + pointer for pointer in _pointers(target)])
        where = "this resource" if target is origin else show_name(target.label)
        message = f"{where} has nothing at {show_name('#' + fragment)}" if ref else "the reference is empty"
    elif not project.complete:
        return
    elif ids.is_standard_id(base) and not project.library:
        if project.resolver.memo.setdefault(("library hint", context.source), pointers[0]) == pointers[0]:
            message = (
                "Adobe's standard library is not installed, so its references are not checked: "
                "run `xdm-lsp library install`"
            )
            yield Finding(pointers[0], message, severity=HINT, tag="install-library")
        return
    elif origin and "definitions/" in base and "://" not in base:
        close, message = _nearest_pointer(base, _pointers(origin)), 'a local reference starts with "#/"'
    else:
        known_ids = [key for key in project.index.table(by_id) if isinstance(key, str) and "/" in key]
        tenant = ids.tenant_of(base)
        if tenant and not any(ids.tenant_of(known) == tenant for known in known_ids):
            severity = HINT
        elif not ids.is_standard_id(base):
            severity = WARNING
        if not project.library and not tenant and "://" in base:
            severity = HINT
        close = _nearest_id(base, [*known_ids, *(project.library.entries if project.library else ())])
        close = close and close + ref.removeprefix(base)
        message = (
            f"no resource in the {'standard library or the ' if severity is ERROR else ''}project has the id "
            f"{show_name(base)}"
        )
    for pointer in pointers:
        fix = Fix(f"Write {show_name(close)}", changes.replace(pointer, close)) if close else None
        otherwise = "correct the reference" if severity is ERROR else "correct it, or add its file to have it checked"
        yield Finding(pointer, f"{message}: {advice(close, otherwise)}", (fix,), severity)


def _pointers(resource: Resource) -> list[str]:
    names = as_object(resource.node.get("definitions"))
    return [ids.local_ref(("definitions", name)) for name, node in names.items() if isinstance(node, dict)]


def _nearest_pointer(fragment: str, known: list[str]) -> str | None:
    by_name = {ref.rpartition("/")[2]: ref for ref in known}
    name = fragment.rpartition("/")[2]
    only = known[0] if len(known) == 1 else None
    return by_name.get(name) or by_name.get(nearest(name, by_name, 0.6) or "") or only


@lru_cache(maxsize=64)
def _cached_nearest(identifier: str, known: tuple[str, ...]) -> str | None:
    by_tail = {candidate.removeprefix(ids.NAMESPACE): candidate for candidate in known}
    tail = identifier.removeprefix(ids.NAMESPACE)
    name = tail.rpartition("/")[2]
    moved = [candidate for candidate in known if candidate.endswith("/" + name)]
    return moved[0] if len(moved) == 1 else by_tail.get(nearest(tail, by_tail, 0.9) or "")


def _nearest_id(identifier: str, known: list[str]) -> str | None:
    """Generated ids are hashes, so only a slip in a readable one is worth a guess."""
    if ids.container_of(identifier):
        known = [
            candidate
            for candidate in known
            if candidate[:-4] == identifier[:-4]
            or candidate[-12:] == identifier[-12:]
            or len(identifier.rpartition("/")[2]) < 24
        ]
    return _cached_nearest(identifier, tuple(known))


@rule("ref-cycle", ERROR)
def ref_cycle(site: Site, context: Context) -> Iterator[Finding]:
    """References form a cycle.

    The fields never end, so they cannot be laid out as columns. Refer to the parent by an id field instead.

    Bad:
        {
          "definitions": {"person": {"properties": {"manager": {"$ref": "#/definitions/person"}}}},
          "allOf": [{"$ref": "#/definitions/person"}]
        }
    Good:
        {
          "definitions": {"person": {"properties": {"managerId": {"type": "string"}}}},
          "allOf": [{"$ref": "#/definitions/person"}]
        }
    """
    resource, graph = context.resource, context.resolver.graph
    found = []
    for ref, sites in context.refs.items():
        target = None if ids.is_context_ref(ref) else context.resolver.resolve(ref, resource)
        if target and (extent := graph.extent(target)).cycle:
            found += [(user, target) for user in sites if _lies_in(user, extent.component, context)]
    # A root's `allOf` entry for its own definition is on the cycle too, but is not what closes it.
    closing = [
        (user, target) for user, target in found if user.role is not Role.PART or target.resource is not resource
    ]
    for user, target in closing or found[:1]:
        what = "this resource" if target.resource is resource else show_name(target.resource.label)
        message = f"this reference leads through {what} back to itself, so the fields never end: break the cycle"
        yield Finding(user.at("$ref"), message, related=(Related.at(target.resource, target.pointer, "it leads here"),))


def _lies_in(site: Site, component: int, context: Context) -> bool:
    """Whether a site is inside a part of that component, by a way that lays out fields."""
    for above in site.lineage():
        if context.resolver.graph.extent(part_of(context.resource, above)).component == component:
            return True
        if above.role in (Role.BRANCH, Role.DEFINITION):
            break
    return False


@rule("limit-exceeded")
def too_many_fields(site: Site, context: Context) -> Iterator[Finding]:
    if context.resolver.graph.extent(context.resource.part).fields > MAX_FIELDS:
        message = f"its references fan out to more than {MAX_FIELDS} fields: refer to fewer or smaller data types"
        yield Finding(site.at("allOf") if "allOf" in site.node else site.members, message)


@rule("deprecated", HINT)
def deprecated(site: Site, context: Context) -> Iterator[Finding]:
    """A resource refers to a deprecated one.

    It still works, but is no longer maintained and usually has a successor.

    Bad:
        [
          {"$id": "https://example.com/fax", "type": "object", "meta:status": "deprecated"},
          {"type": "object", "properties": {"fax": {"$ref": "https://example.com/fax"}}}
        ]
    Good:
        [
          {"$id": "https://example.com/phone", "type": "object", "meta:status": "stable"},
          {"type": "object", "properties": {"phone": {"$ref": "https://example.com/phone"}}}
        ]
    """
    for ref, sites in context.refs.items() if context.resource.status != "deprecated" else ():
        target = context.resolver.resolve(ref, context.resource)
        if target and target.resource.status == "deprecated":
            message = f"{show_name(target.resource.label)} is deprecated: use its successor in new work"
            users = (user for user in sites if user.node.get("meta:status") != "deprecated")
            yield from (Finding(user.at("$ref"), message, tag="deprecated") for user in users)

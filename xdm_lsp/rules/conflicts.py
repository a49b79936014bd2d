"""Rules about resources that contradict each other."""

import os
from collections.abc import Hashable, Iterator
from itertools import islice

from xdm_lsp.limits import MAX_FIELDS
from xdm_lsp.model.fields import Field, Use, field_tree
from xdm_lsp.model.ids import tenant_of
from xdm_lsp.model.names import has_placeholder
from xdm_lsp.model.placement import part_of
from xdm_lsp.model.resolver import Resolver
from xdm_lsp.model.resource import Kind, Resource
from xdm_lsp.model.sites import Role, Site
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.findings import ERROR, WARNING, Finding, Related
from xdm_lsp.rules.registry import Shape, at_root, rule
from xdm_lsp.syntax.values import Pointer, a, as_text, show_name
from xdm_lsp.workspace.index import by_id, by_title

_MOST_RIVALS = 20


def _is_snapshot(resource: Resource) -> bool:
    """Bundles, list responses and resolved responses repeat resources that live elsewhere."""
    resolved = "allOf" not in resource.node and any("meta:referencedFrom" in site.node for site in resource.sites)
    return bool(resource.pointer) or resolved


def _rivals(resource: Resource, holders: list[Resource], context: Context) -> Iterator[Resource]:
    """The other resources that are not mere copies of this one."""
    for other in islice(holders, 200):
        if other.path != resource.path and not (os.path.isabs(other.path) and os.path.isabs(resource.path)):
            continue  # Standard input and an unsaved buffer are often the text of a file.
        apart = other.path != resource.path and (_is_snapshot(resource) or _is_snapshot(other))
        if (
            other is not resource
            and not (apart and other.id == resource.id)
            and not context.project.index.are_twins(resource, other)
        ):
            yield other


def _where(other: Resource, context: Context) -> str:
    if other.path == context.source.path:
        return "this file"
    return os.path.relpath(other.path, context.project.root or os.curdir).replace(os.sep, "/")


@rule("duplicate-id", WARNING, when=lambda shape: at_root(shape) and shape.has("$id"))
def duplicate_id(site: Site, context: Context) -> Iterator[Finding]:
    """Two resources of a project have the same `$id`.

    A reference can mean only one of them. Copies are not reported: those in bundles, list responses and
    resolved responses, and those in folders that share several resources, such as exports of two sandboxes.

    Bad:
        [{"$id": "https://example.com/a", "title": "A"}, {"$id": "https://example.com/a", "title": "B"}]
    Good:
        [{"$id": "https://example.com/a", "title": "A"}, {"$id": "https://example.com/b", "title": "B"}]
    """
    resource = context.resource
    if resource.id and not has_placeholder(resource.id) and context.project.indexed:
        holders = context.project.index.find(by_id, resource.id, resource.path)
        for other in islice(_rivals(resource, holders, context), 1):
            related = Related.at(other, (*other.pointer, "$id"), "the other resource")
            message = f"a resource in {_where(other, context)} has this id too: give one of them another"
            yield Finding(site.at("$id"), message, related=(related,))


@rule("duplicate-title", WARNING, when=lambda shape: at_root(shape) and shape.has("title"))
def duplicate_title(site: Site, context: Context) -> Iterator[Finding]:
    """Two of a tenant's resources of one kind have the same title.

    The registry rejects the second (XDM-1521). A request body and the response to it are taken for one resource.

    Bad:
        [{"type": "object", "title": "Loyalty"}, {"type": "object", "title": "Loyalty"}]
    Good:
        [{"type": "object", "title": "Loyalty"}, {"type": "object", "title": "Loyalty History"}]
    """
    resource = context.resource
    if not resource.is_tenants or has_placeholder(resource.title) or not context.project.indexed:
        return
    holders = context.project.index.find(by_title, resource.title, resource.path)
    for other in _rivals(resource, holders, context):
        distinct = _local_id(resource) != _local_id(other) if resource.id and other.id else resource.id == other.id
        if (
            distinct
            and _same_tenant(resource, other)
            and context.resolver.kind(other) is context.kind is not Kind.UNION
        ):
            related = Related.at(other, (*other.pointer, "title"), "the other resource")
            message = f"{a(context.kind)} in {_where(other, context)} has this title too: rename one"
            yield Finding(site.at("title"), message, related=(related,))
            return


def _local_id(resource: Resource) -> str:
    """Without the tenant, which an export replaces with a placeholder."""
    return resource.id.replace(f"/{tenant_of(resource.id)}/", "/", 1)


def _same_tenant(one: Resource, other: Resource) -> bool:
    return other.is_tenants and (one.tenant == other.tenant or not one.tenant or not other.tenant)


def _merges(shape: Shape) -> bool:
    return shape.role is not Role.PART and (shape.has("allOf") or (shape.has("$ref") and shape.has("properties")))


def _type_of(use: Use, field: Field) -> str | None:
    return Field(field.resolver, field.name, field.parent, [use]).xdm_type


def _disagreements(start: Field) -> Iterator[tuple[Field, Use, str, Use, str]]:
    """Fields that two declarations give different types. It looks only where declarations meet."""
    todo, seen = [start], set[Hashable]()
    for parent in todo:
        for field in parent.inner():
            key = frozenset((id(use.part.node), use.below) for use in field.uses)
            if len(key) < 2 or key in seen or len(seen) > MAX_FIELDS // 10:
                continue
            seen.add(key)
            typed = [(use, kind) for use in field.uses if (kind := _type_of(use, field))]
            different = [(use, kind) for use, kind in typed if kind != typed[0][1]]
            yield from ((field, *typed[0], *other) for other in different)
            if not different:
                todo.append(field)


def _declared_at(use: Use, message: str) -> Related:
    return Related.at(use.part.resource, use.part.pointer, message)


@rule("type-conflict", ERROR, when=_merges)
def type_conflict(site: Site, context: Context) -> Iterator[Finding]:
    """One path has two types.

    In one schema the two cannot be merged into a column. Across a tenant's classes and field groups it is a
    warning: the registry keeps one type for each path in a sandbox (XDM-1413).

    Bad:
        {"allOf": [{"properties": {"age": {"type": "string"}}}, {"properties": {"age": {"type": "integer"}}}]}
    Good:
        {"allOf": [{"properties": {"age": {"type": "integer"}}}, {"properties": {"age": {"type": "integer"}}}]}
    """
    resource = context.resource
    root = field_tree(context.resolver, part_of(resource, site))
    if sum("properties" in use.part.node for use in root.layers) < 2:
        return
    for field, first, first_type, second, second_type in _disagreements(root):
        # What one entry brings in by itself is reported where that is written.
        if first.via and second.via and first.via.node is second.via.node and "$ref" in first.via.node:
            continue
        here = next((use for use in (second, first) if use.part.resource is resource), None)
        if here is None and second.via is None:
            continue
        at = here.part.pointer if here else (*second.via.pointer, "$ref") if second.via else site.pointer
        message = (
            f"{show_name(field.path)} is {a(second_type)} in {_name(second, resource)} but {a(first_type)} "
            f"in {_name(first, resource)}: give it one type, or rename one"
        )
        yield Finding(at, message, related=(_declared_at(first, a(first_type)), _declared_at(second, a(second_type))))


def _name(use: Use, resource: Resource) -> str:
    if use.part.resource is not resource:
        return show_name(use.part.resource.label)
    return f"line {resource.document.lines.line_of(resource.document.span(use.part.pointer)[0]) + 1}"


def _own_fields(resource: Resource) -> dict[tuple[str, ...], tuple[str, Pointer]]:
    """For a tenant's class or field group: each path that it writes itself, with its type or its `$ref`."""
    if _own_fields not in resource.memo:
        found = {}
        if resource.is_tenants and resource.own_kind in (Kind.CLASS, Kind.FIELD_GROUP):
            todo: list[tuple[tuple[str, ...], Field]] = [((), field_tree(Resolver(lambda *_: None), resource.part))]
            for steps, field in todo:
                ref = as_text(field.declaration.node.get("$ref")) if steps else ""
                if steps and (kind := field.xdm_type if ref.startswith("#") or not ref else "$ref " + ref):
                    found[steps] = kind, field.declaration.pointer
                if len(todo) < MAX_FIELDS // 10 and len(steps) < 30:
                    todo += [((*steps, inner.name), inner) for inner in field.inner()]
        resource.memo[_own_fields] = found
    own: dict[tuple[str, ...], tuple[str, Pointer]] = resource.memo[_own_fields]
    return own


def by_claim(resource: Resource) -> list[Hashable]:
    """Each path, and each path with its type, so that agreement shows in two counts."""
    own = _own_fields(resource)
    return [*own, *((steps, kind) for steps, (kind, _) in own.items())]


@rule("type-conflict")
def tenant_conflict(site: Site, context: Context) -> Iterator[Finding]:
    resource, project = context.resource, context.project
    if not resource.is_tenants or not project.complete or not _own_fields(resource):
        return
    claims = project.index.table(by_claim)
    for steps, (kind, pointer) in _own_fields(resource).items():
        holders, agreeing = claims.get(steps, {}), claims.get((steps, kind), {})
        if len(holders) == len(agreeing):
            continue
        others = sorted(
            (o for o in holders if o not in agreeing and _are_siblings(resource, o)),
            key=lambda o: (o.path, format(o.pointer)),
        )
        for other in islice(_rivals(resource, others, context), _MOST_RIVALS):
            if clash := _first_difference(steps, project.tree(resource), project.tree(other)):
                mine, theirs = clash
                message = (
                    f"{show_name(mine.path)} is {a(str(mine.xdm_type))} here but {a(str(theirs.xdm_type))} in "
                    f"{show_name(other.label)}: a sandbox allows one type for each path, so change or rename one"
                )
                yield Finding(
                    pointer, message, severity=WARNING, related=(_declared_at(theirs.uses[0], "the other type"),)
                )
                break


def _are_siblings(one: Resource, other: Resource) -> bool:
    """Two resources of one tenant, and not two versions of one resource."""
    same = one.id == other.id if one.id and other.id else bool(one.title) and one.title == other.title
    return not same and _same_tenant(one, other)


def _first_difference(steps: tuple[str, ...], one: Field, other: Field) -> tuple[Field, Field] | None:
    """At the path, or inside a data type that either refers to there. What both write out has its own turn."""
    first, second = one.descend(steps), other.descend(steps)
    todo = [(first, second)] if first and second else []
    for mine, theirs in islice(todo, 5000):
        if not mine.xdm_type or not theirs.xdm_type:
            continue
        if mine.xdm_type != theirs.xdm_type:
            return mine, theirs
        todo += [(inner, twin) for inner in mine.inner() if (twin := theirs.descend((inner.name,)))]
    return None

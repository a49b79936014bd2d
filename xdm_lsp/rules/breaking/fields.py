"""Rules about changes that the registry refuses once a schema has data. They run only against a baseline.

The old version of a resource is resolved against today's other resources. What then differs is what its own
file changed, so a change to a data type is reported there, and not again in all that use it.
"""

from collections.abc import Iterator

from xdm_lsp.cache import cached
from xdm_lsp.evolution.fields import Break, breaks, field_breaks
from xdm_lsp.evolution.restoring import restored_field
from xdm_lsp.limits import MAX_FIELDS
from xdm_lsp.model.fields import Field, field_tree
from xdm_lsp.model.resolver import Resolver
from xdm_lsp.model.resource import Kind, Part, Resource
from xdm_lsp.model.sites import Site
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.declaration import rule
from xdm_lsp.rules.findings import ERROR, WARNING, Finding, Fix, Severity
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.values import Pointer, as_list, as_object, show_list, show_name
from xdm_lsp.workspace.index import by_reference
from xdm_lsp.workspace.project import Project

_TYPE_KEYWORDS = ("type", "format", "meta:xdmType")


@cached
def _predecessor(context: Context) -> Resource | None:
    baseline = context.project.baseline
    if (
        baseline is None
        or not baseline.project.indexed
        or not context.project.complete
        or not context.source.document.sound
    ):
        return None
    old = baseline.predecessor(context.resource)
    return None if old is context.resource else old


def severity_for(old: Resource) -> Severity | None:
    return WARNING if old.status == "experimental" else None


@cached
def affected(project: Project, resource: Resource) -> str:
    """Names the schemas that take a resource in, directly or not, as the end of a sentence."""
    users = project.index.table(by_reference)
    found, seen = [resource], {resource}
    for current in found:
        for user in users.get(current.id, ()) if current.id else ():
            if user not in seen and project.find(current.id, user.path) in (current, None):
                seen.add(user)
                found.append(user)
    names = sorted({user.label for user in found[1:] if project.resolver.kind(user) in (Kind.SCHEMA, Kind.RELATIONAL)})
    return f"; this affects {show_list(names)}" if names else ""


@cached
def _breaks(context: Context) -> list[Break]:
    old = _predecessor(context)
    return list(_own_breaks(old, context)) if old else []


def _own_breaks(old: Resource, context: Context) -> Iterator[Break]:
    project, new = context.project, context.resource
    assert project.baseline
    baseline, earlier = project.baseline, project.baseline.project

    def todays(name: str, origin: str) -> Resource | None:
        if found := project.find(name, new.path if origin == old.path else origin):
            return found
        gone = earlier.find(name, origin)
        return gone and (baseline.successor(gone) or gone)

    mixed = Resolver(todays)
    if any(
        extent.cycle or extent.fields > MAX_FIELDS
        for extent in (mixed.graph.extent(old.part), context.resolver.graph.extent(new.part))
    ):
        return
    dropped = {identifier for identifier, _ in _dropped_parts(old, context)}
    for before, after in _comparable(old, context):
        truly = field_tree(earlier.resolver, before)
        for found in breaks(field_tree(mixed, before), field_tree(context.resolver, after)):
            was = truly.descend(found.old.steps)
            if was is None or found.old.origin.id in dropped:
                continue
            if found.keyword:
                yield from (again for again in field_breaks(was, found.new) if again.keyword == found.keyword)
            else:
                yield found._replace(old=was)


def _comparable(old: Resource, context: Context) -> Iterator[tuple[Part, Part]]:
    """The roots, and the definitions that only other resources use."""
    new = context.resource
    yield old.part, new.part
    before, after = (as_object(resource.node.get("definitions")) for resource in (old, new))
    for name, node in after.items():
        if isinstance(node, dict) and isinstance(before.get(name), dict) and new.id:
            site = new.root.descend((*new.pointer, "definitions", name))[0]
            if context.placement.placed(site) is None and (new.id, name) in context.project.index.table(by_reference):
                yield (old.part.inner(before[name], "definitions", name), new.part.inner(node, "definitions", name))


def _place(field: Field, keyword: str, resource: Resource) -> Pointer:
    """Where the resource's own text has the keyword, else the reference through which it comes."""
    for above in reversed(field.lineage()):
        own = [use.part for use in above.layers if use.part.resource is resource]
        keys = (keyword, "$ref") if above is field else ("$ref",)
        if above.parent is None and field.parent and (via := field.uses[0].via):
            return (*via.pointer, "$ref")
        for key in keys:
            if part := next((part for part in own if key in part.node), None):
                return part.members if key == "properties" else (*part.pointer, key)
        if own:
            return own[0].pointer
    return resource.pointer


def _finding(found: Break, context: Context, pointer: Pointer, remedy: str, fix: Fix | None = None) -> Finding:
    old, users = _predecessor(context), affected(context.project, context.resource)
    assert old
    message = f"{show_name(found.old.path or old.label)} {found.what}{users}: {remedy}"
    return Finding(pointer, message, (fix,), WARNING if found.keyword == "pattern" else severity_for(old))


def _once(found: list[Break]) -> Iterator[Break]:
    """A definition that is used at several paths changed only once."""
    seen = set()
    for one in found:
        if (key := (id(one.old.declaration.node), one.old.name, one.keyword)) not in seen:
            seen.add(key)
            yield one


@rule("breaking-removed-field", ERROR)
def removed_field(site: Site, context: Context) -> Iterator[Finding]:
    """A field was removed, renamed or moved.

    Its column holds data, so the registry refuses. Keep the field and mark it deprecated.

    Baseline:
        {"type": "object", "properties": {"fax": {"type": "string"}}}
    Bad:
        {"type": "object", "properties": {}}
    Good:
        {"type": "object", "properties": {"fax": {"type": "string", "meta:status": "deprecated"}}}
    """
    by_place: dict[Pointer, list[Break]] = {}
    for found in _once([found for found in _breaks(context) if not found.keyword]):
        if holder := _holder(found, context.resource):
            found = found._replace(what=f"({found.old.xdm_type or 'field'}) was removed or renamed")
            remedy = "restore it, and deprecate it instead"
            yield _finding(found, context, holder.members, remedy, _restore(found, holder, context))
        else:
            by_place.setdefault(_place(found.new, "properties", context.resource), []).append(found)
    for at, (first, *others) in by_place.items():
        more = f"and {show_list([found.old.path for found in others], 3)} are" if others else "is"
        yield _finding(first._replace(what=f"{more} no longer there"), context, at, "change the reference back")


def _holder(found: Break, resource: Resource) -> Part | None:
    """The resource's own object from which a field is gone."""
    own = [use.part for use in found.new.layers if use.part.resource is resource]
    holders = [part for part in own if isinstance(part.node.get("properties"), dict)]
    was = found.old.declaration
    was_in = was.pointer[len(was.resource.pointer) : -1]
    return next(
        (part for part in holders if part.members[len(resource.pointer) :] == was_in), holders[0] if holders else None
    )


def _restore(found: Break, holder: Part, context: Context) -> Fix:
    fields = restored_field(found.old, context.notation)
    for name in fields:
        if recased := next((other for other in holder.node["properties"] if other.lower() == name.lower()), None):
            return Fix(f"Rename {show_name(recased)} back", changes.rename((*holder.members, recased), name))
    return Fix(f"Restore {show_name(found.old.name)} as deprecated", changes.update(holder.members, fields))


@rule("breaking-type", ERROR)
def changed_type(site: Site, context: Context) -> Iterator[Finding]:
    """A field has another type, format or `meta:xdmType`.

    A column keeps its type. That also bars widening bounds so far that a short becomes an int.

    Baseline:
        {"type": "object", "properties": {"points": {"type": "integer", "minimum": 0, "maximum": 1000}}}
    Bad:
        {"type": "object", "properties": {"points": {"type": "integer", "minimum": 0, "maximum": 100000}}}
    Good:
        {"type": "object", "properties": {"points": {"type": "integer", "minimum": 0, "maximum": 30000}}}
    """
    for found in _once([found for found in _breaks(context) if found.keyword in _TYPE_KEYWORDS]):
        before, after = found.old.keywords, found.new.keywords
        keys = (found.keyword, "format", "maximum", "minimum")
        key = next((key for key in keys if key in after and before.get(key) != after[key]), "type")
        yield _finding(
            found, context, _place(found.new, key, context.resource), "change it back, and add a new field instead"
        )


@rule("breaking-constraint", ERROR)
def narrowed(site: Site, context: Context) -> Iterator[Finding]:
    """A field takes fewer values than it did.

    Stored records may no longer fit narrower bounds, lengths or item counts, a new enum, or an enum that lost
    values. A new or changed pattern gets a warning, since it may be wider.

    Baseline:
        {"type": "object", "properties": {"code": {"type": "string", "maxLength": 20}}}
    Bad:
        {"type": "object", "properties": {"code": {"type": "string", "maxLength": 10}}}
    Good:
        {"type": "object", "properties": {"code": {"type": "string", "maxLength": 40}}}
    """
    for found in _once([found for found in _breaks(context) if found.keyword not in ("", *_TYPE_KEYWORDS)]):
        at = _place(found.new, found.keyword, context.resource)
        yield _finding(found, context, at, "stored records may no longer fit, so change it back")


def _dropped_parts(old: Resource, context: Context) -> list[tuple[str, Kind | None]]:
    """The class or behaviour, and for a schema the field groups, that a resource no longer takes in."""
    baseline, resource = context.project.baseline, context.resource
    assert baseline
    present = [context.resolver.resource(identifier, resource) for identifier in resource.includes]
    kept = {*resource.includes, *(earlier.id for new in present if new and (earlier := baseline.predecessor(new)))}
    resolved = "allOf" not in resource.node and "properties" in resource.node
    kinds = ((i, baseline.project.resolver.kind_of_id(i, old)) for i in old.includes if i not in kept and not resolved)
    is_schema = baseline.project.resolver.kind(old) is Kind.SCHEMA
    return [(i, kind) for i, kind in kinds if is_schema or kind in (Kind.CLASS, Kind.BEHAVIOUR)]


@rule("breaking-composition", ERROR)
def changed_composition(site: Site, context: Context) -> Iterator[Finding]:
    """A schema lost a field group or its `union` tag, or has another class; or a class has another behaviour.

    The fields that these bring hold data, and Profile cannot be turned off again.

    Baseline:
        {"title": "Members", "meta:immutableTags": ["union"]}
    Bad:
        {"title": "Members", "meta:immutableTags": []}
    Good:
        {"title": "Members", "meta:immutableTags": ["union"]}
    """
    old, resource = _predecessor(context), context.resource
    if old is None:
        return
    for identifier, kind in _dropped_parts(old, context):
        added = (
            i for i in resource.includes if i not in old.includes and context.resolver.kind_of_id(i, resource) is kind
        )
        successor = next(added, None) if kind in (Kind.CLASS, Kind.BEHAVIOUR) else None
        if successor:
            at, what = (
                site.at("allOf", resource.includes[successor], "$ref"),
                f"changed from {show_name(identifier)} to {show_name(successor)}",
            )
        else:
            at, what = site.at("allOf"), f"{show_name(identifier)} was removed"
        message = f"the {kind or Kind.FIELD_GROUP} {what}{affected(context.project, resource)}: put it back"
        yield Finding(at, message, severity=severity_for(old))
    tags = "meta:immutableTags"
    if "union" in as_list(old.node.get(tags)) and "union" not in as_list(site.node.get(tags)):
        fix = Fix(
            'Restore the "union" tag', changes.update(site.pointer, {tags: [*as_list(site.node.get(tags)), "union"]})
        )
        message = 'the "union" tag was removed, but Profile cannot be turned off: put it back'
        yield Finding(site.at(tags) if tags in site.node else site.pointer, message, (fix,), severity_for(old))

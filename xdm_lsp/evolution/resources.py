"""Compares two versions of a resource.

The old version is resolved against today's other resources. What then differs is what its own file changed, so a
change to a data type is found there, and not again in all that use it.
"""

from collections.abc import Iterator

from xdm_lsp.evolution.baseline import Baseline
from xdm_lsp.evolution.fields import Break, breaks, field_breaks
from xdm_lsp.limits import MAX_FIELDS
from xdm_lsp.model.fields import field_tree
from xdm_lsp.model.placement import Placement
from xdm_lsp.model.resolver import Resolver
from xdm_lsp.model.resource import Kind, Part, Resource
from xdm_lsp.syntax.values import as_object
from xdm_lsp.workspace.index import by_reference
from xdm_lsp.workspace.project import Project


def own_breaks(baseline: Baseline, old: Resource, new: Resource) -> Iterator[Break]:
    project, earlier = baseline.present, baseline.project

    def todays(name: str, origin: str) -> Resource | None:
        if found := project.find(name, new.path if origin == old.path else origin):
            return found
        gone = earlier.find(name, origin)
        return gone and (baseline.successor(gone) or gone)

    mixed = Resolver(todays)
    extents = mixed.graph.extent(old.part), project.resolver.graph.extent(new.part)
    if any(extent.cycle or extent.fields > MAX_FIELDS for extent in extents):
        return
    dropped = {identifier for identifier, _ in dropped_parts(baseline, old, new)}
    for before, after in _comparable(project, old, new):
        truly = field_tree(earlier.resolver, before)
        for found in breaks(field_tree(mixed, before), field_tree(project.resolver, after)):
            was = truly.descend(found.old.steps)
            if was is None or found.old.origin.id in dropped:
                continue
            if found.keyword:
                yield from (again for again in field_breaks(was, found.new) if again.keyword == found.keyword)
            else:
                yield found._replace(old=was)


def _comparable(project: Project, old: Resource, new: Resource) -> Iterator[tuple[Part, Part]]:
    """The roots, and the definitions that only other resources use."""
    yield old.part, new.part
    before, after = (as_object(resource.node.get("definitions")) for resource in (old, new))
    placement = Placement(project.resolver, new)
    for name, node in after.items():
        if isinstance(node, dict) and isinstance(before.get(name), dict) and new.id:
            site = new.root.descend((*new.pointer, "definitions", name))[0]
            if placement.placed(site) is None and (new.id, name) in project.index.table(by_reference):
                yield old.part.inner(before[name], "definitions", name), new.part.inner(node, "definitions", name)


def dropped_parts(baseline: Baseline, old: Resource, new: Resource) -> list[tuple[str, Kind | None]]:
    """The class or behaviour, and for a schema the field groups, that a resource no longer takes in."""
    if "allOf" not in new.node and "properties" in new.node:  # It is in resolved form.
        return []
    earlier = baseline.project.resolver
    present = filter(None, (baseline.present.resolver.resource(identifier, new) for identifier in new.includes))
    kept = {*new.includes, *(was.id for was in map(baseline.predecessor, present) if was)}
    kinds = ((i, earlier.kind_of_id(i, old)) for i in old.includes if i not in kept)
    is_schema = earlier.kind(old) is Kind.SCHEMA
    return [(i, kind) for i, kind in kinds if is_schema or kind in (Kind.CLASS, Kind.BEHAVIOUR)]

"""The outline of a file, its inlay hints, and the search for symbols in a project."""

from collections.abc import Iterator
from typing import NamedTuple

from xdm_lsp.ide.view import Location
from xdm_lsp.model import types
from xdm_lsp.model.descriptors import SOURCE_PROPERTY
from xdm_lsp.model.fields import Field
from xdm_lsp.model.placement import anchor, dotted, part_of
from xdm_lsp.model.resource import Part, Resource
from xdm_lsp.model.sites import Role, Site
from xdm_lsp.rules.context import FileContext
from xdm_lsp.syntax.document import Span
from xdm_lsp.syntax.values import as_text
from xdm_lsp.workspace.project import Project

_MOST_MATCHES = 200


class Symbol(NamedTuple):
    name: str
    detail: str
    kind: str
    """resource, definition, or a field's JSON type."""
    span: Span
    name_span: Span
    deprecated: bool
    children: list["Symbol"]


def outline(view: FileContext) -> list[Symbol]:
    """A file that is one resource starts with its fields and definitions."""
    symbols: list[Symbol] = []
    for resource in view.source.resources:
        if resource.is_descriptor:
            symbols += _symbol(
                resource,
                resource.root,
                resource.node["@type"],
                as_text(resource.node.get(SOURCE_PROPERTY)),
                "resource",
                [],
            )
        elif resource.pointer:
            inside = list(_symbols(resource, resource.root))
            symbols += _symbol(
                resource, resource.root, resource.label, view.project.resolver.kind(resource), "resource", inside
            )
        else:
            symbols += _symbols(resource, resource.root)
    return symbols


def _symbols(resource: Resource, parent: Site) -> Iterator[Symbol]:
    for site in parent.inner():
        inside = list(_symbols(resource, site))
        if site.role is Role.FIELD:
            detail = types.derive(site.node) or as_text(site.node.get("$ref")).rpartition("/")[2]
            yield from _symbol(resource, site, site.name, detail, as_text(site.node.get("type")) or "object", inside)
        elif site.role is Role.DEFINITION:
            yield from _symbol(resource, site, site.name, "definition", "definition", inside)
        else:
            yield from inside


def _symbol(
    resource: Resource, site: Site, name: str, detail: str, kind: str, inside: list[Symbol]
) -> Iterator[Symbol]:
    if node := resource.document.find(site.pointer):
        deprecated = site.node.get("meta:status") == "deprecated"
        yield Symbol(
            name.strip() or '""',
            detail,
            kind,
            (node.begin, node.end),
            resource.document.span(site.pointer),
            deprecated,
            inside,
        )


def inlay_hints(view: FileContext, span: Span) -> Iterator[tuple[int, str, str]]:
    """After `type`, the XDM type where it is another word and is not written: its offset, label and reason."""
    for resource in view.source.resources:
        for site in resource.sites:
            derived = types.derive(site.node)
            if derived and derived not in (site.node["type"], site.node.get("meta:xdmType")):
                node = view.source.document.find(site.at("type"))
                if node and span[0] <= node.end <= span[1]:
                    yield node.end, derived, types.explain_type(site.node)


class Match(NamedTuple):
    name: str
    container: str
    kind: str
    location: Location


def _along(parent: Field, names: list[str]) -> Iterator[Field]:
    """The resolved fields whose path starts as typed, wherever they are declared."""
    first, *rest = names
    for name, field in parent.innermost.children.items():
        if rest and name.casefold() == first.rstrip("[]{}"):
            yield from _along(field, rest)
        elif not rest and name.casefold().startswith(first):
            yield field


def search(projects: list[Project], query: str) -> list[Match]:
    """Resources by title or id, and the project's fields by path or title. Every word must be found."""
    words = query.casefold().split()

    def fits(*texts: str) -> bool:
        joined = " ".join(texts).casefold()
        return all(word in joined for word in words)

    def candidates() -> Iterator[tuple[str, str, str, Part]]:
        own = [(p, r) for p in projects for r in p.index.resources() if not r.is_descriptor]
        for project, resource in own:
            if fits(resource.label, resource.id):
                yield resource.label, project.resolver.kind(resource), "resource", resource.part
        for _, resource in own if words else ():
            for site in resource.sites:
                if site.role is Role.FIELD and fits(path := dotted(anchor(site)[1]), as_text(site.node.get("title"))):
                    yield (
                        path or '""',
                        resource.label,
                        as_text(site.node.get("type")) or "object",
                        part_of(resource, site),
                    )
        for project, resource in own if "." in query.strip(". ") else ():
            for field in _along(project.tree(resource), query.strip().casefold().split(".")):
                yield field.path, resource.label, as_text(field.keywords.get("type")) or "object", field.declaration
        for project in projects if words else ():
            for entry in project.library.entries.values() if project.library else ():
                if fits(entry.title, entry.id) and (standard := project.find(entry.id)):
                    yield standard.label, entry.kind, "resource", standard.part

    found: dict[tuple[str, object], Match] = {}
    for name, container, kind, part in candidates():
        found.setdefault((part.resource.path, part.pointer), Match(name, container, kind, Location.of(part)))
        if len(found) >= _MOST_MATCHES:
            break
    return list(found.values())

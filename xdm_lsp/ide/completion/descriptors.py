"""Completions inside a descriptor: its keys, and the fields of the schema that it describes."""

from collections.abc import Iterator
from itertools import islice

from xdm_lsp.errors import RefusalError
from xdm_lsp.exports.field_list import type_label
from xdm_lsp.ide.completion.insertion import Insertion
from xdm_lsp.ide.completion.proposal import Proposal
from xdm_lsp.ide.completion.references import id_proposals
from xdm_lsp.ide.completion.schemas import value_proposals
from xdm_lsp.ide.completion.templates import LOOKUP, descriptor_blank, descriptor_template, lookup_template
from xdm_lsp.ide.cursor import Spot
from xdm_lsp.model import descriptors
from xdm_lsp.model.descriptors import DESCRIPTOR_TYPES, KEYS, PATH_KEYS
from xdm_lsp.model.fields import Field
from xdm_lsp.model.names import label_for
from xdm_lsp.model.namespaces import IDENTITY_NAMESPACES
from xdm_lsp.model.resource import Kind
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.platform.descriptors import unsuited
from xdm_lsp.rules.platform.relational import VERSION_TYPES
from xdm_lsp.workspace.choices import namespaces_in
from xdm_lsp.workspace.described import descriptor_of, schema_at, steps_to

_MOST_PATHS = 20_000
_NAMESPACE_KEYS = (descriptors.NAMESPACE, descriptors.REFERENCE_NAMESPACE, "xdm:destinationNamespace")
_LISTED = (*PATH_KEYS, *PATH_KEYS.values(), *_NAMESPACE_KEYS)


def descriptor_snippets(file: FileContext) -> Iterator[Proposal]:
    lookup = lookup_template(file.project, file.source.path)
    yield Proposal(f"XDM {LOOKUP}", lookup, "snippet", "a one-to-one relationship, with its reference identity")
    for name, kind in ((name, kind) for name, kind in DESCRIPTOR_TYPES.items() if kind.has_template):
        template = descriptor_template(file.project, name, file.source.path)
        words = label_for(name.removeprefix("xdm:")).lower()
        yield Proposal(name, template, "snippet", kind.summary, search=f"{name.removeprefix('xdm:')} {words} {name}")


def descriptor_proposals(spot: Spot, insertion: Insertion) -> Iterator[Proposal]:
    node, key = spot.site.node, str(spot.rest[0]) if spot.rest else ""
    kind = DESCRIPTOR_TYPES.get(node["@type"])
    if insertion.is_key:
        keys = (*kind.needs, *kind.may_have) if kind else KEYS
        for name in () if key else keys:
            yield Proposal(
                name, {name: descriptor_blank(name)}, "keyword", doc=KEYS[name].doc, opens_list=name in _LISTED
            )
    elif key in _NAMESPACE_KEYS:
        yield from _namespaces(spot)
    elif key == "@type":
        yield from (Proposal(name, name, detail=known.summary) for name, known in DESCRIPTOR_TYPES.items())
    elif key in PATH_KEYS.values():
        yield from id_proposals(spot.context, [Kind.SCHEMA, Kind.RELATIONAL])
    elif key in PATH_KEYS:
        yield from _paths(spot, key)
    elif key in KEYS and len(spot.rest) == 1:
        yield from value_proposals(
            {"enum": list(KEYS[key].choices), "type": "boolean" if KEYS[key].blank is False else ""}
        )


def _namespaces(spot: Spot) -> Iterator[Proposal]:
    if spot.site.node.get("xdm:property") == "xdm:id":
        known = (
            (code, str(namespace.id)) for code, namespace in IDENTITY_NAMESPACES.items() if namespace.id is not None
        )
        return (Proposal(number, number, detail=code, search=f"{number} {code}") for code, number in known)
    descriptor = descriptor_of(spot.context.project, spot.context.resource)
    links = descriptor.source.on(descriptor.target.steps, descriptors.ONE_TO_ONE) if descriptor.target else []
    primaries = (link.destination.primary_identity for link in (descriptor, *links))
    fitting = {p.namespace: "of the destination's primary identity" for p in primaries if p and p.namespace}
    known_codes = fitting | namespaces_in(spot.context.project) | fitting
    return (Proposal(code, code, detail=summary) for code, summary in known_codes.items())


def _paths(spot: Spot, key: str) -> Iterator[Proposal]:
    """The likeliest come first: those that other descriptors point to, those that suit, and one's own."""
    project, resource = spot.context.project, spot.context.resource
    described, kind = schema_at(project, resource, PATH_KEYS[key]), resource.node["@type"]
    try:
        walked = islice(project.tree(described.schema).walk(), _MOST_PATHS) if described.schema else ()
        fields = [field for field in walked if not field.is_element and "{}" not in field.path]
    except RefusalError:
        return

    def rank(field: Field) -> tuple[bool, ...]:
        others = described.on(steps_to(field))
        if key == descriptors.DESTINATION_PROPERTY:
            return not any(
                other.is_primary or other.type == descriptors.PRIMARY_KEY for other in others
            ), not field.is_tenants
        is_related = kind == descriptors.REFERENCE_IDENTITY and any(o.type == descriptors.ONE_TO_ONE for o in others)
        is_no_version = kind == descriptors.VERSION and field.xdm_type not in VERSION_TYPES
        return not is_related, is_no_version, unsuited(kind, field) is not None, not field.is_tenants

    for field in sorted(fields, key=rank):
        path = descriptors.path_to(field)
        yield Proposal(path, path, "field", type_label(field), deprecated=field.deprecated)

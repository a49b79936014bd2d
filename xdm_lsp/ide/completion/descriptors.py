"""Completions inside a descriptor: its keys, and the fields of the schema that it describes."""

from collections.abc import Iterator
from itertools import islice

from xdm_lsp.errors import RefusalError
from xdm_lsp.exports.field_list import type_label
from xdm_lsp.ide.completion.insertion import Insertion
from xdm_lsp.ide.completion.proposal import Proposal
from xdm_lsp.ide.completion.references import id_proposals
from xdm_lsp.ide.completion.schemas import value_proposals
from xdm_lsp.ide.completion.templates import descriptor_blank, descriptor_template
from xdm_lsp.ide.cursor import Spot
from xdm_lsp.model import descriptors
from xdm_lsp.model.descriptors import DESCRIPTOR_TYPES, KEYS, PATH_KEYS
from xdm_lsp.model.fields import Field
from xdm_lsp.model.names import label_for
from xdm_lsp.model.namespaces import IDENTITY_NAMESPACES
from xdm_lsp.model.resource import Kind
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.platform.descriptors import unsuited
from xdm_lsp.syntax.values import as_text
from xdm_lsp.workspace.descriptors import namespaces_in

_MOST_PATHS = 20_000
_NAMESPACE_KEYS = (descriptors.NAMESPACE, descriptors.REFERENCE_NAMESPACE)
_LISTED = (*PATH_KEYS, *PATH_KEYS.values(), *_NAMESPACE_KEYS)


def descriptor_snippets(file: FileContext) -> Iterator[Proposal]:
    for name, kind in DESCRIPTOR_TYPES.items():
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
        schema = spot.context.project.find(as_text(node.get(PATH_KEYS[key])), spot.context.source.path)
        yield from (
            _paths(spot.context.project.tree(schema), node["@type"] if key == descriptors.SOURCE_PROPERTY else "")
            if schema
            else ()
        )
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
    return (Proposal(code, code, detail=summary) for code, summary in namespaces_in(spot.context.project).items())


def _paths(root: Field, descriptor_type: str) -> Iterator[Proposal]:
    """Those that suit the descriptor come first, and of those one's own."""
    try:
        fields = [
            field for field in islice(root.walk(), _MOST_PATHS) if not field.is_element and "{}" not in field.path
        ]
    except RefusalError:
        return
    for field in sorted(fields, key=lambda field: (unsuited(descriptor_type, field) is not None, not field.is_tenants)):
        path = descriptors.path_to(field)
        yield Proposal(path, path, "field", type_label(field), deprecated=field.deprecated)

"""Completions inside a descriptor: its keys, and the fields of the schema that it describes."""

from collections.abc import Iterator
from itertools import islice

from xdm_lsp.errors import RefusalError
from xdm_lsp.exports.field_list import type_label
from xdm_lsp.ide.completion.insertion import Insertion
from xdm_lsp.ide.completion.proposal import Proposal
from xdm_lsp.ide.completion.references import id_proposals
from xdm_lsp.ide.completion.schemas import value_proposals
from xdm_lsp.ide.completion.templates import (
    descriptor_blank,
    descriptor_templates,
)
from xdm_lsp.ide.cursor import Spot
from xdm_lsp.model import descriptors
from xdm_lsp.model.descriptors import DESCRIPTOR_TYPES, KEYS, PATH_KEYS
from xdm_lsp.model.fields import Field
from xdm_lsp.model.resource import Kind
from xdm_lsp.rules.platform.descriptors import unsuited
from xdm_lsp.syntax.values import as_text

_MOST_PATHS = 20_000


def descriptor_snippets() -> Iterator[Proposal]:
    for name, template in descriptor_templates().items():
        yield Proposal(name, template, "snippet", DESCRIPTOR_TYPES[name].summary, search=name.removeprefix("xdm:"))


def descriptor_proposals(spot: Spot, insertion: Insertion) -> Iterator[Proposal]:
    node, key = spot.site.node, str(spot.rest[0]) if spot.rest else ""
    kind = DESCRIPTOR_TYPES.get(node["@type"])
    if insertion.is_key:
        keys = (*kind.needs, *kind.may_have) if kind else KEYS
        yield from (Proposal(k, {k: descriptor_blank(k)}, "keyword", doc=KEYS[k].doc) for k in keys if not key)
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


def _paths(root: Field, descriptor_type: str) -> Iterator[Proposal]:
    """Those that suit the descriptor come first."""
    try:
        fields = [
            field for field in islice(root.walk(), _MOST_PATHS) if not field.is_element and "{}" not in field.path
        ]
    except RefusalError:
        return
    for field in sorted(fields, key=lambda field: unsuited(descriptor_type, field) is not None):
        path = descriptors.path_to(field)
        yield Proposal(path, path, "field", type_label(field), deprecated=field.deprecated)

"""Completions inside descriptors and records, which name the fields of a schema elsewhere."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from xdm_lsp.errors import RefusalError
from xdm_lsp.exports.field_list import type_label
from xdm_lsp.ide import markdown, snippets
from xdm_lsp.ide.proposals import Proposal
from xdm_lsp.ide.propose_references import id_proposals
from xdm_lsp.ide.propose_schema import value_proposals
from xdm_lsp.ide.slots import Slot
from xdm_lsp.ide.view import Spot, record_field
from xdm_lsp.model import descriptors
from xdm_lsp.model.descriptors import DESCRIPTOR_TYPES, KEYS, PATH_KEYS
from xdm_lsp.model.fields import Field
from xdm_lsp.model.names import is_standard_name
from xdm_lsp.model.resource import Kind, Notation
from xdm_lsp.model.types import TYPES
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.descriptors import unsuited
from xdm_lsp.rules.records import field_names
from xdm_lsp.syntax.values import as_text

_MOST_PATHS = 20_000
_BLANKS: dict[str, Any] = {"object": {}, "array": [], "boolean": False, "integer": 0, "number": 0}


def descriptor_snippets() -> Iterator[Proposal]:
    for name, template in snippets.descriptor_templates().items():
        yield Proposal(name, template, "snippet", DESCRIPTOR_TYPES[name].summary, search=name.removeprefix("xdm:"))


def descriptor_proposals(spot: Spot, slot: Slot) -> Iterator[Proposal]:
    node, key = spot.site.node, str(spot.rest[0]) if spot.rest else ""
    kind = DESCRIPTOR_TYPES.get(node["@type"])
    if slot.is_key:
        keys = (*kind.needs, *kind.may_have) if kind else KEYS
        yield from (Proposal(k, {k: snippets.descriptor_blank(k)}, "keyword", doc=KEYS[k].doc) for k in keys if not key)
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


def record_proposals(view: FileContext, slot: Slot) -> Iterator[Proposal]:
    field = record_field(view, slot.pointer)
    if field is None:
        return
    if not slot.is_key:
        yield from value_proposals(field.keywords)
        return
    written = [name for name in (*slot.taken, *slot.pointer) if isinstance(name, str)]
    standard = (
        any(map(is_standard_name, written)) if written else field.declaration.resource.notation is Notation.STANDARD
    )
    for name, child in sorted(field_names(field, standard=standard).items(), key=lambda pair: not pair[1].required):
        blank = _BLANKS.get(TYPES[child.xdm_type].json_type if child.xdm_type else "", "")
        detail = type_label(child) + (", required" if child.required else "")
        doc = markdown.text(as_text(child.keywords.get("description")))
        yield Proposal(name, {name: snippets.blank(blank)}, "field", detail, doc, deprecated=child.deprecated)

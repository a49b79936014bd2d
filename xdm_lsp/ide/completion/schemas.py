"""Completions inside a class, field group, data type or schema."""

from collections.abc import Iterator

from xdm_lsp.ide.completion import snippets
from xdm_lsp.ide.completion.insertion import Insertion
from xdm_lsp.ide.completion.proposal import Proposal
from xdm_lsp.ide.completion.references import class_proposals, definition_proposals, own_data_types, reference_proposals
from xdm_lsp.ide.completion.templates import enum_keywords, field_templates, titled
from xdm_lsp.ide.cursor import Spot
from xdm_lsp.model import types
from xdm_lsp.model.formats import FORMATS
from xdm_lsp.model.ids import RELATIONAL, split_ref
from xdm_lsp.model.keywords import FLAG, KEYWORDS, STATUSES, fits
from xdm_lsp.model.names import is_standard_name, label_for_value
from xdm_lsp.model.resource import Notation
from xdm_lsp.model.sites import COLUMNS, Role, Site
from xdm_lsp.notation.values import field_names
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.platform.relational import BEHAVIOUR_TYPES
from xdm_lsp.syntax.values import Object, as_list, as_object, as_text, dump

DRAFT = "http://json-schema.org/draft-06/schema#"
_LISTED = (
    "type",
    "format",
    "$ref",
    "allOf",
    "meta:status",
    "meta:behaviorType",
    "required",
    "meta:intendedToExtend",
    "meta:immutableTags",
)


def schema_proposals(spot: Spot, insertion: Insertion) -> Iterator[Proposal]:
    site, rest = spot.site, spot.rest
    if not insertion.is_key:
        yield from _values(spot, insertion)
    elif rest == ("properties",) or (not rest and site.members == site.pointer):
        yield from () if insertion.key_only else _fields(spot, insertion)
    elif rest == ("meta:enum",):
        values = (value for value in as_list(site.node.get("enum")) if isinstance(value, str))
        yield from (Proposal(value, {value: label_for_value(value)}) for value in values)
    elif not rest:
        yield from _keywords(site, insertion)


def _keywords(site: Site, insertion: Insertion) -> Iterator[Proposal]:
    node = site.node
    kind = node["type"] if node.get("type") in types.JSON_TYPES else None
    if site.role is Role.PART:
        yield from (_keyword(key, node) for key in ("$ref", "required", "meta:refProperty"))
        return
    if kind is None and site.role not in COLUMNS:
        kind = "object"
    place = "root" if site.role is Role.ROOT else "field"
    for key, keyword in KEYWORDS.items():
        if keyword.offered in ("anywhere", place) and (keyword.offered == "root" or fits(key, kind)):
            yield _keyword(key, node)
    if place == "field" and kind in (None, "string") and not insertion.key_only and "$ref" not in insertion.taken:
        for label, key, suggested in (("enum with labels", "enum", False), ("suggested values", "meta:enum", True)):
            if insertion.taken.isdisjoint({"enum", key, "meta:enum"}):
                members = {k: v for k, v in enum_keywords(suggested=suggested).items() if k not in insertion.taken}
                yield Proposal(label, members, "snippet", field_templates()[label.split(" with")[0]][0])


def _keyword(key: str, node: Object) -> Proposal:
    keyword = KEYWORDS[key]
    value = snippets.blank(keyword.takes.blank)
    values = [value for value in as_list(node.get("enum")) if isinstance(value, str)]
    if key == "meta:xdmType":
        value = snippets.stop(1, types.derive(node) or "")
    elif key == "meta:enum" and values:
        value = {value: label_for_value(value) for value in values}
    elif key in ("default", "const"):
        value = values[0] if values else snippets.blank_of(as_text(node.get("type")))
    elif key == "$schema":
        value = DRAFT
    return Proposal(key, {key: value}, "keyword", doc=keyword.doc, opens_list=key in _LISTED)


def _fields(spot: Spot, insertion: Insertion) -> Iterator[Proposal]:
    sibling = next((name for name in insertion.taken if isinstance(name, str)), None)
    standard = (
        any(is_standard_name(str(name)) for name in insertion.taken)
        if sibling
        else spot.context.notation is Notation.STANDARD
    )
    prefix, name = "xdm:" if standard else "", "fieldName"
    while prefix + name in insertion.taken:
        name += "2"
    for field in _whole_fields(spot):
        yield field._replace(value={prefix + snippets.stop(1, name): field.value})


def _whole_fields(spot: Spot) -> Iterator[Proposal]:
    for label, (summary, node) in field_templates().items():
        yield Proposal(f"{label} field", node, "snippet", summary)
    for data_type in own_data_types(spot.context):
        yield Proposal(f"{data_type.label} field", titled({"$ref": data_type.id}), "snippet", "your data type")


def _values(spot: Spot, insertion: Insertion) -> Iterator[Proposal]:
    site, rest, context = spot.site, spot.rest, spot.context
    node, key = site.node, rest[0] if rest else None
    if (key == "properties" and len(rest) == 2) or rest in (("items",), ("additionalProperties",)):
        yield from _whole_fields(spot)
    elif key in ("meta:intendedToExtend", "meta:extends") and len(rest) == 2:
        yield from (class_proposals(context) if key == "meta:intendedToExtend" else _extended(context))
    elif key == "allOf" and len(rest) == 2:
        entries = reference_proposals(Site({}, site.at(*rest), Role.PART, site), context)
        yield from (entry._replace(value={"$ref": entry.value}) for entry in entries)
    elif key == "required" and len(rest) == 2:
        names = list(as_object(node.get("properties")))
        merged = field_names(context.placement.field(site), standard=context.notation is Notation.STANDARD)
        names += [name for name, field in merged.items() if not any(use.name in names for use in field.uses)]
        yield from (Proposal(name, name, "field") for name in names)
    elif key == "meta:immutableTags" and len(rest) == 2:
        yield Proposal("union", "union", detail="enables Profile, for good")
    elif key in ("enum", "examples") and len(rest) == 2:
        # In a snippet, what is being typed is mirrored in `meta:enum`, and must not be offered back.
        values = value_proposals(node if key == "examples" else {"meta:enum": node.get("meta:enum")})
        yield from (value for value in values if dump(value.value) != insertion.typed)
    elif rest == ("$ref",) and "#" in insertion.typed:
        yield from definition_proposals(site, context, split_ref(insertion.typed.strip(' "'))[0])
    elif len(rest) == 1:
        yield from _keyword_values(str(key), spot)


def _extended(context: Context) -> Iterator[Proposal]:
    yield from (Proposal(identifier, identifier, "reference") for identifier in context.resource.includes)
    if not context.resource.includes:
        yield Proposal("relational schema", RELATIONAL, "reference", RELATIONAL, search=f"relational {RELATIONAL}")


def _keyword_values(key: str, spot: Spot) -> Iterator[Proposal]:
    node = spot.site.node
    if key == "$ref":
        yield from reference_proposals(spot.site, spot.context)
    elif key == "type":
        yield from (Proposal(name, name) for name in types.JSON_TYPES)
    elif key == "meta:xdmType":
        derived = types.derive({k: v for k, v in node.items() if k != key})
        for name in sorted(types.TYPES, key=lambda n: (n != derived, types.TYPES[n].json_type != node.get("type"))):
            yield Proposal(name, name, detail=("derived: " if name == derived else "") + types.TYPES[name].summary)
    elif key == "format":
        yield from (Proposal(name, name, detail=form.summary) for name, form in FORMATS.items())
    elif key == "meta:status":
        yield from (Proposal(name, name) for name in STATUSES)
    elif key == "meta:behaviorType":
        yield from (Proposal(name, name) for name in BEHAVIOUR_TYPES)
    elif key == "$schema":
        yield Proposal(DRAFT, DRAFT)
    elif key in ("default", "const"):
        yield from value_proposals(node)
    elif key in KEYWORDS and KEYWORDS[key].takes is FLAG:
        yield from value_proposals({"type": "boolean"})


def value_proposals(keywords: Object) -> Iterator[Proposal]:
    """The values that a field allows or suggests."""
    labels = as_object(keywords.get("meta:enum"))
    values = (
        as_list(keywords.get("enum")) or list(labels) or ([True, False] if keywords.get("type") == "boolean" else [])
    )
    for value in values:
        if isinstance(value, str):
            yield Proposal(value, value, detail=as_text(labels.get(value)))
        elif isinstance(value, int):
            yield Proposal(dump(value), value)

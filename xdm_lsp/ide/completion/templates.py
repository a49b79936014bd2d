"""Whole fields, resources and descriptors to start from."""

from typing import Any

from xdm_lsp.ide.completion.snippets import blank, choice, stop
from xdm_lsp.model import ids
from xdm_lsp.model.descriptors import DESCRIPTOR_TYPES, DISPLAY_TEXTS, KEYS
from xdm_lsp.model.types import TYPES
from xdm_lsp.syntax.values import Object


def enum_keywords(*, suggested: bool = False) -> Object:
    first, second = stop(3, "first"), stop(5, "second")
    labels = {first: stop(4, "First"), second: stop(6, "Second")}
    if suggested:
        return {"type": "string", "meta:enum": labels}
    return {"type": "string", "enum": [first, second], "meta:enum": labels, "default": first}


def field_templates() -> dict[str, tuple[str, Object]]:
    """By label: what it is, and the field's keywords."""
    templates = {name: (kind.summary, kind.definition) for name, kind in TYPES.items()}
    templates["array"] = (TYPES["array"].summary, {"type": "array", "items": {"type": stop(3, "string")}})
    templates["map"] = (
        TYPES["map"].summary,
        TYPES["map"].definition | {"additionalProperties": {"type": choice(3, "string", "integer")}},
    )
    templates |= {
        "uri": ("an absolute URI", {"type": "string", "format": "uri"}),
        "enum": ("a fixed set of strings, with labels and a default", enum_keywords()),
        "suggested values": ("any string, with labelled suggestions", enum_keywords(suggested=True)),
        "data type": ("a reference to a data type", {"$ref": stop(3, ids.NAMESPACE + "xdm/common/address")}),
    }
    return {name: (summary, {"title": stop(2, "Title"), **node}) for name, (summary, node) in templates.items()}


def resource_templates(tenant: str | None) -> dict[str, Object]:
    """Request bodies for the Schema Registry, by kind."""
    head = {"title": stop(1, "Title"), "description": stop(2, "Description"), "type": "object"}
    fields = {stop(5, "fieldName"): {"title": stop(6, "Field Name"), "type": "string"}}
    custom = {"_" + stop(4, tenant or "{TENANT_ID}"): {"type": "object", "properties": fields}}
    classes = ids.NAMESPACE + "xdm/context/" + choice(3, "profile", "experienceevent")
    behaviour = ids.NAMESPACE + "xdm/data/" + choice(3, "record", "time-series")

    def composed(properties: Object, *included: str) -> Object:
        refs = [{"$ref": ref} for ref in (*included, "#/definitions/customFields")]
        return {"definitions": {"customFields": {"type": "object", "properties": properties}}, "allOf": refs}

    return {
        "class": head | composed(custom, behaviour),
        "field group": head | {"meta:intendedToExtend": [classes]} | composed(custom),
        "data type": head | {"meta:extensible": True, "meta:abstract": True} | composed(fields),
        "schema": head | {"allOf": [{"$ref": classes}]},
    }


def descriptor_templates() -> dict[str, Object]:
    """By `@type`."""
    templates = {}
    for name, kind in DESCRIPTOR_TYPES.items():
        keys = [*kind.needs, *(key for key in kind.may_have if key in ("xdm:isPrimary", DISPLAY_TEXTS[0]))]
        templates[name] = {"@type": name} | {key: descriptor_blank(key, n) for n, key in enumerate(keys, 1)}
    return templates


def descriptor_blank(key: str, number: int = 1) -> Any:
    known = KEYS[key]
    return (
        choice(number, *dict.fromkeys((known.blank, *known.choices))) if known.choices else blank(known.blank, number)
    )

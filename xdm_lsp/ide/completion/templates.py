"""Whole fields, resources and descriptors to start from."""

from typing import Any

from xdm_lsp.ide.completion.snippets import END, blank, choice, stop
from xdm_lsp.model import bodies, ids
from xdm_lsp.model import descriptors as model
from xdm_lsp.model.descriptors import DESCRIPTOR_TYPES, DISPLAY_TEXTS, KEYS, PATH_KEYS
from xdm_lsp.model.names import label_for
from xdm_lsp.model.resource import Kind
from xdm_lsp.model.types import TYPES
from xdm_lsp.syntax.values import Object
from xdm_lsp.workspace import layout
from xdm_lsp.workspace.choices import namespaces_in, own_schemas
from xdm_lsp.workspace.described import Described, described
from xdm_lsp.workspace.project import Project

TEMPLATE_KINDS = (Kind.CLASS, Kind.FIELD_GROUP, Kind.DATA_TYPE, Kind.SCHEMA, Kind.RELATIONAL)
LOOKUP = "lookup relationship"
_LAST_STOP = 20
_MOST_CHOICES = 50


def enum_keywords(*, suggested: bool = False) -> Object:
    first, second = stop(3, "first"), stop(4, "second")
    labels = {first: stop(5, "First"), second: stop(6, "Second")}
    if suggested:
        return {"type": "string", "meta:enum": labels}
    return {"type": "string", "enum": [first, second], "meta:enum": labels, "default": first}


def field_templates() -> dict[str, tuple[str, Object]]:
    """By label: what it is, and the field's keywords."""
    values = {"type": choice(3, "string", "integer")}
    templates = {name: (kind.summary, kind.definition) for name, kind in TYPES.items()}
    templates |= {
        "array": (
            TYPES["array"].summary,
            {"type": "array", "items": {"type": choice(3, "string", "number", "integer", "boolean")}},
        ),
        "map": (TYPES["map"].summary, TYPES["map"].definition | {"additionalProperties": values}),
        "object": (TYPES["object"].summary, bodies.holding({END: 0})),
        "array of objects": (
            "a list of objects, with their first field",
            {"type": "array", "items": bodies.holding(_first_field(3))},
        ),
        "uri": ("an absolute URI", {"type": "string", "format": "uri"}),
        "enum": ("a fixed set of strings, with labels and a default", enum_keywords()),
        "suggested values": ("any string, with labelled suggestions", enum_keywords(suggested=True)),
        "data type": ("a reference to a data type", {"$ref": stop(3)}),
    }
    return {name: (summary, titled(node)) for name, (summary, node) in templates.items()}


def titled(field: Object) -> Object:
    return {"title": stop(2, "Title"), **field}


def _first_field(number: int) -> Object:
    return {stop(number, "fieldName"): {"title": stop(number + 1, "Field Name"), "type": "string"}}


def resource_template(project: Project, kind: Kind, path: str = "", title: str = "") -> Object | list[Object]:
    """A request body for the Schema Registry. What is not known from the file's path or the title is a tab stop."""
    known_tenant = layout.likely_tenant(project, path)
    tenant, name = known_tenant or stop(4, layout.UNKNOWN_TENANT), layout.stem_of(path)
    prefix = layout.id_prefix(known_tenant or layout.UNKNOWN_TENANT, kind)
    own_name = layout.free_id(project, prefix, name or f"new {kind}").removeprefix(prefix)
    identifier = layout.id_prefix(tenant, kind) + (own_name if name else stop(3, own_name))
    head = bodies.head(identifier, title or stop(1, label_for(name) or "Title"), stop(2, "Description"))
    fields = bodies.holding(_first_field(6) | {END: 0})
    custom = bodies.holding({"_" + tenant: fields})
    a_class = ids.NAMESPACE + "xdm/context/" + choice(5, "profile", "experienceevent")
    if kind is Kind.RELATIONAL:
        return _relational(head)
    if kind is Kind.CLASS:
        return head | bodies.composed(custom, ids.NAMESPACE + "xdm/data/" + choice(5, "record", "time-series"))
    if kind is Kind.FIELD_GROUP:
        return head | bodies.field_group(custom, a_class)
    if kind is Kind.DATA_TYPE:
        return head | bodies.data_type(fields)
    return head | {"allOf": [*bodies.references(a_class), END]}


def _relational(head: Object) -> list[Object]:
    """With the two descriptors that it cannot do without."""
    key, version = stop(6, "id"), stop(7, "lastModified")
    fields = {
        key: {"title": "Key", "type": "string"},
        version: {"title": "Last Modified", **TYPES["date-time"].definition},
        END: 0,
    }
    schema = head | {"meta:extends": [ids.RELATIONAL], "meta:behaviorType": "record"}
    return [
        schema | bodies.composed(bodies.holding(fields, [key, version])),
        model.new_descriptor(model.PRIMARY_KEY, head["$id"], "/" + key),
        model.new_descriptor(model.VERSION, head["$id"], "/" + version),
    ]


def lookup_template(project: Project, path: str) -> list[Object]:
    """A destination is likely to be a lookup schema, and the namespace that of its primary identity."""
    every = (described(project, schema) for schema in own_schemas(project, path)[:_MOST_CHOICES])
    schemas = [schema for schema in every if schema.kind is not Kind.RELATIONAL]
    sources = sorted(schemas, key=lambda schema: (schema.is_lookup, not schema.is_for_profile))
    destinations = sorted(schemas, key=lambda schema: (not schema.is_lookup, not schema.primary_identity))
    destinations.sort(key=lambda schema: schema is sources[0])
    namespaces = [identity.namespace for each in destinations if (identity := each.primary_identity)]

    def one_of(number: int, schemas: list[Described]) -> str:
        return choice(number, *([each.schema.id for each in schemas if each.schema] or [""]))

    # Nothing is mirrored: an item from a list replaces the quotes too, and the mirror would get them twice.
    to = {model.DESTINATION_SCHEMA: one_of(2, destinations), "xdm:destinationVersion": 1}
    namespace = {model.REFERENCE_NAMESPACE: choice(3, *(dict.fromkeys(filter(None, namespaces)) or [""]))}
    return [
        model.new_descriptor(model.ONE_TO_ONE, one_of(1, sources), stop(_LAST_STOP), to),
        model.new_descriptor(model.REFERENCE_IDENTITY, one_of(4, sources), stop(_LAST_STOP + 1), namespace),
    ]


def descriptor_template(project: Project, name: str, path: str) -> Object:
    """The field's path is the last stop, since its list depends on the schema."""
    kind = DESCRIPTOR_TYPES[name]
    schemas = [schema.id for schema in own_schemas(project, path)[:_MOST_CHOICES]] or [""]
    known = dict.fromkeys(PATH_KEYS.values(), schemas)
    known |= dict.fromkeys((model.NAMESPACE, model.REFERENCE_NAMESPACE), list(namespaces_in(project))[:_MOST_CHOICES])
    keys = [*kind.needs, *(key for key in kind.may_have if key in ("xdm:isPrimary", DISPLAY_TEXTS[0]))]
    keys += [model.SOURCE_PROPERTY] * (name == model.LABEL)
    template: Object = {"@type": name}
    for number, key in enumerate(keys, 1):
        if key in known:
            template[key] = choice(number, *known[key])
        elif key.endswith("Version") or key == "xdm:property":
            template[key] = KEYS[key].blank
        else:
            template[key] = descriptor_blank(key, _LAST_STOP if key == model.SOURCE_PROPERTY else number)
    return template


def descriptor_blank(key: str, number: int = 1) -> Any:
    known = KEYS[key]
    if known.choices:
        return choice(number, *dict.fromkeys((known.blank, *known.choices)))
    return blank(known.blank, number)

"""The descriptor types that we know, and the paths by which descriptors name fields."""

from typing import Any, NamedTuple

from xdm_lsp.model.fields import Field, pointer_steps
from xdm_lsp.model.resource import Resource
from xdm_lsp.syntax.values import Object, Pointer, format_pointer

SOURCE_SCHEMA, SOURCE_PROPERTY, SOURCE_VERSION = "xdm:sourceSchema", "xdm:sourceProperty", "xdm:sourceVersion"
DESTINATION_SCHEMA, DESTINATION_PROPERTY = "xdm:destinationSchema", "xdm:destinationProperty"
IDENTITY, DEPRECATED = "xdm:descriptorIdentity", "xdm:descriptorDeprecated"
NAMESPACE, REFERENCE_NAMESPACE = "xdm:namespace", "xdm:identityNamespace"
DISPLAY_TEXTS = ("xdm:title", "xdm:description", "xdm:note")
PATH_KEYS = {
    SOURCE_PROPERTY: SOURCE_SCHEMA,
    "xdm:excludeProperty": SOURCE_SCHEMA,
    DESTINATION_PROPERTY: DESTINATION_SCHEMA,
}
"""The keys that hold paths, each with the key that names the schema they lead into."""


class Key(NamedTuple):
    doc: str
    blank: Any = ""
    choices: tuple[str, ...] = ()


KEYS = {
    "@type": Key("What the descriptor says about the schema."),
    SOURCE_SCHEMA: Key("The `$id` of the schema that is described."),
    SOURCE_VERSION: Key("The major version of that schema.", 1),
    SOURCE_PROPERTY: Key("The path of the field, such as `/personalEmail/address`."),
    "xdm:namespace": Key("The identity namespace, by its code or its id."),
    "xdm:property": Key("Whether `xdm:namespace` is a code or an id.", "xdm:code", ("xdm:code", "xdm:id")),
    "xdm:isPrimary": Key("Whether this is the schema's one primary identity.", False),
    "xdm:identityNamespace": Key("The code of the identity namespace that the field refers to."),
    DESTINATION_SCHEMA: Key("The `$id` of the schema at the other end."),
    "xdm:destinationVersion": Key("The major version of that schema.", 1),
    DESTINATION_PROPERTY: Key("The path of the field at the other end."),
    "xdm:cardinality": Key("How many records stand at each end.", "M:1", ("1:1", "1:0", "M:1", "M:0")),
    "xdm:title": Key("Another title, by locale.", {"en_us": ""}),
    "xdm:description": Key("Another description, by locale.", {"en_us": ""}),
    "xdm:note": Key("A note, by locale.", {"en_us": ""}),
    "meta:enum": Key("Further suggested values, with their labels.", {}),
    "xdm:excludeMetaEnum": Key("Suggested values to hide.", {}),
}


class DescriptorType(NamedTuple):
    summary: str
    needs: tuple[str, ...]
    may_have: tuple[str, ...] = ()
    many_paths: bool = False


_BASE = (SOURCE_SCHEMA, SOURCE_VERSION, SOURCE_PROPERTY)
_UNVERSIONED = (SOURCE_SCHEMA, SOURCE_PROPERTY)

DESCRIPTOR_TYPES = {
    IDENTITY: DescriptorType(
        "Marks a string field as an identity.", (*_BASE, "xdm:namespace", "xdm:property"), ("xdm:isPrimary",)
    ),
    "xdm:alternateDisplayInfo": DescriptorType(
        "Gives a field other texts or suggested values.", _BASE, (*DISPLAY_TEXTS, "meta:enum", "xdm:excludeMetaEnum")
    ),
    "xdm:descriptorOneToOne": DescriptorType(
        "Relates a string field to one record of another schema.",
        (*_BASE, DESTINATION_SCHEMA, "xdm:destinationVersion"),
        (DESTINATION_PROPERTY,),
    ),
    "xdm:descriptorRelationship": DescriptorType(
        "Relates a field to records of another schema.",
        (*_BASE, DESTINATION_SCHEMA, "xdm:cardinality"),
        (DESTINATION_PROPERTY, "xdm:destinationVersion"),
    ),
    "xdm:descriptorReferenceIdentity": DescriptorType(
        "Lets other schemas relate to this field.", (*_BASE, "xdm:identityNamespace")
    ),
    DEPRECATED: DescriptorType("Deprecates fields of a schema.", _BASE, many_paths=True),
    "xdm:descriptorPrimaryKey": DescriptorType(
        "Names the primary key of a relational schema.", _UNVERSIONED, (SOURCE_VERSION,), many_paths=True
    ),
    "xdm:descriptorVersion": DescriptorType(
        "Names the field that orders changes to a record.", _UNVERSIONED, (SOURCE_VERSION,)
    ),
    "xdm:descriptorTimestamp": DescriptorType(
        "Names the field that holds an event's time.", _UNVERSIONED, (SOURCE_VERSION,)
    ),
}


def paths_of(descriptor: Resource, key: str) -> list[tuple[Pointer, str]]:
    return paths_at(descriptor.node, descriptor.pointer, key)


def paths_at(node: Object, pointer: Pointer, key: str) -> list[tuple[Pointer, str]]:
    """The path or paths under a key, each with its pointer."""
    value, at = node.get(key), (*pointer, key)
    if isinstance(value, list):
        return [((*at, index), path) for index, path in enumerate(value) if isinstance(path, str)]
    return [(at, value)] if isinstance(value, str) else []


def follow_path(root: Field, path: str) -> tuple[Field, tuple[str, ...]]:
    """The last field that a path reaches, and the steps that it could not take. Paths pass through arrays."""
    field, steps = root, pointer_steps(path)
    for index, step in enumerate(steps):
        name = step.removesuffix("[*]").removesuffix("[]")
        if field.element and (name in ("*", "") or name.isdigit() or field.xdm_type == "map"):
            field = field.element
        elif child := field.innermost.children.get(name):
            field = child
        else:
            return field, steps[index:]
    return field, ()


def path_to(field: Field) -> str:
    return format_pointer(tuple(f.name for f in field.lineage()[1:] if not f.is_element))


def is_primary_identity(resource: Resource) -> bool:
    return resource.node.get("@type") == IDENTITY and resource.node.get("xdm:isPrimary") is True


def identity_descriptor(schema: str, path: str, namespace: str, *, primary: bool) -> Object:
    return {
        "@type": IDENTITY,
        SOURCE_SCHEMA: schema,
        SOURCE_VERSION: 1,
        SOURCE_PROPERTY: path,
        NAMESPACE: namespace,
        "xdm:property": "xdm:code",
        "xdm:isPrimary": primary,
    }

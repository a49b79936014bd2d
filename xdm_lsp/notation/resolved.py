"""The resolved form of a resource: one tree of `properties`, with no `$ref`, `allOf` or `definitions`."""

from xdm_lsp.errors import RefusalError
from xdm_lsp.model.fields import Field
from xdm_lsp.model.ids import is_context_ref, is_standard_id, split_ref
from xdm_lsp.model.types import TYPES
from xdm_lsp.notation.compatibility import new_wrapper
from xdm_lsp.notation.values import to_compatibility
from xdm_lsp.syntax.values import Object, as_text, show_name

_DROPPED = ("meta:titleId", "meta:descriptionId", "items")


def require_resolvable(root: Field) -> None:
    """Refuses a tree with a part missing, since whatever was made from it would silently lack fields."""
    if ref := root.resolver.graph.extent(root.declaration).unresolved:
        advice = "run `xdm-lsp library install`" if is_standard_id(ref) else "add its file to the project"
        raise RefusalError(f"the reference {show_name(ref)} leads nowhere: correct it, or {advice}")


def require_whole(root: Field) -> None:
    """Also refuses a tree that is endless or past the limits, so that it is safe to recurse into."""
    require_resolvable(root)
    for _ in root.walk():
        pass


def resolved_form(root: Field) -> Object:
    require_whole(root)
    return resolve_field(root)


def resolve_field(field: Field) -> Object:
    node: Object = dict(new_wrapper()) if field.is_wrapper else {}
    node |= {key: value for key, value in field.keywords.items() if key not in _DROPPED}
    for key in ("default", "const"):
        if key in node:
            node[key] = to_compatibility(node[key], field)
    for key in ("enum", "examples"):
        if isinstance(node.get(key), list):
            node[key] = [to_compatibility(value, field) for value in node[key]]
    if field.element:
        node["items" if field.xdm_type == "array" else "additionalProperties"] = resolve_field(field.element)
    elif field.xdm_type == "object":
        node["properties"] = {name: resolve_field(child) for name, child in field.children.items()}
        if required := [name for name in field.children if name in field.required_names]:
            node["required"] = required
    if field.xdm_type:
        node.setdefault("type", TYPES[field.xdm_type].json_type)
        node["meta:xdmType"] = field.xdm_type
    if field.parent and (name := field.standard_name):
        node["meta:xdmField"] = name
    for use in field.uses if field.parent else ():
        ref = as_text(use.part.node.get("$ref"))
        if not use.below and split_ref(ref)[0] and not is_context_ref(ref):
            node.setdefault("meta:referencedFrom", ref)
    return node

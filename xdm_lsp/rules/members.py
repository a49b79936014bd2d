"""Rules about names that should lead to something in the same resource."""

from collections.abc import Iterator

from xdm_lsp.model import ids
from xdm_lsp.model.fields import Field
from xdm_lsp.model.keywords import intended_keyword
from xdm_lsp.model.names import compatibility_path, has_placeholder, nearest
from xdm_lsp.model.placement import anchor
from xdm_lsp.model.resource import Kind, Notation
from xdm_lsp.model.sites import Role, Site
from xdm_lsp.model.types import is_map
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.findings import HINT, WARNING, Finding, Fix, advice
from xdm_lsp.rules.registry import rule
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.values import as_list, as_object, show_name, strings
from xdm_lsp.workspace.index import by_reference


@rule(
    "unknown-required",
    WARNING,
    when=lambda shape: shape.kinds.get("required") is list and shape.type in (None, "object"),
)
def unknown_required(site: Site, context: Context) -> Iterator[Finding]:
    """`required` names a field that does not exist.

    No record can then be valid, or the field that was meant stays optional. Fields from `allOf` and `$ref`
    count, and nothing is reported while one of those is unresolved.

    Bad:
        {"type": "object", "properties": {"email": {"type": "string"}}, "required": ["emial"]}
    Good:
        {"type": "object", "properties": {"email": {"type": "string"}}, "required": ["email"]}
    """
    node, own = site.node, as_object(site.node.get("properties"))
    absent = [(i, name) for i, name in enumerate(node["required"]) if isinstance(name, str) and name not in own]
    if not absent or is_map(node) or "patternProperties" in node:
        return
    field = context.placement.field(site)
    lent = not own and context.placement.placed(site) is None and anchor(site)[0] is site
    if lent or not field.complete_from_root:
        return
    for index, name in absent:
        if (
            has_placeholder(name)
            or name in node
            or _is_declared(field, name, context)
            or _is_of_class(field, name, context)
        ):
            continue
        written = [use.name for child in field.children.values() for use in child.uses]
        names = written if context.notation is Notation.STANDARD else [*own, *field.children]
        names = [candidate for candidate in names if candidate not in node["required"]]
        close = next((n for n in names if compatibility_path(n)[-1] == compatibility_path(name)[-1]), None) or nearest(
            name, names
        )
        fix = Fix(f"Write {show_name(close)}", changes.replace(site.at("required", index), close)) if close else None
        message = (
            f"{show_name(name)} is required, but there is no such field: {advice(close, 'add it, or remove the name')}"
        )
        yield Finding(site.at("required", index), message, (fix,))


def _is_declared(parent: Field, name: str, context: Context) -> bool:
    """Another file may spell the field in its own notation. This one must spell it as it does itself."""
    field = parent.descend(compatibility_path(name))
    if field is None:
        return False
    homes = {use.part.resource for use in field.uses}
    translated = any(
        home is not context.resource and Notation.COMPATIBILITY in (home.notation, context.notation) for home in homes
    )
    return translated or any(use.name == name for use in field.uses)


def _is_of_class(parent: Field, name: str, context: Context) -> bool:
    """A field group may require a field of the class that it is for."""
    for identifier in strings(context.resource.node.get("meta:intendedToExtend")):
        target = context.resolver.resource(identifier, context.resource)
        if target is None and parent.parent is None and compatibility_path(name) in (("_id",), ("timestamp",)):
            return True
        if target and context.project.tree(target).descend(parent.steps + compatibility_path(name)):
            return True
    return False


@rule("unused-definition", HINT, when=lambda shape: shape.role is Role.ROOT and shape.kinds.get("definitions") is dict)
def unused_definition(site: Site, context: Context) -> Iterator[Finding]:
    """Nothing refers to a definition.

    A definition has an effect only through a `$ref`. If the resource therefore has no fields at all, which is
    what forgetting `allOf` comes to, it is a warning.

    Bad:
        {"type": "object", "definitions": {"main": {"properties": {"tier": {"type": "string"}}}}}
    Good:
        {
          "type": "object",
          "definitions": {"main": {"properties": {"tier": {"type": "string"}}}},
          "allOf": [{"$ref": "#/definitions/main"}]
        }
    """
    resource, node = context.resource, site.node
    local = [
        ref
        for ref in context.refs
        if ids.split_ref(ref)[0] in ("", resource.id) or ref.startswith(("/", "definitions"))
    ]
    targets = [context.resolver.resolve(ref, resource) for ref in local]
    used = {target.pointer[len(site.pointer) + 1 :][:1] for target in targets if target}
    unused = [
        name
        for name, value in node["definitions"].items()
        if (name,) not in used and isinstance(value, dict) and name != ids.CONTEXT
    ]
    if not unused or None in targets or not context.source.document.sound or not context.project.complete:
        return
    if not isinstance(entries := node.get("allOf", []), list) or any(_hides_reference(s) for s in resource.sites):
        return
    own = (use.part.node.get("properties") for use in context.placement.root.layers if use.part.resource is resource)
    empty = not any(own) and context.kind not in (Kind.SCHEMA, Kind.UNION)
    referred = context.project.index.table(by_reference) if resource.id else {}
    lends = any((resource.id, name) in referred for name in node["definitions"])
    for name in unused:
        if (resource.id, name) in referred:
            continue
        has_fields = bool(node["definitions"][name].get("properties"))
        entry = {"$ref": ids.local_ref(("definitions", name))}
        fix = (
            Fix('Add it to "allOf"', changes.update(site.pointer, {"allOf": [*entries, entry]})) if has_fields else None
        )
        at = site.at("definitions", name)
        if empty and has_fields and not lends:
            message = (
                f"nothing refers to {show_name(name)}, so this {context.kind} has no fields of its own: "
                'add it to "allOf"'
            )
            yield Finding(at, message, (fix,), WARNING)
        else:
            yield Finding(at, f"nothing refers to {show_name(name)}: use or remove it", (fix,), tag="unnecessary")


def _hides_reference(site: Site) -> bool:
    """Whether a mistake that another rule reports may be the missing reference."""
    entries = as_list(site.node.get("allOf"))
    return any(isinstance(e, str) for e in entries) or any(
        intended_keyword(key) in ("$ref", "allOf") for key in site.node
    )

"""Rules about what fields are called, and where a tenant's may stand."""

import re
from collections.abc import Iterator

from xdm_lsp.model.names import (
    PLACEHOLDER,
    STANDARD_NAMESPACES,
    camel_case,
    compatibility_path,
    has_placeholder,
    is_standard_name,
)
from xdm_lsp.model.resource import Kind, is_standard_field, is_tenant_object
from xdm_lsp.model.sites import Role, Site
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.findings import ERROR, WARNING, Finding, Fix, Related
from xdm_lsp.rules.registry import Shape, rule
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.document import Document
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import Draft, rewrite
from xdm_lsp.syntax.values import Object, as_list, as_object, show, show_name
from xdm_lsp.transform.compatibility import clashes

_PLAIN = r"(?:xdm:)?[A-Za-z0-9][A-Za-z0-9_]*"
_ALL_PLAIN = re.compile(rf"{_PLAIN}(?:\x00{_PLAIN})*")
_ODD = re.compile(r"[^A-Za-z0-9_-]")


def has_fields(shape: Shape) -> bool:
    return shape.kinds.get("properties") is dict


def _all_plain(fields: Object) -> bool:
    return _ALL_PLAIN.fullmatch("\0".join(fields)) is not None and not any("\0" in name for name in fields)


def rename_field(parent: Site, old: str, new: str) -> Fix | None:
    """Renames a field, and its entry in the `required` beside it."""
    if not new or new in parent.node["properties"]:
        return None
    required = as_list(parent.node.get("required"))
    entries = (changes.replace(parent.at("required", i), new) for i, name in enumerate(required) if name == old)
    return Fix(f"Rename it to {show_name(new)}", changes.combine(changes.rename((*parent.members, old), new), *entries))


@rule("field-name", ERROR, when=has_fields)
def field_name(site: Site, context: Context) -> Iterator[Finding]:
    """A field's name has characters that the registry does not allow.

    A tenant's names hold letters, digits and underscores, and do not start with an underscore: that is for the
    tenant's object, namespaces and `_id`. A hyphen gets a warning, and so does an odd name in Adobe's or a
    vendor's schema.

    Bad:
        {"first name": {"type": "string"}}
    Good:
        {"firstName": {"type": "string"}}
    """
    fields = site.node["properties"]
    if _all_plain(fields):
        return
    for name, value in fields.items():
        node = as_object(value)
        standard = is_standard_name(name)
        local = name[1:] if name.startswith("@") else re.split("[:/#]", name)[-1] if standard else name
        spelled = PLACEHOLDER.sub("x", local)
        strict = context.for_registry and not standard and not is_standard_field(node)
        if odd := _ODD.search(spelled):
            problem, severity = f"has {show(odd[0])} in it: use only letters, digits and underscores", ERROR
        elif not name:
            problem, severity = "is empty: name the field", ERROR
        elif spelled.startswith("_") and (standard or strict) and not _may_lead(site, name, node, context):
            problem, severity = "starts with an underscore, which is reserved for namespaces: drop it", ERROR
        elif "-" in spelled and strict and not is_tenant_object(name, node):
            problem, severity = "has a hyphen, which queries must quote: use camelCase", WARNING
        else:
            continue
        better = camel_case(local)
        fixable = better and not has_placeholder(name) and not is_standard_field(node)
        fix = rename_field(site, name, name.removesuffix(local) + better) if fixable else None
        at = (*site.members, name)
        yield Finding(at, f"the name {show_name(name)} {problem}", (fix,), severity if strict else WARNING, True)


def _may_lead(parent: Site, name: str, node: Object, context: Context) -> bool:
    """Whether the name may start with an underscore."""
    if name == "_id" or name in STANDARD_NAMESPACES or has_placeholder(name):
        return True
    return is_tenant_object(name, node) and not any(
        is_tenant_object(above.name, above.node) for above in parent.lineage() if above.role is Role.FIELD
    )


@rule("name-clash", ERROR, when=has_fields)
def name_clash(site: Site, context: Context) -> Iterator[Finding]:
    """Two sibling fields differ only in case, or get the same path in Compatibility Mode.

    Column names ignore case, so the two would be one column. If one of them is deprecated, it is a warning.

    Bad:
        {"email": {"type": "string"}, "Email": {"type": "string"}}
    Good:
        {"email": {"type": "string"}, "workEmail": {"type": "string"}}
    """
    fields = site.node["properties"]
    joined = "\0".join(fields).lower().replace("xdm:", "")
    if ":" not in joined and "@" not in joined and len(set(joined.split("\0"))) == len(fields):
        return
    pairs = {second: (first, f"both become {show_name('.'.join(path))}") for first, second, path in clashes(fields)}
    seen: dict[str, str] = {}
    for name in fields:
        first = seen.setdefault("\0".join(compatibility_path(name)).lower(), name)
        if first != name:
            pairs.setdefault(name, (first, "differ only in case"))
    for name, (first, how) in pairs.items():
        lenient = "case" in how and any(
            as_object(fields.get(n)).get("meta:status") == "deprecated" for n in (first, name)
        )
        yield Finding(
            (*site.members, name),
            f"{show_name(name)} and {show_name(first)} {how}: rename one",
            severity=WARNING if lenient else None,
            on_key=True,
            related=(Related.at(context.resource, (*site.members, first), "the other field"),),
        )


@rule("tenant-namespace", ERROR)
def tenant_namespace(site: Site, context: Context) -> Iterator[Finding]:
    """A tenant's class or field group has a custom field outside the tenant's object.

    The registry rejects it (XDM-1020 to XDM-1024). The `_tenantId` object may itself stand inside a standard
    structure. Data types, relational and ad-hoc schemas, and vendors' resources are exempt.

    Bad:
        {"meta:intendedToExtend": [], "properties": {"tier": {"type": "string"}}}
    Good:
        {
          "meta:intendedToExtend": [],
          "properties": {"_acme": {"type": "object", "properties": {"tier": {"type": "string"}}}}
        }
    """
    if not context.for_registry or context.kind not in (Kind.CLASS, Kind.FIELD_GROUP) or context.is_adhoc:
        return
    for use in context.placement.root.layers:
        if use.part.resource is context.resource:
            yield from _outside(site.descend(use.part.pointer)[0], context)


def _holds_tenant_object(site: Site) -> bool:
    return any(
        (inner.role is Role.FIELD and is_tenant_object(inner.name, inner.node)) or _holds_tenant_object(inner)
        for inner in site.inner()
    )


def _outside(parent: Site, context: Context) -> Iterator[Finding]:
    for site in parent.inner():
        name, node = site.name, site.node
        if site.role is Role.ITEMS:
            yield from _outside(site, context)
        if site.role is not Role.FIELD or is_standard_name(name) or name == "_id" or has_placeholder(name):
            continue
        if is_tenant_object(name, node):
            if context.tenant_object not in (None, name) and name != "_adhoc":
                message = (
                    f"{show_name(name)} is not this tenant's object: name it {show_name(context.tenant_object or '')}"
                )
                yield Finding(
                    site.pointer, message, (rename_field(parent, name, context.tenant_object or ""),), on_key=True
                )
        elif is_standard_field(node) or "meta:referencedFrom" in node:
            continue
        elif _holds_tenant_object(site):
            yield from _outside(site, context)
        else:
            holder = context.likely_tenant_object
            message = (
                f"the custom field {show_name(name)} is outside the tenant's object: move it into {show_name(holder)}"
            )
            yield Finding(site.pointer, message, (_wrap(parent, name, holder),), on_key=True)


def _wrap(parent: Site, name: str, holder_name: str) -> Fix | None:
    fields = parent.node["properties"]
    holder = fields.get(holder_name, {"type": "object"})
    if not isinstance(holder, dict) or "$ref" in holder or name in as_object(holder.get("properties")):
        return None

    def change(document: Document) -> list[Edit]:
        inside = Draft(as_object(holder.get("properties")))
        inside.bring(name, fields[name], (*parent.members, name))
        node, wrapper = dict(parent.node), holder | {"properties": inside}
        if name in (required := as_list(node.get("required"))):
            wrapper["required"] = [*as_list(holder.get("required")), name]
            node["required"] = [entry for entry in required if entry not in (name, holder_name)] + [holder_name]
        names = [holder_name if key == name else key for key in fields if key != name or holder_name not in fields]
        node["properties"] = {key: wrapper if key == holder_name else fields[key] for key in names}
        return rewrite(document, parent.pointer, node)

    return Fix(f"Move it into {show_name(holder_name)}", change)

"""The rule about where a tenant's fields may stand."""

from collections.abc import Iterator

from xdm_lsp.model.names import STANDARD_NAMESPACES, has_placeholder, is_standard_name
from xdm_lsp.model.resource import Kind, is_standard_field, is_tenant_object
from xdm_lsp.model.sites import Role, Site
from xdm_lsp.rules.context import Context
from xdm_lsp.rules.declaration import Trait, rule
from xdm_lsp.rules.findings import ERROR, Finding, Fix
from xdm_lsp.rules.schema.names import rename_field
from xdm_lsp.syntax.document import Document
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import Draft, rewrite
from xdm_lsp.syntax.values import as_object, show_name, strings


@rule("tenant-namespace", ERROR, Trait.NEEDS_NESTING)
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
    if not context.for_registry or context.kind not in (Kind.CLASS, Kind.FIELD_GROUP) or context.resource.is_adhoc:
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
    strays = []
    for site in parent.inner():
        name, node = site.name, site.node
        if site.role is Role.ITEMS:
            yield from _outside(site, context)
        if site.role is not Role.FIELD or is_standard_name(name) or name == "_id" or has_placeholder(name):
            continue
        if is_tenant_object(name, node) or ("_" + name == context.tenant_object and "properties" in node):
            if (right := context.tenant_object) and name not in (right, "_adhoc"):
                message = f"{show_name(name)} is not this tenant's object: name it {show_name(right)}"
                yield Finding(site.pointer, message, (rename_field(context, parent, name, right),), on_key=True)
        elif is_standard_field(node) or "meta:referencedFrom" in node:
            continue
        elif _holds_tenant_object(site):
            yield from _outside(site, context)
        elif not name.startswith("_") or name in STANDARD_NAMESPACES:  # `field-name` has the other underscores
            strays.append(name)
    holder = context.likely_tenant_object if strays else ""
    together = _wrap(context, parent, strays, holder) if len(strays) > 1 else None
    for name in strays:
        message = f"the custom field {show_name(name)} is outside the tenant's object: move it into {show_name(holder)}"
        yield Finding((*parent.members, name), message, (_wrap(context, parent, [name], holder), together), on_key=True)


def _wrap(context: Context, parent: Site, names: list[str], holder_name: str) -> Fix | None:
    fields = parent.node["properties"]
    holder = fields.get(holder_name, {"type": "object"})
    if (
        not isinstance(holder, dict)
        or "$ref" in holder
        or any(name in as_object(holder.get("properties")) for name in names)
    ):
        return None

    def change(document: Document) -> list[Edit]:
        inside = Draft(as_object(holder.get("properties")))
        for name in names:
            inside.bring(name, fields[name], (*parent.members, name))
        node, wrapper = dict(parent.node), holder | {"properties": inside}
        requiring = {name: sites for name in names if (sites := context.requiring(parent, name))}
        elsewhere = []
        for site in {id(site.node): site for sites in requiring.values() for site in sites}.values():
            wrapper["required"] = list(dict.fromkeys([*strings(holder.get("required")), *requiring]))
            kept = [entry for entry in site.node["required"] if entry not in (*requiring, holder_name)] + [holder_name]
            if site.node is parent.node:
                node["required"] = kept
            else:
                elsewhere += rewrite(document, site.at("required"), kept)
        keys = (holder_name if key == names[0] and holder_name not in fields else key for key in fields)
        node["properties"] = {k: wrapper if k == holder_name else fields[k] for k in keys if k not in inside.sources}
        return rewrite(document, parent.pointer, node) + elsewhere

    if len(names) == 1:
        return Fix(f"Move it into {show_name(holder_name)}", change)
    return Fix(f"Move all {len(names)} custom fields here into {show_name(holder_name)}", change, group=parent.pointer)

"""Moves an object field into a data type of its own."""

import os
import re
from itertools import count

from xdm_lsp.errors import RefusalError
from xdm_lsp.model import ids
from xdm_lsp.model.names import compatibility_path, label_for
from xdm_lsp.model.resource import is_tenant_object
from xdm_lsp.model.sites import Role, Site, walk
from xdm_lsp.model.types import derive
from xdm_lsp.refactoring.guard import carry_out
from xdm_lsp.refactoring.plan import FileEdit, Plan
from xdm_lsp.rules.context import Context
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.document import Document
from xdm_lsp.syntax.rewrite import Draft, apply_edits, render
from xdm_lsp.syntax.values import as_text
from xdm_lsp.workspace.index import by_title

_MOVED = ("properties", "required", "allOf", "additionalProperties")


def can_extract(site: Site, context: Context) -> bool:
    node = site.node
    if site.role not in (Role.FIELD, Role.ITEMS) or derive(node) != "object" or not node.get("properties"):
        return False
    special = "$ref" in node or "meta:xedConverted" in node or is_tenant_object(site.name, node)
    return not special and os.path.isabs(context.source.path)


def extract(site: Site, context: Context) -> list[FileEdit]:
    resource, document = context.resource, context.source.document
    context.source.require_sound()
    node = document.find(site.pointer)
    if node and any(node.start < again.begin < node.end for _, again in document.duplicates):
        raise RefusalError("a key is repeated inside the object: remove one first")
    name = compatibility_path(next((above.name for above in site.lineage() if above.name), "item"))[-1]
    path, identifier, title = _free_names(context, name, as_text(site.node.get("title")) or label_for(name))
    head = {
        "$id": identifier,
        **{key: resource.node[key] for key in ("$schema",) if key in resource.node},
        "title": title,
    }
    data_type = Draft(head)
    for key in (key for key in ("description", "type", *_MOVED) if key in site.node):
        data_type.bring(key, site.node[key], site.at(key))
    text = _self_contained(render(data_type, document.style, source=document), resource.id) + document.style.newline
    dropped = [key for key in (*_MOVED, "type", "meta:xdmType") if key in site.node]
    change = changes.update(site.pointer, {"$ref": identifier}, dropped)
    return carry_out(context.project, Plan(((context.source, change),), ((path, text),))).edits


def _free_names(context: Context, name: str, title: str) -> tuple[str, str, str]:
    resource, project = context.resource, context.project
    if resource.is_tenants:
        tenant = ids.tenant_of(resource.id) or context.likely_tenant_object.removeprefix("_")
        prefix = f"{ids.NAMESPACE}{tenant}/datatypes/"
    else:
        prefix = resource.id.rpartition("/")[0] + "/"
    stem = "-".join(re.findall("[a-z0-9]+", label_for(name).lower())) or "data-type"
    for number in count(1):
        slug, label = (stem, title) if number == 1 else (f"{stem}-{number}", f"{title} {number}")
        path = os.path.join(os.path.dirname(resource.path), f"{slug}.schema.json")
        if not (
            os.path.lexists(path)
            or project.find(prefix + slug)
            or (resource.is_tenants and project.index.find(by_title, label, path))
        ):
            break
    return path, prefix + slug, label


def _self_contained(text: str, home: str) -> str:
    """With local references leading back to the resource that the data type came from."""
    document = Document(text)
    sites = walk(Site(document.value, (), Role.ROOT, None))
    local = [site for site in sites if as_text(site.node.get("$ref")).startswith("#")]
    if local and not home:
        raise RefusalError("the object refers to a definition, and this resource has no $id to reach it by")
    change = changes.combine(*(changes.replace(site.at("$ref"), home + site.node["$ref"]) for site in local))
    return apply_edits(text, change(document))

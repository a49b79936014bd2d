"""Adds a descriptor to a project."""

from xdm_lsp.model.descriptors import SOURCE_PROPERTY
from xdm_lsp.model.resource import Kind, Resource
from xdm_lsp.refactoring.plan import Plan
from xdm_lsp.syntax.rewrite import render
from xdm_lsp.syntax.values import Object, strings
from xdm_lsp.workspace import layout
from xdm_lsp.workspace.project import Project


def adding_descriptor(project: Project, schema: Resource, descriptor: Object) -> Plan:
    """In a new file among the other descriptors, in the style of the schema's."""
    field = "".join(strings(descriptor.get(SOURCE_PROPERTY))[:1]).rpartition("/")[2]
    kind = descriptor["@type"].removeprefix("xdm:").removeprefix("descriptor")
    stem = layout.slug(f"{layout.stem_of(schema.path)} {field} {kind}")
    path = layout.free_path(project, layout.folder_for(project, Kind.DESCRIPTOR, schema.path), stem)
    style = schema.document.style
    return Plan(new_files=((path, render(descriptor, style) + style.newline),))

"""A field as a plain record, for `xdm-lsp fields` and the editor's view of the fields."""

from xdm_lsp.model import descriptors
from xdm_lsp.model.fields import Field
from xdm_lsp.model.types import TYPES
from xdm_lsp.syntax.values import Object
from xdm_lsp.workspace.index import by_described_schema
from xdm_lsp.workspace.project import Project

COLUMNS = ("path", "xdm_type", "required", "element_type", "title", "deprecated", "identity", "source")
"""The keys of `Listing.describe`, in order."""


def type_label(field: Field) -> str:
    """Such as `map<array<object>>`."""
    chain = [field]
    while chain[-1] is not field.innermost and (element := chain[-1].element):
        chain.append(element)
    return "<".join(link.xdm_type or "unknown" for link in chain) + ">" * (len(chain) - 1)


def mapped_type(field: Field, target: str) -> str | None:
    """None where the target has no such type."""
    return TYPES[field.xdm_type].mapped.get(target) if field.xdm_type else None


class Listing:
    """Describes the fields of one resource, with what its descriptors add."""

    def __init__(self, project: Project, root: Field) -> None:
        self._marks: dict[tuple[str, str], Object] = {}
        resource = root.declaration.resource
        for descriptor in project.index.find(by_described_schema, resource.id, resource.path) if resource.id else ():
            if project.find(resource.id, descriptor.path) not in (resource, None):
                continue
            for _, path in descriptors.paths_of(descriptor, descriptors.SOURCE_PROPERTY):
                field, rest = descriptors.follow_path(root, path)
                if not rest:
                    self._marks.setdefault((field.path, descriptor.node["@type"]), descriptor.node)

    def describe(self, field: Field) -> Object:
        identity = self._marks.get((field.path, descriptors.IDENTITY))
        return {
            "path": field.path,
            "xdm_type": field.xdm_type,
            "required": field.required,
            "element_type": field.element.xdm_type if field.element else None,
            "title": field.title,
            "deprecated": field.deprecated or (field.path, descriptors.DEPRECATED) in self._marks,
            "identity": identity and ("primary" if identity.get("xdm:isPrimary") is True else "secondary"),
            "source": field.origin.label,
        }

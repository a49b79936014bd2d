"""Where a project uses a resource, a definition or a field, and what each use becomes under a new name."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from xdm_lsp.ide.links import id_links, path_links
from xdm_lsp.model import ids
from xdm_lsp.model.descriptors import follow_path
from xdm_lsp.model.fields import Field
from xdm_lsp.model.names import compatibility_path, is_standard_name, written_steps
from xdm_lsp.model.placement import Placement
from xdm_lsp.model.resource import Part, Resource
from xdm_lsp.syntax.values import Pointer, as_list, format_pointer, split_pointer
from xdm_lsp.workspace.index import by_id
from xdm_lsp.workspace.project import Project


class Usage(NamedTuple):
    resource: Resource
    pointer: Pointer
    renamed: Callable[[str], str]
    """The string that stands here once the thing has the given name."""


def is_field(part: Part) -> bool:
    return part.node is not part.resource.node and part.pointer[-2:-1] != ("definitions",)


def usages(project: Project, part: Part) -> Iterator[Usage]:
    seen = set()
    for home in (project, *project.neighbours()):
        for resource in list(home.index.resources()):
            if (key := (resource.path, resource.pointer)) not in seen:
                seen.add(key)
                yield from _in_references(home, resource, part)
                if is_field(part):
                    yield from _in_required(home, resource, part)
                    yield from _in_paths(home, resource, part)


def _is(one: Part, other: Part) -> bool:
    """Projects that overlap each have their own copy of a resource."""
    return one.pointer == other.pointer and one.resource.path == other.resource.path


def _in_references(project: Project, resource: Resource, part: Part) -> Iterator[Usage]:
    home, whole = part.resource, part.node is part.resource.node
    for pointer, ref in id_links(resource):
        base, _ = ids.split_ref(ref)
        if base not in ("", *by_id(home)) or (whole and not base):
            continue
        target = project.resolver.resolve(base if whole else ref, resource)
        if target and _is(target._replace(pointer=target.pointer[: len(part.pointer)]), part):
            if whole:
                yield Usage(resource, pointer, partial(_with_id, base == home.id, ref.removeprefix(base)))
            else:
                steps = target.pointer[len(home.pointer) :]
                yield Usage(
                    resource, pointer, partial(_with_step, base, steps, len(part.pointer) - len(home.pointer) - 1)
                )


def _with_id(is_id: bool, fragment: str, name: str) -> str:
    return (name if is_id else ids.alt_id(name) or name) + fragment


def _with_step(base: str, steps: Pointer, index: int, name: str) -> str:
    return base + ids.local_ref((*steps[:index], name, *steps[index + 1 :]))


def _declares(field: Field | None, part: Part) -> bool:
    return field is not None and any(not use.below and _is(use.part, part) for use in field.uses)


def _in_required(project: Project, resource: Resource, part: Part) -> Iterator[Usage]:
    old, placement = str(part.pointer[-1]), None
    for site in resource.sites:
        for index, name in enumerate(as_list(site.node.get("required"))):
            if isinstance(name, str) and compatibility_path(name)[-1] == compatibility_path(old)[-1]:
                placement = placement or Placement(project.resolver, resource)
                if _declares(placement.field(site).descend(compatibility_path(name)), part):
                    yield Usage(resource, site.at("required", index), partial(_respelled, name, old))


def _respelled(written: str, old: str, new: str) -> str:
    """The new name in the notation in which the old one was written here."""
    if written == old:
        return new
    last = compatibility_path(new)[-1]
    return renamed_standard_name(written, last) if is_standard_name(written) else last


def renamed_standard_name(standard: str, last: str) -> str:
    if standard.startswith("@"):
        return "@" + last[1:] if last.startswith("_") else "xdm:" + last
    return standard.removesuffix(written_steps(standard)[-1]) + last


def _in_paths(project: Project, resource: Resource, part: Part) -> Iterator[Usage]:
    for pointer, path, root in path_links(project, resource):
        segments = path.split("/")
        for index in range(1, len(segments)):
            field, left = follow_path(root, "/".join(segments[: index + 1]))
            if not left and _declares(field, part):
                # Several field groups may each declare this object. The path moves only with its own.
                alone = Field(field.resolver, field.name, field.parent, [u for u in field.uses if _is(u.part, part)])
                if len(field.uses) == 1 or not follow_path(alone, "/".join(segments[index + 1 :]))[1]:
                    yield Usage(resource, pointer, partial(_with_segment, segments, index, str(part.pointer[-1])))
                break


def _with_segment(segments: list[str], index: int, old: str, new: str) -> str:
    (written,) = split_pointer("/" + segments[index])
    name = written.removesuffix("[*]").removesuffix("[]")
    steps, start = compatibility_path(new), index + 1 - len(compatibility_path(old))
    if is_standard_name(name):
        steps, start = (_respelled(name, old, new),), index
    return (
        "/".join(segments[:start])
        + format_pointer(steps)
        + "/".join([written.removeprefix(name), *segments[index + 1 :]])
    )

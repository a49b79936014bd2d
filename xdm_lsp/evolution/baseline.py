"""An earlier state of a project, and which of its resources each present one continues."""

import os
from collections.abc import Iterator

from xdm_lsp.model.resource import Resource
from xdm_lsp.workspace import scanning
from xdm_lsp.workspace.files import canonical, relative
from xdm_lsp.workspace.git import revisions
from xdm_lsp.workspace.index import KeysOf, by_id, by_title
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.sources import Content


def _by_file_name(resource: Resource) -> list[str]:
    return [os.path.basename(resource.path)]


class Baseline:
    """Files from git keep the path that they have, or would have, in the work tree."""

    def __init__(self, present: Project, name: str) -> None:
        self.present = present
        folder = os.path.join(present.root, name)
        self.commit = None if os.path.isdir(folder) else revisions.resolve_revision(present.root, name)
        settings = present.settings._replace(baseline=None)
        self.project = Project(present.root if self.commit else canonical(folder), settings, present.library)
        self.project.neighbours = present.neighbours

    def load(self) -> Iterator[str]:
        if self.commit is None:
            yield from scanning.scan(self.project)
            return
        project = self.project
        for name, data in revisions.json_files(project.root, self.commit):
            path = os.path.join(project.root, *name.split("/"))
            if self.present.discovery.covers(path):
                current = self.present.index.sources.get(path)
                content = Content.from_bytes(data)
                same = current is not None and current.content.text == content.text
                project.put(
                    path, current if same else project.classifier.classify(path, content, named=current is not None)
                )
            yield path
        project.indexed = True

    def adopt(self) -> None:
        """Once it is loaded: has the project take for XDM the files that were."""
        present = self.present
        present.classifier.formerly_xdm = set(map(self.present_path, self.project.index.resources()))
        for path in present.classifier.formerly_xdm - set(present.index.sources):
            if path in present.stamps:
                scanning.reload(present, path)
        present.changed()

    def past_path(self, path: str) -> str:
        return os.path.join(self.project.root, *relative(path, self.present.root).split("/"))

    def present_path(self, old: Resource) -> str:
        return os.path.join(self.present.root, *relative(old.path, self.project.root).split("/"))

    def had_file(self, path: str) -> bool:
        """Whether the baseline has the file, with other content."""
        old = self.project.index.sources.get(self.past_path(path))
        return old is not None and old is not self.present.index.sources.get(path)

    def predecessor(self, resource: Resource) -> Resource | None:
        """Paired by id, else by title, else by path. A resource that lives on under its id is not on offer."""
        index = self.project.index
        origin = self.past_path(resource.path)
        if resource.is_descriptor:
            return None
        if found := index.find(by_id, resource.id, origin):
            return found[0]
        for old in index.find(by_title, resource.title, origin):
            if not self._kept(old.id, by_id) and not self._rival(old, resource):
                return old
        for old in index.find(_by_file_name, os.path.basename(resource.path), origin):
            free = not old.is_descriptor and not self._kept(old.id, by_id) and not self._kept(old.title, by_title)
            if free and self._same_place(old, resource):
                return old
        return None

    def successor(self, old: Resource) -> Resource | None:
        """For a resource whose id is gone: the one that continues it under another."""
        path = self.present_path(old)
        same_file = self.present.index.sources.get(path)
        candidates = [*self.present.index.find(by_title, old.title, path), *(same_file.resources if same_file else ())]
        return next((new for new in candidates if self.predecessor(new) is old), None)

    def _kept(self, key: str, keys_of: KeysOf) -> bool:
        return key in self.present.index.table(keys_of)

    def _same_place(self, old: Resource, new: Resource) -> bool:
        ending = "/" + relative(old.path, self.project.root)
        path = "/" + relative(new.path, self.present.root)
        return old.pointer == new.pointer and (path == ending if self.commit else path.endswith(ending))

    def _rival(self, old: Resource, new: Resource) -> bool:
        """Whether another resource of that title has the better claim, by standing where the old one did."""
        others = self.present.index.table(by_title).get(old.title, {})
        return not self._same_place(old, new) and any(self._same_place(old, other) for other in others)

    def removed(self) -> list[Resource]:
        """The resources that nothing continues."""
        orphans = [r for r in self.project.index.resources() if not r.is_descriptor and not self._kept(r.id, by_id)]
        kept = {self.predecessor(r) for r in self.present.index.resources()} if orphans else set()
        return [resource for resource in orphans if resource not in kept]

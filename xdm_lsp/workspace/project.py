"""A project: its settings, the index of its resources, and what else its references may lead to."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from xdm_lsp.cache import Cache
from xdm_lsp.errors import RefusalError
from xdm_lsp.model.fields import Field, field_tree
from xdm_lsp.model.resolver import Resolver
from xdm_lsp.model.resource import Resource
from xdm_lsp.syntax.values import as_text, dig, show_name
from xdm_lsp.workspace import globs
from xdm_lsp.workspace.discovery import Discovery
from xdm_lsp.workspace.files import Stamp, canonical, is_within, reason, relative, stamp
from xdm_lsp.workspace.index import Index, by_id
from xdm_lsp.workspace.library.catalogue import Entry, Library, entry_for
from xdm_lsp.workspace.settings import Settings
from xdm_lsp.workspace.sources import Binding, Content, Source, binding_by_path, is_lines

if TYPE_CHECKING:
    from xdm_lsp.workspace.baseline import Baseline

# A folder that is a project only because a file lies in it may be a home folder, or the whole disk.
_MOST_ENTRIES_OF_A_GUESS = 5000
_EXPORT_CONFIG = "config.json"


class Project:
    def __init__(
        self, root: str = "", settings: Settings | None = None, library: Library | None = None, *, guessed: bool = False
    ) -> None:
        self.root = root
        self.settings = settings or Settings()
        self.library = library
        self.baseline: Baseline | None = None
        self.problems: list[str] = []
        """What is wrong with the settings."""
        self.neighbours: Callable[[], Iterable[Project]] = tuple
        """The other projects open in the editor."""
        self.waits_for_library = True
        """False where the library loads in the background."""
        self.wants_hints = True
        """False spares finding the places of hints that nobody will see."""
        self.index = Index()
        self.indexed = not root
        self.buffers: dict[str, Source] = {}
        self.revision = 0
        """Goes up with every change that a check could notice."""
        self._guessed = guessed
        self._tenants: dict[str, str] = {}
        self._record_schemas = {os.path.join(root, os.path.normpath(name)) for name in self.settings.records.values()}
        self._stamps: dict[str, Stamp] = {}
        self._resolver: Resolver | None = None
        apart = [library.folder] if library else []
        if self.settings.baseline:
            apart.append(canonical(os.path.join(root, self.settings.baseline)))
        self.discovery = Discovery(root, self.settings.exclude, tuple(apart))

    def scan(self) -> Iterator[str]:
        """Brings the index into line with the disk, one file at each step. It reads only what has changed."""
        known, seen = set(self._stamps), set[str]()
        most = _MOST_ENTRIES_OF_A_GUESS if self._guessed else None
        for path in self.discovery.walk(self.root, most) if self.root else ():
            seen.add(path)
            if path not in self._stamps or self._stamps[path] != stamp(path):
                self.reload(path)
            yield path
        for path in known - seen - set(self.buffers):
            self.forget(path)
        if not self.indexed:
            self.indexed = True
            self.changed()

    @property
    def complete(self) -> bool:
        """Whether a resource that cannot be found is really not there."""
        loading = self.library is not None and not self.library.ready and not self.waits_for_library
        return self.indexed and not loading and all(project.indexed for project in self.neighbours())

    def classify(
        self, path: str, content: Content, *, claimed: bool = False, named: bool = False, was_xdm: bool = False
    ) -> Source:
        claimed = (
            claimed or path in self._record_schemas or globs.matches(self.settings.include, relative(path, self.root))
        )
        # A file that has lost its last mark of XDM has not thereby been removed.
        named = named or (
            self.baseline is not None and self.baseline.past_path(path) in self.baseline.project.index.sources
        )
        return Source(path, content, self.binding(path), claimed=claimed, named=named, was_xdm=was_xdm)

    def binding(self, path: str) -> Binding | None:
        return binding_by_path(path, self.root, self.settings)

    def reload(self, path: str) -> None:
        """Follows a change on disk, unless a buffer holds the file."""
        if path in self.buffers or is_lines(path) or self.binding(path):
            return
        self._stamps[path] = stamp(path)
        try:
            content = Content.read(path)
            self.put(path, self.classify(path, content, was_xdm=path in self.index.sources))
            if os.path.basename(path) == _EXPORT_CONFIG:
                tenant = as_text(dig(content.document.value, ("tenantId",))).removeprefix("_")
                self._tenants[path] = tenant if tenant.isalnum() else ""
                self.changed()
        except OSError:
            self.put(path, None)

    def forget(self, path: str) -> None:
        self._stamps.pop(path, None)
        if self._tenants.pop(path, None):
            self.changed()
        self.put(path, None)

    def has_folder(self, path: str) -> bool:
        """Whether a folder that has just come or gone concerns the project."""
        if os.path.isdir(path):
            return self.discovery.covers(path)
        return any(is_within(known, path) for known in self.index.sources)

    def tracks(self, path: str) -> bool:
        """Whether the file is the project's on disk. One that is only linked from it counts once it was seen."""
        return path in self._stamps or self.discovery.covers(path)

    def put(self, path: str, source: Source | None) -> None:
        old = self.index.sources.get(path)
        if old or (source and source.resources):
            self.index.put(path, source)
            resolver = self._resolver
            self.changed()
            # While one file is typed in, what is known of those that it refers to stays true.
            same_ids = old and source and list(map(by_id, old.resources)) == list(map(by_id, source.resources))
            if old and same_ids and resolver and resolver.forget(path, old.resources):
                self._resolver = resolver

    def compare_with(self, baseline: "Baseline") -> None:
        self.baseline = baseline
        for path in set(map(baseline.present_path, baseline.project.index.resources())) - set(self.index.sources):
            if path in self._stamps:
                self.reload(path)
        self.changed()

    def changed(self) -> None:
        self.revision += 1
        if self.baseline:
            self.baseline.project.changed()
        self._resolver = None

    @property
    def resolver(self) -> Resolver:
        if self._resolver is None:
            self._resolver = Resolver(self.find)
        return self._resolver

    @property
    def cache(self) -> Cache:
        return self.resolver.cache

    def find(self, identifier: str, origin: str = "") -> Resource | None:
        """The nearest resource with an id: in the project, else in a neighbour, else in the library."""
        summary = None
        for project in (self, *self.neighbours()):
            for found in project.index.find(by_id, identifier, origin or self.root + os.sep):
                if not found.is_summary:
                    return found
                summary = summary or found
        library = self.loaded_library()
        return (library.find(identifier) if library else None) or summary

    def tenant_at(self, path: str) -> str | None:
        """From the settings, else from the config.json of an export by the aepp client."""
        folder = os.path.dirname(path)
        for above in () if self.settings.tenant else (folder, os.path.dirname(folder)):
            if tenant := self._tenants.get(os.path.join(above, _EXPORT_CONFIG)):
                return tenant
        return self.settings.tenant

    def loaded_library(self) -> Library | None:
        if self.library and self.waits_for_library:
            for _ in self.library.load():
                pass
        return self.library

    @property
    def has_library(self) -> bool:
        """An empty folder is none, or every reference to Adobe's schemas would be an error."""
        library = self.loaded_library()
        return library is not None and (bool(library.entries) or not library.ready)

    def in_library(self, path: str) -> bool:
        """A project that is itself the library's folder, as a checkout of adobe/xdm may be, is not meant."""
        return (
            self.library is not None
            and is_within(path, self.library.folder)
            and not is_within(self.root, self.library.folder)
        )

    def catalogue(self) -> dict[str, Entry]:
        """Everything that can be referred to, by id."""
        library = self.loaded_library()
        entries = dict(library.entries) if library else {}
        for project in (*self.neighbours(), self):
            resources = (resource for resource in project.index.resources() if resource.id)
            entries |= {r.id: entry_for(r, self.resolver.kind(r), r.path) for r in resources}
        return entries

    def tree(self, resource: Resource) -> Field:
        return field_tree(self.resolver, resource.part)

    def schema_named(self, name: str, origin: str = "") -> Resource:
        """The resource that a path, relative to the root, or an id stands for."""
        path = canonical(os.path.join(self.root, name)) if "\0" not in name else ""
        if path in self.buffers or os.path.isfile(path):
            return main_resource(self._source_of(path))
        if found := self.find(name.removesuffix("#"), origin):
            return found
        advice = "" if self.has_library else "; for Adobe's ids, run `xdm-lsp library install`"
        raise RefusalError(f"{show_name(name)} is neither a file nor the id of a known resource{advice}")

    def is_ours(self, source: Source) -> bool:
        """A record that is only named after a schema is ours if that schema is."""
        if not source.binding or not source.binding.by_name:
            return source.is_xdm
        path = source.binding.schema or ""
        try:
            return path in self.index.sources or bool(self.classify(path, Content.read(path)).resources)
        except OSError:
            return False

    def _source_of(self, path: str) -> Source:
        if path in self.index.sources:
            return self.index.sources[path]
        try:
            content = self.buffers[path].content if path in self.buffers else Content.read(path)
        except OSError as error:
            raise RefusalError(f"cannot read {path}: {reason(error)}") from None
        return Source(path, content, named=True)


def main_resource(source: Source) -> Resource:
    """The resource that a file stands for: its only one, or in a bundle the one that no other takes in."""
    resources = [resource for resource in source.resources if not resource.is_descriptor]
    if len(resources) > 1:
        refs = (site.node.get("$ref") for resource in resources for site in resource.sites)
        used = {ref for ref in refs if isinstance(ref, str)}
        resources = [resource for resource in resources if resource.id not in used] or resources
    name = os.path.basename(source.path)
    if not resources:
        source.require_sound()
        raise RefusalError(f"{name} holds no XDM schema")
    if len(resources) > 1:
        raise RefusalError(f"{name} holds {len(resources)} resources: name one by its id")
    return resources[0]

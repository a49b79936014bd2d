"""Decides what each file of a project is taken for."""

import os

from xdm_lsp.workspace import globs
from xdm_lsp.workspace.files import relative
from xdm_lsp.workspace.settings import Settings
from xdm_lsp.workspace.sources import Binding, Content, Source, binding_by_path


class Classifier:
    def __init__(self, root: str, settings: Settings) -> None:
        self._root = root
        self._settings = settings
        self._record_schemas = {os.path.join(root, os.path.normpath(each.schema)) for each in settings.records.values()}
        self._aliases: dict[str, tuple[str, ...]] = {}
        self.values = {name: tie.value for name, tie in settings.placeholders.items() if tie.value is not None}
        for placeholder, tie in ((name, tie) for name, tie in settings.placeholders.items() if tie.file):
            path = os.path.join(root, os.path.normpath(tie.file))
            self._aliases[path] = (*self._aliases.get(path, ()), placeholder)
        self.formerly_xdm: set[str] = set()
        """The files of the baseline. One that has lost its last mark of XDM has not thereby been removed."""

    def classify(
        self, path: str, content: Content, *, claimed: bool = False, named: bool = False, was_xdm: bool = False
    ) -> Source:
        claimed = claimed or self._is_claimed(path)
        named = named or path in self.formerly_xdm
        source = Source(
            path, content, self.binding(path), claimed=claimed, named=named, was_xdm=was_xdm, values=self.values
        )
        if path in self._aliases and source.resources and not source.collection:
            source.resources[0].aliases = self._aliases[path]
        return source

    def binding(self, path: str) -> Binding | None:
        return binding_by_path(path, self._root, self._settings)

    def _is_claimed(self, path: str) -> bool:
        return (
            path in self._record_schemas
            or path in self._aliases
            or globs.matches(self._settings.include, relative(path, self._root))
        )

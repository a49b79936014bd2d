"""Follows changes on disk: from the editor's file watcher, or by looking where it has none."""

import asyncio
import os
import time
from itertools import count

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from xdm_lsp.errors import RefusalError
from xdm_lsp.server.state import EditorState
from xdm_lsp.server.tasks import in_slices, spawn
from xdm_lsp.workspace import scanning
from xdm_lsp.workspace.discovery import SUFFIXES
from xdm_lsp.workspace.files import Stamp, is_within, stamp
from xdm_lsp.workspace.library.catalogue import library_folder
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.settings import FILE_NAME

_GOVERNING = (FILE_NAME, ".gitignore")
_POLL_SECONDS = 1.5
_POLLS_PER_BASELINE_CHECK = 4
_IDLE_FOR_EACH_BUSY_SECOND = 30


class Watcher:
    def __init__(self, ls: LanguageServer, state: EditorState) -> None:
        self._ls = ls
        self._state = state
        self._stamps: dict[str, Stamp] = {}
        self._watching = self._rescan_wanted = False

    def start(self) -> None:
        if self._state.client.watches and self._state.folders:
            self._watching = True
            patterns = [*(f"**/*{suffix}" for suffix in SUFFIXES), *(f"**/{name}" for name in _GOVERNING)]
            watchers: list[dict[str, object]] = [{"globPattern": pattern} for pattern in patterns]
            # A folder that is moved or deleted gives one event, for the folder.
            watchers.append({"globPattern": "**/*", "kind": types.WatchKind.Create | types.WatchKind.Delete})
            registration = types.Registration(
                "xdm-lsp", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, {"watchers": watchers}
            )
            self._ls.client_register_capability(types.RegistrationParams([registration]))
        self._governing_changed()
        spawn(self._poll())

    def paths_changed(self, paths: set[str]) -> None:
        state = self._state
        if any(os.path.basename(path) in _GOVERNING for path in paths):
            self._governing_changed()
            state.reset()
            return
        before = [project.revision for project in state.open_projects()]
        for path in paths:
            for project in state.open_projects():
                if path.lower().endswith(SUFFIXES):
                    state.reload(project, path)
                elif not os.path.isfile(path) and not self._rescan_wanted and scanning.has_folder(project, path):
                    self._rescan_wanted = True
                    spawn(self._rescan(state.open_projects()))
        if self._note_deletions(paths) or before != [project.revision for project in state.open_projects()]:
            state.changed()

    def _note_deletions(self, paths: set[str]) -> bool:
        noted = False
        for buffer in self._state.buffers.values():
            if any(is_within(buffer.path, path) for path in paths) and buffer.deleted == os.path.exists(buffer.path):
                buffer.deleted, noted = not buffer.deleted, True
                self._state.edited(buffer)
        return noted

    async def _rescan(self, projects: list[Project]) -> None:
        state = self._state
        await state.loaded()
        self._rescan_wanted = False
        for project in projects:
            before = project.revision
            await in_slices(scanning.scan(project))
            if project.revision != before:
                state.on_change()

    async def _poll(self) -> None:
        state, next_scan = self._state, 0.0
        for turn in count():
            await asyncio.sleep(_POLL_SECONDS)
            await state.loaded()
            in_use = any(buffer.source and buffer.source.is_xdm for buffer in state.buffers.values())
            if self._governing_changed() or any(map(_has_other_library, state.open_projects())):
                state.reset()
            elif in_use and (start := time.monotonic()) > next_scan:
                await self._rescan([p for p in state.open_projects() if not self._is_watched(p)])
                next_scan = start + (time.monotonic() - start) * _IDLE_FOR_EACH_BUSY_SECOND
            for project in state.open_projects() if in_use and turn % _POLLS_PER_BASELINE_CHECK == 0 else ():
                await state.load_baseline(project)

    def _is_watched(self, project: Project) -> bool:
        return self._watching and any(is_within(project.root, folder) for folder in self._state.folders)

    def _governing_changed(self) -> bool:
        """A project's root may lie above the workspace folder, where the editor does not watch."""
        state = self._state
        folders = {*state.folders, *(project.root for project in state.open_projects())} - {""}
        stamps = {(path := os.path.join(folder, name)): stamp(path) for folder in folders for name in _GOVERNING}
        changed = any(self._stamps.get(path, new) != new for path, new in stamps.items())
        self._stamps = stamps
        return changed


def _has_other_library(project: Project) -> bool:
    """As after `xdm-lsp library install` in a terminal."""
    try:
        return (
            project.library.stale
            if project.library
            else library_folder(project.settings.library, project.root) is not None
        )
    except RefusalError:
        return False

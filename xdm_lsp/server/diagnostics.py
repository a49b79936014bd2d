"""Delivers diagnostics, by push or by pull, and never for a text that is no longer the editor's."""

import asyncio
import time
from typing import Any, NamedTuple

from lsprotocol import types

from xdm_lsp.linter.engine import check
from xdm_lsp.rules.catalogue import RULES
from xdm_lsp.rules.declaration import Trait
from xdm_lsp.rules.findings import Diagnostic
from xdm_lsp.server.buffers import Buffer
from xdm_lsp.server.state import Workspace
from xdm_lsp.server.tasks import spawn
from xdm_lsp.server.translate import Translator

CHANGED = "xdm-lsp/changed"
_QUIET_SECONDS = 0.01
_DEPENDANTS_SECONDS = 0.15
_HEAD_START_SECONDS = 0.02


class _Result(NamedTuple):
    key: tuple[object, ...]
    diagnostics: list[Diagnostic]


class Diagnostics:
    def __init__(self, workspace: Workspace, translator: Translator) -> None:
        self._workspace = workspace
        self._translator = translator
        self._results: dict[Buffer, _Result] = {}
        self._delivered: dict[Buffer, list[Any]] = {}
        self._timers: dict[Buffer | None, asyncio.Task[Any]] = {}
        self._cost = self._recheck_at = 0.0

    def of(self, buffer: Buffer) -> list[Diagnostic]:
        """For the present text and the present state of its project."""
        view = self._workspace.view(buffer)
        project = view.project
        key = (view.source, project, project.revision, project.complete)
        if buffer not in self._results or self._results[buffer].key != key:
            silent = buffer.deleted or project.in_library(buffer.path)
            self._results[buffer] = _Result(key, [] if silent else check(view))
        return self._results[buffer].diagnostics

    def _shown(self, buffer: Buffer) -> list[Any]:
        found = self.of(buffer)
        if self._workspace.client.hides_syntax_errors and buffer.language == "json":
            found = [diagnostic for diagnostic in found if Trait.SYNTAX not in RULES[diagnostic.code].traits]
        return [self._workspace.connection.plain(self._translator.diagnostic(buffer.lines, d)) for d in found]

    def edited(self, buffer: Buffer) -> None:
        if not self._workspace.client.pulls:
            if timer := self._timers.get(buffer):
                timer.cancel()
            self._timers[buffer] = spawn(self._push(buffer))
        self.recheck_all()

    def recheck_all(self) -> None:
        self._recheck_at = time.monotonic() + _DEPENDANTS_SECONDS
        if None not in self._timers or self._timers[None].done():
            self._timers[None] = spawn(self._recheck_when_quiet())

    def closed(self, buffer: Buffer) -> None:
        self._results.pop(buffer, None)
        if timer := self._timers.pop(buffer, None):
            timer.cancel()
        if self._delivered.pop(buffer, None) is not None and not self._workspace.client.pulls:
            self._publish(buffer, [])

    async def _push(self, buffer: Buffer) -> None:
        """A newer edit cancels this at any of its pauses."""
        if buffer in self._delivered:
            await asyncio.sleep(_QUIET_SECONDS + min(self._cost, 0.2))
        else:
            await self._head_start(buffer, _HEAD_START_SECONDS)
        start = time.monotonic()
        items = self._shown(buffer)
        self._cost = time.monotonic() - start
        await asyncio.sleep(0.001)
        self._publish(buffer, items)
        self._delivered[buffer] = items

    async def _head_start(self, buffer: Buffer, seconds: float | None) -> None:
        """A small project is indexed by then, so its first diagnostics are already whole."""
        if self._workspace.view(buffer).source.is_xdm:
            await self._workspace.loaded(seconds)

    def _publish(self, buffer: Buffer, items: list[Any]) -> None:
        params = {"uri": buffer.uri, "version": buffer.version, "diagnostics": items}
        self._workspace.connection.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)

    async def pull(self, params: types.DocumentDiagnosticParams) -> dict[str, Any]:
        workspace = self._workspace
        workspace.client.pulls = True
        if (buffer := workspace.buffer(params.text_document.uri)) and buffer not in self._delivered:
            # A client that cannot be told to ask again must get the whole answer now.
            await self._head_start(buffer, _HEAD_START_SECONDS if workspace.client.refreshes else None)
        items = []
        if buffer := workspace.buffer(params.text_document.uri):
            items = self._delivered[buffer] = self._shown(buffer)
        return {"kind": "full", "items": items}

    async def _recheck_when_quiet(self) -> None:
        due = 0.0
        while due != self._recheck_at:
            due = self._recheck_at
            await asyncio.sleep(due - time.monotonic())
            await self._recheck(due)
        if self._workspace.client.wants_changes:
            self._workspace.connection.notify(CHANGED, {})

    async def _recheck(self, due: float) -> None:
        """The other open files may depend on what changed. Each is sent again only if its findings differ.

        It gives up at any of its pauses if there has been another change since the one that was `due`.
        """
        client = self._workspace.client
        for buffer in list(self._delivered):
            if due != self._recheck_at:
                return
            pushing = buffer in self._timers and not self._timers[buffer].done()
            if buffer not in self._delivered or pushing:
                continue
            items = self._shown(buffer)
            await asyncio.sleep(0.001)
            if due != self._recheck_at or items == self._delivered.get(buffer, items):
                continue
            if client.pulls:
                if client.refreshes:
                    self._workspace.connection.request(types.WORKSPACE_DIAGNOSTIC_REFRESH)
                return
            self._delivered[buffer] = items
            self._publish(buffer, items)

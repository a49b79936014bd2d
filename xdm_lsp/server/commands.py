"""The commands of `workspace/executeCommand`. Their names, arguments and results are in docs/protocol.md."""

import asyncio
import inspect
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from xdm_lsp.errors import RefusalError
from xdm_lsp.ide import fields_view
from xdm_lsp.ide.completion import snippets
from xdm_lsp.ide.completion.templates import (
    resource_templates,
)
from xdm_lsp.ide.refactor.edits import FileEdit
from xdm_lsp.ide.status import status
from xdm_lsp.linter.reports import Report, load, removed_files, reports
from xdm_lsp.model.resource import Notation
from xdm_lsp.notation.files import conversion_edits, resolved_text
from xdm_lsp.rules.context import FileContext
from xdm_lsp.server.buffers import path_of
from xdm_lsp.server.state import Workspace
from xdm_lsp.server.tasks import Progress, in_slices
from xdm_lsp.server.translate import Translator
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import apply_edits, render
from xdm_lsp.syntax.style import detect_style
from xdm_lsp.syntax.values import Object, show, show_list
from xdm_lsp.workspace.files import reason
from xdm_lsp.workspace.naming import main_resource

INSTALL_LIBRARY = "xdm-lsp.installLibrary"
_MOST_FINDINGS_IN_A_FILE = 1000


def _chosen(value: str, choices: list[str]) -> str:
    if value not in choices:
        raise RefusalError(f"{show(value)} is not one of {show_list(choices, 20)}")
    return value


class Commands:
    def __init__(self, workspace: Workspace, translator: Translator) -> None:
        self._workspace = workspace
        self._to = translator
        self._installing = False
        self.by_name: dict[str, Callable[..., Any]] = {
            "xdm-lsp.convert": self._convert,
            "xdm-lsp.previewConversion": self._preview,
            "xdm-lsp.resolve": self._resolve,
            "xdm-lsp.export": self._export,
            "xdm-lsp.template": self._template,
            "xdm-lsp.checkWorkspace": self._check_workspace,
            INSTALL_LIBRARY: self._install_library,
            "xdm-lsp.status": self._status,
            "xdm-lsp.fields": self._fields,
            "xdm-lsp.treatAsXdm": self._treat_as_xdm,
        }

    async def execute(self, params: types.ExecuteCommandParams) -> Any:
        command, arguments = self.by_name.get(params.command), list(params.arguments or ())
        try:
            if command is None or not all(isinstance(argument, str) for argument in arguments):
                raise TypeError("no such command, or an argument that is not a string")
            inspect.signature(command).bind(*arguments)
        except TypeError as error:
            raise JsonRpcException(f"{params.command}: {error}", types.ErrorCodes.InvalidParams) from None
        return await command(*arguments)

    async def _view(self, uri: str, *, indexed: bool = True) -> FileContext:
        """Of the open buffer, else of the file on disk."""
        workspace, path = self._workspace, path_of(uri)
        if indexed:
            workspace.index(workspace.project_of(path))
            await workspace.loaded()
        if buffer := workspace.buffer(uri):
            return workspace.view(buffer)
        workspace.sync()
        project = workspace.project_of(path)
        try:
            return workspace.context(project, load(project, path, named=True))
        except (OSError, ValueError) as error:
            raise RefusalError(
                f"cannot read {path}: {reason(error) if isinstance(error, OSError) else error}"
            ) from None

    async def _schema_view(self, uri: str) -> FileContext:
        view = await self._view(uri)
        if not view.source.resources:
            raise RefusalError("this file holds no XDM schema")
        return view

    async def _conversion(self, uri: str, to: str) -> tuple[FileContext, list[Edit]]:
        view = await self._schema_view(uri)
        return view, conversion_edits(view.project.resolver, view.source, Notation(_chosen(to, list(Notation))))

    async def _convert(self, uri: str, to: str = Notation.COMPATIBILITY) -> Object:
        view, edits = await self._conversion(uri, to)
        if view.project.in_library(view.source.path):
            raise RefusalError("the standard library is never edited")
        if edits:
            edit = self._to.workspace_edit([FileEdit(view.source.path, view.source.document, edits)])
            params = types.ApplyWorkspaceEditParams(edit, "Convert XDM notation")
            answer = await asyncio.wrap_future(self._workspace.connection.request(types.WORKSPACE_APPLY_EDIT, params))
            if not (isinstance(answer, dict) and answer.get("applied")):
                raise RefusalError("the editor did not apply the conversion")
        return {"changed": bool(edits)}

    async def _preview(self, uri: str, to: str = Notation.COMPATIBILITY) -> Object:
        view, edits = await self._conversion(uri, to)
        return {"text": apply_edits(view.source.content.text, edits)}

    async def _resolve(self, uri: str) -> Object:
        view = await self._schema_view(uri)
        return {"text": resolved_text(view.project.resolver, view.source)}

    async def _export(self, uri: str, target: str) -> Object:
        from xdm_lsp.exports.targets import EXPORTS, export

        view = await self._schema_view(uri)
        view.source.require_sound()
        text, notes = export(view.project.tree(main_resource(view.source)), _chosen(target, list(EXPORTS)))
        return {"text": text, "notes": notes}

    async def _template(self, kind: str) -> Object:
        tenants = (project.settings.tenant for project in self._workspace.open_projects())
        templates = resource_templates(next(filter(None, tenants), self._workspace.overrides.get("tenant")))
        snippet, text = snippets.expand(render(templates[_chosen(kind, list(templates))], detect_style("")) + "\n")
        return {"snippet": snippet, "text": text}

    async def _check_workspace(self) -> list[Object]:
        workspace = self._workspace
        found: dict[str, list[types.Diagnostic]] = {}

        def note(report: Report) -> None:
            diagnostic = self._to.diagnostic(report.content.lines, report.diagnostic)
            diagnostic.range.start.line += report.first_line or 0
            diagnostic.range.end.line += report.first_line or 0
            found.setdefault(report.path, []).append(diagnostic)

        def steps(path: str) -> Iterator[None]:
            workspace.sync()
            project = workspace.project_of(path)
            with suppress(OSError):
                for report in islice(
                    reports(workspace.context(project, load(project, path))), _MOST_FINDINGS_IN_A_FILE
                ):
                    note(report)
            yield

        paths = [
            path
            for folder in workspace.folders
            for path in workspace.project_of(os.path.join(folder, "_")).discovery.walk(folder)
        ]
        for path in paths:
            workspace.index(workspace.project_of(path))
        await workspace.loaded()
        with Progress(workspace.connection, "Checking XDM", wanted=workspace.client.progress) as progress:
            await in_slices((step for path in dict.fromkeys(paths) for step in steps(path)), progress)
        for baseline in workspace.baselines.values():
            for report in removed_files(baseline, workspace.folders):
                note(report)
        return [{"uri": self._to.uri(path), "diagnostics": diagnostics} for path, diagnostics in found.items()]

    async def _install_library(self, origin: str | None = None) -> Object:
        from xdm_lsp.workspace.library.install import install_library

        if self._installing:
            raise RefusalError("the standard library is already being installed")
        workspace, loop = self._workspace, asyncio.get_running_loop()
        self._installing = True
        try:
            with Progress(
                workspace.connection, "Installing the XDM library", wanted=workspace.client.progress
            ) as progress:

                def report(message: str) -> None:
                    loop.call_soon_threadsafe(progress.report, message)

                library = await asyncio.to_thread(install_library, origin, report)
        finally:
            self._installing = False
        workspace.reset()
        workspace.connection.show(
            f"the standard library is installed, with {len(library.entries)} resources", types.MessageType.Info
        )
        return {"resources": len(library.entries)}

    async def _status(self, uri: str) -> Object:
        return status(await self._view(uri, indexed=False))

    async def _fields(self, uri: str, *steps: str) -> list[Object]:
        view = await self._view(uri, indexed=False)
        if not view.source.is_xdm:
            return []
        return [
            row | {"location": self._to.location(place)}
            for row, place in fields_view.fields(await self._view(uri), steps)
        ]

    async def _treat_as_xdm(self, uri: str) -> None:
        self._workspace.claimed.add(path_of(uri))
        if buffer := self._workspace.buffer(uri):
            self._workspace.edited(buffer)
        self._workspace.changed()

"""The server's life: start, the editor's notifications, and the end."""

import asyncio
import logging
import os
import sys
from typing import Any, NoReturn

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from xdm_lsp import __version__
from xdm_lsp.server import code_actions
from xdm_lsp.server.buffers import Buffer, path_of
from xdm_lsp.server.client import SECTION, Client, settings_in
from xdm_lsp.server.commands import Commands
from xdm_lsp.server.diagnostics import Diagnostics
from xdm_lsp.server.features import Features
from xdm_lsp.server.rpc import Connection
from xdm_lsp.server.state import Workspace
from xdm_lsp.server.tasks import spawn
from xdm_lsp.server.translate import SOURCE, Translator
from xdm_lsp.server.watching import Watcher
from xdm_lsp.syntax.values import as_list, as_object, as_text

_PARENT_CHECK_SECONDS = 1


class Server:
    def __init__(self) -> None:
        connection = self.connection = Connection()
        workspace = self._workspace = Workspace(connection)
        translator = Translator(workspace)
        self._diagnostics = Diagnostics(workspace, translator)
        self._commands = Commands(workspace, translator)
        self._watcher = Watcher(workspace)
        self._initialized = self._shut_down = False
        actions = code_actions.CodeActions(workspace, translator, self._diagnostics)
        workspace.on_change = self._diagnostics.recheck_all
        connection.gate = self._gate
        Features(workspace, translator).register()
        on = connection.on
        on(types.INITIALIZE, self._initialize, typed=False)
        on(types.INITIALIZED, self._start, typed=False)
        on(types.SHUTDOWN, self._shutdown, typed=False)
        on(types.EXIT, self.exit, typed=False)
        on("xdm-lsp/text", self._text, typed=False)
        on(types.TEXT_DOCUMENT_DID_OPEN, self._opened)
        on(types.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        on(types.TEXT_DOCUMENT_DID_SAVE, self._saved)
        on(types.TEXT_DOCUMENT_DID_CLOSE, self._closed)
        on(types.TEXT_DOCUMENT_DIAGNOSTIC, self._diagnostics.pull)
        on(types.TEXT_DOCUMENT_CODE_ACTION, actions.offer)
        on(types.CODE_ACTION_RESOLVE, actions.resolve)
        on(types.WORKSPACE_EXECUTE_COMMAND, self._commands.execute)
        on(types.WORKSPACE_DID_CHANGE_CONFIGURATION, self._configuration_changed, typed=False)
        on(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._watcher.files_changed)
        on(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._folders_changed)

    def _gate(self, method: str) -> None:
        if method == types.EXIT:
            return
        if self._shut_down or (self._initialized and method == types.INITIALIZE):
            raise JsonRpcException(f"{method} is not allowed now", types.ErrorCodes.InvalidRequest)
        if not self._initialized and method != types.INITIALIZE:
            raise JsonRpcException("the server is not initialized", types.ErrorCodes.ServerNotInitialized)

    def _initialize(self, raw: Any) -> types.InitializeResult:
        params, workspace = as_object(raw), self._workspace
        client = workspace.client = Client(params)
        uris = [as_object(folder).get("uri") for folder in as_list(params.get("workspaceFolders"))] or [
            params.get("rootUri")
        ]
        workspace.folders = [path for uri in uris if os.path.isabs(path := path_of(as_text(uri)))]
        workspace.overrides = client.settings
        self._initialized = True
        if type(parent := params.get("processId")) is int:
            spawn(self._follow(parent))
        sync = types.TextDocumentSyncOptions(open_close=True, change=types.TextDocumentSyncKind.Incremental, save=True)
        pull = types.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False, identifier=SOURCE)
        capabilities = types.ServerCapabilities(
            position_encoding=client.encoding,
            text_document_sync=sync,
            diagnostic_provider=pull if client.pulls else None,
            completion_provider=types.CompletionOptions(trigger_characters=['"', ":", "/"]),
            hover_provider=True,
            definition_provider=True,
            references_provider=True,
            document_link_provider=types.DocumentLinkOptions(),
            document_symbol_provider=types.DocumentSymbolOptions(label="XDM fields"),
            workspace_symbol_provider=True,
            inlay_hint_provider=True,
            rename_provider=types.RenameOptions(prepare_provider=True),
            code_action_provider=types.CodeActionOptions(code_action_kinds=code_actions.KINDS, resolve_provider=True),
            execute_command_provider=types.ExecuteCommandOptions(list(self._commands.by_name)),
            workspace=types.WorkspaceOptions(
                types.WorkspaceFoldersServerCapabilities(supported=True, change_notifications=True)
            ),
        )
        return types.InitializeResult(capabilities, types.ServerInfo("xdm-lsp", __version__))

    def _start(self, _: object) -> None:
        self._workspace.reset()
        self._watcher.start()
        self._ask_for_settings()

    def _ask_for_settings(self) -> None:
        if self._workspace.client.configures:
            params = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
            answer = self.connection.request(types.WORKSPACE_CONFIGURATION, params)
            answer.add_done_callback(lambda done: self._configure(next(iter(as_list(done.result())), None)))

    def _configuration_changed(self, params: Any) -> None:
        settings = as_object(params).get("settings")
        if settings:
            self._configure(settings)
        else:
            self._ask_for_settings()

    def _configure(self, value: Any) -> None:
        workspace, settings = self._workspace, settings_in(value)
        if settings is not None and (overrides := workspace.client.settings | settings) != workspace.overrides:
            workspace.overrides = overrides
            workspace.reset()

    def _folders_changed(self, params: types.DidChangeWorkspaceFoldersParams) -> None:
        removed = {path_of(folder.uri) for folder in params.event.removed}
        added = [path for folder in params.event.added if os.path.isabs(path := path_of(folder.uri))]
        self._workspace.folders = [folder for folder in self._workspace.folders if folder not in removed] + added
        self._workspace.reset()

    def _opened(self, params: types.DidOpenTextDocumentParams) -> None:
        buffer = Buffer(params.text_document)
        if earlier := self._workspace.buffers.get(buffer.path):
            self._diagnostics.closed(earlier)
            self._workspace.close(earlier)
        self._workspace.edited(buffer)
        self._diagnostics.edited(buffer)

    def _changed(self, params: types.DidChangeTextDocumentParams) -> None:
        if buffer := self._workspace.buffer(params.text_document.uri):
            buffer.change(params.text_document.version, params.content_changes, self._workspace.client.encoding)
            self._workspace.edited(buffer)
            self._diagnostics.edited(buffer)

    def _saved(self, params: types.DidSaveTextDocumentParams) -> None:
        self._watcher.paths_changed({path_of(params.text_document.uri)})

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        if buffer := self._workspace.buffer(params.text_document.uri):
            self._diagnostics.closed(buffer)
            self._workspace.close(buffer)

    def _text(self, uri: object) -> str | None:
        """Internal: our copy of a buffer, for finding out whether it has drifted from the editor's."""
        buffer = self._workspace.buffer(as_text(uri))
        return buffer.text if buffer else None

    def _shutdown(self, _: object) -> None:
        self._shut_down = True

    def exit(self, _: object = None) -> NoReturn:
        """At once: a download may be blocked in a thread. The next install clears away what it staged."""
        sys.stderr.flush()
        os._exit(0 if self._shut_down else 1)

    async def _follow(self, parent: int) -> None:
        """Ends with the editor, even if another process holds our input open.

        A process that is not there at first is in another container. Windows has no harmless signal.
        """
        if os.name != "nt" and _is_alive(parent):
            while _is_alive(parent):
                await asyncio.sleep(_PARENT_CHECK_SECONDS)
            self.exit()


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except PermissionError:
        return True
    except (OSError, OverflowError):
        return False
    return True


def serve() -> int:
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s: %(message)s")
    # pygls logs a traceback for every refusal and a warning for every late cancellation. Real faults we log.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)

    async def run() -> int:
        server = Server()
        await server.connection.run()
        server.exit()

    return asyncio.run(run())

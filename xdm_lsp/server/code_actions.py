"""Code actions. In a large file their edits are worked out only once one is chosen."""

from lsprotocol import types

from xdm_lsp.errors import RefusalError
from xdm_lsp.ide.refactor import actions
from xdm_lsp.server.buffers import Buffer
from xdm_lsp.server.commands import INSTALL_LIBRARY
from xdm_lsp.server.diagnostics import Diagnostics
from xdm_lsp.server.state import Workspace
from xdm_lsp.server.translate import Translator
from xdm_lsp.syntax.document import Span

KINDS = [actions.QUICK_FIX, actions.REWRITE, actions.EXTRACT, actions.FIX_ALL]
_EAGER_CHARACTERS = 40_000
_MOST_ACTIONS = 200


class CodeActions:
    def __init__(self, workspace: Workspace, translator: Translator, diagnostics: Diagnostics) -> None:
        self._workspace = workspace
        self._to = translator
        self._diagnostics = diagnostics

    def _actions(self, buffer: Buffer, span: Span) -> list[actions.Action]:
        view = self._workspace.view(buffer)
        if view.project.in_library(buffer.path):
            return []
        found = actions.actions(view, span, self._diagnostics.of(buffer))
        return [action for action in found if action.kind != actions.EXTRACT or self._workspace.client.creates_files]

    def offer(self, params: types.CodeActionParams) -> list[types.CodeAction] | None:
        client, buffer = self._workspace.client, self._workspace.buffer(params.text_document.uri)
        if buffer is None:
            return None
        span = (buffer.offset(params.range.start, client.encoding), buffer.offset(params.range.end, client.encoding))
        only = [str(getattr(kind, "value", kind)) + "." for kind in params.context.only or ()]
        lazy = client.resolves_edits and len(buffer.text) > _EAGER_CHARACTERS
        offers: list[types.CodeAction] = []
        for index, action in enumerate(self._actions(buffer, span)):
            if (only and not (action.kind + ".").startswith(tuple(only))) or (
                len(offers) >= _MOST_ACTIONS and action.diagnostic
            ):
                continue
            diagnostics = [self._to.diagnostic(buffer.lines, action.diagnostic)] if action.diagnostic else None
            offer = types.CodeAction(action.title, action.kind, diagnostics, action.preferred or None)
            if lazy:
                offer.data = [buffer.uri, buffer.version, *span, index]
            elif not self._fill(offer, action):
                continue
            offers.append(offer)
        if not only or actions.QUICK_FIX + "." in only:
            offers += self._library_offers(buffer, span)
        return offers

    def _fill(self, offer: types.CodeAction, action: actions.Action) -> bool:
        """Whether the action is worth showing: with its edit, or with the reason why it has none."""
        try:
            files = action.edits()
        except RefusalError as error:
            offer.disabled = types.CodeActionDisabled(str(error))
            return self._workspace.client.shows_disabled
        offer.edit = self._to.workspace_edit(files)
        return any(file.edits for file in files)

    def _library_offers(self, buffer: Buffer, span: Span) -> list[types.CodeAction]:
        title = "Install Adobe's standard XDM library"
        return [
            types.CodeAction(
                title,
                actions.QUICK_FIX,
                [self._to.diagnostic(buffer.lines, found)],
                command=types.Command(title, INSTALL_LIBRARY),
            )
            for found in self._diagnostics.of(buffer)
            if found.tag == "install-library" and found.span[0] <= span[1] and span[0] <= found.span[1]
        ]

    def resolve(self, offer: types.CodeAction) -> types.CodeAction:
        if not isinstance(offer.data, list):
            return offer
        uri, version, start, end, index = offer.data
        buffer = self._workspace.buffer(uri)
        found = self._actions(buffer, (start, end))[index : index + 1] if buffer and buffer.version == version else []
        if not found or found[0].title != offer.title:
            raise RefusalError("the file has changed since this action was offered: try again")
        offer.edit = self._to.workspace_edit(found[0].edits())
        return offer

"""Code actions. In a large file their edits are worked out only once one is chosen."""

from lsprotocol import types

from xdm_lsp.errors import RefusalError
from xdm_lsp.ide.refactor.actions import EXTRACT, FIX_ALL, QUICK_FIX, REWRITE, Action, actions
from xdm_lsp.server.app import XdmServer, server
from xdm_lsp.server.handlers.commands import INSTALL_LIBRARY
from xdm_lsp.server.handlers.open_file import OpenFile, in_open_file
from xdm_lsp.syntax.document import Span

_OPTIONS = types.CodeActionOptions(code_action_kinds=[QUICK_FIX, REWRITE, EXTRACT, FIX_ALL], resolve_provider=True)
_EAGER_CHARACTERS = 40_000
_MOST_ACTIONS = 200


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION, _OPTIONS)
@in_open_file
def offer_actions(ls: XdmServer, params: types.CodeActionParams, file: OpenFile) -> list[types.CodeAction]:
    buffer, span = file.buffer, file.span(params.range)
    lazy = ls.state.client.resolves_edits and len(buffer.text) > _EAGER_CHARACTERS
    offers: list[types.CodeAction] = []
    for index, action in enumerate(_actions(ls, file, span)):
        one_too_many = action.diagnostic is not None and len(offers) >= _MOST_ACTIONS
        if one_too_many or not _is_wanted(action.kind, params.context):
            continue
        diagnostics = [ls.translate.diagnostic(buffer.lines, action.diagnostic)] if action.diagnostic else None
        offer = types.CodeAction(action.title, action.kind, diagnostics, action.preferred or None)
        if lazy:
            offer.data = [buffer.uri, buffer.version, *span, index]
        elif not _fill(ls, offer, action):
            continue
        offers.append(offer)
    return offers + _library_offers(ls, file, span) if _is_wanted(QUICK_FIX, params.context) else offers


@server.feature(types.CODE_ACTION_RESOLVE)
def resolve_action(ls: XdmServer, offer: types.CodeAction) -> types.CodeAction:
    if not isinstance(offer.data, list):
        return offer
    uri, version, start, end, index = offer.data
    buffer = ls.state.buffer(uri)
    unchanged = buffer is not None and buffer.version == version
    found = _actions(ls, OpenFile(ls, buffer), (start, end))[index : index + 1] if buffer and unchanged else []
    if not found or found[0].title != offer.title:
        raise RefusalError("the file has changed since this action was offered: try again")
    offer.edit = ls.translate.workspace_edit(found[0].edits())
    return offer


def _is_wanted(kind: str, context: types.CodeActionContext) -> bool:
    prefixes = tuple(f"{getattr(wanted, 'value', wanted)}." for wanted in context.only or ())
    return not prefixes or f"{kind}.".startswith(prefixes)


def _actions(ls: XdmServer, file: OpenFile, span: Span) -> list[Action]:
    if file.context.project.in_library(file.buffer.path):
        return []
    found = actions(file.context, span, ls.diagnostics.of(file.buffer))
    return [action for action in found if action.kind != EXTRACT or ls.state.client.creates_files]


def _fill(ls: XdmServer, offer: types.CodeAction, action: Action) -> bool:
    """Whether the action is worth showing: with its edit, or with the reason why it has none."""
    try:
        files = action.edits()
    except RefusalError as error:
        offer.disabled = types.CodeActionDisabled(str(error))
        return ls.state.client.shows_disabled
    offer.edit = ls.translate.workspace_edit(files)
    return any(file.edits for file in files)


def _library_offers(ls: XdmServer, file: OpenFile, span: Span) -> list[types.CodeAction]:
    title = "Install Adobe's standard XDM library"
    return [
        types.CodeAction(
            title,
            QUICK_FIX,
            [ls.translate.diagnostic(file.buffer.lines, found)],
            command=types.Command(title, INSTALL_LIBRARY),
        )
        for found in ls.diagnostics.of(file.buffer)
        if found.tag == "install-library" and found.span[0] <= span[1] and span[0] <= found.span[1]
    ]

"""Completion."""

from lsprotocol import types

from xdm_lsp.ide.completion import snippets
from xdm_lsp.ide.completion.items import complete
from xdm_lsp.server.app import XdmServer, server
from xdm_lsp.server.handlers.open_file import OpenFile, in_open_file
from xdm_lsp.server.translate import markup

_ITEM_KINDS = {
    "value": types.CompletionItemKind.EnumMember,
    "keyword": types.CompletionItemKind.Property,
    "field": types.CompletionItemKind.Field,
    "reference": types.CompletionItemKind.Reference,
    "snippet": types.CompletionItemKind.Snippet,
}


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=['"', ":", "/"]))
@in_open_file
def completion(ls: XdmServer, params: types.CompletionParams, file: OpenFile) -> types.CompletionList:
    client, items = ls.state.client, []
    found = complete(file.context, file.offset(params.position))
    ranges = {span: file.range(span) for span in {item.span for item in found}}
    for rank, (proposal, span, snippet, plain, filter_text, comma) in enumerate(found):
        # Neovim inserts plain text only up to its first space.
        as_snippet = client.snippets and (snippets.has_stops(snippet) or plain.split() != [plain])
        items.append(
            types.CompletionItem(
                label=" ".join(proposal.label.split()) or '""',
                kind=_ITEM_KINDS[proposal.kind],
                tags=[types.CompletionItemTag.Deprecated] if proposal.deprecated else None,
                detail=proposal.detail or None,
                documentation=markup(proposal.doc, client.markdown_docs) if proposal.doc else None,
                sort_text=f"{rank:05}",
                filter_text=filter_text,
                insert_text_format=types.InsertTextFormat.Snippet if as_snippet else None,
                text_edit=types.TextEdit(ranges[span], snippet if as_snippet else plain),
                additional_text_edits=[ls.translate.text_edit(file.buffer.lines, comma)] if comma else None,
            )
        )
    return types.CompletionList(is_incomplete=False, items=items)

"""The handlers that read a file: thin, between the protocol and `ide`."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from lsprotocol import types

from xdm_lsp.ide import hover, markdown, navigation, outline
from xdm_lsp.ide.completion import snippets
from xdm_lsp.ide.completion.items import complete
from xdm_lsp.ide.inlay_hints import inlay_hints
from xdm_lsp.ide.refactor import rename
from xdm_lsp.ide.search import search
from xdm_lsp.rules.context import FileContext
from xdm_lsp.server.buffers import Buffer
from xdm_lsp.server.state import Workspace
from xdm_lsp.server.translate import Translator

_ITEM_KINDS = {
    "value": types.CompletionItemKind.EnumMember,
    "keyword": types.CompletionItemKind.Property,
    "field": types.CompletionItemKind.Field,
    "reference": types.CompletionItemKind.Reference,
    "snippet": types.CompletionItemKind.Snippet,
}
_SYMBOL_KINDS = {
    "resource": types.SymbolKind.Class,
    "definition": types.SymbolKind.Namespace,
    "string": types.SymbolKind.String,
    "number": types.SymbolKind.Number,
    "integer": types.SymbolKind.Number,
    "boolean": types.SymbolKind.Boolean,
    "array": types.SymbolKind.Array,
    "object": types.SymbolKind.Object,
}


def _markup(text: str, rich: bool) -> types.MarkupContent:
    if rich:
        return types.MarkupContent(types.MarkupKind.Markdown, text)
    return types.MarkupContent(types.MarkupKind.PlainText, markdown.to_plain(text))


class Features:
    def __init__(self, workspace: Workspace, translator: Translator) -> None:
        self._workspace = workspace
        self._to = translator

    def register(self) -> None:
        on = self._workspace.connection.on
        for method, handler in (
            (types.TEXT_DOCUMENT_COMPLETION, self._completion),
            (types.TEXT_DOCUMENT_HOVER, self._hover),
            (types.TEXT_DOCUMENT_DEFINITION, self._definition),
            (types.TEXT_DOCUMENT_REFERENCES, self._references),
            (types.TEXT_DOCUMENT_PREPARE_RENAME, self._prepare_rename),
            (types.TEXT_DOCUMENT_RENAME, self._rename),
            (types.TEXT_DOCUMENT_DOCUMENT_LINK, self._links),
            (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, self._outline),
            (types.TEXT_DOCUMENT_INLAY_HINT, self._inlay_hints),
        ):
            on(method, partial(self._in_buffer, handler))
        on(types.WORKSPACE_SYMBOL, self._search)

    def _in_buffer(self, handler: Callable[[Any, Buffer, FileContext], Any], params: Any) -> Any:
        """A file that is not open has no answers."""
        buffer = self._workspace.buffer(params.text_document.uri)
        return handler(params, buffer, self._workspace.view(buffer)) if buffer else None

    def _offset(self, buffer: Buffer, position: types.Position) -> int:
        return buffer.offset(position, self._workspace.client.encoding)

    def _completion(self, params: types.CompletionParams, buffer: Buffer, view: FileContext) -> types.CompletionList:
        client, items = self._workspace.client, []
        found = complete(view, self._offset(buffer, params.position))
        ranges = {span: self._to.range(buffer.lines, span) for span in {item.span for item in found}}
        for rank, (proposal, span, snippet, plain, filter_text, comma) in enumerate(found):
            # Neovim inserts plain text only up to its first space.
            as_snippet = client.snippets and (snippets.has_stops(snippet) or plain.split() != [plain])
            items.append(
                types.CompletionItem(
                    label=" ".join(proposal.label.split()) or '""',
                    kind=_ITEM_KINDS[proposal.kind],
                    tags=[types.CompletionItemTag.Deprecated] if proposal.deprecated else None,
                    detail=proposal.detail or None,
                    documentation=_markup(proposal.doc, client.markdown_docs) if proposal.doc else None,
                    sort_text=f"{rank:05}",
                    filter_text=filter_text,
                    insert_text_format=types.InsertTextFormat.Snippet if as_snippet else None,
                    text_edit=types.TextEdit(ranges[span], snippet if as_snippet else plain),
                    additional_text_edits=[self._to.text_edit(buffer.lines, comma)] if comma else None,
                )
            )
        return types.CompletionList(is_incomplete=False, items=items)

    def _hover(self, params: types.HoverParams, buffer: Buffer, view: FileContext) -> types.Hover | None:
        found = hover.hover(view, self._offset(buffer, params.position))
        if found is None:
            return None
        return types.Hover(
            _markup(found[0], self._workspace.client.markdown_hover), self._to.range(buffer.lines, found[1])
        )

    def _definition(self, params: types.DefinitionParams, buffer: Buffer, view: FileContext) -> types.DefinitionResult:
        found = navigation.definition(view, self._offset(buffer, params.position))
        if found is None:
            return None
        places = [self._to.location(location) for location in found[1]]
        if not self._workspace.client.definition_links:
            return places
        return [types.LocationLink(p.uri, p.range, p.range, self._to.range(buffer.lines, found[0])) for p in places]

    def _references(self, params: types.ReferenceParams, buffer: Buffer, view: FileContext) -> list[types.Location]:
        offset = self._offset(buffer, params.position)
        return [
            self._to.location(found)
            for found in navigation.references(view, offset, with_declaration=params.context.include_declaration)
        ]

    def _prepare_rename(
        self, params: types.PrepareRenameParams, buffer: Buffer, view: FileContext
    ) -> types.PrepareRenameResult | None:
        if not view.source.is_xdm:
            return None
        span, name = rename.prepare_rename(view, self._offset(buffer, params.position))
        return types.PrepareRenamePlaceholder(self._to.range(buffer.lines, span), name)

    def _rename(self, params: types.RenameParams, buffer: Buffer, view: FileContext) -> types.WorkspaceEdit | None:
        if not view.source.is_xdm:
            return None
        return self._to.workspace_edit(rename.rename(view, self._offset(buffer, params.position), params.new_name))

    def _links(self, params: types.DocumentLinkParams, buffer: Buffer, view: FileContext) -> list[types.DocumentLink]:
        links = []
        for span, location in navigation.document_links(view):
            place = self._to.location(location)
            start = place.range.start
            links.append(
                types.DocumentLink(
                    self._to.range(buffer.lines, span), f"{place.uri}#L{start.line + 1},{start.character + 1}"
                )
            )
        return links

    def _outline(
        self, params: types.DocumentSymbolParams, buffer: Buffer, view: FileContext
    ) -> types.DocumentSymbolResult:
        def nested(symbol: outline.Symbol) -> types.DocumentSymbol:
            return types.DocumentSymbol(
                name=symbol.name,
                kind=_SYMBOL_KINDS.get(symbol.kind, types.SymbolKind.Field),
                range=self._to.range(buffer.lines, symbol.span),
                selection_range=self._to.range(buffer.lines, symbol.name_span),
                detail=symbol.detail or None,
                tags=[types.SymbolTag.Deprecated] if symbol.deprecated else None,
                children=list(map(nested, symbol.children)),
            )

        def flat(symbols: Sequence[types.DocumentSymbol], parent: str | None) -> Iterator[types.SymbolInformation]:
            for symbol in symbols:
                yield types.SymbolInformation(
                    types.Location(buffer.uri, symbol.range), symbol.name, symbol.kind, container_name=parent
                )
                yield from flat(symbol.children or (), symbol.name)

        tree = list(map(nested, outline.outline(view)))
        return tree if self._workspace.client.nested_symbols else list(flat(tree, None))

    def _inlay_hints(self, params: types.InlayHintParams, buffer: Buffer, view: FileContext) -> list[types.InlayHint]:
        span = self._offset(buffer, params.range.start), self._offset(buffer, params.range.end)
        return [
            types.InlayHint(
                self._to.position(buffer.lines, offset), label, types.InlayHintKind.Type, tooltip=why, padding_left=True
            )
            for offset, label, why in inlay_hints(view, span)
        ]

    async def _search(self, params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        await self._workspace.loaded()
        self._workspace.sync()
        return [
            types.SymbolInformation(
                self._to.location(location),
                name,
                _SYMBOL_KINDS.get(kind, types.SymbolKind.Field),
                container_name=container,
            )
            for name, container, kind, location in search(self._workspace.open_projects(), params.query)
        ]

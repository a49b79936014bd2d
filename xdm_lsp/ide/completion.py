"""Completion: finds the slot, gathers what could stand there, and makes each into an edit."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from xdm_lsp.ide import snippets
from xdm_lsp.ide.proposals import Proposal
from xdm_lsp.ide.propose_data import descriptor_proposals, descriptor_snippets, record_proposals
from xdm_lsp.ide.propose_schema import schema_proposals
from xdm_lsp.ide.slots import Slot, slot_at
from xdm_lsp.ide.view import spot_at
from xdm_lsp.rules.context import FileContext
from xdm_lsp.syntax.document import Document, Span
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import render
from xdm_lsp.syntax.style import Style
from xdm_lsp.syntax.values import dump

_NEARLY_EMPTY = re.compile(r"\s*(\{\}|[A-Za-z][A-Za-z ]{0,20}|)\s*")


class Completion(NamedTuple):
    proposal: Proposal
    span: Span
    snippet: str
    """Its later lines are indented from the first, as editors expect of a snippet."""
    plain: str
    filter_text: str
    comma: Edit | None
    """For the member before, where that lacks one."""


def complete(view: FileContext, offset: int) -> list[Completion]:
    source, text = view.source, view.source.content.text
    if source.has_lines or source.content.obstacle:
        return []
    empty = _NEARLY_EMPTY.fullmatch(text) if len(text) < 200 and not source.binding else None
    if empty and (empty[1] != "{}" or source.is_xdm):
        start, end = empty.span(1) if empty[1] else (offset, offset)
        slot = Slot((), False, start, end, frozenset(), typed=empty[1])
        return _completions(_new_resources(view), slot, Document(""), offset) if start <= offset <= end else []
    found = slot_at(source.document, offset) if source.is_xdm else None
    return _completions(_proposals(view, found), found, source.document, offset) if found else []


def _new_resources(view: FileContext) -> Iterator[Proposal]:
    for kind, template in snippets.resource_templates(view.project.settings.tenant).items():
        yield Proposal(f"XDM {kind}", template, "snippet", f"a new {kind}")
    yield from descriptor_snippets()


def _proposals(view: FileContext, slot: Slot) -> Iterable[Proposal]:
    if view.source.binding:
        return record_proposals(view, slot)
    in_list = not slot.is_key and isinstance(slot.pointer[-1], int) and slot.pointer[:-1] in ((), ("meta:descriptors",))
    if in_list:
        return descriptor_snippets() if slot.pointer[:-1] else _new_resources(view)
    spot = spot_at(view, slot.pointer)
    if spot is None:
        return ()
    return descriptor_proposals(spot, slot) if spot.context.resource.is_descriptor else schema_proposals(spot, slot)


def _completions(proposals: Iterable[Proposal], slot: Slot, document: Document, offset: int) -> list[Completion]:
    style = document.style
    start = min(slot.start, len(document.text))
    indent = document.lines.indent_at(start) if style.multiline else ""
    joined = slot.comma_at == slot.start
    before = style.comma if joined else " " if document.text.endswith(":", 0, start) and style.colon != ":" else ""
    comma = None if slot.comma_at is None or joined else Edit(slot.comma_at, slot.comma_at, ",")
    in_quotes = slot.start < offset < slot.end and slot.typed[:1] == '"' == slot.typed[-1:]
    found = []
    for proposal in proposals:
        name = next(iter(proposal.value)) if slot.is_key else proposal.value
        if isinstance(name, str) and name in slot.taken:
            continue
        body = dump(name) if slot.key_only else _text(proposal.value, style, members=slot.is_key)
        body, end = before + body + ("," if slot.comma_after else ""), slot.end
        # Some editors replace only up to the cursor, so a closing quote that is there is used and not written again.
        if in_quotes and body.endswith('"') and not snippets.ends_with_stop(body):
            body, end = body[:-1], end - 1
        snippet, plain = snippets.expand(body)
        plain = plain.replace("\n", style.newline + indent)
        found.append(Completion(proposal, (slot.start, end), snippet, plain, _filter_text(proposal, slot.typed), comma))
    return found


def _filter_text(proposal: Proposal, typed: str) -> str:
    """It starts with the word that is being typed, for editors that match only a prefix."""
    word = typed.lstrip(' \t"')
    terms, wanted = (proposal.search or proposal.label).split(" "), word.rstrip('"').casefold()
    first = next((index for index, term in enumerate(terms) if term.casefold().startswith(wanted)), 0)
    return typed[: len(typed) - len(word)] + " ".join(terms[first:] + terms[:first])


def _text(value: Any, style: Style, *, members: bool) -> str:
    style = style._replace(newline="\n")
    if not members:
        return render(value, style)
    pairs = (dump(key) + style.colon + render(member, style) for key, member in value.items())
    return (",\n" if style.multiline else style.comma).join(pairs)

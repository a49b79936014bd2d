"""Completion: finds where it goes, gathers what could stand there, and makes each into an edit."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from xdm_lsp.ide.completion import snippets
from xdm_lsp.ide.completion.descriptors import descriptor_proposals, descriptor_snippets
from xdm_lsp.ide.completion.insertion import Insertion, insertion_at
from xdm_lsp.ide.completion.proposal import Proposal
from xdm_lsp.ide.completion.records import record_proposals, sample_for
from xdm_lsp.ide.completion.schemas import schema_proposals
from xdm_lsp.ide.completion.templates import TEMPLATE_KINDS, resource_template
from xdm_lsp.ide.cursor import spot_at
from xdm_lsp.rules.context import FileContext
from xdm_lsp.syntax.document import Document, Span
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import render
from xdm_lsp.syntax.style import Style
from xdm_lsp.syntax.values import dump
from xdm_lsp.workspace.sources import Source

_NEARLY_EMPTY = re.compile(r"\s*(\{\}|[A-Za-z][A-Za-z ]{0,20}|)\s*")


class Habits(NamedTuple):
    """How an editor accepts an item."""

    shows_choices: bool = False
    """It fills in a choice's first option by itself."""
    leaves_text_ahead: bool = False
    """It replaces only up to the cursor."""


_BY_THE_BOOK = Habits()


class Completion(NamedTuple):
    proposal: Proposal
    span: Span
    snippet: str
    """Its later lines are indented from the first, as editors expect of a snippet."""
    plain: str
    filter_text: str
    comma: Edit | None
    """For the member before, where that lacks one."""


def complete(file: FileContext, offset: int, habits: Habits = _BY_THE_BOOK) -> list[Completion]:
    source = file.source
    start = _start_of_a_new_file(source, offset)
    if start and source.binding and (record := sample_for(file)):
        proposal = Proposal("Sample record", record, "snippet", "a valid record of the schema", search="sample record")
        return _completions([proposal], start, Document('{"a": 1}' if source.has_lines else ""), offset, habits)
    if source.has_lines or source.content.obstacle or source.collection:
        return []
    if start and not source.binding:
        return _completions(_new_resources(file), start, Document(""), offset, habits)
    insertion = insertion_at(source.document, offset) if source.is_xdm else None
    if insertion is None:
        return []
    return _completions(_proposals(file, insertion), insertion, source.document, offset, habits)


def is_being_typed(file: FileContext, offset: int) -> bool:
    """Whether the word at the cursor is the start of something that could stand there."""
    insertion = insertion_at(file.source.document, offset)
    if insertion is None or not insertion.typed.strip():
        return False
    word = insertion.typed.strip(' \t"').casefold()
    names = (
        (p.label, *p.search.split(), str(next(iter(p.value)) if insertion.is_key else p.value))
        for p in _proposals(file, insertion)
    )
    texts = {text.casefold() for found in names for text in found}
    return any(text.startswith(word) and text != word for text in texts)


def _start_of_a_new_file(source: Source, offset: int) -> Insertion | None:
    """Where a whole resource goes, in a file that holds nothing, `{}`, or the word that is being typed."""
    text = source.content.text
    match = _NEARLY_EMPTY.fullmatch(text) if len(text) < 200 else None
    if match is None:
        return None
    typed = match[1]
    if typed == "{}" and (source.binding or not source.is_xdm):
        return None
    start, end = match.span(1) if typed else (offset, offset)
    return Insertion((), False, start, end, frozenset(), typed=typed) if start <= offset <= end else None


def _new_resources(file: FileContext) -> Iterator[Proposal]:
    path = file.source.path if not file.source.resources else ""
    for kind in TEMPLATE_KINDS:
        yield Proposal(f"XDM {kind}", resource_template(file.project, kind, path), "snippet", f"a new {kind}")
    yield from descriptor_snippets(file)


def _proposals(file: FileContext, insertion: Insertion) -> Iterable[Proposal]:
    if file.source.binding:
        return record_proposals(file, insertion)
    if insertion.array == ():
        return _new_resources(file)
    if insertion.array == ("meta:descriptors",):
        return descriptor_snippets(file)
    spot = spot_at(file, insertion.pointer)
    if spot is None:
        return ()
    return (
        descriptor_proposals(spot, insertion)
        if spot.context.resource.is_descriptor
        else schema_proposals(spot, insertion)
    )


def _completions(
    proposals: Iterable[Proposal], insertion: Insertion, document: Document, offset: int, habits: Habits
) -> list[Completion]:
    style = document.style
    start = min(insertion.start, len(document.text))
    indent = document.lines.indent_at(start) if style.multiline else ""
    joined = insertion.comma_at == insertion.start
    before = style.comma if joined else " " if document.text.endswith(":", 0, start) and style.colon != ":" else ""
    after = "," if insertion.comma_after else ""
    comma = None if insertion.comma_at is None or joined else Edit(insertion.comma_at, insertion.comma_at, ",")
    in_quotes = insertion.start < offset < insertion.end and insertion.typed[:1] == '"' == insertion.typed[-1:]
    reuses_quote = habits.leaves_text_ahead and in_quotes and not after
    # Where the file has no indentation of its own yet, an editor turns a snippet's tabs into that of its settings.
    snippet_style = style if document.text else style._replace(unit="\t")
    found = []
    for proposal in proposals:
        name = next(iter(proposal.value)) if insertion.is_key else proposal.value
        if isinstance(name, str) and name in insertion.taken:
            continue
        if isinstance(name, bool) and dump(name) == insertion.typed:
            continue  # It is whole, and Tab should go on to the next stop.
        body = dump(name) if insertion.key_only else _text(proposal.value, snippet_style, insertion)
        end = insertion.end
        if reuses_quote and body.endswith('"') and not snippets.ends_with_stop(body):
            body, end = body[:-1], end - 1
        snippet, plain = snippets.expand(before + body, after, choices=habits.shows_choices)
        plain = plain.replace(snippet_style.unit, style.unit).replace("\n", style.newline + indent)
        if insertion.key_only:
            proposal = proposal._replace(opens_list=False)
        filter_text = _filter_text(proposal, insertion.typed)
        found.append(Completion(proposal, (insertion.start, end), snippet, plain, filter_text, comma))
    return found


def _filter_text(proposal: Proposal, typed: str) -> str:
    """It starts with the word that is being typed, for editors that match only a prefix."""
    space = typed[: len(typed) - len(typed.lstrip(" \t"))]
    quote = '"' * typed.startswith('"', len(space))
    terms, wanted = (proposal.search or proposal.label).split(" "), typed.strip(' \t"').casefold()
    first = next((index for index, term in enumerate(terms) if term.casefold().startswith(wanted)), 0)
    return space + quote + " ".join(terms[first:] + terms[:first])


def _text(value: Any, style: Style, insertion: Insertion) -> str:
    """The members of an object, or several resources in an array of them, go in side by side."""
    style = style._replace(newline="\n")
    if insertion.is_key:
        pieces = [dump(key) + style.colon + render(member, style) for key, member in value.items()]
    elif isinstance(value, list) and insertion.pointer and insertion.array is not None:
        pieces = [render(item, style) for item in value]
    else:
        return render(value, style)
    return (",\n" if style.multiline else style.comma).join(pieces)

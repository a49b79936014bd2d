"""Applies all the fixes that a file's findings offer, again and again until none is left."""

from bisect import bisect_left, insort

from xdm_lsp.linter.engine import check
from xdm_lsp.rules.catalogue import RULES
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.declaration import Trait
from xdm_lsp.rules.findings import Diagnostic, Fix
from xdm_lsp.syntax.document import Document
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import apply_edits
from xdm_lsp.workspace.sources import Content, Source

_MOST_PASSES = 100


def usable_fix(diagnostic: Diagnostic, document: Document) -> Fix | None:
    return next((fix for fix in diagnostic.fixes if (fix.assured and fix.assured()) or fix.edits(document)), None)


def _one_pass(diagnostics: list[Diagnostic], document: Document, unsafe: bool) -> list[list[Edit]]:
    """The fixes that can be made together. Two that touch the same stretch of text wait their turn."""
    chosen: list[list[Edit]] = []
    taken: list[tuple[int, int]] = []
    swept: dict[object, bool] = {}
    syntax = [diagnostic for diagnostic in diagnostics if Trait.SYNTAX in RULES[diagnostic.code].traits]
    for group in (syntax, diagnostics):
        for diagnostic in group:
            # Hints are advice, which nobody should find taken for them.
            fixes = [fix for fix in diagnostic.fixes if fix.safe or (unsafe and diagnostic.severity != "hint")]
            sweeping = next((fix for fix in fixes if fix.group is not None), None)
            edits = None
            if sweeping and sweeping.group not in swept:
                edits = sweeping.edits(document)
                swept[sweeping.group] = bool(edits)
            elif sweeping and swept[sweeping.group]:
                continue
            edits = edits or next(filter(None, (fix.edits(document) for fix in fixes if fix.group is None)), None)
            if not edits:
                continue
            start, end = min(edit.start for edit in edits), max(edit.end for edit in edits)
            at = bisect_left(taken, (start, end))
            if all(end < a or b < start for a, b in taken[max(at - 1, 0) : at + 1]):
                insort(taken, (start, end))
                chosen.append(edits)
        if chosen:
            break
    return chosen


def fix_all(file: FileContext, *, unsafe: bool = False) -> tuple[Source, int]:
    """The fixed file, and how many fixes that took. The project is left as it was."""
    project, source = file.project, file.source
    indexed = project.index.sources.get(source.path)
    count, seen = 0, {source.content.text}
    try:
        for _ in range(0 if source.obstacle or source.has_lines else _MOST_PASSES):
            fixes = _one_pass(check(FileContext(project, source, file.baseline)), source.document, unsafe)
            fixed = _apply(source, fixes)
            if fixed and _is_worse(fixed.document, source.document):
                # Fixes that are each right may be wrong together, such as two renames to one key.
                fixes = fixes[:1]
                fixed = _apply(source, fixes)
            if fixed is None or fixed.text in seen or _is_worse(fixed.document, source.document):
                break
            seen.add(fixed.text)
            count += len(fixes)
            source = project.classifier.classify(source.path, fixed, claimed=not source.binding)
            project.put(source.path, source)
    finally:
        project.put(source.path, indexed)
    return source, count


def _apply(source: Source, fixes: list[list[Edit]]) -> Content | None:
    edits = [edit for fix in fixes for edit in fix]
    return Content(apply_edits(source.content.text, edits), source.content.encoding) if edits else None


def _is_worse(new: Document, old: Document) -> bool:
    return old.sound and (not new.sound or len(new.duplicates) > len(old.duplicates))

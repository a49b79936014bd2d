"""Checks files on disk, for the command line and for the editor's check of the whole workspace."""

import os
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from xdm_lsp.evolution.baseline import Baseline
from xdm_lsp.linter.engine import check, check_line
from xdm_lsp.linter.placing import locate
from xdm_lsp.model.recognition import describes_xdm_files
from xdm_lsp.records.lines import read_lines
from xdm_lsp.rules.breaking.comparison import INCOMPLETE_COMPARISON
from xdm_lsp.rules.breaking.removals import removals
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.findings import Diagnostic, Finding
from xdm_lsp.syntax.values import as_object, show_name
from xdm_lsp.workspace import scanning
from xdm_lsp.workspace.files import is_within, stamp
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.sources import Binding, Content, Source, is_lines


class Report(NamedTuple):
    """A diagnostic, with the text that its span is in: a whole file, or one line of JSON Lines."""

    path: str
    diagnostic: Diagnostic
    source: Source
    first_line: int | None = None

    @property
    def content(self) -> Content:
        return self.source.content

    def position(self, offset: int) -> tuple[int, int]:
        line, column = self.content.lines.position(offset)
        return line + (self.first_line or 0), column


def load(project: Project, path: str, binding: Binding | None = None, *, named: bool = False) -> Source:
    """Of JSON Lines it reads only the start, which is enough to tell whether they are ours."""
    if path in project.stamps and project.stamps[path] != stamp(path):
        scanning.reload(project, path)
    indexed = project.buffers.get(path) or project.index.sources.get(path)
    if indexed and not binding:
        return indexed
    if is_lines(path):
        content = Content("".join(line.text for line in islice(read_lines(path), 5)))
    else:
        content = Content.read(path)
    return Source(path, content, binding) if binding else project.classifier.classify(path, content, named=named)


def reports(file: FileContext, lines_from: str | None = None, *, hints: bool = True) -> Iterator[Report]:
    """`lines_from` is the file that holds the JSON Lines, where that is not the source's own path."""
    project, source = file.project, file.source
    if not source.has_lines or source.path in project.buffers:
        yield from (Report(source.path, found, source) for found in check(file, hints=hints))
    elif project.is_ours(source):
        for number, line in enumerate(read_lines(lines_from or source.path)):
            yield from (
                Report(source.path, found, Source.ignored(source.path, line), number)
                for found in check_line(file, line, hints=hints)
            )


def removed_files(baseline: Baseline, folders: list[str]) -> Iterator[Report]:
    """The breaking changes that have no file left to stand in. They get the path and text of the old one."""
    project = baseline.present
    for old, code, finding in removals(baseline):
        path = baseline.present_path(old)
        was_named = any(is_within(path, folder) for folder in folders) or (
            folders and not is_within(path, project.root)
        )
        if path not in project.index.sources and was_named:
            source = baseline.project.index.sources[old.path]
            placed = finding._replace(pointer=old.pointer)
            yield from (Report(old.path, found, source) for found in locate(project, source, [(code, placed)]))


def baseline_gaps(baseline: Baseline) -> Iterator[Report]:
    for path, why in baseline.gaps.items():
        message = f"this was not compared with the baseline {show_name(baseline.name)}, because {why}"
        yield from about_path(baseline.present, path, INCOMPLETE_COMPARISON, message)


def about_path(project: Project, path: str, code: str, message: str) -> Iterator[Report]:
    """A finding on a whole file or folder, whose text is of no help."""
    source = Source.ignored(path, Content(""))
    return (
        Report(path, found, source) for found in locate(project, source, [(code, Finding((), message, span=(0, 0)))])
    )


def why_unchecked(source: Source) -> str:
    if source.has_lines and not source.binding:
        return "its records have no schema: name one with --schema"
    if source.binding:
        return f"{os.path.basename(source.binding.schema or '')} is not an XDM schema beside it: name one with --schema"
    if describes_xdm_files(as_object(source.document.value)):
        return "it is a schema of XDM files, and not XDM itself"
    return "it holds no XDM resource; if it holds records, name their schema with --schema"

"""`xdm-lsp convert`."""

import os
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain

from xdm_lsp.cli.console import complain, count, emit, say
from xdm_lsp.cli.inputs import STDIN, Input, Inputs, open_input, records_of
from xdm_lsp.errors import RefusalError
from xdm_lsp.model.resource import Notation
from xdm_lsp.notation.files import conversion_edits, record_edits, resolved_text
from xdm_lsp.records.lines import read_lines
from xdm_lsp.records.schemas import records_in
from xdm_lsp.syntax.rewrite import apply_edits
from xdm_lsp.workspace.files import canonical, is_within, relative, write_atomically
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.sources import Source


class _UnconvertibleError(Exception):
    """The file is at fault, and not the run."""


def run(arguments: Namespace) -> int:
    if arguments.resolve and (arguments.schema or arguments.to == "standard"):
        raise RefusalError(
            "--resolve gives a schema in Compatibility Mode, so it goes with neither --schema nor --to standard"
        )
    to_files = arguments.write or arguments.out
    if arguments.path == STDIN and to_files:
        raise RefusalError("standard input is converted to standard output: drop --write and --out")
    inputs = Inputs([arguments.path])
    if inputs.folders and not to_files:
        raise RefusalError(f"{arguments.path} is a folder: add --write or --out DIR")
    done = refused = 0
    with inputs.files() as files:
        project, binding = records_of(inputs, arguments.schema) if arguments.schema else (None, None)
        for file in files:
            if not file.named and (file.path in file.project.index.sources) == bool(binding):
                continue
            if not file.named and arguments.out and _is_earlier_output(file.path, inputs.folders[0], arguments.out):
                continue
            source = open_input(file, binding)
            try:
                _deliver(arguments, inputs, file, source, _converted(arguments, project or file.project, file, source))
                done += 1
            except _UnconvertibleError as error:
                complain(f"{file.shown} was not converted: {error}")
                refused += 1
    if to_files:
        say(f"Converted {count(done, 'file')}" + (f", and refused {refused}." if refused else "."))
    return int(refused > 0)


def _is_earlier_output(path: str, folder: str, out: str) -> bool:
    return is_within(path, canonical(out)) and not is_within(folder, canonical(out))


def _deliver(arguments: Namespace, inputs: Inputs, file: Input, source: Source, pieces: Iterator[str]) -> None:
    if not arguments.write and not arguments.out:
        for piece in pieces:
            emit(piece)
        return
    if not source.has_lines:
        pieces = iter(whole := list(pieces))
        if arguments.write and whole == [source.content.text]:
            return
    encoding = next(read_lines(file.path), source.content).encoding if source.has_lines else source.content.encoding
    name = relative(file.path, inputs.folders[0]) if inputs.folders else os.path.basename(file.path)
    target = file.path if arguments.write else os.path.join(arguments.out, name)
    write_atomically(target, chain([encoding.mark], (piece.encode(encoding.codec) for piece in pieces)))


def _converted(arguments: Namespace, project: Project, file: Input, source: Source) -> Iterator[str]:
    """The new text: whole, or line by line."""
    to, place = Notation(arguments.to), ""
    try:
        if not project.is_ours(source) or (source.binding and arguments.resolve):
            source.require_sound()
            raise RefusalError("it holds no XDM schema; for records, name theirs with --schema")
        if source.has_lines:
            for number, line in enumerate(read_lines(file.path), 1):
                place = f"line {number}: "
                blank = not line.text.strip()
                yield (
                    line.text if blank else _records(project, Source(source.path, line, source.binding, line=True), to)
                )
        elif source.binding:
            yield _records(project, source, to)
        else:
            project.put(source.path, source)
            if arguments.resolve:
                yield resolved_text(project.resolver, source)
            else:
                yield apply_edits(source.content.text, conversion_edits(project.resolver, source, to))
    except RefusalError as error:
        raise _UnconvertibleError(f"{place}{error}") from None


def _records(project: Project, source: Source, to: Notation) -> str:
    source.require_sound()
    edits = []
    for record in records_in(project, source):
        if isinstance(record.schema, RefusalError):
            raise record.schema
        edits += record_edits(source.document, record.pointer, record.schema, to)
    return apply_edits(source.content.text, edits)

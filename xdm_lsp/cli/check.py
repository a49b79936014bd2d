"""`xdm-lsp check`."""

import os
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator

from xdm_lsp.cli.console import complain, count, emit, say
from xdm_lsp.cli.inputs import STDIN, Input, Inputs, open_input, records_of
from xdm_lsp.cli.reports import WRITERS, Shown
from xdm_lsp.errors import RefusalError
from xdm_lsp.evolution.baseline import Baseline
from xdm_lsp.linter.fixing import fix_all
from xdm_lsp.linter.reports import removed_files, reports
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.findings import Severity
from xdm_lsp.workspace.files import canonical, reason, write_atomically
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.sources import Binding, Source


def run(arguments: Namespace) -> int:
    if arguments.unsafe_fixes and not (arguments.fix or arguments.diff):
        raise RefusalError("--unsafe-fixes goes with --fix or --diff")
    against = arguments.against
    if against == "":
        raise RefusalError("--against is empty: name a git revision or a folder")
    overrides = {"baseline": canonical(against) if against and os.path.isdir(against) else against}
    inputs = Inputs(arguments.paths or [os.curdir], overrides)
    with inputs.files() as files:
        binding = None
        if arguments.schema:
            project, binding = records_of(inputs, arguments.schema)
            files = [
                file._replace(project=project)
                for file in files
                if file.named or file.path not in file.project.index.sources
            ]
        return _Run(arguments, inputs, files, binding).finish()


class _Run:
    def __init__(self, arguments: Namespace, inputs: Inputs, files: list[Input], binding: Binding | None) -> None:
        self._arguments = arguments
        self._inputs = inputs
        self._hints = arguments.hints or arguments.format == "json"
        self._sources: list[tuple[Input, Source | None]] = []
        self._binding = binding
        self._tally: Counter[str] = Counter()
        for file in files:
            # All that was named is indexed before any is checked. Records are read in their turn, and let go.
            source = (
                self._open(file)
                if file.named and not binding and not file.project.classifier.binding(file.path)
                else None
            )
            if source and source.resources:
                file.project.put(source.path, source)
            self._sources.append((file, source if source and source.resources else None))
        projects = [] if binding else list(inputs.projects.by_root.values())
        self._baselines = {
            project: _load_baseline(project, name) for project in projects if (name := project.settings.baseline)
        }

    def _context(self, file: Input, source: Source) -> FileContext:
        return FileContext(file.project, source, self._baselines.get(file.project))

    def _open(self, file: Input) -> Source | None:
        try:
            return open_input(file, self._binding)
        except OSError as error:
            if file.named:
                raise RefusalError(f"cannot read {file.shown}: {reason(error)}") from None
            complain(f"{file.shown} was passed over: {reason(error)}", "warning")
            return None

    def finish(self) -> int:
        arguments, tally = self._arguments, self._tally
        if arguments.fix or arguments.diff:
            self._sources = [(file, self._fix(file, source)) for file, source in self._sources]
        if arguments.diff:
            say(f"Would make {count(tally['fixed'], 'fix')}.")
            return int(tally["fixed"] > 0)
        piping = arguments.fix and any(file.shown == STDIN for file, _ in self._sources)
        WRITERS[arguments.format](self._shown(), sys.stderr if piping else sys.stdout)
        if arguments.format in ("full", "concise"):
            say(self._summary())
        if tally["unwritten"]:
            return 2
        return int(tally[Severity.ERROR] > 0 or (arguments.strict and tally[Severity.WARNING] > 0))

    def _fix(self, file: Input, loaded: Source | None) -> Source | None:
        source = loaded or self._open(file)
        if source is None:
            return None
        fixed, fixes, *_ = fix_all(self._context(file, source), unsafe=self._arguments.unsafe_fixes)
        text = fixed.content.text
        if self._arguments.diff:
            emit(_diff(file.shown, source.content.text, text) if fixes else "")
        elif file.shown == STDIN:
            if source.has_lines or source.obstacle:
                raise RefusalError(
                    "standard input cannot be fixed: "
                    + (source.obstacle.message if source.obstacle else "it is JSON Lines")
                )
            emit(text)
        elif fixes:
            try:
                write_atomically(file.path, fixed.content.encoding.encode(text))
            except RefusalError as error:
                complain(str(error))
                self._tally["unwritten"] += 1
                return loaded
        self._tally["fixed"] += fixes
        if fixes:
            file.project.put(fixed.path, fixed)
        return fixed if fixes else loaded

    def _shown(self) -> Iterator[Shown]:
        for shown in self._all():
            diagnostic = shown.report.diagnostic
            self._tally[diagnostic.severity] += 1
            self._tally["no library"] += diagnostic.tag == "install-library"
            if self._hints or diagnostic.severity is not Severity.HINT:
                self._tally["fixable"] += bool(shown.fix and shown.fix.safe)
                yield shown

    def _all(self) -> Iterator[Shown]:
        for file, loaded in self._sources:
            if (source := loaded or self._open(file)) and file.project.is_ours(source):
                self._tally["files"] += 1
                for report in reports(self._context(file, source), file.path, hints=self._hints):
                    yield Shown(report, file.shown, self._inputs.shown)
            elif source and file.named and source.has_lines:
                complain(f"{file.shown} was not checked: name the schema of its records with --schema", "warning")
        for baseline in self._baselines.values():
            for report in removed_files(baseline, self._inputs.folders):
                yield Shown(report, self._inputs.shown(report.path), self._inputs.shown)

    def _summary(self) -> str:
        tally = self._tally
        found = [
            count(tally[level], level)
            for level in Severity
            if tally[level] and (level != "hint" or self._arguments.hints)
        ]
        parts = [f"Checked {count(tally['files'], 'XDM file')}: {', '.join(found) or 'no problems'}."]
        if tally["fixed"]:
            parts.append(f"Made {count(tally['fixed'], 'fix')}.")
        if tally["fixable"]:
            parts.append(f"--fix would mend {tally['fixable']}.")
        if tally["no library"]:
            parts.append("References to Adobe's schemas were not checked: run `xdm-lsp library install`.")
        return " ".join(parts)


def _load_baseline(project: Project, name: str) -> Baseline:
    baseline = Baseline(project, name)
    for _ in baseline.load():
        pass
    baseline.adopt()
    return baseline


def _diff(name: str, old: str, new: str) -> str:
    from difflib import unified_diff

    def lines(text: str) -> list[str]:
        *whole, last = text.split("\n")
        return [line + "\n" for line in whole] + ([last + "\n\\ No newline at end of file\n"] if last else [])

    return "".join(unified_diff(lines(old), lines(new), name, name))

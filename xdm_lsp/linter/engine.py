"""Runs the rules on a file, and gives their findings a place and a severity."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from xdm_lsp.cache import cached
from xdm_lsp.limits import MAX_LINES_IN_EDITOR
from xdm_lsp.model.ids import is_standard_id
from xdm_lsp.model.keywords import intended_keyword
from xdm_lsp.model.resource import Kind, is_standard_field, is_tenant_object
from xdm_lsp.model.sites import Role
from xdm_lsp.rules import declaration
from xdm_lsp.rules.catalogue import RULES
from xdm_lsp.rules.context import Context, FileContext
from xdm_lsp.rules.declaration import Shape, SiteCheck
from xdm_lsp.rules.findings import Diagnostic, Finding, Severity
from xdm_lsp.syntax.tokens import TEMPLATE_VARIABLE
from xdm_lsp.syntax.values import Pointer, as_text, format_pointer
from xdm_lsp.workspace.files import relative
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.sources import Content, Source

_MISNESTING = frozenset({"misplaced-field", "invalid-keyword-value", "tenant-namespace", "inapplicable-keyword"})
_IN_THE_LIBRARY = frozenset({"misplaced-field", "invalid-keyword-value", "invalid-default", "enum-labels"})

Coded = tuple[str, Finding]
Checks = Sequence[tuple[str, Callable[..., Iterable[Finding]]]]


def check(project: Project, source: Source) -> list[Diagnostic]:
    """Every finding in one file, in the order of the text."""
    if not project.is_ours(source):
        return []
    if source.has_lines and not source.obstacle:
        return _check_lines(project, source)
    return _check_text(FileContext(project, source))


def check_line(context: FileContext, content: Content) -> list[Diagnostic]:
    """One line of JSON Lines, as if it were a file. `context` is that of the whole, and spans are the line's."""
    if not content.text.strip() and not content.obstacle:
        return []
    return _check_text(context.for_line(content))


@cached
def _clean_lines(project: Project, path: str) -> set[str]:
    """The lines of a buffer in which the last check found nothing."""
    return set()


def _check_lines(project: Project, source: Source) -> list[Diagnostic]:
    """For a buffer, in which most lines are as they were. The command line streams the file instead."""
    context, text = FileContext(project, source), source.content.text
    lines, found = source.content.lines, list[Diagnostic]()
    clean = _clean_lines(project, source.path)
    were_clean = clean.copy()
    clean.clear()
    for number in range(min(len(lines.starts), MAX_LINES_IN_EDITOR)):
        start, end = lines.span(number)
        line = text[start:end]
        diagnostics = [] if line in were_clean else check_line(context, Content(line))
        if not diagnostics:
            clean.add(line)
        for diagnostic in diagnostics:
            span = (start + diagnostic.span[0], start + diagnostic.span[1])
            found.append(diagnostic._replace(span=span, fixes=(), related=()))
    if len(lines.starts) > MAX_LINES_IN_EDITOR + 1:
        message = f"the editor checks the first {MAX_LINES_IN_EDITOR} lines: run `xdm-lsp check` for the rest"
        span = lines.span(MAX_LINES_IN_EDITOR)
        found += locate(project, source, [("limit-exceeded", Finding((), message, severity=Severity.INFO, span=span))])
    return found


def _check_text(context: FileContext) -> list[Diagnostic]:
    project, source = context.project, context.source
    if obstacle := source.obstacle:
        finding = Finding(
            (), obstacle.message, span=(obstacle.offset, min(obstacle.offset + 1, len(source.content.text)))
        )
        return locate(project, source, [(obstacle.code, finding)])
    return locate(project, source, _findings(context))


def _findings(file_context: FileContext) -> list[Coded]:
    found: list[Coded] = []
    failed: set[str] = set()
    for checks, arguments, at in _work(file_context):
        for code, run in checks:
            try:
                for finding in run(*arguments):
                    found.append((code, finding))
            except Exception as error:
                if code not in failed:
                    failed.add(code)
                    found.append(("internal-error", _report_bug(code, file_context.source.path, at, error)))
    return found


def _work(file_context: FileContext) -> Iterator[tuple[Checks, tuple[Any, ...], Pointer]]:
    """Each list of checks to run, with their arguments and the place that they are about."""
    yield declaration.FILE_CHECKS, (file_context,), ()
    for resource in file_context.source.resources:
        context = Context(file_context, resource)
        if resource.is_descriptor:
            yield declaration.DESCRIPTOR_CHECKS, (resource.root, context), resource.pointer
        for site in resource.sites:
            node = site.node
            kind = node.get("type")
            if checks := _plan(site.role, kind if type(kind) is str else None, (*node, *map(type, node.values()))):
                yield checks, (site, context), site.pointer


@lru_cache(maxsize=4096)
def _plan(role: Role, kind: str | None, keys_and_types: tuple[Any, ...]) -> list[tuple[str, SiteCheck]]:
    count = len(keys_and_types) // 2
    kinds = dict(zip(keys_and_types[:count], keys_and_types[count:], strict=True))
    shape = Shape(role, kinds, kind, frozenset(intended_keyword(key) or key for key in kinds))
    return [(code, site_check) for code, when, site_check in declaration.SITE_CHECKS if when(shape)]


def _report_bug(code: str, path: str, at: Pointer, error: Exception) -> Finding:
    import logging

    logging.getLogger("xdm_lsp").error("the rule %s failed on %s", code, path, exc_info=error)
    return Finding(
        at, f'the rule "{code}" failed here ({type(error).__name__}): this is a bug in xdm-lsp, so please report it'
    )


def locate(project: Project, source: Source, findings: Iterable[Coded]) -> list[Diagnostic]:
    return sorted(_diagnostics(project, source, findings), key=lambda d: (d.span, d.code, d.message))


def _diagnostics(project: Project, source: Source, findings: Iterable[Coded]) -> Iterator[Diagnostic]:
    seen = set()
    for code, finding in findings:
        if code in _MISNESTING and source.document.misnested:
            continue
        if _is_inherited(source, code, finding):
            finding = finding._replace(severity=Severity.HINT, fixes=())
        severity = severity_of(project, source.path, code, finding)
        if severity is Severity.HINT and not project.wants_hints and finding.tag != "install-library":
            continue
        if severity is None or (finding.span is None and _is_unsettled(source, finding)):
            continue
        span = finding.span or source.document.span(finding.pointer, key=finding.on_key)
        if (key := (span, code, finding.message)) not in seen:
            seen.add(key)
            fixes = tuple(fix for fix in finding.fixes if fix)
            yield Diagnostic(
                span, code, severity, finding.message, finding.pointer, fixes, finding.related, finding.tag
            )


def severity_of(project: Project, path: str, code: str, finding: Finding) -> Severity | None:
    """None where the settings silence the finding."""
    settings = project.settings
    level = settings.rules.get(code) or finding.severity or RULES[code].severity
    if level == "off":
        return None
    if settings.ignore:
        name, pointer = relative(path, project.root), format_pointer(finding.pointer)
        if any(ignore.covers(name, pointer, code) for ignore in settings.ignore):
            return None
    return Severity(level)


def _is_inherited(source: Source, code: str, finding: Finding) -> bool:
    """Whether it is a flaw of Adobe's, which the registry stores, in a tenant's resolved response."""
    tolerated = code in _IN_THE_LIBRARY or (finding.severity or RULES[code].severity) is Severity.WARNING
    resource = source.resource_at(finding.pointer) if tolerated and not finding.span else None
    if not resource or not resource.is_tenants or not resource.is_resolved:
        return False
    for site in resource.root.descend(finding.pointer)[0].lineage():
        if site.role is Role.FIELD and is_tenant_object(site.name, site.node):
            return False
        if is_standard_id(as_text(site.node.get("meta:referencedFrom"))):
            return True
        if is_standard_field(site.node) and resource.stated_kind is not Kind.DATA_TYPE:
            return True
    return False


def _is_unsettled(source: Source, finding: Finding) -> bool:
    """Whether the finding is about text that is still being typed, or that a template will replace."""
    node = source.document.find(finding.pointer)
    if node is None:
        return False
    if (
        not source.binding
        and not finding.on_key
        and isinstance(node.value, str)
        and TEMPLATE_VARIABLE.search(node.value)
    ):
        return True
    return node.broken or (node.damaged and (not node.closed or any(child.broken for child in node.children or ())))

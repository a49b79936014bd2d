"""How a rule is declared. Its docstring is its documentation, and its examples there run as tests."""

import re
from collections.abc import Callable, Iterable
from textwrap import dedent
from typing import NamedTuple

from xdm_lsp.model.sites import COLUMNS, Role, Site
from xdm_lsp.rules.context import Context, FileContext
from xdm_lsp.rules.findings import Finding, Severity


class Shape(NamedTuple):
    """What many schema objects have in common. Which checks to run is worked out once for each shape."""

    role: Role
    kinds: dict[str, type]
    """The Python type of the value under each key."""
    type: str | None
    meant: frozenset[str]
    """The keys, and the keywords that misspelt keys stand for."""

    @property
    def is_column(self) -> bool:
        return self.role in COLUMNS

    def has(self, *keys: str) -> bool:
        return any(key in self.kinds for key in keys)


When = Callable[[Shape], object]
SiteCheck = Callable[[Site, Context], Iterable[Finding]]
FileCheck = Callable[[FileContext], Iterable[Finding]]
_SECTION = re.compile(r"^(Schema|Baseline|Bad|Good):\n", re.MULTILINE)


class Rule(NamedTuple):
    code: str
    severity: Severity
    family: str
    doc: str

    def sections(self) -> tuple[str, dict[str, str]]:
        """The prose, and the examples by their labels."""
        first, _, rest = self.doc.partition("\n")
        prose, *parts = _SECTION.split(f"{first}\n{dedent(rest)}")
        return prose.strip(), {label: dedent(text).strip() for label, text in zip(parts[::2], parts[1::2], strict=True)}

    @property
    def summary(self) -> str:
        return self.doc.partition("\n")[0]


RULES: dict[str, Rule] = {}
SITE_CHECKS: list[tuple[str, When, SiteCheck]] = []
DESCRIPTOR_CHECKS: list[tuple[str, SiteCheck]] = []
FILE_CHECKS: list[tuple[str, FileCheck]] = []


def declare(code: str, severity: Severity, module: str, doc: str) -> None:
    RULES[code] = Rule(code, severity, module.removeprefix("xdm_lsp.rules."), doc)


def _declare(code: str, severity: Severity | None, check: Callable[..., object]) -> None:
    """The check that gives a severity declares the rule. Others only add to it."""
    if severity:
        declare(code, severity, check.__module__, check.__doc__ or "")


def at_root(shape: Shape) -> bool:
    return shape.role is Role.ROOT


def with_key(*keys: str) -> When:
    return lambda shape: shape.has(*keys)


def rule(code: str, severity: Severity | None = None, *, when: When = at_root) -> Callable[[SiteCheck], SiteCheck]:
    """A check of each schema object whose shape passes `when`; by default, of each resource."""

    def register(check: SiteCheck) -> SiteCheck:
        _declare(code, severity, check)
        SITE_CHECKS.append((code, when, check))
        return check

    return register


def descriptor_rule(code: str, severity: Severity | None = None) -> Callable[[SiteCheck], SiteCheck]:
    def register(check: SiteCheck) -> SiteCheck:
        _declare(code, severity, check)
        DESCRIPTOR_CHECKS.append((code, check))
        return check

    return register


def file_rule(code: str, severity: Severity | None = None) -> Callable[[FileCheck], FileCheck]:
    def register(check: FileCheck) -> FileCheck:
        _declare(code, severity, check)
        FILE_CHECKS.append((code, check))
        return check

    return register

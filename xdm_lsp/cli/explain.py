"""`xdm-lsp explain`, and the page of rules that is generated from the same text."""

from argparse import Namespace

from xdm_lsp.errors import RefusalError
from xdm_lsp.model.spelling import nearest
from xdm_lsp.rules.catalogue import FAMILIES, RULES
from xdm_lsp.rules.declaration import Rule
from xdm_lsp.rules.findings import advice
from xdm_lsp.syntax.values import show

_PAGE_HEAD = """\
# Rules

<!-- Generated from the rules' docstrings: python -m xdm_lsp.cli.explain > docs/rules.md -->

An **error** is something that the registry rejects, or that cannot mean what its author meant. A **warning** is
something that Adobe forbids, or that is probably a mistake. A **hint** is advice. `xdm-lsp explain CODE` prints a
rule's text, and [the settings](settings.md) change its severity or turn it off.
"""


def run(arguments: Namespace) -> int:
    if arguments.code is None:
        for rule in _in_order():
            print(f"{rule.code:<27}{rule.severity:<9}{rule.summary}")
    elif arguments.code in RULES:
        print(_markdown(RULES[arguments.code], "#"))
    else:
        close = nearest(arguments.code, RULES)
        raise RefusalError(f"there is no rule {show(arguments.code)}: {advice(close, '`xdm-lsp explain` lists them')}")
    return 0


def _in_order() -> list[Rule]:
    return [rule for family in FAMILIES for rule in RULES.values() if rule.family == family]


def _markdown(rule: Rule, heading: str) -> str:
    prose, examples = rule.sections()
    blocks = [f"{label}:\n\n```json\n{text}\n```" for label, text in examples.items()]
    return "\n\n".join([f"{heading} {rule.code}", f"Default severity: {rule.severity}. {prose}", *blocks])


def rules_page() -> str:
    rows = [f"| [{rule.code}](#{rule.code}) | {rule.severity} | {rule.summary} |" for rule in _in_order()]
    parts = [_PAGE_HEAD.rstrip(), "\n".join(["| Code | Severity | Finding |", "| --- | --- | --- |", *rows])]
    for family, title in FAMILIES.items():
        parts += [f"## {title}", *(_markdown(rule, "###") for rule in _in_order() if rule.family == family)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(rules_page(), end="")

from tests.support import (
    summary,
)
from xdm_lsp.rules import declaration


def test_a_bug_in_one_rule_hides_no_other(monkeypatch, caplog):
    monkeypatch.setattr(declaration, "FILE_CHECKS", [("json-syntax", lambda _: 1 / 0)])
    assert summary({"a": {"type": "long"}}) == ["E internal-error", "E unknown-type /a/type"]
    assert "ZeroDivisionError" in caplog.text

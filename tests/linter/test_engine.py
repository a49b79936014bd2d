from tests.support import (
    summary,
)
from xdm_lsp.rules.declaration import Check, at_root, file_rule


def test_a_bug_in_one_rule_hides_no_other(monkeypatch, caplog):
    monkeypatch.setattr(file_rule, "checks", [Check("json-syntax", lambda _: 1 / 0, at_root)])
    assert summary({"a": {"type": "long"}}) == ["E internal-error", "E unknown-type /a/type"]
    assert "ZeroDivisionError" in caplog.text

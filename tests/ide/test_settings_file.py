import pytest

from tests.support import CURSOR
from xdm_lsp.ide.settings_file import complete_settings, settings_diagnostics


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ('tenant = "acme"\n', []),
        ('tenat = "acme"\n', ["tenat"]),
        ('notation = "std"\ninclude = 3\n', ["std", "include"]),
        ('[rules]\nfield-name = "warn"\n', ["warn"]),
        ('[[ignore]]\nfile = ["a"]\n', ["file"]),
        ("tenant = acme\n", [""]),
    ],
)
def test_a_mistake_is_marked_where_it_is(text, marked):
    assert [text[slice(*found.span)] for found in settings_diagnostics(text)] == marked


@pytest.mark.parametrize(
    ("before", "label", "after"),
    [
        ("ten‸", "tenant", 'tenant = ""'),
        ('notation = "c‸"', "compatibility", 'notation = "compatibility"'),
        ("[ru‸]", "[rules]", "[rules]"),
        ("[rules]\nfield-name = ‸", "off", '[rules]\nfield-name = "off"'),
        ('[[ignore]]\nrules = ["map-shape", "fi‸"]', "field-name", '[[ignore]]\nrules = ["map-shape", "field-name"]'),
    ],
)
def test_completion(before, label, after):
    text = before.replace(CURSOR, "")
    item = next(item for item in complete_settings(text, before.index(CURSOR)) if item.proposal.label == label)
    assert text[: item.span[0]] + item.plain + text[item.span[1] :] == after


def test_a_key_that_is_set_is_not_offered():
    assert "tenant" not in [item.proposal.label for item in complete_settings('tenant = "a"\n', 13)]

import pytest
from markdown_it import MarkdownIt
from openpyxl import load_workbook

from tests.support import STRING, field_group, identity, schema, write

HOSTILE = "=1+1 <b>x</b> | `a` [b](http://c) \\| *d*\n# e \x07"


@pytest.fixture
def members(folder):
    plan = STRING | {"title": HOSTILE, "description": "#N/A", "enum": ["a|b", "=c"], "meta:enum": {"a|b": "<i>A</i>"}}
    files = {"g.json": field_group("Club", card=STRING, plan=plan), "id.json": identity("Members", "/_acme/card")}
    return write(folder, files | {"s.json": schema("Members", "Club")})


def test_markdown_keeps_text_as_text(members, run):
    tokens = (
        MarkdownIt("commonmark")
        .enable("table")
        .parse(run("fields", "s.json", "--format", "markdown", "--target", "java").out)
    )
    inlines = [token.children for token in tokens if token.type == "inline"]
    assert {part.type for parts in inlines for part in parts} == {"text", "code_inline"}
    cells = ["".join(part.content for part in parts) for parts in inlines]
    assert cells[-20:-10] == ["_acme.card", "string", "", "", "", "", "primary (Email)", "Club", "", "java.lang.String"]
    assert cells[-8:-4] == [HOSTILE.replace("\n", " ").replace("\x07", "\ufffd"), "#N/A", "", "a|b <i>A</i>, =c"]


def test_a_workbook_has_a_frozen_header_filters_and_no_formula(members, run):
    assert run("fields", "s.json", "--format", "xlsx", "--out", "m.xlsx", "--target", "spark").status == 0
    sheet = load_workbook("m.xlsx")["Fields"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:V4")
    assert (sheet["D4"].value, sheet["V4"].value) == (HOSTILE.replace("\x07", "\ufffd"), "StringType")
    assert {cell.data_type for row in sheet.iter_rows() for cell in row if cell.value} == {"s"}


@pytest.mark.parametrize("name", ["m.xlsx", "m.md", "m.csv", "m.json", "m.txt"])
def test_out_replaces_only_an_earlier_list(members, run, name):
    assert [run("fields", "s.json", "--out", name).status for _ in range(2)] == [0, 0]
    (members / name).write_text("Mine")
    assert run("fields", "s.json", "--out", name).status == 2
    assert (members / name).read_text() == "Mine"


def test_an_edited_workbook_is_kept(members, run):
    run("fields", "s.json", "--out", "m.xlsx")
    book = load_workbook("m.xlsx")
    book["Fields"]["E3"] = "An hour's work"
    book.save("m.xlsx")
    assert "never overwritten" in run("fields", "s.json", "--out", "m.xlsx").err

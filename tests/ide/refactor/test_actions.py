import pytest

from tests.ide.project import results
from tests.support import (
    INTEGER,
    LIBRARY,
    PHONE,
    STRING,
    acme,
    at_cursor,
    field_group,
    obj,
    ref,
    summary,
)
from xdm_lsp.ide.refactor.actions import actions
from xdm_lsp.linter.engine import check


def act(value, title, others=None):
    view, offset = at_cursor(value, others)
    return results(next(a for a in actions(view, (offset, offset), check(view)) if a.title.startswith(title)).edits())


def test_refactorings():
    assert act({"a‸": INTEGER}, "Make this integer a byte")["main.xdm.json"] == {
        "a": INTEGER | {"minimum": -128, "maximum": 127}
    }
    assert act({"a‸": STRING | {"enum": ["inStore"]}}, "Generate")["main.xdm.json"]["a"]["meta:enum"] == {
        "inStore": "In Store"
    }


def test_fix_all_takes_only_the_safe_fixes():
    after = act('{"a‸": {"type": "String", "Title": "A", "format": "datetime",}}', "Apply all")
    assert after["main.xdm.json"] == {"a": STRING | {"title": "A", "format": "datetime"}}


def test_extract_a_data_type():
    after = act(
        field_group("g", **{"homePet‸": obj(["phone"], phone=ref(PHONE)) | {"title": "Pet"}}), "Extract", LIBRARY
    )
    identifier = acme("datatypes", "home-pet")
    assert after["home-pet.schema.json"] == {"$id": identifier, "title": "Pet"} | obj(["phone"], phone=ref(PHONE))
    assert after["main.xdm.json"] == field_group("g", homePet={"title": "Pet"} | ref(identifier))
    assert summary(after["main.xdm.json"], LIBRARY | after) == []


@pytest.mark.parametrize(
    ("before", "name", "after"),
    [
        ({"minimum": 0}, "a long", {"minimum": 0, "maximum": 2**53 - 1}),
        ({"exclusiveMinimum": 0, "maximum": 9}, "a long", {"exclusiveMinimum": 0, "maximum": 2**53 - 1}),
        ({"maximum": -1}, "a short", {"minimum": -32768, "maximum": -1}),
        ({"minimum": 1000, "maximum": 2000}, "a byte", {"minimum": -128, "maximum": 127}),
    ],
)
def test_another_width_keeps_a_bound_that_still_fits(before, name, after):
    assert act({"a‸": INTEGER | before}, f"Make this integer {name}")["main.xdm.json"] == {"a": INTEGER | after}

import json

import pytest

from tests.support import (
    CONTACT,
    INTEGER,
    LIBRARY,
    PHONE,
    ROOT,
    STRING,
    acme,
    at_cursor,
    data_type,
    field_group,
    identity,
    obj,
    path_of,
    ref,
    schema,
    summary,
    text_of,
    view_of,
)
from xdm_lsp.errors import RefusalError
from xdm_lsp.ide import markdown, overview
from xdm_lsp.ide.actions import actions
from xdm_lsp.ide.hover import hover
from xdm_lsp.ide.navigation import definition, document_links, references
from xdm_lsp.ide.outline import inlay_hints, outline, search
from xdm_lsp.ide.rename import rename
from xdm_lsp.model.types import TARGETS
from xdm_lsp.rules.engine import check
from xdm_lsp.syntax.rewrite import apply_edits
from xdm_lsp.workspace.files import relative
from xdm_lsp.workspace.library.catalogue import Library

PROJECT = LIBRARY | {
    "t.json": data_type("t", required=["email"], email=STRING | {"meta:xdmField": "xdm:email"}),
    "g.json": field_group("g", login=ref(acme("datatypes", "t"))),
    "h.json": field_group("h", email=STRING),
    "s.schema.json": schema("s", "g", "h", CONTACT),
    "d.json": [identity("s", "/_acme/login/email"), identity("s", "/_acme/email", **{"xdm:isPrimary": False})],
}


def cursor_on(name, needle, files=PROJECT):
    """The cursor goes where the needle has its mark."""
    return at_cursor(text_of(files[name]).replace(needle.replace("‸", ""), needle, 1), files, name=name)


def spelled(locations):
    return [(relative(path, ROOT), document.text[slice(*span)]) for path, document, span in locations]


def results(edits):
    return {
        relative(path, ROOT): json.loads(apply_edits(document.text if document else "", found))
        for path, document, found in edits
    }


def test_hover_on_a_field():
    text, _ = hover(*at_cursor(field_group("g", **{"repo:ye‸ar": INTEGER | {"minimum": 1, "maximum": 32767}})))
    for expected in ("`short`", "-32768 to 32767", "`_acme._repo.year`", "`ShortType`", *TARGETS.values()):
        assert expected in text


def test_hover_gives_the_path_through_a_definition():
    value = obj(a={"type": "array", "items": ref("#/definitions/d")}) | {"definitions": {"d": obj(**{"b‸": STRING})}}
    assert "`a[].b`" in hover(*at_cursor(value))[0]


def test_hover_on_a_keyword_a_reference_and_a_record():
    assert "suggestions" in hover(*at_cursor('{"a": {"type": "string", "meta:e‸num": {}}}'))[0]
    assert "- `phone` object" in hover(*cursor_on("s.schema.json", "test/con‸tact"))[0]
    assert (
        "`phone.digits`" in hover(*at_cursor('{"xdm:phone": {"xdm:di‸gits": 1}}', PROJECT, name="s.example.1.json"))[0]
    )


def test_users_text_stays_text_in_markdown():
    text, _ = hover(*at_cursor({"a`‸b": STRING | {"title": "![x](http://h)", "description": "<b>\n# c | d"}}))
    assert r"\!\[x\](http\://h)" in text
    assert r"\<b\> \# c \| d" in text
    assert "`` a`b ``" in text
    assert "![x](http://h)" in markdown.to_plain(text)


def test_inlay_hints_only_where_the_type_is_not_obvious():
    view = view_of(obj(a=STRING, b=INTEGER, c=STRING | {"format": "date-time"}, d=INTEGER | {"meta:xdmType": "int"}))
    assert [label for _, label, _ in inlay_hints(view, (0, 9999))] == ["int", "date-time"]


def test_outline_and_search():
    view = view_of(PROJECT["g.json"], PROJECT, name="g.json")
    (main,) = outline(view)
    assert [main.name, main.children[0].name, main.children[0].children[0].name] == ["main", "_acme", "login"]
    assert [match.name for match in search([view.project], "_acme.log")] == ["_acme.login"]
    assert [match.name for match in search([view.project], "_acme.login.em")] == ["_acme.login.email"]
    assert [match.name for match in search([view.project], "contact test")] == ["Test Contact"]


@pytest.mark.parametrize(
    ("name", "needle", "expected"),
    [
        ("g.json", "datatypes/‸t", ("t.json", f'"{acme("datatypes", "t")}"')),
        ("g.json", "#/definitions/‸main", ("g.json", '"main"')),
        ("d.json", "login/em‸ail", ("t.json", '"email"')),
        ("d.json", "lo‸gin/email", ("g.json", '"login"')),
    ],
)
def test_definition(name, needle, expected):
    assert spelled(definition(*cursor_on(name, needle))[1]) == [expected]


def test_references_and_links():
    found = references(*cursor_on("t.json", '"em‸ail": {'), with_declaration=False)
    assert spelled(found) == [("t.json", '"email"'), ("d.json", '"/_acme/login/email"')]
    assert len(list(document_links(view_of(PROJECT["s.schema.json"], PROJECT, name="s.schema.json")))) == 4


def test_rename_a_field():
    after = results(rename(*cursor_on("t.json", '"em‸ail": {'), "address"))
    assert after == {
        "t.json": data_type("t", required=["address"], address=STRING | {"meta:xdmField": "xdm:address"}),
        "d.json": [identity("s", "/_acme/login/address"), PROJECT["d.json"][1]],
    }


def test_renaming_a_shared_object_moves_only_its_own_paths():
    after = results(rename(*cursor_on("h.json", '"_ac‸me"'), "_zed"))
    assert [d["xdm:sourceProperty"] for d in after["d.json"]] == ["/_acme/login/email", "/_zed/email"]


def test_rename_across_notations():
    files = PROJECT | {"d.json": [identity("s", "/phone/digits"), identity("s", "/xdm:phone/xdm:digits")]}
    after = results(rename(*cursor_on("components/phone.schema.json", "xdm:di‸gits", files), "xdm:number"))
    assert [d["xdm:sourceProperty"] for d in after["d.json"]] == ["/phone/number", "/xdm:phone/xdm:number"]


def test_rename_a_definition_and_an_id():
    files = PROJECT | {"u.json": obj(a=ref(acme("mixins", "g") + "#/definitions/main/properties/_acme"))}
    after = results(rename(*cursor_on("g.json", '"ma‸in"', files), "a/b"))
    assert after["g.json"]["allOf"] == [ref("#/definitions/a~1b")]
    assert after["u.json"] == obj(a=ref(acme("mixins", "g") + "#/definitions/a~1b/properties/_acme"))
    after = results(rename(*cursor_on("s.schema.json", "schemas/‸s"), acme("schemas", "z")))
    assert (after["s.schema.json"]["$id"], after["d.json"][0]["xdm:sourceSchema"]) == (acme("schemas", "z"),) * 2


def test_rename_follows_an_alt_id_and_refuses_to_merge_fields():
    files = {
        "t.json": data_type("t") | {"meta:altId": "_acme.datatypes.t"},
        "u.json": obj(a=ref("_acme.datatypes.t")) | {"meta:status": "stable"},
    }
    after = results(rename(*cursor_on("t.json", "datatypes/‸t", files), acme("datatypes", "v")))
    assert after["u.json"]["properties"]["a"] == ref("_acme.datatypes.v")
    with pytest.raises(RefusalError, match="already"):
        rename(*at_cursor({"allOf": [obj(**{"x‸": STRING}), obj(y=STRING)]}), "Y")


def test_rename_refuses_a_taken_name_and_the_library():
    with pytest.raises(RefusalError, match="already"):
        rename(*at_cursor({"a‸": STRING, "xdm:b": STRING}), "b")
    view, offset = cursor_on("s.schema.json", "test/con‸tact")
    view.project.library = Library(path_of("components"))
    with pytest.raises(RefusalError, match="never edited"):
        rename(view, offset, "x")


def act(value, title, others=None):
    view, offset = at_cursor(value, others)
    return results(
        next(
            a for a in actions(view, (offset, offset), check(view.project, view.source)) if a.title.startswith(title)
        ).edits()
    )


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


def test_fields_one_level_at_a_time():
    view = view_of(PROJECT["s.schema.json"], PROJECT, name="s.schema.json")
    ((row, _),) = overview.fields(view, ("_acme", "login"))
    assert (row["path"], row["identity"], row["required"], row["source"]) == ("_acme.login.email", "primary", True, "g")
    assert [row["path"] for row, _ in overview.fields(view, ("aliases",))] == ["aliases{}[].digits"]

import pytest

from tests.ide.project import PROJECT, cursor_on, results
from tests.support import (
    STRING,
    acme,
    at_cursor,
    data_type,
    identity,
    obj,
    path_of,
    ref,
)
from xdm_lsp.errors import RefusalError
from xdm_lsp.ide.refactor.rename import rename
from xdm_lsp.workspace.library.catalogue import Library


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

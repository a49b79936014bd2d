"""Exports, as the real tools read them."""

import json
import re

import pytest

from tests.exports.consumers import (
    compile_protobuf,
    parquet_columns,
    spark_paths,
    through_protobuf_json,
    written_by_pyarrow,
)
from tests.support import INTEGER, STRING, obj, view_of
from xdm_lsp.errors import RefusalError
from xdm_lsp.exports import protobuf
from xdm_lsp.exports.targets import export
from xdm_lsp.model.types import TYPES


def array(items):
    return {"type": "array", "items": items}


def mapping(values):
    return {"type": "object", "meta:xdmType": "map", "additionalProperties": values}


AWKWARD = obj(
    ["message"],
    **{f"a{name.replace('-', '')}": kind.definition for name, kind in TYPES.items() if name != "object"},
    **dict.fromkeys(
        ["message", "optional", "string", "a-b", "a_b", "aB", "2nd", "_id", "id", 'q"\n}', "TagsEntry"], STRING
    ),
    tags=mapping(array(obj(x=INTEGER))),
    grid=array(array(INTEGER)),
    maps=array(mapping(mapping(STRING))),
    empty=obj(),
    union={"oneOf": [STRING, INTEGER]},
) | {"title": "2 */ odd"}


def tree(value):
    view = view_of(value)
    return view.project.tree(view.source.resources[0])


def test_protoc_compiles_awkward_fields(tmp_path):
    text, notes = export(tree(AWKWARD), "protobuf")
    assert compile_protobuf(text, tmp_path) == 0
    assert any('"union" is left out' in note for note in notes)
    assert 'json_name = "a-b"' in text


def test_adding_a_field_renumbers_and_renames_no_other():
    def numbered(value):
        return set(re.findall(r"(\w+) = (\d+)", export(tree(value), "protobuf")[0]))

    assert numbered(obj(b=STRING, d=obj(e=STRING))) < numbered(
        obj(a=STRING, b=STRING, c=STRING, d=obj(a=STRING, e=STRING))
    )


def test_field_numbers_never_change_between_releases():
    assert [protobuf.field_number(name) for name in ("_id", "timestamp")] == [467459878, 250551015]


def test_two_fields_with_one_number_are_refused(monkeypatch):
    monkeypatch.setattr(protobuf, "field_number", lambda _: 20_000)
    with pytest.raises(RefusalError, match='"a" and "b"'):
        export(tree(obj(a=STRING, b=STRING)), "protobuf")


def test_spark_loads_awkward_fields():
    root = tree(AWKWARD)
    text, notes = export(root, "spark")
    assert spark_paths(text) == [field.path for field in root.walk() if field.path not in ("union", "empty")]
    assert [field["name"] for field in json.loads(text)["fields"] if not field["nullable"]] == ["message"]
    assert sorted(note.split()[0] for note in notes) == ['"empty"', '"union"']


def test_parquet_equals_what_pyarrow_writes(tmp_path):
    root = tree(AWKWARD | {"properties": {k: v for k, v in AWKWARD["properties"].items() if '"' not in k}})
    text, notes = export(root, "parquet")
    record = {"message": "m", "adate": "2031-04-09", "adatetime": "2031-04-09T16:20:00Z", "tags": {"k": [{"x": 1}]}}
    assert parquet_columns(text) == written_by_pyarrow(root, [record], tmp_path)
    assert sorted(note.split()[0] for note in notes) == ['"empty"', '"union"']


def test_a_name_that_parquet_cannot_spell_is_noted():
    text, notes = export(tree(obj(**{"a b": STRING, "a_b": STRING})), "parquet")
    assert ("binary a_b_ (UTF8)" in text, len(notes)) == (True, 1)


def test_a_name_that_lost_its_hyphen_keeps_its_number():
    text = export(tree(obj(**{"xdm:direct-mail": STRING})), "protobuf")[0]
    assert f"directMail = {protobuf.field_number('direct-mail')};" in text


def test_names_survive_protobufs_json(tmp_path):
    record = dict.fromkeys(["_id", "id", "first_name", "foo_bar", "fooBar", "aB", "a_b", "a-b"], "x")
    assert compile_protobuf(export(tree(obj(**dict.fromkeys(record, STRING))), "protobuf")[0], tmp_path) == 0
    assert through_protobuf_json(record, tmp_path) == record


@pytest.mark.parametrize("target", ["spark", "parquet"])
def test_nothing_empty_is_written(target):
    text, notes = export(tree(obj(a=STRING, b=array(obj(c=obj())))), target)
    assert (re.findall(r"\b[abc]\b", text), len(notes)) == (["a"], 1)
    with pytest.raises(RefusalError, match="empty schema"):
        export(tree(obj(b=obj())), target)

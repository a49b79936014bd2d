import json
import tracemalloc

import pytest

from tests.support import CONTACT, INTEGER, LIBRARY, STRING, acme, field_group, obj, ref, schema, write

FIELDS = {
    "age": INTEGER | {"minimum": 0},
    "seen": STRING | {"format": "date-time"},
    "tier": STRING | {"enum": ["gold"]},
}
STANDARD = {
    "@id": "1",
    "repo:made": "2031-04-09T16:20:00Z",
    "xdm:aliases": {"xdm:key": [{"xdm:digits": "2"}]},
    "_acme": {"age": 3},
}
COMPATIBLE = {
    "_id": "1",
    "_repo": {"made": "2031-04-09T16:20:00Z"},
    "aliases": {"xdm:key": [{"digits": "2"}]},
    "_acme": {"age": 3},
}


@pytest.fixture(autouse=True)
def _members(folder):
    write(
        folder,
        LIBRARY | {"g.json": field_group("g", required=["age"], **FIELDS), "s.schema.json": schema("s", "g", CONTACT)},
    )


def problems(run, *arguments):
    found = run("check", *arguments, "--format", "json").json
    return [(f["code"], f["pointer"]) for f in found if f["severity"] != "hint"]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (STANDARD, []),
        (COMPATIBLE, []),
        ({"_acme": {"age": 2**31}}, [("invalid-record", "/_acme/age")]),
        ({"_acme": {"age": 1, "seen": "2031-04-09T16:20:00"}}, [("batch-only", "/_acme/seen")]),
        (
            {"_acme": {"age": True, "tier": "tin"}},
            [("invalid-record", "/_acme/age"), ("invalid-record", "/_acme/tier")],
        ),
        ({"_acme": {}}, [("invalid-record", "/_acme")]),
        ({"repo:made": "soon"}, [("invalid-record", "/repo:made")]),
        ({"xdm:aliases": {"k": [{"xdm:digits": True}]}}, [("invalid-record", "/xdm:aliases/k/0/xdm:digits")]),
        ({"_id": "1", "@id": "2"}, [("invalid-record", "/@id")]),
        ({"aliases": {"k": [{"digit": "1"}]}}, [("unknown-field", "/aliases/k/0/digit")]),
        ([COMPATIBLE, {"_id": True}], [("invalid-record", "/1/_id")]),
    ],
)
@pytest.mark.parametrize("name", ["s.schema.json", acme("schemas", "s")])
def test_records_against_a_schema(record, expected, name, folder, run):
    write(folder, {"r.json": record})
    assert problems(run, "r.json", "--schema", name) == expected


def test_an_unknown_field_gets_the_nearest_name_in_its_notation(folder, run):
    write(folder, {"r.json": {"xdm:phon": {}}})
    assert 'did you mean "xdm:phone"' in run("check", "r.json", "--schema", "s.schema.json").out


def test_records_found_by_name_glob_and_payload(folder, findings):
    bad, payload = (
        {"_id": True},
        {"header": {}, "body": {"xdmMeta": {"schemaRef": {"id": acme("schemas", "s")}}, "xdmEntity": {"_id": True}}},
    )
    write(
        folder,
        {"xdm-lsp.toml": '[records]\n"data/*.json" = "s.schema.json"', "loose.json": bad, "other.example.1.json": "{"},
    )
    write(
        folder,
        {
            "s.example.1.json": bad,
            "s.example.2.json": {},
            "s.invalid.1.json": bad,
            "s.invalid.2.json": {},
            "data/a.json": bad,
        },
    )
    write(folder, {"payload.json": payload, "batch.json": {"messages": [payload]}, "stream.jsonl": json.dumps(payload)})
    expected = ["batch.json", "data/a.json", "payload.json", "s.example.1.json", "s.invalid.2.json", "stream.jsonl"]
    assert findings() == [(name, "invalid-record", "error") for name in expected]


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_lines_have_their_line_numbers(codec, folder, run):
    write(folder, {"r.jsonl": '{"_id": "a\u2028b"}\r\n\r\n{"_id": true}\r\n{"_id"\r\n{"_id": true}'.encode(codec)})
    found = run("check", "r.jsonl", "--schema", "s.schema.json", "--format", "json").json
    assert sorted({(f["line"], f["code"]) for f in found}) == [
        (3, "invalid-record"),
        (4, "json-syntax"),
        (5, "invalid-record"),
    ]


def test_a_line_in_a_legacy_code_page_does_not_stop_the_rest(folder, run):
    write(folder, {"r.jsonl": '{"_id": "é"}\n{"_id": true}\n'.encode("cp1252")})
    assert problems(run, "r.jsonl", "--schema", "s.schema.json") == [("file-encoding", ""), ("invalid-record", "/_id")]


def test_json_lines_stream(folder, run):
    def peak(lines):
        write(folder, {"r.jsonl": (json.dumps({"_id": "x" * 5000}) + "\n") * lines})
        tracemalloc.start()
        assert run("check", "r.jsonl", "--schema", "s.schema.json", "--jobs", "1").status == 0
        with_peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return with_peak

    peak(1)
    assert peak(4000) < peak(400) + 1_000_000


def test_converting_records_leaves_map_keys_alone(folder, run):
    write(
        folder, {"standard.json": STANDARD, "compatible.json": COMPATIBLE, "r.jsonl": json.dumps(STANDARD) + "\r\n\r\n"}
    )
    assert run("convert", "standard.json", "--schema", "s.schema.json").json == COMPATIBLE
    assert run("convert", "compatible.json", "--schema", "s.schema.json", "--to", "standard").json == STANDARD
    assert run("convert", "r.jsonl", "--schema", "s.schema.json", "--write").status == 0
    assert (folder / "r.jsonl").read_bytes() == json.dumps(COMPATIBLE).encode() + b"\r\n\r\n"


def test_a_bad_line_leaves_the_file_as_it_was(folder, run):
    text = json.dumps(STANDARD) + "\n{\n"
    write(folder, {"r.jsonl": text})
    result = run("convert", "r.jsonl", "--schema", "s.schema.json", "--write")
    assert (result.status, "line 2" in result.err, (folder / "r.jsonl").read_text()) == (1, True, text)
    assert not list(folder.glob(".*.tmp"))


def test_adobes_context_holds_in_adobes_schemas_and_not_in_a_tenants(folder, run):
    context = {"@context": {"oneOf": [{"patternProperties": {"^xdm:": {}}}]}}
    standard = {"$id": CONTACT + "2", "definitions": context, "allOf": [ref("#/definitions/@context")]} | obj(
        **{"xdm:a": STRING}
    )
    write(
        folder,
        {"own.json": standard, "t.json": schema("t", CONTACT + "2", "g"), "r.json": {"xdm:a": "", "_acme": {"age": 1}}},
    )
    assert problems(run, "r.json", "--schema", "t.json") == []
    assert ("invalid-record", "/_acme") in problems(run, "r.json", "--schema", "own.json")


def test_a_standard_record_against_a_compatibility_schema(folder, run):
    write(folder, {"c.xdm.json": obj(["_repo"], _repo=obj(["n"], n=INTEGER)), "r.json": {"repo:n": "1"}})
    assert problems(run, "r.json", "--schema", "c.xdm.json") == [("batch-only", "/repo:n")]


def test_a_faulty_schema_neither_crashes_nor_fetches(folder, run):
    faulty = obj(
        a={"type": "long", "minimum": "1", "$schema": "x", "required": True},
        b=ref("http://127.0.0.1:9/x"),
        c={"anyOf": [ref("#/properties/c")]},
    )
    write(folder, {"c.xdm.json": faulty, "r.json": {"a": 1, "b": {}}, "loop.json": {"c": 1}})
    assert problems(run, "r.json", "--schema", "c.xdm.json") == [("unresolved-ref", "")]
    assert ("invalid-record", "/c") in problems(run, "loop.json", "--schema", "c.xdm.json")


@pytest.mark.parametrize(
    ("keywords", "good", "bad"),
    [
        ({"oneOf": [INTEGER, {"type": "number"}]}, 1.5, 1),
        ({"anyOf": [obj(["xdm:x"]), STRING]}, {"xdm:x": 1}, {}),
        ({"not": STRING}, 1, "a"),
        ({"type": "array", "items": INTEGER, "uniqueItems": True}, [1, 2], [1, 1]),
        ({"contains": {"const": 1}}, [2, 1], [True]),
        (obj(x=STRING) | {"additionalProperties": False}, {"x": ""}, {"y": ""}),
        ({"patternProperties": {"^n": INTEGER}}, {"n1": 1, "s": ""}, {"n1": ""}),
        ({"dependencies": {"x": ["y"]}}, {"y": 1}, {"x": 1}),
        ({"allOf": [{"minimum": 1}, {"multipleOf": 0.1}]}, 1.1, 1.15),
        (ref(CONTACT) | {"meta:refProperty": "/phone"}, {"aliases": 1}, {"phone": 1}),
    ],
)
def test_the_rest_of_draft_06(keywords, good, bad, folder, run):
    write(folder, {"c.xdm.json": obj(a=keywords), "good.json": {"a": good}, "bad.json": {"a": bad}})
    assert [run("check", name, "--schema", "c.xdm.json").status for name in ("good.json", "bad.json")] == [0, 1]


def test_a_record_spells_a_hyphenated_field_as_the_registry_does(folder, run):
    write(folder, {"c.xdm.json": obj(**{"repo:direct-mail": STRING})})
    write(folder, {"good.json": {"_repo": {"directMail": ""}}, "bad.json": {"_repo": {"direct-mail": ""}}})
    assert problems(run, "good.json", "bad.json", "--schema", "c.xdm.json") == [("unknown-field", "/_repo/direct-mail")]
    assert 'did you mean "directMail"' in run("check", "bad.json", "--schema", "c.xdm.json").out


def test_a_slow_pattern_is_one_warning_and_the_other_records_are_judged(folder, run):
    values = ["ok", *["a" * 80 + "!"] * 5, "aa", "b"]
    write(folder, {"c.xdm.json": obj(e=STRING | {"pattern": r"^(ok|(a|a)*(a|aa)*\2)$"})})
    write(folder, {"r.jsonl": "".join(json.dumps({"e": value}) + "\n" for value in values)})
    found = run("check", "r.jsonl", "--schema", "c.xdm.json", "--format", "json").json
    assert [(f["line"], f["pointer"], f["code"], f["severity"]) for f in found] == [
        (2, "/e", "limit-exceeded", "warning"),
        (8, "/e", "invalid-record", "error"),
    ]


@pytest.mark.parametrize(
    ("record", "names"),
    [
        ({"xdm:size": "L", "xdm:in": {}}, ["@id", "repo:n", "xdm:x"]),
        ({"size": "L", "in": {}}, ["_id", "_repo.n", "x"]),
    ],
)
def test_a_missing_field_is_named_in_the_records_notation(record, names, folder, run):
    fields = dict.fromkeys(["@id", "repo:n", "xdm:size"], STRING) | {"xdm:in": obj(["xdm:x"], **{"xdm:x": STRING})}
    write(folder, {"c.xdm.json": obj(["@id", "repo:n"], **fields), "r.json": record})
    found = run("check", "r.json", "--schema", "c.xdm.json", "--format", "json").json
    assert [f["message"].split('"')[1] for f in found] == names

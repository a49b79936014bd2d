"""Each allowed and each breaking change, through a real git repository."""

import json

import pytest

from tests.support import (
    CONTACT,
    EXPERIENCE_EVENT,
    INTEGER,
    LIBRARY,
    STRING,
    acme,
    data_type,
    field_group,
    git,
    identity,
    obj,
    ref,
    schema,
    write,
)

SHORT = INTEGER | {"minimum": 0, "maximum": 1000}
ENUM = STRING | {"enum": ["a", "b"]}
LIST = {"type": "array", "items": STRING}
UNION = {"meta:immutableTags": ["union"]}


@pytest.fixture
def evolve(folder, run, monkeypatch):
    monkeypatch.setenv("XDM_LSP_LIBRARY", str(write(folder.parent / "library", LIBRARY)))

    def evolve(before, after):
        write(folder, before)
        git("init", "-q")
        git("add", "-A")
        git("commit", "-qm", "Before")
        for name in (name for name, value in after.items() if value is None):
            (folder / name).unlink()
        write(folder, {name: value for name, value in after.items() if value is not None})
        state = git("status", "--porcelain")
        found = run("check", "--against", "HEAD", "--format", "json").json
        assert git("status", "--porcelain") == state
        assert "internal-error" not in {f["code"] for f in found}
        return [f for f in found if f["code"].startswith("breaking")]

    return evolve


def project(**fields):
    return {
        "t.json": data_type("t", **fields),
        "g.json": field_group("g", x=ref(acme("datatypes", "t"))),
        "s.json": schema("s", "g"),
    }


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"a": STRING}, {"a": STRING, "b": STRING, "required": ["b"]}),
        ({"a": STRING}, {"a": STRING, "required": ["a"]}),
        ({"a": STRING, "required": ["a"]}, {"a": STRING}),
        ({"a": STRING}, {"a": STRING | {"title": "A", "description": "B"}}),
        ({"a": STRING}, {"a": STRING | {"meta:status": "deprecated"}}),
        ({"a": ENUM}, {"a": STRING | {"enum": ["c", "b", "a"]}}),
        ({"a": ENUM}, {"a": STRING}),
        ({"a": SHORT}, {"a": SHORT | {"maximum": 30000}}),
        ({"a": INTEGER | {"minimum": -128, "maximum": 128}}, {"a": INTEGER | {"minimum": -128, "maximum": 127}}),
        ({"a": STRING | {"maxLength": 5, "pattern": "a"}}, {"a": STRING}),
        ({"a": STRING, "b": SHORT}, {"b": SHORT, "a": STRING}),
        ({"xdm:a": STRING, "repo:b": SHORT}, {"a": STRING | {"meta:xdmType": "string"}, "_repo": obj(b=SHORT)}),
    ],
)
def test_allowed(evolve, before, after):
    assert evolve(project(**before), project(**after)) == []


@pytest.mark.parametrize(
    ("before", "after", "code", "pointer", "words"),
    [
        (obj(b=STRING), obj(), "removed-field", "/properties", '"a.b" (string)'),
        (obj(b=STRING), obj(c=STRING), "removed-field", "/properties", '"a.b"'),
        (
            obj(b=obj(c=STRING, d=STRING)),
            obj(e=obj(b=obj(c=STRING, d=STRING))),
            "removed-field",
            "/properties",
            '"a.b"',
        ),
        (STRING, INTEGER, "type", "/type", "from a string to an int"),
        (obj(b=STRING), STRING, "type", "/type", "from an object to a string"),
        (LIST, LIST | {"items": INTEGER}, "type", "/items/type", '"a[]"'),
        (STRING, STRING | {"format": "email"}, "type", "/format", 'from none to "email"'),
        (STRING, STRING | {"format": "date"}, "type", "/format", "to a date"),
        (
            SHORT | {"meta:xdmType": "short"},
            SHORT | {"meta:xdmType": "int"},
            "type",
            "/meta:xdmType",
            '"short" to "int"',
        ),
        (SHORT, SHORT | {"maximum": 100000}, "type", "/maximum", "from a short to an int"),
        (SHORT, SHORT | {"minimum": 1}, "constraint", "/minimum", "from 0 to 1"),
        ({"type": "number"}, {"type": "number", "exclusiveMaximum": 2}, "constraint", "/exclusiveMaximum", "none to 2"),
        (STRING | {"maxLength": 9}, STRING | {"maxLength": 8}, "constraint", "/maxLength", "from 9 to 8"),
        (LIST, LIST | {"minItems": 1}, "constraint", "/minItems", "none to 1"),
        (ENUM, STRING | {"enum": ["a"]}, "constraint", "/enum", 'lost "b"'),
        (STRING, ENUM, "constraint", "/enum", 'only "a", "b"'),
    ],
)
def test_breaking_is_reported_once_where_it_was_made(evolve, before, after, code, pointer, words):
    (found,) = evolve(project(a=before), project(a=after))
    assert (found["path"], found["code"], found["severity"]) == ("t.json", f"breaking-{code}", "error")
    assert found["pointer"] == "/properties/a" + pointer
    assert words in found["message"]
    assert 'affects "s"' in found["message"]


@pytest.mark.parametrize("before", [STRING, STRING | {"pattern": "^a"}])
def test_a_new_or_changed_pattern_is_a_warning(evolve, before):
    assert [f["severity"] for f in evolve(project(a=before), project(a=STRING | {"pattern": "^b"}))] == ["warning"]


def test_an_experimental_resource_gets_warnings(evolve):
    status = {"meta:status": "experimental"}
    assert [
        f["severity"]
        for f in evolve({"t.json": data_type("t", a=STRING) | status}, {"t.json": data_type("t") | status})
    ] == ["warning"]


BASE = project(a=STRING) | {"s.json": schema("s", "g", CONTACT) | UNION, "d.json": identity("s", "/_id")}


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ({"s.json": schema("s", "g") | UNION}, ("s.json", "composition", "/allOf")),
        ({"s.json": schema("s", "g", CONTACT)}, ("s.json", "composition", "")),
        (
            {"s.json": schema("s", "g", CONTACT, of=EXPERIENCE_EVENT) | UNION},
            ("s.json", "composition", "/allOf/0/$ref"),
        ),
        ({"t.json": None}, ("t.json", "removed-resource", "")),
        ({"s.json": None, "d.json": None}, ("s.json", "removed-resource", "")),
        ({"d.json": identity("s", "/_acme/x/a")}, ("d.json", "identity", "/xdm:sourceProperty")),
        ({"d.json": identity("s", "/_id", **{"xdm:isPrimary": False})}, ("d.json", "identity", "/xdm:isPrimary")),
        ({"d.json": None}, ("d.json", "identity", "")),
        (
            {"g.json": field_group("g", x=ref(acme("datatypes", "u"))), "u.json": data_type("u", a=INTEGER)},
            ("g.json", "type", "/definitions/main/properties/_acme/properties/x/$ref"),
        ),
    ],
)
def test_breaking_the_project(evolve, after, expected):
    assert [(f["path"], f["code"].removeprefix("breaking-"), f["pointer"]) for f in evolve(BASE, after)] == [expected]


def test_enabling_profile_moving_files_and_extracting_a_data_type(evolve):
    before = {"g.json": field_group("g", x=obj(a=STRING)), "s.json": schema("s", "g")}
    assert evolve(before, project(a=STRING) | {"s.json": None, "moved/s.json": schema("s", "g") | UNION}) == []


@pytest.mark.parametrize(("name", "title"), [("other.xdm.json", "Same"), ("a.xdm.json", "Other")])
def test_without_ids_resources_pair_by_title_else_by_path(evolve, name, title):
    found = evolve(
        {"a.xdm.json": {"title": "Same"} | obj(a=STRING)},
        {"a.xdm.json": None} | {name: {"title": title} | obj(a=INTEGER)},
    )
    assert [(f["path"], f["code"]) for f in found] == [(name, "breaking-type")]


def test_a_removed_field_is_restored_as_deprecated(evolve, folder, run):
    evolve(project(a=SHORT, b=STRING), project(b=STRING))
    assert run("check", "--against", "HEAD", "--fix", "--unsafe-fixes").status == 0
    assert json.loads((folder / "t.json").read_text())["properties"]["a"] == SHORT | {"meta:status": "deprecated"}


def test_another_reference_is_one_finding(evolve):
    before = project(a=STRING, b=STRING) | {"u.json": data_type("u")}
    (found,) = evolve(before, {"g.json": field_group("g", x=ref(acme("datatypes", "u")))})
    assert '"_acme.x.a" and "_acme.x.b" are no longer there' in found["message"]


def test_a_new_id_reports_a_removal_once(evolve):
    before = {"g.json": field_group("g", a=STRING), "s.json": schema("s", "g")}
    after = {"g.json": field_group("g") | {"$id": acme("mixins", "new")}, "s.json": schema("s", "new")}
    assert [(f["path"], f["code"], f["severity"]) for f in evolve(before, after)] == [
        ("g.json", "breaking-id", "warning"),
        ("g.json", "breaking-removed-field", "error"),
    ]


def test_a_file_that_loses_its_last_mark_is_not_removed(evolve):
    assert evolve({"t.json": obj(a=STRING | {"meta:xdmType": "string"})}, {"t.json": obj(a=STRING)}) == []


def test_off_until_a_baseline_is_named(evolve, folder, findings):
    evolve(project(a=STRING), project())
    assert findings() == []
    write(folder, {"xdm-lsp.toml": 'baseline = "HEAD"'})
    assert findings() == [("t.json", "breaking-removed-field", "error")]


def test_a_baseline_folder_inside_the_project(folder, findings):
    write(folder, {"released/t.json": data_type("t", a=STRING), "t.json": data_type("t", a=INTEGER)})
    assert findings("--against", "released") == [("t.json", "breaking-type", "error")]


def test_a_baseline_that_cannot_be_had(evolve, folder, run, monkeypatch):
    def refusal(name):
        result = run("check", f"--against={name}")
        assert result.status == 2
        return result.err

    assert "not in a git repository" in refusal("HEAD")
    evolve(project(), project(a=STRING))
    assert "neither a folder nor a revision" in refusal("--output=x")
    git("commit", "-qam", "After")
    git("clone", "-q", "--depth=1", folder.as_uri(), str(folder.parent / "clone"))
    monkeypatch.chdir(folder.parent / "clone")
    assert "shallow clone" in refusal("HEAD~1")
    monkeypatch.setenv("PATH", "")
    assert "git was not found" in refusal("HEAD")

"""`check` and `diff` against a sandbox."""

import pytest

from tests.support import INTEGER, STRING, acme, data_type, field_group, identity, schema, write

DEV = ("--sandbox", "dev")


@pytest.mark.parametrize(("use", "severity"), [("", "warning"), ("dataset", "error"), ("profile", "error")])
def test_a_break_is_an_error_where_data_rests_on_the_schema(use, severity, platform, folder, findings):
    platform.datasets = ["other"] * 120 + [acme("schemas", "Members")] * (use == "dataset")
    platform.bodies[2]["meta:immutableTags"] = ["union"] * (use == "profile")
    write(folder, {"g.json": field_group("Loyalty", mail=STRING)})
    assert findings(*DEV) == [("g.json", "breaking-removed-field", severity)]


def test_datasets_that_may_not_be_read_are_said_to(platform, folder, findings):
    platform.datasets = None
    write(folder, {"g.json": field_group("Loyalty", mail=STRING)})
    assert [found[1:] for found in findings(*DEV)] == [
        ("breaking-removed-field", "error"),
        ("incomplete-comparison", "warning"),
    ]


def test_titles_and_paths_are_checked_against_what_was_not_pulled(platform, folder, findings, run):
    write(folder, {"t.json": data_type("Visitors", a=STRING), "g.json": field_group("Mine", visits=STRING)})
    assert findings() == []
    assert findings(*DEV) == [("g.json", "type-conflict", "warning"), ("t.json", "duplicate-title", "warning")]
    assert 'a schema in the sandbox "dev" has this title too' in run("check", *DEV).out


def test_the_sandbox_completes_the_project(platform, folder, findings):
    second = identity("Members", "/_acme/none", **{"xdm:isPrimary": False})
    write(folder, {"s.json": schema("Mine", "Shop"), "d.json": second})
    assert findings(*DEV) == [("d.json", "descriptor", "error")]


def test_files_of_another_sandbox_pair_by_title(platform, folder, findings, run):
    group = field_group("g2", mail=STRING, points=INTEGER) | {"title": "Loyalty"}
    files = {
        "g.json": group,
        "s.json": schema("s2", "g2") | {"title": "Members"},
        "d.json": identity("s2", "/_acme/mail"),
    }
    write(folder, files)
    assert (findings(*DEV), run("diff", *DEV, "--format", "json").json) == ([], [])
    write(folder, {"d.json": identity("s2", "/_acme/mail", **{"xdm:namespace": "Phone"})})
    assert findings(*DEV) == [("d.json", "breaking-identity", "warning")]
    assert [(each["change"], each["breaking"]) for each in run("diff", *DEV, "--format", "json").json] == [
        ("changed", True)
    ]


def test_an_empty_folder_is_not_called_equal(platform, run):
    assert "Not everything could be compared" in run("diff", *DEV).err

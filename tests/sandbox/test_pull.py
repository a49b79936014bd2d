import json
import os
import subprocess
import sys

import pytest

from tests.sandbox.standin import SECRET, large_tenant
from tests.support import STRING, data_type, field_group, write


def snapshot(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in folder.rglob("*")
        if p.is_file() and p.suffix != ".tmp"
    }


def test_a_large_sandbox_comes_whole_despite_a_429_and_an_expired_token(platform, pull, run, folder):
    platform.bodies = large_tenant()
    platform.surprises = {3: (429, {"error_code": "429050"}, {"Retry-After": 0}), 8: "expire"}
    assert pull().status == 0
    assert (len(list(folder.rglob("*.json"))), len(list(folder.glob("descriptors/*"))), platform.tokens) == (
        1700,
        1000,
        2,
    )
    checked, compared = run("check", "--sandbox", "dev", "--strict"), run("diff", "--sandbox", "dev")
    assert (checked.status, checked.out, compared.status, compared.out, compared.err) == (
        0,
        "",
        0,
        "",
        "No differences.\n",
    )
    assert {seen for seen in platform.seen if seen[0] != "GET"} == {("POST", "/ims/token/v3")}


def test_pulling_again_changes_nothing(platform, pull, folder):
    pull("one")
    platform.seen.append(None)  # The stand-in now orders its keys the other way round.
    before = snapshot(folder / "one")
    assert "nothing to write" in pull("one").err
    pull("two")
    assert before == snapshot(folder / "one") == snapshot(folder / "two")
    assert not any(
        word in data for data in before.values() for word in (b"imsOrg", b"eTag", SECRET.encode(), b"token-")
    )


def test_any_title_gets_a_safe_file_of_its_own(platform, pull, folder):
    titles = ["../x", "CON", "Card", "card", "a/b\\c:d.example.1", "", "会員", "é" * 300]
    platform.bodies = [data_type(f"t{n}", a=STRING) | {"title": title} for n, title in enumerate(titles)]
    platform.bodies[5]["title"] = "..."
    pull()
    names = {"x", "con-resource", "card", "card-2", "a-b-c-d-example-1", "untitled", "会員", "é" * 60}
    assert set(snapshot(folder)) == {f"data-types/{name}.json" for name in names} | {"xdm-lsp.toml", "xdm-lsp.lock"}


def test_local_edits_are_kept_and_moved_files_followed(platform, pull, folder):
    pull()
    edited, moved = folder / "field-groups/loyalty.json", (folder / "field-groups/shop.json").rename(folder / "s.json")
    edited.write_text(text := edited.read_text().replace("points", "stars"))
    moved.write_bytes(moved.read_bytes().replace(b"\n", b"\r\n"))
    assert (pull().status, edited.read_text()) == (0, text)
    platform.bodies[:2] = [field_group("Loyalty", mail=STRING), field_group("Shop", town=STRING)]
    assert (pull().status, edited.read_text(), "town" in moved.read_text()) == (1, text, True)
    assert (pull("--force").status, "stars" in edited.read_text()) == (0, False)


def test_files_are_deleted_only_when_told_and_unedited(platform, pull, folder):
    pull()
    del platform.bodies[1:4]
    write(
        folder,
        {"own.json": data_type("own"), "schemas/members.json": (folder / "schemas/members.json").read_bytes() + b","},
    )
    before = set(snapshot(folder))
    assert (pull().err.count("--prune deletes it"), set(snapshot(folder))) == (3, before)
    pull("--prune")
    assert before - set(snapshot(folder)) == {"field-groups/shop.json", "schemas/visitors.json"}


def test_the_first_lock_format_is_read(platform, pull, folder):
    platform.bodies = [data_type("t", b=STRING)]
    old = {"$id": platform.bodies[0]["$id"], "title": "t"}
    lock = {"format": 1, "sandbox": "dev", "resources": {old["$id"]: "ca71946ffb6a77c7d6f557beafe50f4c"}}
    write(folder, {"t.json": old, "xdm-lsp.lock": lock})
    assert "1 file updated" in pull().err


KILLED = """
import os, sys
from xdm_lsp.cli.main import main
left = int(sys.argv[1])
def hook(event, arguments):
    global left
    if event in ("os.rename", "os.remove") or (event == "open" and str(arguments[0]).endswith(".tmp")):
        left -= 1
        if left < 0:
            os._exit(9)
sys.addaudithook(hook)
main(["pull", "--sandbox", "dev", "--prune"])
"""


@pytest.mark.parametrize("steps", range(12))
def test_being_killed_at_any_step_of_writing_loses_nothing(steps, platform, pull, folder):
    pull()
    edited = folder / "schemas/members.json"
    edited.write_text(edited.read_text().replace('"title"', '"description": "mine", "title"'))
    before = snapshot(folder)
    platform.bodies[0], platform.bodies[3] = field_group("Loyalty", mail=STRING), data_type("New")
    assert subprocess.run([sys.executable, "-c", KILLED, str(steps)], check=False).returncode == 9
    killed = snapshot(folder)
    assert pull("--prune").status == 0
    after = snapshot(folder)
    assert all(data in (before.get(name), after.get(name)) for name, data in killed.items() if name.endswith(".json"))
    assert (set(after) ^ set(before), b"mine" in after["schemas/members.json"]) == (
        {"data-types/new.json", "schemas/visitors.json"},
        True,
    )


BUSY = (503, "<html>", {"Retry-After": 0})


@pytest.mark.parametrize(
    ("variables", "surprises", "message"),
    [
        ({"AEP_CLIENT_SECRET": "mistyped"}, {}, "check the client id, secret and scopes"),
        ({"AEP_CLIENT_SECRET": ""}, {}, "set AEP_CLIENT_SECRET"),
        ({"AEP_CLIENT_SECRET": "", "AEP_ACCESS_TOKEN": "mistyped"}, {}, "get a new one"),
        ({"AEP_ACCESS_TOKEN": "mistyped\nmore"}, {}, "line break"),
        ({"AEP_CLIENT_ID": "other"}, {}, "client id was refused"),
        ({"AEP_ORG_ID": "other"}, {}, "organisation id was refused"),
        ({"AEP_BASE_URL": "http://gateway.invalid"}, {}, "only for loopback"),
        ({}, {4: (403, {"title": "Forbidden"})}, "View Schemas"),
        ({}, {1: (404, {"title": "No"})}, 'sandbox "dev" was not found'),
        ({}, {5: (200, "<html>Sign in</html>")}, "a page instead of JSON"),
        ({}, {2: (200, {"hello": 1})}, "not the registry's list"),
        ({}, {0: (307, "", {"Location": "/elsewhere"})}, "sent us elsewhere"),
        ({}, {2: (429, {}, {"Retry-After": 3600})}, "wait for 3600 seconds"),
        ({}, dict.fromkeys(range(2, 7), BUSY), "in 5 tries"),
    ],
)
def test_a_failure_is_one_message_and_writes_nothing(
    variables, surprises, message, platform, pull, folder, monkeypatch
):
    monkeypatch.setattr("time.sleep", lambda _: None)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    platform.surprises = surprises
    result = pull()
    assert (result.status, result.err.count("\n"), os.listdir(folder)) == (2, 1, ["xdm-lsp.toml"])
    assert (message in result.err, "mistyped" in result.err, ("POST", "/elsewhere") in platform.seen) == (
        True,
        False,
        False,
    )


def test_retry_after_is_honoured(platform, pull, monkeypatch):
    monkeypatch.setattr("time.sleep", (waits := []).append)
    platform.surprises = {1: (429, {}, {"Retry-After": 7}), 3: (429, {}, {"Retry-After": "soon"})}
    assert (pull().status, waits) == (0, [7])


def test_a_cursor_that_repeats(platform, pull):
    platform.repeats_cursor = True
    assert "round in circles" in pull().err


OAUTH = {"client_id": "client", "client_secrets": [SECRET], "scopes": ["openid", "session"]}
POSTMAN = {
    "API_KEY": "client",
    "CLIENT_SECRET": SECRET,
    "IMS_ORG": "org@AdobeOrg",
    "IMS": "ims.invalid",
    "ACCESS_TOKEN": "",
}


@pytest.mark.parametrize(
    "content",
    [
        {"org_id": "org@AdobeOrg", "api_key": "client", "secret": SECRET, "scopes": "openid", "sandbox-name": "prod"},
        {key.upper(): value for key, value in OAUTH.items()} | {"ORG_ID": "org@AdobeOrg"},
        {
            "project": {
                "org": {"ims_org_id": "org@AdobeOrg"},
                "workspace": {"details": {"credentials": [{"oauth_server_to_server": OAUTH}]}},
            }
        },
        {"values": [{"key": key, "value": value} for key, value in POSTMAN.items()]},
    ],
)
def test_the_credential_files_that_people_have(content, pull, folder, monkeypatch):
    monkeypatch.setenv("AEP_CLIENT_SECRET", "of another organisation")
    (path := folder.parent / "credentials.json").write_text(json.dumps(content), "utf-8-sig")
    assert pull("--credentials", path).status == 0


def test_a_new_folder_becomes_a_project(pull, folder, run):
    pull(new := folder.parent / "new")
    assert len(run("bundle", new / "schemas/members.json").json) == 2


def test_a_file_in_a_merge_conflict_is_not_written_again(pull, folder):
    pull()
    text = (path := folder / "schemas/members.json").read_text()
    path.write_text(f"{'<' * 7} HEAD\n{text}{'=' * 7}\n{text}{'>' * 7} other\n")
    assert "nothing to write" in pull().err

"""What is compared when git, or the project, is not in its plainest state."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import INTEGER, STRING, commit_all, data_type, field_group, git, identity, obj, ref, schema, write

TWO, ONE = data_type("t", a=STRING, b=STRING), data_type("t", a=STRING)
REMOVED = ("breaking-removed-field", "error")
INCOMPLETE = ("incomplete-comparison", "warning")


@pytest.fixture
def against(findings):
    return lambda name="HEAD": [found[1:] for found in findings("--against", name)]


@pytest.mark.parametrize("target", ["{{common}}", "https://ns.adobe.com/xdm/common/address"])
def test_what_can_be_known_despite_a_gap(target, folder, run, against):
    write(folder, {"t.json": TWO | {"allOf": [ref(target)]}})
    commit_all()
    assert against() == []
    write(folder, {"t.json": ONE | {"allOf": [ref(target)]}})
    assert against() == [REMOVED, INCOMPLETE]
    write(folder, {"t.json": TWO | {"allOf": [ref(target)], "description": "More"}})
    assert [run("check", "--against", "HEAD", *strict).status for strict in ([], ["--strict"])] == [0, 1]


def test_a_field_may_have_moved_into_what_is_unknown(folder, against):
    write(folder, {"t.json": TWO})
    commit_all()
    write(folder, {"t.json": ONE | {"allOf": [ref("{{common}}")]}})
    assert against() == [INCOMPLETE]


@pytest.mark.parametrize("groups", [("g", "h"), ("h", "g")])
@pytest.mark.parametrize(("added", "breaks"), [(STRING | {"maxLength": 3}, True), (STRING | {"maxLength": 30}, False)])
def test_one_field_group_narrows_anothers_path(groups, added, breaks, folder, findings):
    files = {"g.json": field_group("g", a=STRING | {"maxLength": 9}), "h.json": field_group("h", b=STRING)}
    write(folder, files | {"s.json": schema("s", *groups), "t.json": schema("t", "g")})
    commit_all()
    write(folder, {"h.json": field_group("h", b=STRING, a=added), "t.json": schema("t", *groups)})
    found = [path for path, code, _ in findings("--against", "HEAD") if code == "breaking-constraint"]
    assert found == ["h.json", "t.json"] * breaks


@pytest.mark.parametrize(("old", "new", "breaks"), [(0.1, 0.01, False), (0.3, 0.1, False), (0.01, 0.1, True)])
def test_a_finer_step_is_allowed(old, new, breaks, folder, against):
    write(folder, {"t.json": data_type("t", a={"type": "number", "multipleOf": old})})
    commit_all()
    write(folder, {"t.json": data_type("t", a={"type": "number", "multipleOf": new})})
    assert against() == [("breaking-constraint", "error")] * breaks


def test_a_placeholder_that_is_tied_to_nothing_identifies_nothing(folder, against):
    def untied(path):
        return identity("s", path) | {"xdm:sourceSchema": "{SCHEMA_ID}"}

    write(folder, {"a.json": untied("/a"), "t.xdm.json": {"$id": "{ID}", "title": "T"} | obj(a=STRING)})
    commit_all()
    write(folder, {"b.json": untied("/b"), "u.xdm.json": {"$id": "{ID}", "title": "U"} | obj(a=INTEGER)})
    assert against() == []


def test_a_name_that_is_both_a_branch_and_a_folder(folder, run, against):
    write(folder, {"t.json": TWO})
    commit_all()
    git("branch", "prod")
    write(folder, {"prod/t.json": ONE, "t.json": ONE, ".gitignore": "prod"})
    result = run("check", "--against", "prod")
    assert (result.status, "./prod" in result.err, "refs/heads/prod" in result.err) == (2, True, True)
    assert (against("./prod"), against("refs/heads/prod")) == ([], [REMOVED])


def test_a_first_commit_and_a_renamed_project_folder(folder, against, monkeypatch):
    write(folder, {"old/xdm-lsp.toml": "", "old/t.json": TWO})
    git("init", "-q")
    monkeypatch.chdir(folder / "old")
    assert against() == [INCOMPLETE]
    monkeypatch.chdir(folder)
    commit_all()
    monkeypatch.chdir((folder / "old").rename(folder / "new"))
    assert against() == [INCOMPLETE]


def add_submodule(folder, monkeypatch, files):
    monkeypatch.chdir(write(folder.parent / "inner", files))
    commit_all()
    git("branch", "-m", "trunk")
    monkeypatch.chdir(folder)
    git("init", "-q", "-b", "main")
    git("submodule", "add", "-q", str(folder.parent / "inner"), "sub")
    commit_all()


def test_schemas_in_a_submodule(folder, against, monkeypatch):
    add_submodule(folder, monkeypatch, {"t.json": TWO, "u.json": data_type("u")})
    write(folder, {"sub/t.json": ONE})
    (folder / "sub" / "u.json").unlink()
    assert against("main") == [REMOVED, ("breaking-removed-resource", "error")]


def test_an_unrelated_submodule_and_clone_without_the_branch(folder, against, monkeypatch):
    write(folder, {"t.json": TWO})
    add_submodule(folder, monkeypatch, {"package.json": {}})
    git("clone", "-q", str(folder.parent / "inner"), "clone")
    assert against("main") == []


def test_a_linked_folder(folder, against, monkeypatch):
    write(folder, {"project/xdm-lsp.toml": "", "shared/t.json": TWO})
    (folder / "project" / "inside").symlink_to("../shared")
    commit_all()
    write(folder, {"shared/t.json": ONE})
    (folder / "project" / "outside").symlink_to(write(folder.parent / "elsewhere", {"u.json": data_type("u")}))
    monkeypatch.chdir(folder / "project")
    assert against() == [REMOVED, INCOMPLETE]


def test_a_sparse_checkout(folder, run, against):
    write(folder, {"in/t.json": TWO, "out/u.json": data_type("u")})
    commit_all()
    git("sparse-checkout", "set", "in")
    assert against() == [INCOMPLETE]
    assert "sparse checkout" in run("check", "--against", "HEAD").out


def test_a_clone_without_blobs(folder, run, against, monkeypatch):
    for files in ({"t.json": TWO, "package.json": "1"}, {"t.json": ONE}, {"package.json": "2"}):
        write(folder, files)
        commit_all()
    git("config", "uploadpack.allowFilter", "true")
    git("clone", "-q", "--filter=blob:none", folder.as_uri(), str(folder.parent / "clone"))
    monkeypatch.chdir(folder.parent / "clone")
    assert against("HEAD~1") == []
    assert run("check", "--against", "HEAD~2").err.startswith("error: this partial clone lacks the baseline's t.json")


def test_files_are_ignored_as_git_does(folder, findings, monkeypatch):
    bad = {"xdm:a": {"type": "long"}}
    write(folder, {"built/tracked.json": bad})
    commit_all()
    write(folder, {".gitignore": "built/", "built/untracked.json": bad, ".git/info/exclude": "mine.json"})
    assert [path for path, *_ in findings()] == ["built/tracked.json"]
    git("worktree", "add", "-q", str(folder.parent / "linked"))
    monkeypatch.chdir(write(folder.parent / "linked", {"mine.json": bad}))
    assert [path for path, *_ in findings()] == ["built/tracked.json"]


def test_the_real_pre_commit(folder, monkeypatch):
    pytest.importorskip("pre_commit")
    hooks = write(folder.parent / "hooks", {"README": ""})
    shutil.copy(Path(__file__).parents[2] / ".pre-commit-hooks.yaml", hooks)
    monkeypatch.chdir(hooks)
    commit_all()
    # The xdm-lsp under test stands in for the one that pre-commit would install.
    hook = {"id": "xdm-lsp", "language": "system", "args": ["--against", "HEAD"]}
    config = {"repos": [{"repo": str(hooks), "rev": git("rev-parse", "HEAD").strip(), "hooks": [hook]}]}
    monkeypatch.chdir(write(folder, {".pre-commit-config.yaml": config, "t.json": TWO}))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(folder.parent / "cache"))
    git("init", "-q")
    subprocess.run([sys.executable, "-m", "pre_commit", "install"], check=True, capture_output=True)
    commit_all()
    git("rm", "-q", "t.json")
    with pytest.raises(subprocess.CalledProcessError) as failure:
        git("commit", "-m", "Delete")
    assert "breaking-removed-resource" in failure.value.stderr

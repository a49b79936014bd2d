import csv
import json
import os
import pty
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import CONTACT, LIBRARY, STRING, field_group, obj, schema, text_of, write
from xdm_lsp.limits import MAX_FILE_BYTES

COMMAND = [sys.executable, "-m", "xdm_lsp"]
BAD = {"xdm:größe😀": {"title": "é😀", "type": "long"}}
FIXABLE = '{\n  "xdm:a": {"title": "é", "type": "String"}\n}\n'


def spawn(*arguments, **options):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, timeout=60, **options)


def test_json_output(folder, run):
    write(folder, {"a.json": '{"xdm:a": {"title": "😀", "type": "long"}}'})
    result = run("check", "a.json", "--format", "json")
    assert (result.status, result.json[0]["severity"]) == (1, "hint")
    assert result.json[1] | {"message": ""} == {
        "path": "a.json",
        "line": 1,
        "column": 34,
        "end_line": 1,
        "end_column": 40,
        "pointer": "/xdm:a/type",
        "code": "unknown-type",
        "severity": "error",
        "message": "",
        "fixable": True,
    }


def test_exit_codes(folder, run):
    write(folder, {"warn.json": obj(a=STRING | {"format": "datetime"}), "package.json": {"name": "x"}})
    assert [
        run("check", *a).status for a in ([], ["warn.json"], ["warn.json", "--strict"], ["none.json"], ["package.json"])
    ] == [0, 0, 1, 2, 0]


def test_an_empty_file_that_is_named_is_an_error(folder, findings):
    write(folder, {"a.json": ""})
    assert (findings(), findings("a.json")) == ([], [("a.json", "json-syntax", "error")])


def test_the_excerpt_points_at_the_value_and_hints_are_left_out(folder, run):
    write(folder, {"a.json": '{"xdm:a": {"title": "😀", "type": "long"}}'})
    _, excerpt, carets, fix, _ = run("check").out.splitlines()
    assert carets.index("^" * 6) == excerpt.index('"long"') + 1
    assert "fix: Write" in fix
    assert "standard-notation" in run("check", "--hints").out


def test_colour_on_a_terminal_and_help_without_a_command(folder):
    write(folder, {"a.json": BAD})
    for arguments, expected in ((["check"], b"\x1b[1;31merror"), ([], b"usage:")):
        ours, theirs = pty.openpty()
        subprocess.run(
            [*COMMAND, *arguments], stdin=theirs, stdout=theirs, timeout=60, env=os.environ | {"TERM": "xterm"}
        )
        assert expected in os.read(ours, 9999)


def test_users_text_stays_text_in_every_format(folder, run):
    write(folder, {"a,b:%\n.json": '{"xdm:a": {"title": "\x1b[2J", "type": "x%0A\\n::error::"}}'})
    assert "\x1b" not in run("check").out
    lines = run("check", "--format", "github").out.splitlines()
    assert [line.split(",")[0] for line in lines] == ["::error file=a%2Cb%3A%25%0A.json"] * 2
    assert "x%250A" in lines[1]
    (result, _) = run("check", "--format", "sarif").json["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"] == {"uri": "a%2Cb%3A%25%0A.json"}


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_rewrite_keeps_encoding_line_ends_mode_and_links(codec, newline, folder, run):
    path = write(folder, {"my schémas/a.json": FIXABLE.replace("\n", newline).encode(codec)}) / "my schémas" / "a.json"
    path.chmod(0o640)
    (folder / "link.json").symlink_to(path)
    assert run("check", "link.json", "--fix").status == 0
    assert path.read_bytes() == FIXABLE.replace("String", "string").replace("\n", newline).encode(codec)
    assert run("convert", "link.json", "--write").status == 0
    assert path.read_bytes().startswith(f'{{{newline}  "a": {{"title": "é"'.encode(codec))
    assert (path.stat().st_mode & 0o777, (folder / "link.json").is_symlink()) == (0o640, True)


def test_a_legacy_code_page_is_refused_and_left_alone(folder, run, findings):
    data = FIXABLE.encode("cp1252")
    write(folder, {"a.json": data, "other.json": '{"é": 1}'.encode("cp1252")})
    assert findings("--fix") == [("a.json", "file-encoding", "error")]
    assert "Windows-1252" in run("convert", "a.json", "--write").err
    assert (folder / "a.json").read_bytes() == data


def test_diff_writes_nothing(folder, run):
    write(folder, {"a.json": FIXABLE})
    result = run("check", "--diff")
    assert (result.status, '+  "xdm:a": {"title": "é", "type": "string"}' in result.out) == (1, True)
    assert (folder / "a.json").read_text("utf-8") == FIXABLE


def test_standard_input(folder):
    write(folder, {"s.xdm.json": obj(a=STRING)})
    assert spawn("check", "-", "--fix", input=FIXABLE.encode()).stdout.decode() == FIXABLE.replace("String", "string")
    assert list(json.loads(spawn("convert", "-", input=FIXABLE.encode()).stdout)) == ["a"]
    assert spawn("check", "-", "--schema", "s.xdm.json", input=b'{"a": ""}\n{"a": 1}\n').stdout.startswith(b"-:2:7:")


def test_convert_a_folder(folder, run):
    write(
        folder,
        {"in/sub/a.json": {"xdm:a": STRING}, "in/clash.json": {"xdm:a": STRING, "a": STRING}, "in/package.json": {}},
    )
    assert run("convert", "in").status == 2
    result = run("convert", "in", "--out", "out")
    assert (result.status, "clash.json was not converted" in result.err) == (1, True)
    assert [path.relative_to(folder).as_posix() for path in folder.glob("out/**/*.json")] == ["out/sub/a.json"]


def test_fields(folder, run):
    write(
        folder,
        LIBRARY
        | {
            "g.json": field_group("g", required=["a"], a=STRING | {"title": "=1+1"}),
            "s.json": schema("s", "g", CONTACT),
        },
    )
    rows = {row["path"]: row for row in run("fields", "s.json", "--format", "json", "--target", "dotnet").json}
    assert list(rows) == [
        "_id",
        "_repo",
        "_repo.made",
        "_acme",
        "_acme.a",
        "phone",
        "phone.digits",
        "aliases",
        "aliases{}[].digits",
    ]
    assert [rows["_acme.a"][key] for key in ("xdm_type", "required", "source", "mapped_type")] == [
        "string",
        True,
        "g",
        "System.String",
    ]
    assert rows["aliases"]["mapped_type"] is None
    assert list(csv.DictReader(run("fields", "s.json", "--format", "csv").out.splitlines()))[4]["title"] == "'=1+1"
    assert "└─ aliases  map<array<object>>\n   └─ digits" in run("fields", "s.json").out


def test_fields_says_when_it_is_incomplete(folder, run):
    write(folder, {"s.json": schema("s")})
    assert "library install" in run("fields", "s.json").err
    assert run("export", "s.json", "--to", "spark").status == 2


def test_explain(run):
    assert "Good:" in run("explain", "unknown-type").out
    assert "tenant-namespace" in run("explain").out
    assert '"unknown-type"' in run("explain", "unknown-typ").err


def test_check_loads_neither_the_protocol_nor_jsonschema(folder):
    write(folder, {"a.json": {"xdm:a": STRING | {"default": "a"}}})
    imports = spawn("check", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr.decode()
    assert [name for name in ("xdm_lsp.rules", "pygls", "lsprotocol", "jsonschema") if name in imports] == [
        "xdm_lsp.rules"
    ]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (lambda: '{"title": "' + "x" * MAX_FILE_BYTES + '"}', "limit-exceeded"),
        (lambda: '{"items": ' * 500_000, "limit-exceeded"),
        (lambda: '{"a": {"type": "integer", "maximum": ' + "9" * 1_000_000 + "}}", "integer-range"),
        (
            lambda: text_of({"a": STRING | {"pattern": "^(a|a)*(a|aa)*\\1$", "default": "a" * 99 + "!"}}),
            "limit-exceeded",
        ),
        (lambda: text_of({"a": STRING | {"pattern": "((a{9999}){9999}){9999}", "default": "a"}}), "limit-exceeded"),
        (lambda: text_of({"a": STRING | {"pattern": "a" * 10_001}}), "limit-exceeded"),
    ],
)
def test_past_the_limits_under_a_cap_on_memory_and_time(text, code, folder):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    write(folder, {"a.xdm.json": text()})
    assert [f["code"] for f in json.loads(spawn("check", "--format", "json", preexec_fn=cap).stdout)] == [code]


def test_a_closed_pipe_and_an_interrupt_leave_no_traceback(folder):
    write(folder, {"a.json": {f"xdm:a{n}": {"type": "long"} for n in range(3000)}})
    for end, status in (
        (lambda process: process.stdout.close(), 141),
        (lambda process: process.send_signal(signal.SIGINT), 130),
    ):
        with subprocess.Popen(
            [*COMMAND, "check"],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            process.stdout.readline()
            end(process)
            if not process.stdout.closed:
                process.stdout.read()
            assert (process.stderr.read(), process.wait()) == (b"", status)


def test_an_interrupted_write_leaves_the_old_file(folder, run, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    write(folder, {"a.json": FIXABLE})
    monkeypatch.setattr(os, "fsync", interrupt)
    assert run("check", "--fix").status == 130
    assert {path.name: path.read_text("utf-8") for path in folder.iterdir()} == {"a.json": FIXABLE, "xdm-lsp.toml": ""}


def test_the_examples_have_the_mistakes_that_their_readme_lists(findings):
    examples = Path(__file__).parents[2] / "examples"
    listed = {
        line.split("`")[3]
        for line in (examples / "README.md").read_text("utf-8").splitlines()
        if line.startswith("| `")
    }
    assert {code for _, code, _ in findings(examples)} - {"unresolved-ref"} == listed

"""Real Neovim, set up by the README's snippet and nothing else."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import CONTACT, LIBRARY, STRING, acme, data_type, field_group, obj, ref, schema, write

HERE = Path(__file__).parent
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def lua_of(page):
    return re.search(r"```lua\n(.*?)```", (HERE.parents[1] / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.fixture
def neovim(folder, tmp_path):
    program = shutil.which("nvim", path=PATH)
    if program is None:
        pytest.skip("nvim is not installed")
    write(tmp_path, {"init.lua": lua_of("README.md"), "commands.lua": lua_of("docs/neovim.md")})
    environment = {
        "PATH": PATH,
        "XDM_LSP_LIBRARY": str(write(tmp_path / "library", LIBRARY)),
        "XDG_STATE_HOME": str(tmp_path),
        "SCRATCH": str(tmp_path),
    }

    def play(script, *arguments):
        command = [program, "--clean", "--headless", "-n", "-l", HERE / script, *arguments]
        result = subprocess.run(
            command, env=os.environ | environment, capture_output=True, text=True, timeout=300, stdin=subprocess.DEVNULL
        )
        assert (result.returncode, "scenario passed" in result.stderr) == (0, True), result.stderr

    return play


@pytest.mark.parametrize("scenario", ["one_file", "project", "commands", "asking"])
def test_neovim(scenario, neovim, folder):
    files = {
        "one.json": '{\n  "xdm:size": {"title": "Größe 😀", "type": "long"},\n'
        '  "xdm:seen": {"type": "string", "format": ""}\n}\n',
        "s.json": schema("s", CONTACT),
        "t.json": data_type("t", b=STRING, inner=obj(x=STRING)),
        "g.json": field_group("g", a=ref(acme("datatypes", "t") + "#/properties/b")),
    }
    write(folder, files)
    neovim("neovim.lua", scenario)


def test_from_an_empty_folder_to_a_schema_by_keys_alone(neovim, folder, tmp_path, run, monkeypatch):
    neovim("typing.lua")
    monkeypatch.setenv("XDM_LSP_LIBRARY", str(tmp_path / "library"))
    assert run("check", "--format", "json").json == []
    fields = {row["path"]: row for row in run("fields", "members.json", "--format", "json").json}
    own = {path.removeprefix("_acme."): row["xdm_type"] for path, row in fields.items() if path.startswith("_acme.")}
    assert own == {
        "email": "string",
        "tier": "string",
        "points": "long",
        "joined": "date-time",
        "tags": "map",
        "visits": "array",
        "visits[].shop": "string",
        "card": "object",
        "card.number": "string",
        "card.issued": "date-time",
    }
    assert (fields["_acme.email"]["identity"], "phone" in fields) == ("primary", True)
    assert '"gold": "Gold"' in (folder / "loyalty.json").read_text()

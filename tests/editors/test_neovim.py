"""Real Neovim, set up by the README's snippet and nothing else."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import CONTACT, LIBRARY, STRING, acme, data_type, field_group, ref, schema, write

HERE = Path(__file__).parent
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def lua_of(page):
    return re.search(r"```lua\n(.*?)```", (HERE.parents[1] / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.mark.parametrize("scenario", ["one_file", "project", "commands"])
def test_neovim(scenario, folder, tmp_path):
    neovim = shutil.which("nvim", path=PATH)
    if neovim is None:
        pytest.skip("nvim is not installed")
    files = {
        "one.json": '{\n  "xdm:size": {"title": "Größe 😀", "type": "long"},\n'
        '  "xdm:seen": {"type": "string", "format": ""}\n}\n',
        "s.json": schema("s", CONTACT),
        "t.json": data_type("t", b=STRING),
        "g.json": field_group("g", a=ref(acme("datatypes", "t") + "#/properties/b")),
    }
    write(folder, files)
    write(tmp_path, {"init.lua": lua_of("README.md"), "commands.lua": lua_of("docs/neovim.md")})
    environment = {
        "PATH": PATH,
        "XDM_LSP_LIBRARY": str(write(tmp_path / "library", LIBRARY)),
        "XDG_STATE_HOME": str(tmp_path),
        "SCRATCH": str(tmp_path),
    }
    command = [neovim, "--clean", "--headless", "-n", "-l", HERE / "neovim.lua", scenario]
    result = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=120, stdin=subprocess.DEVNULL
    )
    assert (result.returncode, "scenario passed" in result.stderr) == (0, True), result.stderr

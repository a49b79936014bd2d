"""The installed command, run outside the checkout. CI points XDM_LSP_COMMAND at other installations in turn."""

import os
import subprocess
import sys
from pathlib import Path

from benchmarks.client import PULL, Client
from tests.support import STRING, obj, text_of, write

COMMAND = os.environ.get("XDM_LSP_COMMAND") or str(Path(sys.executable).with_name("xdm-lsp"))
# Takes the dependencies that are imported only on demand: jsonschema, regex and pathspec.
BAD = text_of({"xdm:a": obj(b=STRING | {"pattern": "^a$"}) | {"default": {"b": "z"}}})


def test_check(folder):
    write(folder, {"a.json": BAD, ".gitignore": "built/"})
    result = subprocess.run([COMMAND, "check"], capture_output=True, text=True)
    assert (result.returncode, "does not match the pattern" in result.stdout) == (1, True)


def test_from_a_sheet_to_a_workbook_and_a_site(folder):
    """Takes openpyxl, Jinja, graphlay, a code page, and the templates and scripts in our package."""
    write(folder, {"club.csv": "Field Path,Data Type,Title\ncard,string,会员卡号\n".encode("gbk")})
    for command in (
        "import club.csv --out first --tenant acme --encoding gbk",
        "fields first/schemas/club.json --out club.xlsx",
        "import club.xlsx --out second --tenant acme --title Guests",
        "docs second --out site",
    ):
        subprocess.run([COMMAND, *command.split()], check=True)
    page = (folder / "site/resources/guests.html").read_text("utf-8")
    assert "会员卡号" in page and "<svg" in page


def test_server(folder):
    with Client([COMMAND]) as client:
        client.initialize(folder, PULL)
        client.open("untitled:1", BAD)
        assert [d["code"] for d in client.diagnostics("untitled:1")] == ["standard-notation", "invalid-default"]

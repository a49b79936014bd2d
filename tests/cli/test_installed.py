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


def test_server(folder):
    with Client([COMMAND]) as client:
        client.initialize(folder, PULL)
        client.open("untitled:1", BAD)
        assert [d["code"] for d in client.diagnostics("untitled:1")] == ["standard-notation", "invalid-default"]

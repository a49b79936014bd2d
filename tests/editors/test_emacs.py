"""Real Emacs with Eglot, set up by the snippet in docs/other-editors.md and nothing else."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import write

HERE = Path(__file__).parent
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
# The characters before "long" have other widths in UTF-8, UTF-16 and Emacs.
FIELDS = """{
  "xdm:size": {"title": "Größe 😀", "type": "long"},
  "xdm:seen": {"type": "string", "format": "date-time"}
}
"""


def emacs(*arguments):
    # Batch mode does not activate packages by itself, and Eglot is one in Emacs 28.
    return subprocess.run(
        [shutil.which("emacs", path=PATH), "--batch", "--funcall", "package-activate-all", *arguments],
        env=os.environ | {"PATH": PATH, "LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        stdin=subprocess.DEVNULL,
    )


@pytest.fixture
def play(folder, tmp_path):
    """Runs a scenario of emacs.el, and gives the file as it is afterwards."""
    if shutil.which("emacs", path=PATH) is None:
        pytest.skip("emacs is not installed")
    if emacs("--eval", '(kill-emacs (if (locate-library "eglot") 0 1))').returncode:
        pytest.skip("eglot is not installed")
    page = (HERE.parents[1] / "docs" / "other-editors.md").read_text("utf-8")
    write(tmp_path, {"init.el": re.search(r"```elisp\n(.*?)```", page, re.DOTALL)[1]})
    write(folder, {"one.json": FIELDS})

    def play(scenario):
        result = emacs("--load", tmp_path / "init.el", "--load", HERE / "emacs.el", "--funcall", f"xdm-{scenario}")
        assert result.returncode == 0, result.stderr
        return json.loads((folder / "one.json").read_text("utf-8"))

    return play


def test_diagnostic(play):
    play("diagnostic")


def test_completion(play):
    assert play("completion")["xdm:seen"] == {"type": "string", "meta:xdmType": "date-time", "format": "date-time"}


def test_quick_fix(play):
    size = play("quick-fix")["xdm:size"]
    assert size == {"title": "Größe 😀", "type": "integer", "minimum": 1 - 2**53, "maximum": 2**53 - 1}

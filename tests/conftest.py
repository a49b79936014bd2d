import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from xdm_lsp.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _isolated(tmp_path_factory):
    """No test sees the user's library or git settings, and any download is refused by a proxy on loopback."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("XDM_LSP_LIBRARY", "XDG_DATA_HOME", "XDG_CACHE_HOME", "FORCE_COLOR", "NO_COLOR"):
            patch.delenv(name, raising=False)
        patch.setenv("HOME", str(home))
        patch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
        patch.setenv("https_proxy", "http://127.0.0.1:9")
        patch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture(scope="session")
def corpus():
    if not os.environ.get("XDM_CORPUS"):
        pytest.skip("XDM_CORPUS is not set")
    return Path(os.environ["XDM_CORPUS"]).resolve()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty project, and the working folder."""
    root = tmp_path.resolve() / "project"
    root.mkdir()
    (root / "xdm-lsp.toml").write_text("")
    monkeypatch.chdir(root)
    return root


class Result:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capfd):
    def run(*arguments):
        capfd.readouterr()
        status = main([str(argument) for argument in arguments])
        return Result(status, *capfd.readouterr())

    return run


@pytest.fixture
def findings(run):
    """Runs `check`, and gives (path, code, severity) for each finding above a hint."""

    def findings(*arguments):
        found = run("check", *arguments, "--format", "json").json
        return [(f["path"], f["code"], f["severity"]) for f in found if f["severity"] != "hint"]

    return findings

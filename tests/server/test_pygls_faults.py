"""The faults of pygls that our server overrides. Each test passes on ours, and fails on a plain LanguageServer.

Once a later pygls passes one, its override can go.
"""

import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from benchmarks.client import Client, change

PLAIN_FAILS = pytest.mark.xfail(reason="a fault of pygls", strict=version("pygls") == "3.0.0")
START = {"line": 0, "character": 0}
URI = "untitled:1"


@pytest.fixture(params=["ours", pytest.param("plain", marks=PLAIN_FAILS)])
def fresh(request, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    command = [sys.executable, "-m", "tests.server.toy_server", request.param]
    with Client(command, log=subprocess.DEVNULL) as client:
        client.ask("toy/nothing", None)  # Once it is answered, the server has started.
        client.patience = 30 if request.param == "ours" else 1
        yield client


@pytest.fixture
def client(fresh):
    fresh.initialize(None, {})
    return fresh


def test_an_edit_after_a_line_separator(client):
    client.open(URI, "a\u2028b\nc")
    second_line = {"line": 1, "character": 0}
    assert client.request("toy/text", URI, change(URI, 1, second_line, second_line, "x")) == "a\u2028b\nxc"


def test_nothing_is_left_behind(client):
    client.open(URI, "")
    client.send(*(change(URI, version, START, START, "x") for version in range(20)))
    for _ in range(20):
        client.command("toy.greet", "you")
    assert client.request("toy/futures", None) < 10


def test_invalid_params_are_answered(client):
    assert client.ask("textDocument/diagnostic", {"textDocument": 1})["error"]["code"] == -32602


def test_an_invalid_answer_ends_the_wait(client):
    client.answers["workspace/applyEdit"] = lambda _: {"nonsense": 1}
    assert "error" in client.ask("toy/ask", None)


def test_a_request_before_initialize(fresh):
    assert fresh.ask("toy/events", None)["error"]["code"] == -32002


def test_a_request_after_shutdown(client):
    client.request("shutdown", None)
    assert client.ask("toy/events", None)["error"]["code"] == -32600


def test_an_odd_capability(fresh):
    assert fresh.initialize(None, {"textDocument": {"completion": {"completionItem": {"tagSupport": True}}}})


def test_pull_diagnostics_are_offered_only_to_a_client_that_pulls(fresh):
    """Neovim takes the offer even while it needs them pushed, and then shows each finding twice."""
    assert "diagnosticProvider" not in fresh.initialize(None, {})["capabilities"]


def test_action_options_need_literals(fresh):
    assert fresh.initialize(None, {})["capabilities"]["codeActionProvider"] is True


def test_a_command_with_an_optional_argument(client):
    assert client.command("toy.greet") == "world"


def test_a_result_that_cannot_be_sent(client):
    assert client.ask("toy/unsendable", None)["error"]["code"] == -32603


def test_a_failure_does_not_pop_up(client):
    client.notify("toy/fail", None)
    client.request("toy/events", None)
    assert [message for message in client.inbox if message.get("method") == "window/showMessage"] == []


def test_a_burst_is_handled_at_once(client):
    client.open(URI, "")
    burst = [change(URI, version, START, START, "x") for version in range(20)]
    assert client.request("toy/events", None, *burst)[:20] == ["edit"] * 20


def test_a_stray_print(client):
    assert client.request("toy/print", None) is None


def test_exit_does_not_wait_for_a_thread(client):
    client.request("toy/block", None)
    client.request("shutdown", None)
    client.notify("exit", None)
    assert client.process.wait(client.patience) == 0

"""Times xdm-lsp and VS Code's JSON server side by side, over stdio, and prints a table of ratios.

python -m benchmarks.compare CORPUS --peer PATH/TO/vscode-json-language-server
"""

import argparse
import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count, islice
from pathlib import Path

from jsonschema import Draft6Validator

import xdm_lsp
from benchmarks.client import PULL, XDM_LSP, Client, change, position

_CAPABILITIES = PULL | {"textDocument": {"diagnostic": {}, "completion": {"completionItem": {"snippetSupport": True}}}}
_EDITS_A_TURN, _WARM_UP_TURNS, _ROUNDS = 10, 3, 5


@contextmanager
def started(command: Sequence[str], root: Path) -> Iterator[Client]:
    with Client(command) as client:
        # With only `file` left to it, the peer asks us for the meta-schema instead of downloading it.
        client.answers["vscode/content"] = lambda _: json.dumps(Draft6Validator.META_SCHEMA)
        client.initialize(root, _CAPABILITIES, initializationOptions={"handledSchemaProtocols": ["file"]})
        yield client


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak_megabytes(client: Client) -> float:
    status = Path(f"/proc/{client.process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def _edits(client: Client, path: Path, text: str, complete: bool) -> Iterator[float]:
    """Each time from typing a character into a title in mid-file to the diagnostics, or to a completion."""
    uri, marker = path.as_uri(), '"title":'
    title = text.find(marker, len(text) // 2)
    title = title if title >= 0 else text.index(marker)
    at, key = position(text, text.index('"', title + len(marker)) + 1), position(text, title + 1)
    client.open(uri, text)
    for version in count(1):
        typed = change(uri, version, at, at, "x")
        start = time.perf_counter()
        if complete:
            answer = client.request("textDocument/completion", {"textDocument": {"uri": uri}, "position": key}, typed)
            assert answer["items"]
        else:
            client.diagnostics(uri, typed)
        yield time.perf_counter() - start


def edit_seconds(
    clients: Sequence[Client], path: Path, text: str, *, complete: bool = False, turns: int = 10
) -> list[float]:
    """The median for each client. They take turns, so that a slow moment of the machine hits them alike."""
    sources = [_edits(client, path, text, complete) for client in clients]
    times: list[list[float]] = [[] for _ in clients]
    for _ in range(_WARM_UP_TURNS + turns):
        for source, taken in zip(sources, times, strict=True):
            taken += islice(source, _EDITS_A_TURN)
    for client in clients:
        client.notify("textDocument/didClose", {"textDocument": {"uri": path.as_uri()}})
    return [statistics.median(taken[_WARM_UP_TURNS * _EDITS_A_TURN :]) for taken in times]


def _round(servers: Sequence[Sequence[str]], corpus: Path, root: Path) -> dict[str, list[float]]:
    def read(pattern: str) -> str:
        return next(corpus.rglob(pattern)).read_text("utf-8")

    small, large = read("telecom-subscription.schema.json"), read("analytics/experienceevent-all.schema.json")
    path, late = root / "edited.schema.json", len(large) * 3 // 4
    clients, starts = [], []
    with ExitStack() as stack:
        for command in servers:
            start = time.perf_counter()
            clients.append(client := stack.enter_context(started(command, root)))
            client.open(path.as_uri(), small.replace('"type": "string"', '"type": "text"', 1))
            assert any(found["severity"] <= 2 for found in client.diagnostics(path.as_uri())), "it is not validating"
            starts.append(time.perf_counter() - start)
            client.ask("workspace/symbol", {"query": ""})  # xdm-lsp answers this once its library is loaded.
        figures = {
            "Edit to diagnostics, 14 KB (ms)": edit_seconds(clients, path, small),
            "Edit to diagnostics, 532 KB (ms)": edit_seconds(clients, path, large),
            "Edit to completion, 532 KB (ms)": edit_seconds(clients, path, large, complete=True),
            "Peak memory after those (MB)": [peak_megabytes(client) / 1000 for client in clients],
            "Process start to first diagnostics (ms)": starts,
        }
        for name, text in {
            "532 KB with a comma missing": large[:late] + large[late:].replace('",', '"', 1),
            "532 KB with a brace missing": large[:late] + large[late:].replace("},", ",", 1),
            "532 KB minified": json.dumps(json.loads(large), separators=(",", ":")),
            "a schema of 8,000 fields": read("analytics-experienceevent.schema.json"),
        }.items():
            figures[f"Edit to diagnostics, {name} (ms)"] = edit_seconds(clients, path, text, turns=5)
    return figures


def _check_seconds(command: list[str], corpus: Path) -> float:
    files = [str(path) for path in sorted(corpus.rglob("*.schema.json"))]
    return seconds(lambda: subprocess.run([*command, *files], capture_output=True, check=False))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a checkout of adobe/xdm")
    parser.add_argument("--peer", required=True, help="the vscode-json-language-server script")
    parser.add_argument("--rounds", type=int, default=_ROUNDS)
    arguments = parser.parse_args()
    corpus = arguments.corpus.resolve()
    compileall.compile_dir(Path(xdm_lsp.__file__).parent, quiet=1)  # as an installer does, and did for the peers
    servers = (XDM_LSP, ("node", arguments.peer, "--stdio"))
    checkers = (
        [*XDM_LSP[:-1], "check"],
        [str(Path(sys.executable).with_name("check-jsonschema")), "--check-metaschema"],
    )
    samples: dict[str, list[list[float]]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_DATA_HOME"] = scratch
        os.environ.pop("XDM_LSP_LIBRARY", None)
        subprocess.run([*XDM_LSP[:-1], "library", "install", "--from", corpus], capture_output=True, check=True)
        (root := Path(scratch, "project")).mkdir()
        for _ in range(arguments.rounds):
            figures = _round(servers, corpus, root)
            figures["`check` of the 819 schemas (ms)"] = [_check_seconds(checker, corpus) for checker in checkers]
            for name, pair in figures.items():
                samples[name].append(pair)
    print("| Work | xdm-lsp | Peer | Ratio |\n| --- | --: | --: | --: |")
    for name, pairs in samples.items():
        ours, theirs = (1000 * statistics.median(side) for side in zip(*pairs, strict=True))
        ratio = statistics.median(one / other for one, other in pairs)
        print(f"| {name} | {ours:.1f} | {theirs:.1f} | {ratio:.2f} |")


if __name__ == "__main__":
    main()

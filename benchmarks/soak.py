"""A seeded session of random edits and requests, checked against a fresh `xdm-lsp check`.

python -m benchmarks.soak CORPUS [--steps 10000]
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from benchmarks.client import PULL, Client, Message, change, position

_TYPED = [
    *'"{}[]:,\\ \t\né😀\u2028\x85',
    "\r\n",
    '"type": "long",',
    '"$ref": "#"',
    '"xdm:x": {},',
    "null",
    "//",
    "1e999",
]
_REQUESTS = (
    *("completion", "hover", "definition", "references", "prepareRename", "rename"),
    *("documentLink", "documentSymbol", "inlayHint", "codeAction", "diagnostic"),
)
_REFUSED = -32803
_SEVERITIES = {"error": 1, "warning": 2, "info": 3, "hint": 4}


class Outcome(NamedTuple):
    problems: list[str]
    memory: list[int]
    """Resident bytes after each tenth of the session."""


class _Session:
    def __init__(self, client: Client, texts: dict[Path, str], encoding: str, seed: int) -> None:
        self.client, self.encoding, self.random = client, encoding, random.Random(seed)
        self.texts, self._sound = dict(texts), texts
        self.problems: list[str] = []
        self._version = 0

    def _somewhere(self, text: str, after: int = 0, most: int | None = None) -> int:
        at = self.random.randint(after, min(after + most, len(text)) if most is not None else len(text))
        return at + 1 if text[max(at - 1, 0) : at + 1] == "\r\n" and at else at

    def edit(self, path: Path) -> None:
        text = self.texts[path]
        start = self._somewhere(text)
        end, typed = self._somewhere(text, start, self.random.choice([0, 0, 1, 30])), self.random.choice(["", *_TYPED])
        if self.random.random() < 0.15:
            start, end, typed = 0, len(text), self._sound[path]
        self._version += 1
        self.client.send(
            change(
                path.as_uri(),
                self._version,
                position(text, start, self.encoding),
                position(text, end, self.encoding),
                typed,
            )
        )
        self.texts[path] = text[:start] + typed + text[end:]

    def ask(self, path: Path) -> None:
        at = position(self.texts[path], self._somewhere(self.texts[path]), self.encoding)
        context = {"diagnostics": [], "includeDeclaration": True, "triggerKind": 1}
        params = {
            "textDocument": {"uri": path.as_uri()},
            "position": at,
            "range": {"start": at, "end": at},
            "context": context,
            "newName": "renamed",
        }
        answer = self.client.ask("textDocument/" + self.random.choice(_REQUESTS), params)
        if answer.get("error", {"code": _REFUSED})["code"] != _REFUSED or "internal-error" in json.dumps(answer):
            self.problems.append(f"{path.name}: {json.dumps(answer)[:300]}")
        self.client.inbox.clear()

    def compare(self, root: Path) -> None:
        for path, text in self.texts.items():
            path.write_bytes(text.encode())
            self.client.notify("textDocument/didSave", {"textDocument": {"uri": path.as_uri()}})
        command = [sys.executable, "-m", "xdm_lsp", "check", str(root), "--format", "json"]
        fresh = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        for path, text in self.texts.items():
            expected = sorted(self._from_check(text, f) for f in fresh if Path(f["path"]).name == path.name)
            if expected != sorted(map(_from_server, self.client.diagnostics(path.as_uri()))):
                self.problems.append(f"{path.name}: the diagnostics differ from those of check")
            if self.client.request("xdm-lsp/text", path.as_uri()) != text:
                self.problems.append(f"{path.name}: the server's text differs")

    def _from_check(self, text: str, finding: Message) -> tuple[Any, ...]:
        starts = [0, *(match.end() for match in re.finditer(r"\r\n?|\n", text))]
        ends = [
            position(text, starts[finding[f"{end}line"] - 1] + finding[f"{end}column"] - 1, self.encoding)
            for end in ("", "end_")
        ]
        return _from_server(
            finding | {"range": {"start": ends[0], "end": ends[1]}, "severity": _SEVERITIES[finding["severity"]]}
        )


def _from_server(diagnostic: Message) -> tuple[Any, ...]:
    ends = [(end["line"], end["character"]) for end in (diagnostic["range"]["start"], diagnostic["range"]["end"])]
    return *ends, diagnostic["code"], diagnostic["severity"], diagnostic["message"]


def run_session(samples: list[Path], encoding: str, steps: int, seed: int) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch, Client() as client:
        root = Path(scratch).resolve()
        # Named so that they are XDM whatever an edit leaves of them, for the server and for `check` alike.
        texts = {root / f"{number}.xdm.json": sample.read_text("utf-8") for number, sample in enumerate(samples)}
        client.initialize(root, PULL | {"general": {"positionEncodings": [encoding]}})
        for path, text in texts.items():
            path.write_bytes(text.encode())
            client.open(path.as_uri(), text)
        client.request("workspace/symbol", {"query": ""})
        session, memory = _Session(client, texts, encoding, seed), []
        for step in range(1, steps + 1):
            (session.edit if session.random.random() < 0.5 else session.ask)(session.random.choice(list(texts)))
            if step % max(steps // 10, 1) == 0:
                memory.append(psutil.Process(client.process.pid).memory_info().rss)
        session.compare(root)
        return Outcome(session.problems, memory)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a checkout of adobe/xdm")
    parser.add_argument("--steps", type=int, default=10_000)
    arguments = parser.parse_args()
    os.environ["XDM_LSP_LIBRARY"] = str(arguments.corpus.resolve())
    failed = False
    for seed, encoding in enumerate(("utf-8", "utf-16", "utf-32")):
        samples = random.Random(seed).sample(sorted(arguments.corpus.rglob("*.schema.json")), 20)
        problems, memory = run_session(samples, encoding, arguments.steps, seed)
        print(
            f"{encoding}: {len(problems)} problems; MB at each tenth: {' '.join(f'{m / 1e6:.0f}' for m in memory)}",
            *problems,
            sep="\n",
        )
        failed = failed or bool(problems) or memory[-1] > 1.1 * memory[len(memory) // 2]
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())

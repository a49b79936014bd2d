"""Times the two ways in which the extension starts its server, up to the first diagnostics, and prints the ratio.

python -m benchmarks.start vscode-client/xdm-lsp.vsix
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.client import PULL, Client

_EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
_FILE = _EXAMPLES / "field-groups" / "membership.json"


def _start_seconds(command: Sequence[str], *, probe: bool) -> float:
    text = _FILE.read_text("utf-8")
    start = time.perf_counter()
    if probe:
        subprocess.run([*command, "--probe"], check=True)
    with Client(command) as client:
        client.initialize(_EXAMPLES, PULL)
        client.open(_FILE.as_uri(), text)
        assert client.diagnostics(_FILE.as_uri()), "it is not validating"
        return time.perf_counter() - start


def _unpacked(vsix: Path, folder: Path) -> tuple[list[str], list[str]]:
    """The commands of the self-contained server and of this Python."""
    with zipfile.ZipFile(vsix) as archive:
        archive.extractall(folder)
    standalone = folder / "extension/server/standalone/xdm-lsp"
    standalone.chmod(0o755)
    return [str(standalone)], [os.path.realpath(sys.executable), "-I", "-S", str(folder / "extension/launch.py")]


def _pair(standalone: list[str], python: list[str], *, first: bool) -> tuple[float, float]:
    return _start_seconds(standalone, probe=first), _start_seconds(python, probe=True)


def _row(name: str, pairs: list[tuple[float, float]]) -> str:
    ours, theirs = (1000 * statistics.median(side) for side in zip(*pairs, strict=True))
    ratio = statistics.median(one / other for one, other in pairs)
    return f"| {name} | {ours:.0f} | {theirs:.0f} | {ratio:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vsix", type=Path)
    parser.add_argument("--rounds", type=int, default=5, help="how often to unpack it afresh")
    arguments = parser.parse_args()
    first, later = [], []
    for _ in range(arguments.rounds):
        with tempfile.TemporaryDirectory() as scratch:
            os.environ["XDG_DATA_HOME"] = scratch
            os.environ.pop("XDM_LSP_LIBRARY", None)
            commands = _unpacked(arguments.vsix, Path(scratch))
            first.append(_pair(*commands, first=True))
            later += [_pair(*commands, first=False) for _ in range(5)]
    print("| To first diagnostics | Self-contained (ms) | Python (ms) | Ratio |\n| --- | --: | --: | --: |")
    print(_row("First start after installing", first), _row("Later starts", later), sep="\n")


if __name__ == "__main__":
    main()

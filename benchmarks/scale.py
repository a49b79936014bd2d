"""How time and memory grow with ten times the input, and how typing fares while a large project is indexed.

python -m benchmarks.scale CORPUS
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.client import XDM_LSP, change, position
from benchmarks.compare import edit_seconds, peak_megabytes, seconds, started


def _project(corpus: Path, root: Path, copies: int) -> Path:
    """Each copy of the corpus gets ids of its own, so that none is taken for a duplicate of another."""
    for path in corpus.rglob("*.schema.json"):
        text = path.read_text("utf-8")
        for copy in range(copies):
            target = root / str(copy) / path.relative_to(corpus)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(re.sub(r'("\$(?:id|ref)"\s*:\s*"http[^"#]*)', rf"\1-{copy}", text), "utf-8")
    return root


def _large_file(corpus: Path, copies: int) -> str:
    value = json.loads(next(corpus.rglob("analytics/experienceevent-all.schema.json")).read_bytes())
    fields = {f"xdm:copy{n}": {"type": "object", "allOf": list(value["definitions"].values())} for n in range(copies)}
    return json.dumps({key: value[key] for key in ("$id", "title", "type")} | {"properties": fields}, indent=2)


def _measure(corpus: Path, scratch: Path, copies: int) -> dict[str, float]:
    root = _project(corpus, scratch / f"project-{copies}", copies)
    (empty := scratch / f"empty-{copies}").mkdir()
    figures = {}
    with started(XDM_LSP, empty) as client:
        figures["Edit to diagnostics, one large file (ms)"] = (
            1000 * edit_seconds([client], empty / "a.json", _large_file(corpus, copies), turns=2)[0]
        )
        figures["Peak memory with it (MB)"] = peak_megabytes(client)
    command = [*XDM_LSP[:-1], "check", str(root)]
    figures["`check` of the project (ms)"] = 1000 * seconds(
        lambda: subprocess.run(command, capture_output=True, check=False)
    )
    path = next(root.rglob("telecom-subscription.schema.json"))
    text, uri, waits = path.read_text("utf-8"), path.as_uri(), list[float]()
    at = position(text, text.index('"title": "') + len('"title": "'))
    with started(XDM_LSP, root) as client:
        start = time.perf_counter()
        client.open(uri, text)
        client.diagnostics(uri)
        client.send({"id": "indexed", "method": "workspace/symbol", "params": {"query": ""}})
        while not any(message.get("id") == "indexed" for message in client.inbox):
            before = time.perf_counter()
            client.diagnostics(uri, change(uri, len(waits) + 1, at, at, "x"))
            waits.append(1000 * (time.perf_counter() - before))
            time.sleep(0.03)
        figures["Indexing it while typing (ms)"] = 1000 * (time.perf_counter() - start)
        figures["Edit to diagnostics meanwhile, median (ms)"] = statistics.median(waits)
        figures["Edit to diagnostics meanwhile, worst (ms)"] = max(waits)
        figures["Edit to diagnostics afterwards (ms)"] = 1000 * edit_seconds([client], path, text)[0]
        figures["Peak memory with the project (MB)"] = peak_megabytes(client)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a checkout of adobe/xdm")
    corpus = parser.parse_args().corpus.resolve()
    os.environ["XDM_LSP_LIBRARY"] = str(corpus)
    with tempfile.TemporaryDirectory() as scratch:
        once, tenfold = (_measure(corpus, Path(scratch), copies) for copies in (1, 10))
    print("| Work | 0.5 MB, 819 files | 5 MB, 8,190 files | Growth |\n| --- | --: | --: | --: |")
    for name, figure in once.items():
        print(f"| {name} | {figure:.1f} | {tenfold[name]:.1f} | {tenfold[name] / figure:.1f} |")


if __name__ == "__main__":
    main()

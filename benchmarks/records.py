"""Checking records, against fastjsonschema and jsonschema-rs. Each figure is a whole process.

python -m benchmarks.records CORPUS
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xdm_lsp.model import bodies, ids

Record = dict[str, Any]
_GROUPS = ("web", "commerce", "environment-details", "marketing", "channel")
_OURS = [sys.executable, "-m", "xdm_lsp"]
_PEER = """
import json, sys
import {module}
schema = json.load(open(sys.argv[1], encoding="utf-8"))
check = {make}
with open(sys.argv[2], "rb") as file:
    for line in file:
        check(json.loads(line))
"""
_PEERS = {
    "fastjsonschema": _PEER.format(module="fastjsonschema", make="fastjsonschema.compile(schema, use_default=False)"),
    "jsonschema-rs": _PEER.format(
        module="jsonschema_rs", make="jsonschema_rs.Draft6Validator(schema, validate_formats=True).validate"
    ),
}


def _event(chance: random.Random, number: int) -> Record:
    def word() -> str:
        return "".join(chance.choices("abcdefghiklmnoprstu", k=chance.randint(4, 10)))

    def product() -> Record:
        return {
            "SKU": word(),
            "name": word(),
            "quantity": chance.randint(1, 5),
            "priceTotal": chance.randint(100, 9999) / 100,
        }

    identities = {
        "ECID": [{"id": f"{chance.randrange(10**38):038}", "primary": True, "authenticatedState": "ambiguous"}]
    }
    if chance.random() < 0.4:
        identities["Email"] = [{"id": f"{word()}@example.com", "authenticatedState": "authenticated"}]
    event: Record = {
        "_id": f"{chance.getrandbits(96):024x}-{number}",
        "timestamp": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(chance.randrange(1_600_000_000, 1_700_000_000))),
        "eventType": chance.choice(["web.webpagedetails.pageViews", "commerce.purchases", "commerce.productViews"]),
        "identityMap": identities,
        "web": {
            "webPageDetails": {
                "name": word(),
                "URL": f"https://example.com/{word()}/{word()}",
                "pageViews": {"value": 1},
            },
            "webReferrer": {
                "URL": f"https://{word()}.example.org/?q={word()}",
                "type": chance.choice(["external", "internal"]),
            },
        },
        "environment": {
            "type": "browser",
            "browserDetails": {
                "userAgent": f"Mozilla/5.0 (X11; Linux x86_64) {word()}/{chance.randint(90, 140)}.0",
                "viewportWidth": chance.randint(320, 3840),
                "viewportHeight": chance.randint(320, 2160),
            },
        },
        "device": {
            "screenWidth": chance.randint(320, 3840),
            "screenHeight": chance.randint(320, 2160),
            "screenOrientation": "landscape",
        },
        "placeContext": {
            "geo": {"countryCode": chance.choice(["US", "DE", "JP", "BR"]), "city": word()},
            "localTimezoneOffset": chance.choice([-300, 0, 60]),
        },
    }
    if chance.random() < 0.6:
        order = {
            "purchaseID": word(),
            "currencyCode": chance.choice(["USD", "EUR"]),
            "priceTotal": chance.randint(100, 99999) / 100,
        }
        event |= {
            "commerce": {"order": order, "purchases": {"value": 1}},
            "productListItems": [product() for _ in range(chance.randint(1, 3))],
        }
    if chance.random() < 0.3:
        event["marketing"] = {"trackingCode": word(), "campaignName": word()}
    return event


def _damaged(event: Record, chance: random.Random) -> Record:
    mistakes: list[Record] = [
        {"device": event["device"] | {"screenWidth": f"{chance.randint(320, 3840)}px"}},
        {"timestamp": event["timestamp"].replace("-", "/")},
        {"environment": event["environment"] | {"type": "brwoser"}},
        {"placeContext": event["placeContext"] | {"localTimezoneOfset": 0}},
    ]
    return event | chance.choice(mistakes)


def _lines(count: int, *, damaged: bool = False) -> Iterator[str]:
    chance = random.Random(1)
    for number in range(count):
        event = _event(chance, number)
        yield json.dumps(_damaged(event, chance) if damaged else event, separators=(",", ":")) + "\n"


def _run(command: list[str], folder: Path, status: int = 0) -> tuple[float, float]:
    """The seconds that it takes, and the peak memory of its largest process in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, ended, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(ended) == status, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def _prepare(folder: Path, corpus: Path, count: int) -> None:
    os.environ["XDG_DATA_HOME"] = str(folder / ".data")
    os.environ.pop("XDM_LSP_LIBRARY", None)
    _run([*_OURS, "library", "install", "--from", str(corpus)], folder)
    groups = [f"{ids.EXPERIENCE_EVENT}-{name}" for name in _GROUPS]
    schema = bodies.head("https://ns.adobe.com/acme/schemas/events", "Events") | {
        "allOf": bodies.references(ids.EXPERIENCE_EVENT, *groups),
        "meta:immutableTags": ["union"],
    }
    (folder / "xdm-lsp.toml").write_text('exclude = ["resolved.txt"]')
    (folder / "events.json").write_text(json.dumps(schema))
    resolved = json.loads(subprocess.check_output([*_OURS, "convert", "events.json", "--resolve"], cwd=folder))
    (folder / "resolved.txt").write_text(json.dumps({key: value for key, value in resolved.items() if key != "$id"}))
    for name, lines in (("clean", _lines(count)), ("damaged", _lines(count, damaged=True))):
        with (folder / f"{name}.jsonl").open("w") as file:
            file.writelines(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=lambda name: Path(name).resolve())
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--memory", action="store_true", help="also check ten times the records")
    arguments = parser.parse_args()
    check = [*_OURS, "check", "--hints", "--ingestion", "streaming", "--schema", "events.json"]
    with tempfile.TemporaryDirectory() as scratch:
        folder, corpus = Path(scratch), arguments.corpus
        _prepare(folder, corpus, arguments.records)
        runs = {
            "clean": ([*check, "--strict", "clean.jsonl"], folder, 0),
            "one core": ([*check, "--jobs", "1", "clean.jsonl"], folder, 0),
            "damaged": ([*check, "damaged.jsonl"], folder, 1),
            "damaged, as JSON": ([*check, "--format", "json", "damaged.jsonl"], folder, 1),
            **{
                name: ([sys.executable, "-c", code, "resolved.txt", "clean.jsonl"], folder, 0)
                for name, code in _PEERS.items()
            },
            "corpus": ([*_OURS, "check"], corpus, 1),
            "its schemas": ([*_OURS, "check", *map(str, corpus.rglob("*.schema.json"))], corpus, 1),
        }
        rounds = [{name: _run(*run)[0] for name, run in runs.items()} for _ in range(arguments.rounds)]
        print(f"{(folder / 'clean.jsonl').stat().st_size // arguments.records} bytes in a record")
        print("| Work | Time (s) | Against | Time (s) | Ratio |\n| --- | --: | --- | --: | --: |")
        pairs = [(ours, peer) for ours in ("clean", "one core") for peer in _PEERS]
        for one, other in (*pairs, ("damaged", "clean"), ("damaged, as JSON", "clean"), ("corpus", "its schemas")):
            first, second = (statistics.median(each[name] for each in rounds) for name in (one, other))
            ratio = statistics.median(each[one] / each[other] for each in rounds)
            print(f"| {one} | {first:.2f} | {other} | {second:.2f} | {ratio:.2f} |", flush=True)
        if arguments.memory:
            with (folder / "large.jsonl").open("w") as file:
                file.writelines(_lines(10 * arguments.records))
            print(
                "Peak memory (MB):",
                *(f"{_run([*check, name], folder)[1]:.0f}" for name in ("clean.jsonl", "large.jsonl")),
            )


if __name__ == "__main__":
    main()

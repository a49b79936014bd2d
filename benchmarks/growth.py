"""How the time of `check`, `docs` and `import` grows with ten times the fields, schemas and fixes.

python -m benchmarks.growth
"""

import contextlib
import io
import json
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xdm_lsp.cli.main import main as run
from xdm_lsp.model import descriptors as model
from xdm_lsp.model.ids import PROFILE

Files = dict[str, Any]
_SMALL, _ROUNDS = 200, 5
_ID = "https://ns.adobe.com/acme/schemas/s"
_STRING = {"type": "string"}
_CHECK = ["check"]
_FIX = ["check", "--fix", "--unsafe-fixes"]
_DOCS = ["docs", "--out", "../site"]


def _word(number: int) -> str:
    """Letters only, since names that differ in a digit are never taken for a slip."""
    return "name" + "".join(2 * chr(ord("a") + int(digit)) for digit in str(number))


def _resource(fields: Files, **more: Any) -> Files:
    return {"s.json": {"$id": _ID, "title": "S", "type": "object", "properties": fields, **more}}


def _fields(count: int, field: Files = _STRING, suffix: str = "") -> Files:
    return _resource({_word(n) + suffix: field for n in range(count)})


def _descriptors(count: int, suffix: str = "") -> Files:
    base = {"@type": "xdm:descriptorIdentity", "xdm:sourceSchema": _ID, "xdm:sourceVersion": 1}
    base |= {"xdm:namespace": "Email", "xdm:property": "xdm:code"}
    described = ({"xdm:sourceProperty": f"/{_word(n)}{suffix}", "xdm:isPrimary": n == 0} for n in range(count))
    return _fields(count) | {f"d{n}.json": base | own for n, own in enumerate(described)}


def _schemas(size: int) -> Files:
    """Each has eight descriptors, and looks up the one before it."""
    files: Files = {}
    for number in range(size // 4):
        own, before = (f"{_ID}{n}" for n in (number, max(number - 1, 0)))
        fields = {"_acme": {"type": "object", "properties": dict.fromkeys("abcdef", _STRING)}}
        files[f"s{number}.json"] = _resource(fields)["s.json"] | {
            "$id": own,
            "title": _word(number),
            "meta:immutableTags": ["union"],
            "allOf": [{"$ref": PROFILE}],
        }
        described = [
            *(model.identity_descriptor(own, f"/_acme/{name}", "Email", primary=name == "a") for name in "abcd"),
            model.new_descriptor(
                model.ONE_TO_ONE, own, "/_acme/e", {model.DESTINATION_SCHEMA: before, "xdm:destinationVersion": 1}
            ),
            model.new_descriptor(model.REFERENCE_IDENTITY, own, "/_acme/e", {model.REFERENCE_NAMESPACE: "Email"}),
            model.new_descriptor(model.LABEL, own, "/_acme/f", {"xdm:labels": ["core/C2"]}),
            model.new_descriptor(model.DEPRECATED, own, "/_acme/f"),
        ]
        files |= {f"d{number}-{n}.json": descriptor for n, descriptor in enumerate(described)}
    return files


def _labels(count: int) -> Files:
    values = [_word(n) for n in range(count)]
    return _resource(
        {"a": _STRING | {"enum": values, "meta:enum": {value + "z": value for value in values[::-1]} | {"": ""}}}
    )


def _strays(count: int) -> Files:
    fields = {_word(n): _STRING for n in range(count)}
    return {"g.json": {"meta:intendedToExtend": [], "type": "object", "properties": fields, "required": list(fields)}}


def _removed(count: int) -> Files:
    return _resource({}) | {"../old/s.json": _fields(count)["s.json"]}


def _sheet(count: int) -> Files:
    return {"s.csv": "Field Path,Data Type\n" + "".join(f"{_word(n // 10)}.{_word(n)},string\n" for n in range(count))}


WORK: dict[str, tuple[Callable[[int], Files], list[str]]] = {
    "Fields": (_fields, _CHECK),
    "Descriptors of one schema": (_descriptors, _CHECK),
    "Descriptors, each with a wrong path": (lambda count: _descriptors(count, "z"), _CHECK),
    "50 and 500 schemas, with 8 descriptors each": (_schemas, _CHECK),
    "Mismatched `meta:enum` keys": (_labels, _CHECK),
    "The same, fixed": (_labels, _FIX),
    "`required: true`, fixed": (lambda count: _fields(count, _STRING | {"required": True}), ["check", "--fix"]),
    "Names with a space": (lambda count: _fields(count, suffix=" z"), _CHECK),
    "Names with a space, fixed": (lambda count: _fields(count, suffix=" z"), _FIX),
    "Fields outside the tenant's object": (_strays, _CHECK),
    "Fields outside the tenant's object, fixed": (_strays, _FIX),
    "Removed fields, restored": (_removed, [*_FIX, "--against", "../old"]),
    "The site: fields": (_fields, _DOCS),
    "The site: 50 and 500 related schemas": (_schemas, _DOCS),
    "Import: rows of a sheet": (_sheet, ["import", "s.csv", "--out", "new", "--tenant", "acme"]),
}


def seconds_for(files: Files, command: list[str]) -> float:
    """In this process, so that its start does not flatter the growth."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "project")
        for name, value in files.items():
            (root / name).resolve().parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(value if isinstance(value, str) else json.dumps(value, indent=2))
        with (
            contextlib.chdir(root),
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            start = time.perf_counter()
            assert run(command) < 2
            return time.perf_counter() - start


def main() -> None:
    os.environ.pop("XDM_LSP_LIBRARY", None)
    print(f"| Work | {_SMALL} (ms) | {10 * _SMALL:,} (ms) | Growth |\n| --- | --: | --: | --: |")
    for name, (make, command) in WORK.items():
        rounds = [[seconds_for(make(count), command) for count in (_SMALL, 10 * _SMALL)] for _ in range(_ROUNDS)]
        small, large = (1000 * min(side) for side in zip(*rounds, strict=True))
        print(f"| {name} | {small:.0f} | {large:.0f} | {large / small:.1f} |", flush=True)


if __name__ == "__main__":
    main()

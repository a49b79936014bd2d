import csv
import io
import json

import pytest
from openpyxl import load_workbook

from tests.support import LIBRARY, write


@pytest.fixture
def place(tmp_path, monkeypatch):
    """A folder that is no project, with the stand-in library."""
    monkeypatch.setenv("XDM_LSP_LIBRARY", str(write(tmp_path / "library", LIBRARY)))
    (root := tmp_path.resolve() / "work").mkdir()
    monkeypatch.chdir(root)
    return root


def as_csv(rows, separator=","):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue()


def files_in(folder):
    return {path.relative_to(folder).as_posix(): json.loads(path.read_bytes()) for path in folder.rglob("*.json")}


def rows_of(workbook):
    """By path, each with its cells that are not empty."""
    header, *rows = load_workbook(workbook)["Fields"].values
    return {
        row[0]: {key: cell for key, cell in zip(header[1:], row[1:], strict=True) if cell is not None} for row in rows
    }


@pytest.fixture
def imported(place, run):
    """Imports a file, which must then check clean, and gives the schema's fields as a workbook has them."""

    def imported(content, *options, name="club.csv", out="out"):
        if content is not None:
            write(place, {name: content})
        result = imported.result = run("import", name, "--out", out, "--tenant", "acme", *options)
        assert result.status == 0, result.err
        assert run("check", out, "--strict", "--format", "json").status == 0
        [schema] = (place / out / "schemas").iterdir()
        assert "incomplete" not in run("fields", schema, "--out", f"{out}.xlsx").err
        return rows_of(f"{out}.xlsx")

    return imported


@pytest.fixture
def refused(place, run):
    def refused(content, *options, name="club.csv"):
        if content is not None:
            write(place, {name: content})
        result = run("import", name, "--out", "out", *options)
        assert (result.status, (place / "out").exists()) == (2, False), result.err
        return result.err

    return refused

"""`xdm-lsp fields`."""

import csv
import sys
from argparse import Namespace

from xdm_lsp.cli.console import complain, paint, plain, write_array
from xdm_lsp.cli.inputs import Inputs
from xdm_lsp.errors import RefusalError
from xdm_lsp.exports.field_list import COLUMNS, Listing, mapped_type, type_label
from xdm_lsp.model.fields import Field
from xdm_lsp.notation.wholeness import require_whole
from xdm_lsp.syntax.values import Object, dump


def run(arguments: Namespace) -> int:
    project, resource = Inputs([]).resource(arguments.resource)
    root = project.tree(resource)
    listing = Listing(project, root)
    rows = {field: listing.describe(field) for field in root.walk() if not field.is_element}
    for field, row in rows.items() if arguments.target else ():
        row["mapped_type"] = mapped_type(field, arguments.target)
    if arguments.format != "csv":
        rows = {field: row | {"roles": listing.roles(field)} for field, row in rows.items()}
    if arguments.format == "json":
        write_array(rows.values(), sys.stdout)
        print()
    elif arguments.format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow([*COLUMNS, *(["mapped_type"] if arguments.target else [])])
        writer.writerows(map(_cell, row.values()) for row in rows.values())
    else:
        print(paint(plain(resource.label), "bold", sys.stdout))
        _print_tree(root, rows, "")
    try:
        require_whole(root)
    except RefusalError as error:
        sys.stdout.flush()
        complain(f"the list is incomplete, because {error}", "warning")
    return 0


def _cell(value: object) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    text = "" if value is None else dump(value) if isinstance(value, bool) else plain(str(value))
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _print_tree(parent: Field, rows: dict[Field, Object], indent: str) -> None:
    children = list(parent.innermost.children.values())
    for field in children:
        row, last = rows[field], field is children[-1]
        mapped = f" → {row['mapped_type'] or 'no mapping'}" if "mapped_type" in row else ""
        marks = [mark for mark in ("required", "deprecated") if row[mark]]
        marks += [f"{row['identity']} identity"] if row["identity"] else []
        marks += map(plain, row["roles"])
        details = paint(type_label(field) + mapped, "dim", sys.stdout) + (f"  ({', '.join(marks)})" if marks else "")
        print(f"{indent}{'└─' if last else '├─'} {plain(field.name)}  {details}")
        _print_tree(field, rows, indent + ("   " if last else "│  "))

"""Where the records of a file are, and which schema each has."""

import os
from collections.abc import Iterator
from typing import Any, NamedTuple

from xdm_lsp.cache import cached
from xdm_lsp.errors import RefusalError
from xdm_lsp.model.fields import Field
from xdm_lsp.model.recognition import payloads
from xdm_lsp.syntax.values import Pointer, dig, show_name
from xdm_lsp.workspace.naming import schema_named
from xdm_lsp.workspace.project import Project
from xdm_lsp.workspace.sources import Source


class Record(NamedTuple):
    pointer: Pointer
    value: Any
    schema_name: str
    """A path or an id."""
    named_at: Pointer | None
    """Where a payload gives that name."""
    schema: Field | RefusalError
    """The fields of its schema, or why they are not known."""


def records_in(project: Project, source: Source) -> Iterator[Record]:
    binding = source.binding
    if binding is None or source.document.root is None:
        return
    value, folder = source.document.value, os.path.dirname(source.path)
    if binding.schema:
        schema = schema_of(project, binding.schema, folder)
        yield from (Record(at, dig(value, at), binding.schema, None, schema) for at in _record_pointers(value))
        return
    for named_at, at in payloads(value):
        identifier = dig(value, named_at)
        yield Record(at, dig(value, at), identifier, named_at, _schema_with_id(project, identifier, folder))


def records_with_schema(project: Project, source: Source) -> Iterator[tuple[Pointer, Any, Field]]:
    for record in records_in(project, source):
        if isinstance(record.schema, Field):
            yield record.pointer, record.value, record.schema


def record_at(project: Project, source: Source, pointer: Pointer) -> tuple[Field, Pointer] | None:
    """The schema of the record that holds a pointer, and the steps from the record's start."""
    for at, _, root in records_with_schema(project, source):
        if pointer[: len(at)] == at:
            return root, pointer[len(at) :]
    return None


def _record_pointers(value: object) -> list[Pointer]:
    """Inside streaming payloads, in an array, or the value itself."""
    if wrapped := payloads(value):
        return [record for _, record in wrapped]
    return [(index,) for index in range(len(value))] if isinstance(value, list) else [()]


@cached
def schema_of(project: Project, name: str, folder: str) -> Field | RefusalError:
    try:
        return project.tree(schema_named(project, name, folder + os.sep))
    except RefusalError as error:
        return error


@cached
def _schema_with_id(project: Project, identifier: str, folder: str) -> Field | RefusalError:
    if schema := project.find(identifier, folder + os.sep):
        return project.tree(schema)
    return RefusalError(f"no known resource has the id {show_name(identifier)}")

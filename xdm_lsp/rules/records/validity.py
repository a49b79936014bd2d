"""Rules about data records."""

from collections.abc import Iterator
from typing import Any

from xdm_lsp.errors import RefusalError
from xdm_lsp.model import ids
from xdm_lsp.model.fields import Field
from xdm_lsp.model.resource import Kind
from xdm_lsp.notation.values import field_for, has_alternatives, is_patterned, keys_are_data, nearest_field
from xdm_lsp.records.schemas import records_in, records_with_schema
from xdm_lsp.records.validation import value_problems
from xdm_lsp.rules.context import FileContext
from xdm_lsp.rules.declaration import file_rule
from xdm_lsp.rules.findings import ERROR, HINT, WARNING, Finding, Fix, advice
from xdm_lsp.rules.project.unresolved import unresolved
from xdm_lsp.rules.schema.files import NOT_CHECKED, undecided
from xdm_lsp.syntax import changes
from xdm_lsp.syntax.values import Pointer, show_name

CHANGE_TYPE = "_change_request_type"
"""The column of a change file that says whether a row is an update or a deletion."""


@file_rule("invalid-record", ERROR)
def invalid_record(context: FileContext) -> Iterator[Finding]:
    """A record breaks its schema.

    Beyond JSON Schema, an integer must fit the type that its field derives, and dates must be strict RFC 3339.
    A file named `NAME.invalid.N.json` is the other way round: it gets this finding if it is valid.

    Schema:
        {"type": "object", "properties": {"views": {"type": "integer"}}}
    Bad:
        {"views": 3000000000}
    Good:
        {"views": 300}
    """
    binding = context.source.binding
    for at, record, root in records_with_schema(context.project, context.source):
        problems = value_problems(record, root, at)
        for problem in problems:
            if problem.undecided:
                yield from undecided(problem, context)
            elif binding and binding.valid:
                yield Finding(problem.pointer, problem.message, on_key=problem.on_key)
        if binding and not binding.valid and not problems and not _missing_part(root):
            yield Finding(
                at, "this record is valid, but its name says that it must not be: break it, or rename the file"
            )


@file_rule("unknown-field", WARNING)
def unknown_field(context: FileContext) -> Iterator[Finding]:
    """A record has a field that its schema lacks.

    JSON Schema allows that, but only declared fields are stored, so the value is lost. An example of a class, a
    field group or a data type may hold the fields of others, so there it is a hint unless it is a near miss.

    Schema:
        {"type": "object", "properties": {"email": {"type": "string"}}}
    Bad:
        {"emial": "pat@example.com"}
    Good:
        {"email": "pat@example.com"}
    """
    binding = context.source.binding
    if binding is None or not binding.valid:
        return
    for at, record, root in records_with_schema(context.project, context.source):
        kind = context.project.resolver.kind(root.declaration.resource)
        is_piece = binding.by_name and kind not in (Kind.SCHEMA, Kind.RELATIONAL, Kind.UNION)
        for finding in _unknown(record, root, at):
            yield finding._replace(severity=HINT) if is_piece and not any(finding.fixes) else finding


@file_rule("unresolved-ref")
def unknown_schema(context: FileContext) -> Iterator[Finding]:
    """Says so, once in a file, where records go unchecked."""
    binding, project = context.source.binding, context.project
    if binding is None or not project.complete:
        return
    for at, _, name, named_at, root in records_in(project, context.source):
        if not context.is_first_mention(name):
            continue
        if isinstance(root, RefusalError) and named_at:
            yield from _unknown_payload_schema(name, named_at, context)
        elif isinstance(root, RefusalError):
            yield Finding((), f"the records cannot be checked: {root}", gap=True)
        elif missing := _missing_part(root):
            message = (
                f"the schema's reference {show_name(missing)} leads nowhere, so the records are only partly checked"
            )
            if ids.is_standard_id(missing) and not project.has_library:
                severity = HINT if binding.by_name else WARNING
                yield Finding(
                    at, message + ": run `xdm-lsp library install`", severity=severity, tag="install-library", gap=True
                )
            elif not binding.by_name:
                yield Finding(at, message, severity=WARNING, gap=True)


def _unknown_payload_schema(identifier: str, named_at: Pointer, context: FileContext) -> Iterator[Finding]:
    """For a payload that goes unchecked, what is only a hint elsewhere is a warning."""
    found = list(unresolved(identifier, [named_at], context, None))
    if found and found[0].severity is not HINT:
        yield from found
    elif found and found[0].tag:
        yield found[0]._replace(severity=WARNING)
    else:
        message = f"the record was not checked, because its schema {show_name(identifier)} is not in the project"
        severity = HINT if ids.is_opaque(identifier) else None
        yield Finding(named_at, message, severity=severity, code=NOT_CHECKED.code)


def _missing_part(root: Field) -> str | None:
    return root.resolver.graph.extent(root.declaration).unresolved


def _unknown(value: Any, field: Field, at: Pointer) -> Iterator[Finding]:
    if isinstance(value, list) or (isinstance(value, dict) and keys_are_data(field)):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            if field.element and isinstance(member, dict | list):
                yield from _unknown(member, field.element, (*at, key))
    elif isinstance(value, dict):
        for key, member in value.items():
            if child := field_for(field, key):
                if isinstance(member, dict | list):
                    yield from _unknown(member, child, (*at, key))
            elif key == CHANGE_TYPE and field.declaration.resource.stated_kind is Kind.RELATIONAL:
                continue
            elif key != ids.CONTEXT and _is_closed(field) and not is_patterned(field, key):
                close = nearest_field(field, key, but=value)
                fix = Fix(f"Rename it to {show_name(close)}", changes.rename((*at, key), close)) if close else None
                message = f"the schema has no field {show_name(key)} here, so its value would be lost: "
                yield Finding(
                    (*at, key), message + advice(close, "add the field, or remove the value"), (fix,), on_key=True
                )


def _is_closed(field: Field) -> bool:
    """Whether we know every field that it may have."""
    ruled = field.keywords.get("additionalProperties", True) is not True
    return field.complete_from_root and not has_alternatives(field) and not ruled

"""Checks a value against a field with `jsonschema`, whatever notation either is in.

The record is put into Compatibility Mode, and so is the schema, one referenced part at a time. That copy holds
only keywords with valid values, so a faulty schema cannot break the validator or make it fetch anything.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from xdm_lsp.model import ids
from xdm_lsp.model.fields import Field, pointer_steps
from xdm_lsp.model.names import compatibility_path, is_standard_name
from xdm_lsp.model.patterns import SlowPatternError, matches
from xdm_lsp.model.resolver import Resolver
from xdm_lsp.model.resource import Notation, Part, Resource
from xdm_lsp.model.sites import LISTED, SINGLE
from xdm_lsp.model.types import branches
from xdm_lsp.syntax.values import Object, Pointer, as_object, show_name, strings
from xdm_lsp.transform.constraints import leaf_keywords, leaf_problem
from xdm_lsp.transform.records import NameClashError, Renamed, to_compatibility, written_at


class Problem(NamedTuple):
    pointer: Pointer
    message: str
    on_key: bool = False


def value_problems(value: Any, field: Field, at: Pointer = ()) -> list[Problem]:
    """What is wrong with a value that stands at `at`."""
    if not isinstance(value, dict | list) and not any(key in field.keywords for key in ("oneOf", "anyOf", "not")):
        messages = (leaf_problem(value, leaf_keywords(use.part.node)) for use in field.layers)
        return [Problem(at, message) for message in messages if message][:1]
    try:
        record = to_compatibility(value, field, at)
        standard = not field.declaration.resource.is_tenants and any(map(is_standard_name, as_object(value)))
        compiler = _Compiler.of(field.resolver, standard=standard)
        parts = [use.part for use in field.uses if not use.below]
        schema = {"allOf": [compiler.part(part) for part in parts] or [{}]}
        errors = list(_validator()(schema).iter_errors(record))
    except NameClashError as clash:
        return [Problem(clash.pointer, str(clash), on_key=True)]
    except RecursionError:
        return [Problem(at, "it cannot be validated: the schema's references form a cycle, or nest too deeply")]
    return list(dict.fromkeys(_problem(error, record, at) for error in errors))


def _problem(error: Any, record: Any, at: Pointer) -> Problem:
    steps = tuple(error.absolute_path)
    pointer = written_at(record, at, steps)
    if key := getattr(error, "key", None):
        if error.validator == "xdm:context":
            return Problem((*pointer, key), error.message, on_key=True)
        if error.validator == "xdm:members":
            return Problem(written_at(record, at, (*steps, key)), error.message, on_key=True)
    if error.validator in ("oneOf", "anyOf"):
        how = "fits none" if error.context else "fits more than one"
        return Problem(pointer, f'the value {how} of the alternatives in "{error.validator}"')
    if str(error.validator).startswith("xdm:"):
        return Problem(pointer, error.message)
    return Problem(pointer, f'the value breaks the schema\'s "{error.validator or "false"}"')


class _Compiler:
    """The JSON-LD context constrains only a `standard` record, and only through a Standard schema."""

    def __init__(self, resolver: Resolver, *, standard: bool) -> None:
        self._standard = standard
        self._resolver = resolver
        self._done: dict[int, Any] = {}

    @classmethod
    def of(cls, resolver: Resolver, *, standard: bool) -> "_Compiler":
        compiler: _Compiler = resolver.memo.setdefault((cls, standard), cls(resolver, standard=standard))
        return compiler

    def part(self, part: Part) -> Any:
        if id(part.node) not in self._done:
            self._done[id(part.node)] = self._schema(part.node, part.resource)
        return self._done[id(part.node)]

    def _schema(self, node: Any, resource: Resource) -> Any:
        if not isinstance(node, dict):
            return node is not False
        schema: Object = {"xdm:leaf": leaf} if (leaf := leaf_keywords(node)) else {}
        for key, value in node.items():
            if key in LISTED and isinstance(value, list) and value:
                schema[key] = [self._schema(entry, resource) for entry in value]
            elif key in SINGLE and key != "additionalProperties" and not isinstance(value, list):
                schema[key] = self._schema(value, resource)
        if isinstance(ref := node.get("$ref"), str) and (target := self._resolver.resolve(ref, resource)):
            if not ids.is_context_ref(ref):
                schema["xdm:ref"] = (self, target, strings(node.get("meta:refProperty")))
            elif self._standard and resource.notation is Notation.STANDARD:
                schema["xdm:context"] = _context_patterns(target.node)
        for name, value in as_object(node.get("properties")).items():
            holder = schema
            *wrappers, last = compatibility_path(name)
            for step in wrappers:
                holder = _wrapper(holder, step)
            fields = holder.setdefault("properties", {})
            compiled = self._schema(value, resource)
            fields[last] = {"allOf": [fields[last], compiled]} if last in fields else compiled
        for name in strings(node.get("required")) if isinstance(node.get("required"), list) else ():
            holder, steps = schema, compatibility_path(name)
            holder.setdefault("xdm:required", {})[steps[0]] = ".".join(steps)
            for step, following in pairwise(steps):
                holder = _wrapper(holder, step)
                holder.setdefault("xdm:required", {})[following] = ".".join(steps)
        if "additionalProperties" in node or "patternProperties" in node:
            patterns = {p: self._schema(v, resource) for p, v in as_object(node.get("patternProperties")).items()}
            schema["xdm:members"] = (patterns, self._schema(node.get("additionalProperties"), resource))
        if dependencies := as_object(node.get("dependencies")):
            schema["dependencies"] = {
                compatibility_path(name)[0]: self._schema({"required": v} if isinstance(v, list) else v, resource)
                for name, v in dependencies.items()
            }
        return schema


def _wrapper(holder: Object, name: str) -> Object:
    fields = holder.setdefault("properties", {})
    if not isinstance(fields.get(name), dict):
        fields[name] = {"xdm:leaf": {"type": ["object"]}}
    return as_object(fields[name])


def _context_patterns(context: Object) -> list[str]:
    return [pattern for branch in branches(context) for pattern in as_object(branch.get("patternProperties"))]


def _found(pattern: str, text: str) -> bool:
    try:
        return matches(pattern, text)
    except SlowPatternError:
        return False


@cache
def _validator() -> Any:
    """Draft-06's structure from `jsonschema`, with keywords of our own where XDM differs or time is at stake."""
    from jsonschema import Draft6Validator, ValidationError, validators

    def error(message: str, key: str | None = None) -> Any:
        found: Any = ValidationError(message)
        found.key = key
        return found

    def leaf(validator: Any, keywords: Object, value: Any, schema: Object) -> Iterator[Any]:
        if message := leaf_problem(value, keywords):
            yield error(message)

    def ref(validator: Any, link: tuple[_Compiler, Part, list[str]], value: Any, schema: Object) -> Iterator[Any]:
        compiler, target, picks = link
        paths = [pointer_steps(pick) for pick in picks]
        for found in validator.descend(value, compiler.part(target)):
            steps = tuple(step for step in found.path if isinstance(step, str))
            if not paths or any(steps[: len(path)] == path for path in paths):
                yield found

    def required(validator: Any, names: dict[str, str], value: Any, schema: Object) -> Iterator[Any]:
        if isinstance(value, dict):
            for name, path in names.items():
                if name not in value:
                    yield error(f"the required field {show_name(path)} is missing: add it")

    def members(validator: Any, rules: tuple[Object, Any], value: Any, schema: Object) -> Iterator[Any]:
        patterns, others = rules
        for key, member in as_object(value).items():
            matched = [inner for pattern, inner in patterns.items() if _found(pattern, key)]
            if not matched and key not in schema.get("properties", ()):
                if others is False:
                    yield error("the schema allows no field of this name here: remove or rename it", key)
                    continue
                matched = [others]
            for inner in matched:
                yield from validator.descend(member, inner, path=key)

    def context(validator: Any, patterns: list[str], value: Any, schema: Object) -> Iterator[Any]:
        keys = value.original if isinstance(value, Renamed) else as_object(value)
        if patterns:
            for key in keys:
                if key != ids.CONTEXT and not any(_found(pattern, key) for pattern in patterns):
                    yield error(
                        f"Standard notation needs a known prefix or a URI here, and {show_name(key)} has neither", key
                    )

    kept = ("allOf", "anyOf", "oneOf", "not", "properties", "dependencies", *SINGLE)
    keywords = {key: check for key, check in Draft6Validator.VALIDATORS.items() if key in kept}
    ours: dict[str, Any] = {
        "xdm:leaf": leaf,
        "xdm:ref": ref,
        "xdm:required": required,
        "xdm:members": members,
        "xdm:context": context,
    }
    return validators.create({}, keywords | ours, type_checker=Draft6Validator.TYPE_CHECKER)

"""Values with tab stops, and the LSP snippets made of them."""

import os
import re
from typing import Any

# A stop travels through the JSON printer inside a string, between marks that no user's text can hold.
_MARK = os.urandom(4).hex()
_STOP = re.compile(rf'"{_MARK}!(\d+):(.*?){_MARK}"|{_MARK}(\d+):(.*?){_MARK}')

_BLANKS: dict[str, Any] = {"object": {}, "array": [], "boolean": False, "integer": 0, "number": 0}


def stop(number: int, default: str = "") -> str:
    """A tab stop inside a string. Stops of one number mirror each other."""
    return f"{_MARK}{number}:{default}{_MARK}"


def choice(number: int, *options: str) -> str:
    return stop(number, "|".join(options))


def blank(value: Any, number: int = 1) -> Any:
    """A value for the user to type over."""
    if isinstance(value, str):
        return stop(number, value)
    if isinstance(value, int):
        return f"{_MARK}!{number}:{str(value).lower()}{_MARK}"
    if not value:
        return value
    if isinstance(value, list):
        return [blank(item, number + index) for index, item in enumerate(value)]
    return {key: blank(member, number + index) for index, (key, member) in enumerate(value.items())}


def blank_of(json_type: str) -> Any:
    return blank(_BLANKS.get(json_type, ""))


def expand(text: str) -> tuple[str, str]:
    """Printed JSON as an LSP snippet, and as plain text with each stop's default."""
    snippet, plain, at = [], [], 0
    for match in _STOP.finditer(text):
        number, options = match[1] or match[3], (match[2] or match[4] or "").split("|")
        literal = text[at : match.start()]
        inside = f"|{','.join(options)}|" if options[1:] else ":" + _escape(options[0]) if options[0] else ""
        snippet += [_escape(literal), f"${{{number}{inside}}}"]
        plain += [literal, options[0]]
        at = match.end()
    rest = text[at:]
    # The cursor goes inside an empty container, which is all that there is left to fill.
    last = _escape(rest) if at else re.sub(r"(?<=[\[{])(?=(?:\]|\\\}),?\Z)", "$1", _escape(rest))
    return "".join([*snippet, last]), "".join([*plain, rest])


def ends_with_stop(text: str) -> bool:
    """For a number or a flag, the quotes around a stop are not part of the text."""
    return any(match.end() == len(text) for match in _STOP.finditer(text))


def has_stops(snippet: str) -> bool:
    return "$" in re.sub(r"\\.", "", snippet)


def _escape(text: str) -> str:
    return re.sub(r"[\\$}]", r"\\\g<0>", text)

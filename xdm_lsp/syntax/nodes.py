"""What the parser gives: nodes with offsets, and syntax errors with their repairs."""

from typing import Any, NamedTuple


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Repair(NamedTuple):
    title: str
    edit: Edit
    safe: bool = True


class SyntaxIssue(NamedTuple):
    start: int
    end: int
    message: str
    repair: Repair | None = None


class Node:
    """A value in the text, with its key where it is a member of an object."""

    __slots__ = ("begin", "broken", "children", "closed", "damaged", "end", "key", "key_end", "start", "value")

    def __init__(self, start: int, end: int, value: Any, *, broken: bool = False) -> None:
        self.start = start
        self.end = end
        self.value = value
        self.key: str | int = 0
        self.begin = start
        """Where the member starts: at its key, if it has one."""
        self.key_end = start
        self.children: list[Node] | None = None
        """None until `Document.children` is asked, for a container that the C scanner read."""
        self.broken = broken
        """The value is missing or a guess, so nothing should be concluded from it."""
        self.damaged = False
        """A container with a syntax error directly inside."""
        self.closed = True


class NestingError(Exception):
    def __init__(self, offset: int) -> None:
        super().__init__(offset)
        self.offset = offset

"""What a diagram says, before it is laid out. All of it is hashable, so that a layout can be kept."""

from collections.abc import Callable
from typing import NamedTuple

from xdm_lsp.model.resource import Resource

LinkTo = Callable[[Resource], str]
"""Gives a resource's address, or nothing."""


class Item(NamedTuple):
    path: str
    role: str
    is_link: bool = False


class Box(NamedTuple):
    title: str
    caption: str
    kind: str
    """Gives it its colour. `missing` is for what is not at hand."""
    href: str = ""
    items: tuple[Item, ...] = ()
    footer: str = ""
    is_current: bool = False


class Arrow(NamedTuple):
    source: int
    target: int


class Diagram(NamedTuple):
    title: str
    boxes: tuple[Box, ...]
    arrows: tuple[Arrow, ...]
    is_tree: bool = False

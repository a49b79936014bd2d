"""Small changes to a document, described now and turned into edits only if they are wanted."""

from collections.abc import Callable, Iterable
from typing import Any

from xdm_lsp.errors import RefusalError
from xdm_lsp.syntax.document import Document
from xdm_lsp.syntax.nodes import Edit
from xdm_lsp.syntax.rewrite import rewrite
from xdm_lsp.syntax.values import Object, Pointer, dig, dump

Change = Callable[[Document], list[Edit]]


def splice(*edits: Edit) -> Change:
    return lambda _: list(edits)


def replace(pointer: Pointer, value: Any) -> Change:
    return lambda document: rewrite(document, pointer, value)


def update(pointer: Pointer, members: Object, drop: Iterable[str] = ()) -> Change:
    """Sets and removes members of the object at `pointer`."""
    dropped = frozenset(drop)

    def change(document: Document) -> list[Edit]:
        kept = {key: value for key, value in dig(document.value, pointer).items() if key not in dropped}
        return rewrite(document, pointer, kept | members)

    return change


def remove(pointer: Pointer) -> Change:
    """Removes a member of an object or an item of an array."""

    def change(document: Document) -> list[Edit]:
        parent, last = dig(document.value, pointer[:-1]), pointer[-1]
        if isinstance(last, int):
            return rewrite(document, pointer[:-1], parent[:last] + parent[last + 1 :])
        return update(pointer[:-1], {}, [last])(document)

    return change


def rename(pointer: Pointer, key: str) -> Change:
    def change(document: Document) -> list[Edit]:
        node = document.find(pointer)
        if node is None or key in dig(document.value, pointer[:-1]):
            raise RefusalError(f"{dump(key)} is already there")
        return [Edit(node.begin, node.key_end, dump(key))]

    return change


def combine(*changes: Change) -> Change:
    """Changes to separate parts of the text, as one."""
    return lambda document: [edit for change in changes for edit in change(document)]

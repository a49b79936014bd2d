"""The edits that an action makes to one file."""

from typing import NamedTuple

from xdm_lsp.syntax.document import Document
from xdm_lsp.syntax.nodes import Edit


class FileEdit(NamedTuple):
    path: str
    document: Document | None
    """None for a file that is to be made."""
    edits: list[Edit]

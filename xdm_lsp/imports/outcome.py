"""What an import comes to, and writing it."""

from typing import NamedTuple

from xdm_lsp.model.names import PLACEHOLDER
from xdm_lsp.workspace.writing import Write, write_files


class Outcome(NamedTuple):
    texts: dict[str, str]
    """By path."""
    notes: list[str]
    summary: str = ""

    @property
    def placeholders(self) -> list[str]:
        return sorted({found for text in self.texts.values() for found in PLACEHOLDER.findall(text)})

    def write(self) -> None:
        """All of it or nothing, and over no file."""
        write_files(*(Write(path, text.encode(errors="backslashreplace")) for path, text in self.texts.items()))

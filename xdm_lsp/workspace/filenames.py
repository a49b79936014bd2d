"""File names made from titles, which are safe and distinct on any system."""

import os
import re
import unicodedata
from itertools import count

_RESERVED = re.compile(r"con|prn|aux|nul|(?:com|lpt)\d")
_MOST_BYTES = 120


def safe_stem(title: str) -> str:
    """Letters of any script and digits, in lower case, joined by hyphens."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", title).casefold())
    stem = "-".join(words).encode()[:_MOST_BYTES].decode(errors="ignore").rstrip("-") or "untitled"
    return stem + "-resource" if _RESERVED.fullmatch(stem) else stem


class FileNames:
    """Hands out paths that differ, by more than their case, from each other and, if asked, from what is on disk."""

    def __init__(self, *, avoids_disk: bool, suffix: str = ".json") -> None:
        self._suffix = suffix
        self._avoids_disk = avoids_disk
        self._taken: dict[str, set[str]] = {}

    def take(self, folder: str, title: str) -> str:
        if folder not in self._taken:
            names = os.listdir(folder) if self._avoids_disk and os.path.isdir(folder) else []
            self._taken[folder] = {unicodedata.normalize("NFKC", name).casefold() for name in names}
        stem = safe_stem(title)
        candidates = ((stem if number == 1 else f"{stem}-{number}") + self._suffix for number in count(1))
        name = next(name for name in candidates if name not in self._taken[folder])
        self._taken[folder].add(name)
        return os.path.join(folder, name)

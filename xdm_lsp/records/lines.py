"""Reads JSON Lines one line at a time."""

import io
import re
from collections.abc import Iterator

from xdm_lsp.limits import MAX_FILE_BYTES
from xdm_lsp.syntax.decoding import detect, not_unicode
from xdm_lsp.workspace.sources import Content, Obstacle

_UNDECODED = re.compile("[\udc80-\udcff]")


def read_lines(path: str) -> Iterator[Content]:
    """Each line with its line end. One that cannot be read has an obstacle, and the others still come."""
    with open(path, "rb") as file:
        encoding = detect(file.read(4))
        file.seek(len(encoding.mark))
        narrow = encoding.codec == "utf-8"
        text = io.TextIOWrapper(file, encoding.codec, "surrogateescape" if narrow else "replace", newline="")
        number = 0
        while line := text.readline(MAX_FILE_BYTES + 1):
            number += 1
            obstacle, rest = None, line
            while len(rest) > MAX_FILE_BYTES and not rest.endswith(("\n", "\r")):
                rest = text.readline(MAX_FILE_BYTES + 1)
            if narrow and not line.isascii() and (bad := _UNDECODED.search(line)):
                obstacle = Obstacle("file-encoding", bad.start(), not_unicode(ord(bad[0]) & 0xFF, number, "utf-8"))
                line = _UNDECODED.sub("\ufffd", line)
            yield Content(line, encoding if number == 1 else encoding._replace(mark=b""), obstacle)

"""Reads the files of a revision from git's object store. The work tree and the index are never touched."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xdm_lsp.errors import RefusalError
from xdm_lsp.limits import MAX_FILE_BYTES
from xdm_lsp.syntax.values import show_name

if TYPE_CHECKING:
    from subprocess import CompletedProcess

_BATCH = 100
_SECONDS = 60


def _git(folder: str, *arguments: str, feed: bytes = b"") -> "CompletedProcess[bytes]":
    import subprocess

    environment = os.environ | {"GIT_NO_LAZY_FETCH": "1", "GIT_TERMINAL_PROMPT": "0", "LC_ALL": "C"}
    for name in ("GIT_DIR", "GIT_WORK_TREE"):  # A hook sets these relative to a folder that is not ours.
        environment.pop(name, None)
    try:
        command = ["git", "-C", folder, *arguments]
        return subprocess.run(command, input=feed, capture_output=True, env=environment, timeout=_SECONDS, check=False)
    except OSError:
        raise RefusalError("git was not found: install it, or name a folder as the baseline") from None
    except subprocess.TimeoutExpired:
        raise RefusalError(f"git did not answer within {_SECONDS} seconds") from None


def _output(folder: str, *arguments: str, feed: bytes = b"") -> bytes:
    result = _git(folder, *arguments, feed=feed)
    if result.returncode:
        raise RefusalError("git: " + result.stderr.decode(errors="replace").strip().partition("\n")[0])
    return result.stdout


def resolve_revision(folder: str, revision: str) -> str:
    result = _git(folder, "rev-parse", "--verify", "--quiet", "--end-of-options", revision + "^{commit}")
    if result.returncode == 0:
        return result.stdout.decode().strip()
    name = f"the baseline {show_name(revision)}"
    if b"not a git repository" in result.stderr:
        raise RefusalError(f"{name} is not a folder, and {folder} is not in a git repository")
    if _output(folder, "rev-parse", "--is-shallow-repository").strip() == b"true":
        raise RefusalError(f"{name} is not in this shallow clone: fetch it, or clone with the full history")
    raise RefusalError(f"{name} is neither a folder nor a revision that git knows")


def json_files(folder: str, commit: str) -> Iterator[tuple[str, bytes]]:
    """The .json files that the commit has below a folder, each with its path from there."""
    blobs = []
    for line in filter(None, _output(folder, "ls-tree", "-r", "-z", "-l", commit).split(b"\0")):
        details, _, name = line.partition(b"\t")
        mode, _, blob, size = details.split()
        if mode.startswith(b"100") and name.lower().endswith(b".json"):
            if not size.isdigit():
                raise RefusalError("this partial clone lacks the baseline's files: clone without --filter")
            if int(size) <= MAX_FILE_BYTES:
                blobs.append((os.fsdecode(name), blob, int(size)))
    for start in range(0, len(blobs), _BATCH):
        batch = blobs[start : start + _BATCH]
        output = _output(folder, "cat-file", "--batch", feed=b"".join(blob + b"\n" for _, blob, _ in batch))
        at = 0
        for path, _, length in batch:
            at = output.index(b"\n", at) + 1
            yield path, output[at : at + length]
            at += length + 1

"""Paths, reading within limits, and writing that is all or nothing."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import takewhile

from xdm_lsp.errors import RefusalError
from xdm_lsp.limits import MAX_FILE_BYTES

Stamp = tuple[int, int, int, int] | None


def canonical(path: str) -> str:
    """The one name under which a file is known, however it was reached."""
    drive, rest = os.path.splitdrive(os.path.realpath(path))
    return drive.upper() + rest


def canonical_all(paths: Iterable[str]) -> Iterator[str]:
    """The same for many files, resolving each folder once."""
    of_folder = cache(canonical)
    for path in paths:
        folder, name = os.path.split(path)
        plain = os.name != "nt" and name not in ("", os.curdir, os.pardir) and not os.path.islink(path)
        yield os.path.join(of_folder(folder), name) if plain else canonical(path)


def is_within(path: str, folder: str) -> bool:
    return bool(folder) and (path == folder or path.startswith(folder.rstrip(os.sep) + os.sep))


def relative(path: str, folder: str) -> str:
    """With forward slashes, as globs have them. A path outside the folder gives its file name."""
    if not is_within(path, folder):
        return os.path.basename(path)
    return path[len(folder) :].lstrip(os.sep).replace(os.sep, "/")


def shared_steps(one: str, other: str) -> int:
    """How many leading folders two paths have in common."""
    pairs = zip(one.split(os.sep)[:-1], other.split(os.sep)[:-1], strict=False)
    return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))


def distance(origin: str, other: str) -> tuple[bool, int, int, str]:
    """Sorts the nearest first: the same file, the closest common folder, then the fewest steps below it."""
    return other != origin, -shared_steps(origin, other), other.count(os.sep), other


def stamp(path: str) -> Stamp:
    """Changes when the file does. None if there is no file."""
    try:
        info = os.stat(path)
    except (OSError, ValueError):
        return None
    return info.st_mtime_ns, info.st_ctime_ns, info.st_size, info.st_ino


def read_bytes(path: str) -> bytes:
    """At most one byte more than the limit, which is how a caller can tell."""
    info = os.stat(path)
    if not stat.S_ISREG(info.st_mode):
        raise OSError(0, "not a regular file")
    with open(path, "rb") as file:
        return file.read() if info.st_size <= MAX_FILE_BYTES else file.read(MAX_FILE_BYTES + 1)


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def write_atomically(path: str, data: bytes | Iterable[bytes]) -> None:
    """Keeps an existing file's mode and owner, and writes through a symbolic link."""
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    scratch = os.path.join(folder, f".{name[:100]}.{os.urandom(6).hex()}.tmp")
    try:
        os.makedirs(folder, exist_ok=True)
        old = os.stat(target) if os.path.exists(target) else None
        if old and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        with open(scratch, "xb") as file:
            if old:
                with suppress(OSError, AttributeError):
                    os.chown(scratch, old.st_uid, old.st_gid)
                os.chmod(scratch, stat.S_IMODE(old.st_mode))
            file.writelines([data] if isinstance(data, bytes) else data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise RefusalError(f"cannot write {path}: {reason(error)}") from None
    finally:
        with suppress(OSError):
            os.unlink(scratch)

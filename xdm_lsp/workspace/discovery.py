"""Which project a file belongs to, and which files a project has."""

import os
from collections import deque
from collections.abc import Iterator

from xdm_lsp.workspace import globs
from xdm_lsp.workspace.files import canonical, is_within, read_bytes, relative
from xdm_lsp.workspace.settings import FILE_NAME

LINES_SUFFIXES = (".jsonl", ".ndjson")
SUFFIXES = (".json", *LINES_SUFFIXES)
_NEVER = frozenset({"node_modules", ".git", ".hg", ".svn", ".venv", ".tox", ".mypy_cache", "__pycache__"})


def folders_above(folder: str) -> Iterator[str]:
    """The folder itself, then each one up to the top."""
    while True:
        yield folder
        folder, below = os.path.dirname(folder), folder
        if folder == below:
            return


def _holding(folder: str, name: str) -> str | None:
    return next((above for above in folders_above(folder) if os.path.lexists(os.path.join(above, name))), None)


def marked_root(folder: str) -> str | None:
    """The nearest folder with settings, else the git root."""
    return _holding(folder, FILE_NAME) or _holding(folder, ".git")


class Discovery:
    """Walks a project, leaving out what .gitignore and `exclude` do, and the folders in `apart`."""

    def __init__(self, root: str, exclude: tuple[str, ...] = (), apart: tuple[str, ...] = ()) -> None:
        self._root = root
        self._exclude = exclude
        self._apart = apart
        self._top = (root and _holding(root, ".git")) or root
        self._rules: dict[str, list[tuple[str, tuple[str, ...]]]] = {}
        self.unreadable: list[tuple[str, OSError]] = []

    def is_excluded(self, path: str) -> bool:
        return bool(self._exclude) and globs.matches(self._exclude, relative(path, self._root))

    def covers(self, path: str) -> bool:
        """Whether a walk from the root would come to this file or folder."""
        if not is_within(path, self._root):
            return False
        for step in folders_above(path):
            if step == self._root:
                break
            if self._skips(step, is_folder=step != path or os.path.isdir(path)):
                return False
        return True

    def walk(self, start: str, most_entries: int | None = None) -> Iterator[str]:
        """The JSON files below a folder, nearest first. Links come last, and nothing comes twice."""
        folders, links = deque([start]), deque[str]()
        seen: set[str] = set()
        entries = 0
        while (folders or links) and (most_entries is None or entries < most_entries):
            path = folders.popleft() if folders else canonical(links.popleft())
            if path in seen or (path != start and is_within(start, path)):
                continue
            seen.add(path)
            if os.path.isfile(path):
                yield path
                continue
            for entry in self._list(path):
                entries += 1
                is_folder = os.path.isdir(entry.path) if entry.is_symlink() else entry.is_dir()
                if (not is_folder and not entry.name.lower().endswith(SUFFIXES)) or entry.path in seen:
                    continue
                if self._skips(entry.path, is_folder=is_folder):
                    continue
                if entry.is_symlink():
                    links.append(entry.path)
                elif is_folder:
                    folders.append(entry.path)
                elif entry.is_file():
                    seen.add(entry.path)
                    yield entry.path

    def _list(self, folder: str) -> list[os.DirEntry[str]]:
        try:
            with os.scandir(folder) as entries:
                return sorted(entries, key=lambda entry: entry.name)
        except OSError as error:
            if os.path.isdir(folder):
                self.unreadable.append((folder, error))
            return []

    def _skips(self, path: str, *, is_folder: bool) -> bool:
        folder, name = os.path.split(path)
        if is_folder and (name in _NEVER or path in self._apart):
            return True
        slash = "/" if is_folder else ""
        if self._exclude and globs.matches(self._exclude, relative(path, self._root) + slash):
            return True
        for base, patterns in self._ignore_rules(folder):
            verdict = globs.verdict(patterns, relative(path, base) + slash)
            if verdict is not None:
                return verdict
        return False

    def _ignore_rules(self, folder: str) -> list[tuple[str, tuple[str, ...]]]:
        """The ignore files that govern a folder, nearest first. One that ignores the folder itself was overruled."""
        if folder not in self._rules:
            rules = [(folder, _patterns(os.path.join(folder, ".gitignore")))]
            if folder == self._top:
                rules.append((folder, _patterns(os.path.join(folder, ".git", "info", "exclude"))))
            elif is_within(folder, self._top):
                above = self._ignore_rules(os.path.dirname(folder))
                rules += [(base, p) for base, p in above if not globs.matches(p, relative(folder, base) + "/")]
            self._rules[folder] = [(base, patterns) for base, patterns in rules if patterns]
        return self._rules[folder]


def _patterns(path: str) -> tuple[str, ...]:
    try:
        return globs.usable(read_bytes(path).decode("utf-8-sig", "replace").splitlines())
    except OSError:
        return ()

"""Detects changed files by polling, so that no file watcher is needed."""

import os
import time
from collections.abc import Callable, Iterable, Set
from pathlib import Path
from typing import Generic, TypeAlias, TypeVar

from ratlang.project.files import UnreadableError
from ratlang.project.module import Module
from ratlang.project.project import (
    CONFIG_NAME,
    Files,
    list_functions,
    read_config_text,
    read_module,
)

T = TypeVar("T")
_Stamp: TypeAlias = tuple[int, ...]

# The coarsest clock of a file system (FAT's). Two writes within one tick get the same time.
_TICK_NANOSECONDS = 2 * 10**9
_MISSING: _Stamp = ()


def _stamp(path: Path) -> _Stamp | None:
    """File metadata that changes with every write. None if the file is too recent to rely on it."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return _MISSING
    if abs(time.time_ns() - status.st_mtime_ns) < _TICK_NANOSECONDS:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class DiskCache(Generic[T]):
    """The result of `read` for each path, kept until `refresh` finds that it has changed.

    Results are compared by `key`, so saving a file unchanged keeps the object that was cached.
    """

    def __init__(
        self, read: Callable[[Path], T], key: Callable[[T], object] = lambda value: value
    ) -> None:
        self._read = read
        self._key = key
        self._entries: dict[Path, tuple[_Stamp | None, T]] = {}

    def get(self, path: Path) -> T:
        if path not in self._entries:
            self._entries[path] = (_stamp(path), self._read(path))
        return self._entries[path][1]

    def refresh(self, paths: Iterable[Path] | None = None) -> list[T]:
        """Bring `paths` up to date, by default all, and return the values that were replaced."""
        outdated = []
        for path in list(self._entries if paths is None else self._entries.keys() & paths):
            before, value = self._entries[path]
            now = _stamp(path)
            if now is not None and now == before:
                continue
            fresh = self._read(path)
            if self._key(fresh) != self._key(value):
                outdated.append(value)
                value = fresh
            self._entries[path] = (now, value)
        return outdated


class TrackedFiles(Files):
    """`Files` for a long-running process, such as the REPL or the server, which must see edits."""

    def __init__(self) -> None:
        self.modules = DiskCache(read_module, key=lambda it: (it.source.text, it.unreadable))
        self.listings = DiskCache(list_functions)
        self._config_texts = DiskCache(lambda path: read_config_text(path.parent), key=repr)
        self._folders = DiskCache(os.path.isdir)

    def module(self, path: Path) -> Module:
        return self.modules.get(path)

    def functions_in(self, folder: Path) -> Set[str]:
        return self.listings.get(folder)

    def config_text(self, root: Path) -> str | UnreadableError:
        return self._config_texts.get(root / CONFIG_NAME)

    def is_folder(self, path: Path) -> bool:
        return self._folders.get(path)

    def refresh_layout(self) -> bool:
        """Notice what changes where functions are found, and say whether anything did."""
        caches = (self.listings, self._config_texts, self._folders)
        return any([cache.refresh() for cache in caches])  # noqa: C419

    def reload_changed(self) -> bool:
        """Reload the files and folders that have changed, and return whether there were any."""
        return any([self.modules.refresh(), self.refresh_layout()])

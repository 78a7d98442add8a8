"""A view of the disk that can tell what has changed, with no file watcher."""

import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Generic, TypeVar

T = TypeVar("T")

# A second write within one tick of the file system's clock leaves the same stamp.
_TICK_NANOSECONDS = 2 * 10**9
_MISSING, _TOO_RECENT = (0, 0, 0), None


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return _MISSING
    if abs(time.time_ns() - status.st_mtime_ns) < _TICK_NANOSECONDS:
        return _TOO_RECENT
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


class DiskCache(Generic[T]):
    """What `read` gives for each path. A value is kept for as long as its `essence` is the same."""

    def __init__(self, read: Callable[[Path], T], essence: Callable[[T], object]) -> None:
        self._read = read
        self._essence = essence
        self._entries: dict[Path, tuple[tuple[int, int, int] | None, T]] = {}

    def get(self, path: Path) -> T:
        if path not in self._entries:
            self._entries[path] = (_stamp(path), self._read(path))
        return self._entries[path][1]

    def refresh(self, paths: Iterable[Path] | None = None) -> list[T]:
        """Look again at some paths, or at all, and give the values that are out of date."""
        outdated = []
        for path in list(self._entries if paths is None else self._entries.keys() & paths):
            before, value = self._entries[path]
            now = _stamp(path)
            if now is not _TOO_RECENT and now == before:
                continue
            fresh = self._read(path)
            if self._essence(fresh) != self._essence(value):
                outdated.append(value)
                value = fresh
            self._entries[path] = (now, value)
        return outdated

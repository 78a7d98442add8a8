"""Turning the paths on a command line into files."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

# Folders of installed packages, which may hold a copy of the bundled library.
_FOREIGN = {"node_modules", "site-packages"}


def find_files(
    paths: Iterable[Path],
    suffixes: tuple[str, ...],
    on_error: Callable[[OSError], object] | None = None,
) -> Iterator[Path]:
    """Files as they are given, and the matching ones below folders. Hidden ones are skipped."""
    for path in paths:
        if not os.path.isdir(path):
            yield path
            continue
        for folder, subfolders, names in os.walk(path, onerror=on_error):
            subfolders[:] = sorted(name for name in {*subfolders} - _FOREIGN if name[0] != ".")
            matching = (name for name in names if name.endswith(suffixes) and name[0] != ".")
            yield from (Path(folder, name) for name in sorted(matching))

"""Writes a manual's files into a folder, which may hold other files too.

Each file starts with a stamp that names its own path. Only a file with that stamp is replaced or
deleted, so there is no list of files to lose, and a user's copy of a page is safe.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

_HEADERS = {
    ".css": "/* {} */\n",
    ".html": "<!doctype html>\n<!-- {} -->\n",
    ".js": "// {}\n",
    ".md": "<!-- {} -->\n\n",
    ".svg": "<!-- {} -->\n",
}
_HEADER_BYTES = 2**14  # enough for the stamp of the longest path


class ForeignFileError(Exception):
    """A file that `ratls doc` did not write is in the way. The argument is its path."""


def write_files(folder: Path, files: dict[str, str], page_folders: Iterable[str]) -> None:
    """Write `files` by their paths, and delete an earlier run's other pages in `page_folders`.

    Raises ForeignFileError before it changes anything, or OSError.
    """
    others = (name for name in _pages_in(folder, page_folders) if name not in files)
    stale = [name for name in others if _is_stamped(os.path.join(folder, name), name)]
    for name in files:
        path = os.path.join(folder, name)
        if not os.path.lexists(path) or _is_stamped(path, name):
            continue
        # Where letter case is ignored, the old page of `Fee` is found under the name of `fee`.
        if not any(os.path.samestat(os.lstat(path), os.lstat(folder / old)) for old in stale):
            raise ForeignFileError(Path(path))
    for name in stale:
        (folder / name).unlink()
        with suppress(OSError):  # at the first folder that is not empty
            for parent in Path(name).parents[:-1]:
                (folder / parent).rmdir()
    for subfolder in sorted({os.path.dirname(name) for name in files}):
        (folder / subfolder).mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        header = _HEADERS[os.path.splitext(name)[1]].format(_stamp(name))
        _replace(os.path.join(folder, name), (header + text).encode(errors="replace"))


def _stamp(name: str) -> str:
    return f"Made by `ratls doc` as {quote(os.fsencode(name))}, from doc comments. Edit those."


def _is_stamped(path: str, name: str) -> bool:
    if os.path.islink(path) or not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return _stamp(name).encode() in file.read(_HEADER_BYTES)


def _pages_in(folder: Path, subfolders: Iterable[str]) -> Iterator[str]:
    for subfolder in subfolders:
        for parent, _, names in os.walk(folder / subfolder):
            start = Path(parent).relative_to(folder).as_posix()
            yield from (f"{start}/{name}" for name in names if name.endswith(".html"))


def _replace(path: str, data: bytes) -> None:
    """Write a file in one step. It can be made again, so it is not worth a wait for the disk."""
    temporary = os.path.join(os.path.dirname(path), f".ratls-doc-{os.getpid()}.tmp")
    try:
        with open(temporary, "wb") as file:
            file.write(data)
        os.replace(temporary, path)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError):
            error.filename = path
        raise

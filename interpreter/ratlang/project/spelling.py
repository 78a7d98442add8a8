"""One spelling for each path, so that `==` tells whether two paths name the same entry.

Most file systems of Windows and macOS ignore letter case, and those of macOS also ignore whether
an accent is a character of its own. Any system may mount either kind, so the disk is asked.
"""

import os
from functools import lru_cache
from pathlib import Path

from ratlang.syntax.tokens import USE_FOLDERS

_FUNCTION_FOLDERS = {"auto", *USE_FOLDERS}


def canonical(path: Path) -> Path:
    """An absolute path with each name in its canonical spelling. Links stay."""
    folder, *names = path.parts
    for name in names:
        folder = os.path.join(folder, canonical_name(folder, name))
    return Path(folder)


def canonical_name(folder: Path | str, name: str) -> str:
    """The name that `folder` lists for the entry `name`, or `name` itself if there is no entry.

    A folder of functions is in lower case, as projects spell it, if it can be reached so.
    """
    has_other_spellings = not name.isascii() or _exists(folder, name.swapcase())
    if not (has_other_spellings and _exists(folder, name)):
        return name
    try:
        listed = _listing(str(folder), os.stat(folder).st_mtime_ns).get(_folded(name), [name])
    except OSError:
        return name
    if name.lower() in _FUNCTION_FOLDERS and len(listed) == 1 and _exists(folder, name.lower()):
        return name.lower()
    # Several are listed where letter case counts.
    same_case = [each for each in listed if _decomposed(each) == _decomposed(name)]
    return name if name in listed else (same_case or listed)[0]


def _exists(folder: Path | str, name: str) -> bool:
    return os.path.lexists(os.path.join(folder, name))


@lru_cache(maxsize=64)
def _listing(folder: str, _modified: int) -> dict[str, list[str]]:
    """A folder's names by their folded form. `_modified` makes the cache follow the disk."""
    names: dict[str, list[str]] = {}
    for name in os.listdir(folder):
        names.setdefault(_folded(name), []).append(name)
    return names


def _folded(name: str) -> str:
    return _decomposed(_decomposed(name).casefold())


def _decomposed(name: str) -> str:
    from unicodedata import normalize  # most runs never get here

    return normalize("NFD", name)

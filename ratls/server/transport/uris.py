"""Converts between URIs and paths. A client gets each URI back as it spelled it."""

import os
import re
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote, unquote

from ratlang.project.project import absolute
from ratlang.project.spelling import canonical
from ratls.ide.core.workspace import Key

_FILE = re.compile(r"file:(?://([^/]*))?(/.*)", re.IGNORECASE | re.DOTALL)
_DRIVE = re.compile(r"/([A-Za-z]):(?=/|$)")


@lru_cache(maxsize=256)
def key_of_uri(uri: str) -> Key:
    """The path of a `file:` URI. A URI of any other scheme is its own key."""
    found = _FILE.fullmatch(uri)
    if not found or "\0" in (path := unquote(found[2], errors="surrogateescape")):
        return uri
    if drive := _DRIVE.match(path):
        path = f"{'' if os.name == 'nt' else '/'}{drive[1].lower()}:{path[3:] or '/'}"
    elif found[1] and found[1] != "localhost":
        path = f"//{found[1]}{path}"
    return absolute(path)


class Uris:
    """The client's spelling of each file and folder that it has named."""

    def __init__(self) -> None:
        # Not by Path: on Windows `add.rat` equals `Add.rat`, and a rename must tell them apart.
        self._spellings: dict[str, str] = {}
        self._opened: dict[str, Path] = {}  # so that a buffer's key outlasts changes on the disk

    def learn(self, uri: str, *, is_opening: bool = False, is_new_name: bool = False) -> Key:
        """The key of a file. Notes how the client spells it, and the folders above it.

        A file keeps the spelling that it was opened with: the client knows its buffer by that.
        A new name stays as it is, since it may differ from the old one only in letter case.
        """
        given = key_of_uri(uri)
        if not isinstance(given, Path):
            return given
        if is_opening:
            self._opened[uri] = canonical(given)
        if is_new_name:
            key = canonical(given.parent) / given.name
        else:
            key = self._opened.get(uri) or canonical(given)
        if is_opening or str(key) not in self._spellings:
            spelling = uri.rstrip("/")
            for path, named in zip((key, *key.parents), (given, *given.parents), strict=True):
                if key_of_uri(spelling) != named:
                    break
                self._spellings[str(path)] = spelling
                spelling = spelling.rpartition("/")[0]
        return key

    def spell(self, key: Key) -> str:
        """The URI of a file, in the client's spelling as far as that is known."""
        if not isinstance(key, Path):
            return key
        for known in (key, *key.parents):
            if str(known) in self._spellings:
                rest = (
                    quote(part, errors="surrogateescape") for part in key.relative_to(known).parts
                )
                return "/".join([self._spellings[str(known)], *rest])
        return key.as_uri()

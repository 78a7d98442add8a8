"""Edits the `[dependencies]` of a `rat.toml`, keeping its comments, layout and encoding."""

import os
import sys
from collections.abc import Iterable, Iterator, MutableMapping
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Comment, InlineTable, Item, Table

from ratlang.project.disk.rewriting import write_atomically
from ratlang.project.files import TextFile, UnreadableError, read_text
from ratlang.project.manifest import Entry, dependency_table, parse_toml
from ratlang.syntax.source import Source


def read_manifest(path: Path) -> TextFile:
    """The text of a `rat.toml`, which is empty if there is none. Raises UnreadableError."""
    return read_text(path) if os.path.lexists(path) else TextFile("")


def with_entries(text: str, path: Path, entries: Iterable[Entry]) -> str:
    """The text of the `rat.toml` at `path`, with `entries` added or changed.

    Raises UnreadableError.
    """
    dependency_table(parse_toml(text, path), path)
    newline = Source(text).newline
    try:
        document = tomlkit.parse(text.replace(newline, "\n"))
    except TOMLKitError as error:
        raise UnreadableError(path, f"cannot be edited: {error}") from None
    table = document.setdefault("dependencies", tomlkit.table())
    for entry in entries:
        fields = {key: value for key, value in entry._asdict().items() if value and key != "name"}
        old = table.get(entry.name)
        if old is None:
            _put(table, entry.name, _inline_table(fields))
        elif isinstance(old, InlineTable) and old.keys() != fields.keys():
            table[entry.name] = _inline_table(fields)  # tomlkit would leave its spaces uneven
        else:
            for key in old.keys() - fields.keys():
                del old[key]
            for key, value in fields.items():
                if old.get(key) != value:
                    _put(old, key, value)
    return tomlkit.dumps(document).replace("\n", newline)


def _inline_table(fields: dict[str, str]) -> Item:
    pairs = (f"{key} = {tomlkit.item(value).as_string()}" for key, value in fields.items())
    return tomlkit.value(f"{{ {', '.join(pairs)} }}")


def _put(table: MutableMapping[str, object], key: str, value: object) -> None:
    """Set a key. A new one goes above the comments that introduce the next table."""
    if key in table or not isinstance(table, Table):
        table[key] = value
        return
    if (
        table.is_super_table()
    ):  # it gets a heading now, which would repeat its first table's comment
        table.trivia.comment = table.trivia.comment_ws = ""
    body = table.value.body
    end = max((index + 1 for index, (name, _) in enumerate(body) if name), default=0)
    if not end:  # comments right under the heading are the table's own
        end = len(list(takewhile(lambda pair: isinstance(pair[1], Comment), body)))
    trailing = body[end:]
    del body[end:]
    table[key] = value
    body += trailing


def write_entries(path: Path, entries: Iterable[Entry]) -> None:
    """Add or change `entries` in the file as it is now. Raises UnreadableError or OSError."""
    with _locked(path.parent):
        file = read_manifest(path)
        text = with_entries(file.text, path, entries)
        if text != file.text:
            write_atomically(path, file.encode(text))


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep two commands from editing at once, where the system can lock a folder."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)

"""Reading `rat.toml` as TOML, and the entries of its `[dependencies]`."""

import re
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from ratlang.project.checkouts import COMMIT_PATTERN
from ratlang.project.files import UnreadableError
from ratlang.syntax.source import LINE_BREAK
from ratlang.syntax.tokens import NAME_PATTERN

_KEYS = ("path", "git", "rev", "prefix")
_SCHEMES = ("https", "http", "ssh", "git", "file")


class Entry(NamedTuple):
    """One entry of `[dependencies]`. It has either a `path`, or a `git` URL and a `rev`."""

    name: str
    path: str = ""
    git: str = ""
    rev: str = ""
    prefix: str = ""


class EntryError(Exception):
    """A wrong entry. The text finishes a sentence that starts "The dependency `NAME`"."""


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    """The table in the text of the file at `path`. Raises UnreadableError."""
    lines = LINE_BREAK.split(text)
    try:
        return tomllib.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.search(r"line (\d+)", place)
        number = int(line[1]) if line else len(lines)
        raise UnreadableError(path, f"not valid TOML: {cause}", number) from None


def dependency_table(table: dict[str, Any], path: Path) -> dict[str, Any]:
    """The `[dependencies]` of a `rat.toml`, with its entries unchecked. Raises UnreadableError."""
    entries = table.get("dependencies", {})
    if not isinstance(entries, dict):
        cause = "`dependencies` must be a table: write `[dependencies]` on a line"
        raise UnreadableError(path, cause)
    return entries


def read_entry(name: str, fields: object) -> Entry:
    """The entry that `name = fields` stands for. Raises EntryError."""
    if not name.strip(".") or not name.isprintable() or re.search(r"[/\\`]", name):
        raise EntryError("needs another name, such as `money` or `dice-2`")
    if not isinstance(fields, dict):
        raise EntryError('must be a table, such as `{ path = "../money" }`')
    for key, value in fields.items():
        if key not in _KEYS:
            raise EntryError(f"has the unknown key `{key}`. The keys are: {', '.join(_KEYS)}")
        if not isinstance(value, str) or not value.isprintable():
            raise EntryError(f"needs one line of text, in quotes, as its `{key}`")
    entry = Entry(name, **fields)
    if bool(entry.path) == bool(entry.git):
        raise EntryError("needs either a `path` or a `git` URL")
    if entry.prefix and not re.fullmatch(NAME_PATTERN, entry.prefix):
        raise EntryError("needs a `prefix` that can start a name, such as `dice_`")
    if entry.path and "rev" in fields:
        raise EntryError("has a `path`, so it cannot have a `rev`")
    if entry.git:
        check_url(entry.git)
        if not re.fullmatch(COMMIT_PATTERN, entry.rev.lower()):
            raise EntryError("needs a full commit id as its `rev`, as `ratls add` writes it")
    return entry._replace(rev=entry.rev.lower())


def check_url(url: str) -> None:
    """Raise EntryError if git would take `url` as an option, or as a helper program to run."""
    scheme = re.match(r"([^/:]*)://", url)
    is_helper = re.match(r"[^/:\[]*::", url) or (scheme and scheme[1] not in _SCHEMES)
    if is_helper or url.removeprefix("file:").startswith("-"):
        kinds = ", ".join(f"`{each}:`" for each in _SCHEMES)
        raise EntryError(f"needs a `git` URL of one of the kinds {kinds} or `user@host:path`")

"""`rat.toml`: rule levels, exclusions and the line width, and the faults in any of its keys."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args

from ratlang.names.file_scope import nearest
from ratlang.project.checkouts import checkout_holding
from ratlang.project.disk.exclusions import Exclusion, Exclusions, is_excluded
from ratlang.project.files import UnreadableError, read_text
from ratlang.project.manifest import EntryError, dependency_table, parse_toml, read_entry
from ratlang.project.project import CONFIG_NAME, root_of_folder
from ratlang.syntax.source import LINE_BREAK
from ratls.check.rules import RULES

Level = Literal["error", "warning", "note", "off"]
_KEYS = ("exclude", "line-width", "rules", "dependencies")
_WIDTHS = range(20, 1001)


@dataclass(frozen=True)
class Config:
    """The settings for a file. `levels` has only the rules whose level was set."""

    line_width: int = 100
    exclusions: Exclusions = ()
    levels: Mapping[str, Level] = field(default_factory=dict)

    def excludes(self, path: Path) -> bool:
        """Whether a file is neither checked nor formatted. A fetched one never is."""
        return is_excluded(path, self.exclusions) or bool(checkout_holding(path))


def config_path(root: Path) -> Path | None:
    """The nearest `rat.toml`, in a project's root or above it."""
    path = root_of_folder(root) / CONFIG_NAME
    return path if path.is_file() else None


def read_config(path: Path) -> Config:
    """The settings in a `rat.toml`. A fault raises UnreadableError, with its line and cause."""
    text = read_text(path).text
    table, lines = parse_toml(text, path), LINE_BREAK.split(text)
    try:
        _check_dependencies(dependency_table(table, path))
        return _validated(table, path.parent)
    except _BadSettingError as error:
        key, cause = error.args
        mention = re.compile(rf"[^#]*(?<![\w-]){re.escape(key)}['\"]?\s*[=\].]")
        number = next((n for n, text in enumerate(lines, 1) if mention.match(text)), None)
        raise UnreadableError(path, cause, number) from None


class _BadSettingError(Exception):
    """A wrong setting. Its arguments are the key and what is wrong with it."""


def _validated(table: dict[str, Any], folder: Path) -> Config:
    _check_keys(table, _KEYS, "key")
    width = table.get("line-width", Config.line_width)
    if type(width) is not int or width not in _WIDTHS:
        cause = f"`line-width` must be a whole number from {_WIDTHS[0]} to {_WIDTHS[-1]}"
        raise _BadSettingError("line-width", cause)
    exclude = table.get("exclude", [])
    if not isinstance(exclude, list) or not all(isinstance(item, str) for item in exclude):
        raise _BadSettingError("exclude", '`exclude` must be a list of patterns, such as ["old/*"]')
    levels = table.get("rules", {})
    if not isinstance(levels, dict):
        raise _BadSettingError("rules", "`rules` must be a table: write `[rules]` on a line")
    _check_keys(levels, RULES, "rule")
    for rule, level in levels.items():
        if level not in get_args(Level):
            raise _BadSettingError(
                rule, f'the level of `{rule}` must be "error", "warning", "note" or "off"'
            )
        if rule == "syntax" and level != "error":
            raise _BadSettingError(rule, "`syntax` is always an error")
    return Config(width, tuple(Exclusion(folder, pattern) for pattern in exclude), levels)


def _check_dependencies(entries: dict[str, Any]) -> None:
    for name, fields in entries.items():
        try:
            read_entry(name, fields)
        except EntryError as error:
            is_setting = name in _KEYS and not isinstance(fields, dict)
            cause = f"`{name}` is a setting. Move it above `[dependencies]`"
            raise _BadSettingError(
                name, cause if is_setting else f"the dependency `{name}` {error}"
            ) from None


def _check_keys(table: dict[str, Any], known: Iterable[str], what: str) -> None:
    """Refuse a key that is not `known`, with a guess at what was meant."""
    for key in table:
        if key in known:
            continue
        if key in _KEYS:
            hint = "Move it above `[rules]`"
        elif key in RULES:
            hint = "Put it under `[rules]`"
        elif near := nearest(key, known):
            hint = f"Did you mean `{near}`?"
        else:
            hint = f"The {what}s are: {', '.join(known)}"
        raise _BadSettingError(key, f"unknown {what} `{key}`. {hint}")

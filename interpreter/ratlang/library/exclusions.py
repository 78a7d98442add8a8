"""The files that the `exclude` key of `rat.toml` leaves out of a project."""

import os
import tomllib
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from ratlang.library.files import UnreadableError, read_text
from ratlang.library.project import CONFIG_NAME, real_path
from ratlang.syntax.source import LINE_BREAK


class Exclusion(NamedTuple):
    """One pattern, and the folder of the `rat.toml` that has it."""

    folder: Path
    pattern: str

    def matches(self, path: Path) -> bool:
        """A pattern with a `/` is a path from the folder. Any other is a name at any depth."""
        if not path.is_relative_to(self.folder):
            return False
        names = path.relative_to(self.folder).parts
        prefixes = ["/".join(names[:count]) for count in range(1, len(names) + 1)]
        pattern = self.pattern.rstrip("/")
        candidates = prefixes if "/" in pattern else names
        pattern = pattern.removeprefix("./").removeprefix("/")
        forms = {pattern, pattern.replace("**/", "")}  # `**/` may stand for no folder at all
        return any(fnmatchcase(candidate, form) for candidate in candidates for form in forms)


Exclusions = tuple[Exclusion, ...]


def read_exclusions(config: Path) -> Exclusions:
    """The patterns in a `rat.toml`. A missing or broken one has none; `ratls` reports its fault."""
    if not os.path.isfile(config):
        return ()
    try:
        patterns = tomllib.loads(LINE_BREAK.sub("\n", read_text(config).text)).get("exclude")
    except (UnreadableError, ValueError, RecursionError):
        return ()
    if not isinstance(patterns, list):
        return ()
    return tuple(Exclusion(config.parent, each) for each in patterns if isinstance(each, str))


def configs_above(folder: Path, seen_from: Path | None) -> Iterator[Path]:
    """Each `rat.toml` that can exclude files in `folder`, nearest first.

    A project can exclude one that is nested in it, but not for someone who works in the inner one.
    So the last is that of the project which holds the folder `seen_from`.
    """
    for above in (folder, *folder.parents):
        if os.path.isfile(config := above / CONFIG_NAME):
            yield config
            if seen_from and seen_from.is_relative_to(above):
                return


def exclusions_in(
    folder: Path, seen_from: Path | None, read: Callable[[Path], Exclusions] = read_exclusions
) -> Exclusions:
    """All the patterns that apply to the files in `folder`."""
    return tuple(each for config in configs_above(folder, seen_from) for each in read(config))


def is_excluded(path: Path, exclusions: Exclusions) -> bool:
    """Whether a pattern matches `path`, or the place that its links lead to."""
    if any(exclusion.matches(path) for exclusion in exclusions):
        return True
    if not exclusions or (target := real_path(path)) == path:
        return False
    return any(Exclusion(real_path(folder), text).matches(target) for folder, text in exclusions)

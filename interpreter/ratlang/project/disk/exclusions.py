"""The files that the `exclude` key of `rat.toml` leaves out of a project."""

import fnmatch
import os
import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from ratlang.project.files import UnreadableError, read_text
from ratlang.project.manifest import parse_toml
from ratlang.project.project import CONFIG_NAME, real_path


class Exclusion(NamedTuple):
    """One pattern, and the folder of the `rat.toml` that has it."""

    folder: Path
    pattern: str

    def matches(self, path: Path) -> bool:
        """A pattern with a `/` is a path from the folder. Any other is a name at any depth."""
        # On strings, since `pathlib` would take most of the time of a search.
        start = str(self.folder).rstrip(os.sep) + os.sep
        if not str(path).startswith(start):
            return False
        names = str(path).removeprefix(start).split(os.sep)
        is_path = "/" in self.pattern.rstrip("/")
        candidates = accumulate(names, "{}/{}".format) if is_path else names
        return any(map(_compiled(self.pattern).match, candidates))


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    pattern = pattern.rstrip("/").removeprefix("./").removeprefix("/")
    forms = (pattern, pattern.replace("**/", ""))  # `**/` may stand for no folder at all
    return re.compile("|".join(map(fnmatch.translate, forms)))


Exclusions = tuple[Exclusion, ...]


def read_exclusions(config: Path) -> Exclusions:
    """The patterns in a `rat.toml`. A missing or broken one has none; `ratls` reports the error."""
    if not os.path.isfile(config):
        return ()
    try:
        patterns = parse_toml(read_text(config).text, config).get("exclude")
    except UnreadableError:
        return ()
    if not isinstance(patterns, list):
        return ()
    return tuple(Exclusion(config.parent, each) for each in patterns if isinstance(each, str))


def configs_above(folder: Path, seen_from: Path | None) -> Iterator[Path]:
    """Each `rat.toml` that can exclude files in `folder`, nearest first.

    The search ends at the project that contains `seen_from`. So an outer project can exclude a
    nested one, but that has no effect on someone who works in the nested one.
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


def is_excluded(path: Path, exclusions: Exclusions, target: Path | None = None) -> bool:
    """Whether a pattern matches `path`, or the `target` that its links lead to.

    A caller that knows the target can pass it, to save the time of resolving it.
    """
    if any(exclusion.matches(path) for exclusion in exclusions):
        return True
    if not exclusions or (real := target or real_path(path)) == path:
        return False
    return any(Exclusion(real_path(folder), text).matches(real) for folder, text in exclusions)

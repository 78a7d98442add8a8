"""Finds a project's files, for `ratls`, its server and `rat test`.

The search is recursive, and includes nested projects and linked folders. It
skips hidden names, installed packages, and what a `rat.toml` excludes.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ratlang.project.checkouts import CHECKOUTS_NAME
from ratlang.project.disk.exclusions import Exclusions, exclusions_in, is_excluded, read_exclusions
from ratlang.project.module import FOLDERS
from ratlang.project.project import CONFIG_NAME, absolute, is_file, is_hidden, real_path
from ratlang.project.spelling import canonical, canonical_name

# These hold other people's code: a copy of the bundled library, or fetched dependencies.
_PACKAGE_FOLDERS = {"node_modules", "site-packages", CHECKOUTS_NAME}


def expand_wildcards(arguments: Iterable[str]) -> list[str]:
    """Paths from a command line, with `*`, `?` and `**` expanded, which Windows's shells don't do.

    As in other shells, a wildcard matches no hidden name, and a pattern that matches nothing stays.
    """
    return [path for argument in arguments for path in _matches(argument) or [argument]]


def _matches(pattern: str) -> list[str]:
    parts = Path(pattern).parts
    first = next((index for index, part in enumerate(parts) if {"*", "?"} & set(part)), None)
    if first is None or os.path.lexists(pattern):
        return []
    start, rest = Path(*parts[:first]), parts[first:]
    try:
        found = sorted(start.glob("/".join(rest).replace("[", "[[]")))
    except (OSError, ValueError):  # such as a name that is too long, or `a**`
        return []
    return [
        str(path)
        for path in found
        if all(name in rest or not is_hidden(name) for name in path.parts[first:])
    ]


def find_files(
    paths: Iterable[Path],
    suffixes: tuple[str, ...],
    on_error: Callable[[OSError], object] = lambda error: None,
    *,
    on_excluded: Callable[[Path], object] = lambda path: None,
    skip_excluded: bool = True,
    recursive: bool = True,
) -> Iterator[Path]:
    """Expand `paths` to files, as absolute paths.

    A folder is searched for files with one of the `suffixes`. Any other path is returned as is.
    `on_error` is called for each folder that cannot be listed, and `on_excluded` of each file or
    folder that is skipped because it is excluded.
    """
    for path in (canonical(absolute(path)) for path in paths):
        if os.path.isdir(path):
            search = _Search(suffixes, on_error, on_excluded, skip_excluded, recursive)
            yield from search.run(path)
        else:
            yield path


class _Folder(NamedTuple):
    """A folder found by the search. `real` is its path with links resolved."""

    path: Path
    real: Path
    exclusions: Exclusions

    @property
    def holds_functions(self) -> bool:
        return self.path.name in FOLDERS


class _Search(NamedTuple):
    """The options of `find_files`, and the walk below one folder."""

    suffixes: tuple[str, ...]
    on_error: Callable[[OSError], object]
    on_excluded: Callable[[Path], object]
    skip_excluded: bool
    recursive: bool

    def run(self, start: Path) -> list[Path]:
        """The files in order of name, those of a folder before those of its subfolders."""
        found = dict(self._walk(start))
        # With `usr` linked to `lib`, a file is the function `usr/f`, and not also a script.
        libraries = {folder.real for folder in found if folder.holds_functions}
        kept = [each for each in found if each.holds_functions or each.real not in libraries]
        return [file for each in sorted(kept, key=lambda it: it.path.parts) for file in found[each]]

    def _walk(self, start: Path) -> Iterator[tuple[_Folder, list[Path]]]:
        """Each folder with its files. Links come last, so a folder is found by its own name."""
        exclusions = exclusions_in(start, seen_from=start) if self.skip_excluded else ()
        first = _Folder(start, real_path(start), exclusions)
        pending, entered = deque([first]), set(first.real.parents)
        while pending:
            folder = pending.popleft()
            is_new = folder.real not in entered
            # A shared function folder is listed for each project, since its `use` lines differ.
            if not (is_new or folder.holds_functions):
                continue
            entered.add(folder.real)
            files, subfolders = self._list(folder)
            yield folder, files
            for path in subfolders if is_new else ():
                own = read_exclusions(path / CONFIG_NAME) if self.skip_excluded else ()
                subfolder = _Folder(path, real_path(path), folder.exclusions + own)
                if not os.path.islink(path):
                    pending.appendleft(subfolder)
                elif subfolder.holds_functions or not folder.real.is_relative_to(subfolder.real):
                    pending.append(subfolder)

    def _list(self, folder: _Folder) -> tuple[list[Path], list[Path]]:
        """The wanted files and the subfolders that are directly in `folder`."""
        files: list[Path] = []
        subfolders: list[Path] = []
        try:
            with os.scandir(folder.path) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            self.on_error(error)
            return files, subfolders
        is_linked = folder.path != folder.real
        for entry in entries:
            is_folder = os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()
            if is_hidden(entry.name) or not self._wants(entry, is_folder):
                continue
            path = folder.path / (
                canonical_name(folder.path, entry.name) if is_folder else entry.name
            )
            is_direct = not (is_linked or entry.is_symlink())
            if is_excluded(path, folder.exclusions, target=path if is_direct else None):
                self.on_excluded(path)
            else:
                (subfolders if is_folder else files).append(path)
        return files, subfolders

    def _wants(self, entry: os.DirEntry[str], is_folder: bool) -> bool:
        if is_folder:
            return self.recursive and entry.name not in _PACKAGE_FOLDERS
        # Reading a pipe would hang. A broken link stays, so that it is reported.
        return entry.name.endswith(self.suffixes) and (is_file(entry) or not os.path.exists(entry))

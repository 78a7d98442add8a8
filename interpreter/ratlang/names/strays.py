"""Explains a missing function whose file exists, but lies where the code cannot find it."""

import os
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ratlang.project.checkouts import CHECKOUTS_NAME
from ratlang.project.module import FOLDERS, Module
from ratlang.project.project import CONFIG_NAME, Project, has_config, is_hidden

_MAX_FOLDERS = 100  # a root with no `rat.toml` may be any folder at all, such as the home folder


class Stray(NamedTuple):
    """The file that a missing function may have been meant to be, and a hint that says so.

    It is mended by a `rat.toml` in the folder `root_to_mark`, or by moving it to `destination`.
    """

    path: Path
    hint: str
    root_to_mark: Path | None = None
    destination: Path | None = None


def find_stray(module: Module, project: Project, name: str, folders: Sequence[str]) -> Stray | None:
    """The file `name.rat` that `module` may expect to find in one of `folders`.

    It is in such a folder above the project's root, or else somewhere below the root.
    """
    if (root := project.root) is None:
        return None
    offered = {each.root / "my" for each in project.dependency_projects if each.root}

    def has_file(place: Path) -> bool:
        is_there = name in project.files.functions_in(place) and place not in offered
        return is_there and place / f"{name}.rat" != module.source.path

    above = (parent / folder for parent in root.parents for folder in folders)
    if place := next(filter(has_file, above), None):
        return _above_root(module, root, place / f"{name}.rat")
    if place := next(filter(has_file, islice(_folders_below(root), _MAX_FOLDERS)), None):
        return _below_root(root, place / f"{name}.rat", folders[0])
    return None


def _above_root(module: Module, root: Path, path: Path) -> Stray:
    shown, home = _relative(path, root), path.parent.parent
    is_marked = has_config(root) or has_config(home)
    if is_marked or (module.source.path and module.source.path.parent.name in FOLDERS):
        return Stray(path, f"`{shown}` is outside this project, whose root is `{root.name}/`.")
    cause = f"with no `{CONFIG_NAME}`, functions are looked for only in `{root.name}/`"
    advice = f"Add an empty `{CONFIG_NAME}` beside `{path.parent.name}/`"
    return Stray(path, f"`{shown}` is out of reach: {cause}. {advice}.", root_to_mark=home)


def _below_root(root: Path, path: Path, folder: str) -> Stray:
    cause = "a function must lie in one of the five folders, directly in the project's root"
    hint = f"`{_relative(path, root)}` is out of reach: {cause}. Move it to `{folder}/`."
    return Stray(path, hint, destination=root / folder / path.name)


def _folders_below(root: Path) -> Iterator[Path]:
    """The project's folders that hold none of its functions, the shallowest first."""
    pending = [root]
    for folder in pending:  # grows as it goes
        if folder != root and (has_config(folder) or folder.name == CHECKOUTS_NAME):
            continue  # other projects
        if folder.parent != root or folder.name not in FOLDERS:
            yield folder
        try:
            with os.scandir(folder) as entries:
                names = [each.name for each in entries if each.is_dir(follow_symlinks=False)]
        except OSError:
            continue
        pending += [folder / name for name in sorted(names) if not is_hidden(name)]


def _relative(path: Path, root: Path) -> str:
    return Path(os.path.relpath(path, root)).as_posix()

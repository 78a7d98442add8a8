"""Warns when a move puts code and the functions that it uses under different project roots."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ratlang.project.module import FOLDERS
from ratlang.project.project import CONFIG_NAME, DependencyModule, root_of_files_in
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.change import Change
from ratls.ide.core.occurrences import occurrences
from ratls.ide.refactor.rename.affected_code import AffectedCode


@dataclass(frozen=True)
class DiskAfterMoves:
    """The disk as it will be after `moves` of files and folders, with a `rat.toml` in `marked`."""

    moves: Mapping[Path, Path]
    marked: Path | None = None

    def new_path(self, path: Path) -> Path:
        moved = next((each for each in (path, *path.parents) if each in self.moves), None)
        return self.moves[moved] / path.relative_to(moved) if moved else path

    def new_root(self, path: Path) -> Path:
        """The root that the file which is now at `path` will have."""
        return root_of_files_in(self.new_path(path).parent, self._has_config)

    def _has_config(self, folder: Path) -> bool:
        config = folder / CONFIG_NAME
        moved = self.moves.items()
        origins = [
            old / config.relative_to(new) for old, new in moved if config.is_relative_to(new)
        ]
        return folder == self.marked or any(
            os.path.isfile(each) and self.new_path(each) == config for each in (config, *origins)
        )


def warn_of_lost_functions(affected: AffectedCode, disk: DiskAfterMoves, change: Change) -> None:
    """Add to `change` a warning for each file that will no longer find one of its functions."""
    for user, function in dict.fromkeys(_uses(affected)):
        root, new = disk.new_root(user), disk.new_path(function)
        home = disk.new_root(function)
        if root == home and (new.name == CONFIG_NAME) == (function.name == CONFIG_NAME):
            continue
        base = Path(os.path.commonpath([root, new.parent, root_of_files_in(function.parent)]))
        if function.name != CONFIG_NAME and new.parent.name not in FOLDERS:
            cause = (
                f"a function must lie in one of the five folders, such as `{function.parent.name}/`"
            )
        elif function.name == CONFIG_NAME:
            cause = f"its dependencies must be listed in `{root.name}/{CONFIG_NAME}`"
        elif replace(disk, marked=home).new_root(user) == home:
            cause = f"with no `{CONFIG_NAME}`, functions are looked for only beside the file"
            change.root_to_mark = change.root_to_mark or home
        else:
            cause = f"that is outside its project, whose root is `{root.name}/`"
        name = disk.new_path(user).name
        change.warnings.append(
            f"`{name}` will not find `{new.relative_to(base).as_posix()}`: {cause}."
        )


def _uses(affected: AffectedCode) -> Iterator[tuple[Path, Path]]:
    """Each file of the project, with each of the project's own functions that it names.

    For a dependency's function it gives the `rat.toml`, which is how the file finds it.
    """
    for analysis in affected.files_with({""}):
        if path := analysis.source.path:
            yield from ((path, function) for function in _own_functions(analysis))
    for tests in affected.tests_with({""}):
        for script in tests.scripts:
            yield from ((tests.path, function) for function in _own_functions(script.analysis))


def _own_functions(analysis: Analysis) -> Iterator[Path]:
    for mention in occurrences(analysis):
        function = mention.function
        if isinstance(function, DependencyModule) and analysis.project.root:
            yield analysis.project.root / CONFIG_NAME
        elif function and function.folder and function.path and not function.bundled:
            yield function.path

"""The files as the editor sees them, with open buffers overriding the disk, and their analyses."""

import os
from collections.abc import Iterable, Set
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ratlang.project.disk.changes import DiskCache, TrackedFiles
from ratlang.project.disk.discovery import find_files
from ratlang.project.disk.exclusions import exclusions_in, read_exclusions
from ratlang.project.files import UnreadableError
from ratlang.project.module import FOLDERS, Module
from ratlang.project.project import CONFIG_NAME, Project, root_of_files_in
from ratlang.syntax.source import Source
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.check.config import Config, config_path, read_config

# A file's path, or the name of a buffer that has no file.
Key: TypeAlias = Path | str
Settings: TypeAlias = Config | UnreadableError
_ProjectPaths: TypeAlias = tuple[Path | None, Path | None]  # a project's root, and its `rat.toml`

CODE_SUFFIXES = (".rat", ".repl")
TEST_SUFFIXES = (".ratu", ".rati")


def key_of(source: Source) -> Key:
    """The key of a source in the workspace."""
    return source.path or source.label


class Workspace(TrackedFiles):
    """All that the server knows of files: open buffers, the disk, projects and their settings."""

    def __init__(self, folders: Iterable[Path] = ()) -> None:
        super().__init__()
        self.folders = list(folders)
        self.buffers: dict[Key, Module] = {}
        self._moved_away: set[Key] = set()  # buffers that are still open at a file's old path
        self._settings = DiskCache(_read_settings, key=repr)
        self._exclusions = DiskCache(read_exclusions)
        self._config_exists = DiskCache(os.path.isfile)  # by the path of a possible `rat.toml`
        self._reset_analyses()

    def _reset_analyses(self) -> None:
        """Drop every analysis: adding or removing a file can change what any name means."""
        self._analyzer = Analyzer()
        self._projects: dict[Path | None, Project] = {}
        self._paths_by_folder: dict[Path | None, _ProjectPaths] = {}

    def module(self, path: Key) -> Module:
        if path in self.buffers:
            return self.buffers[path]
        return self.modules.get(path) if isinstance(path, Path) else Module(Source("", label=path))

    def functions_in(self, folder: Path) -> Set[str]:
        paths = (key for key in self.open_code() if isinstance(key, Path) and key.suffix == ".rat")
        return self.listings.get(folder) | {path.stem for path in paths if path.parent == folder}

    def open_code(self) -> list[Key]:
        """The buffers that hold rat. An editor may also send test files and `rat.toml`."""
        others = (*TEST_SUFFIXES, ".toml")
        present = (key for key in self.buffers if key not in self._moved_away)
        return [key for key in present if not str(key).lower().endswith(others)]

    def note_move(self, old: Path) -> None:
        """Ignore the buffers at or below the moved path `old`. An editor may close them late."""
        paths = (key for key in self.buffers if isinstance(key, Path))
        if moved := {path for path in paths if path.is_relative_to(old)}:
            self._moved_away |= moved
            self._reset_analyses()

    def set_folders(self, folders: Iterable[Path]) -> None:
        self.folders = list(folders)
        self._reset_analyses()

    def set_buffer(self, key: Key, text: str) -> None:
        """Open a buffer, or replace its text."""
        old, is_opening = self.module(key), key not in self.buffers
        source = Source(text, key) if isinstance(key, Path) else Source(text, label=key)
        self.buffers[key] = Module(source) if is_opening else old.edited(text)
        self._analyzer.forget(old)
        if is_opening and self._is_only_a_buffer(key):
            self._reset_analyses()

    def close(self, key: Key) -> None:
        if key in self.buffers:
            self._analyzer.forget(self.buffers.pop(key))
            self._moved_away.discard(key)
            self.refresh(key)
            if self._is_only_a_buffer(key):
                self._reset_analyses()

    def _is_only_a_buffer(self, key: Key) -> bool:
        """Whether `key` is a function that has no file on the disk."""
        if not isinstance(key, Path) or key.suffix != ".rat" or key.parent.name not in FOLDERS:
            return False
        return key.stem not in self.listings.get(key.parent)

    def refresh(self, key: Key | None = None) -> None:
        """Pick up changes on the disk: all, or only those of `key` and its direct dependencies."""
        paths = None
        if key is not None:
            near = self._analyzer.dependencies(self.module(key))
            paths = [path for path in (key, *(m.path for m in near)) if isinstance(path, Path)]
        for module in self.modules.refresh(paths):
            self._analyzer.forget(module)
        self._settings.refresh()
        self._exclusions.refresh()
        if any([self.refresh_layout(), self._config_exists.refresh()]):
            self._reset_analyses()

    def _find_project_paths(self, folder: Path | None) -> _ProjectPaths:
        """The root and the `rat.toml` for a folder's files. With no folder, the workspace's."""
        root = root_of_files_in(folder) if folder else next(iter(self.folders), None)
        start = folder or root
        for above in (start, *start.parents) if start else ():
            self._config_exists.get(above / CONFIG_NAME)
        return root, root and config_path(root)

    def _project_paths(self, key: Key) -> _ProjectPaths:
        folder = _folder_of(key)
        if folder not in self._paths_by_folder:
            self._paths_by_folder[folder] = self._find_project_paths(folder)
        return self._paths_by_folder[folder]

    def project(self, key: Key) -> Project:
        root, _ = self._project_paths(key)
        if root not in self._projects:
            self._projects[root] = Project(root, self)
        return self._projects[root]

    def analysis(self, key: Key) -> Analysis:
        return self._analyzer.analyse(self.module(key), self.project(key))

    def config(self, key: Key) -> Config:
        """The file's settings, or the defaults while its `rat.toml` is broken."""
        _, path = self._project_paths(key)
        settings = self._settings.get(path) if path else None
        config = settings if isinstance(settings, Config) else _DEFAULTS
        if not isinstance(key, Path):
            return config
        holding = (folder for folder in self.folders if key.is_relative_to(folder))
        innermost = max(holding, key=lambda folder: len(folder.parts), default=None)
        exclusions = exclusions_in(key.parent, innermost, self._exclusions.get)
        return replace(config, exclusions=exclusions)

    def is_excluded(self, key: Key) -> bool:
        """Whether a `rat.toml` excludes the file, so that it is neither checked nor formatted."""
        return isinstance(key, Path) and self.config(key).excludes(key)

    def broken_configs(self) -> dict[Path, UnreadableError]:
        """The fault in each broken `rat.toml` that an open file depends on, by path."""
        paths = {path for key in self.buffers if (path := self._project_paths(key)[1])}
        settings = {path: self._settings.get(path) for path in paths}
        return {path: error for path, error in settings.items() if not isinstance(error, Config)}

    def files(
        self, suffixes: tuple[str, ...] = CODE_SUFFIXES, near: Key | None = None
    ) -> list[Key]:
        """The files of the workspace's folders and of the open files' projects.

        With `near`, also all the files of that file's project. These include the excluded ones,
        which still call its functions and would break if a rename missed them.
        """
        own = self.project(near).root if near else None
        found: set[Key] = set()
        roots = {own, *self.folders, *(self.project(key).root for key in self.buffers)}
        for root in filter(None, roots):
            found.update(self._files_at(root, suffixes, skip_excluded=root != own))
        if ".rat" in suffixes:
            found |= {key for key in self.open_code() if not self.buffers[key].bundled}
        return sorted(found, key=str)

    def _files_at(
        self, root: Path, suffixes: tuple[str, ...], *, skip_excluded: bool
    ) -> Iterable[Path]:
        """The files of a workspace folder, or of the project at `root`."""
        # Any other root could be as large as the home folder, so it is not searched recursively.
        is_deep = root in self.folders or os.path.isfile(root / CONFIG_NAME)
        folders = [root] if is_deep else [root, *(root / name for name in FOLDERS)]
        existing = filter(os.path.isdir, folders)
        return find_files(existing, suffixes, skip_excluded=skip_excluded, recursive=is_deep)


_DEFAULTS = Config()


def _folder_of(key: Key) -> Path | None:
    return key.parent if isinstance(key, Path) else None


def _read_settings(path: Path) -> Settings:
    try:
        return read_config(path)
    except UnreadableError as error:
        return error

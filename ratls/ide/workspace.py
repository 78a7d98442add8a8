"""The editor's buffers laid over the disk, and the analyses that hold for them."""

import os
from collections.abc import Iterable, Set
from pathlib import Path
from typing import TypeAlias

from ratlang.library.discovery import find_files
from ratlang.library.files import UnreadableError
from ratlang.library.module import FOLDERS, Module
from ratlang.library.project import (
    CONFIG_NAME,
    Files,
    Project,
    list_functions,
    read_module,
    root_of_file,
)
from ratlang.syntax.source import Source
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.config import Config, config_path, read_config
from ratls.ide.disk import DiskCache

# A file's path, or the name of a buffer that has no file.
Key: TypeAlias = Path | str
Settings: TypeAlias = Config | UnreadableError
_Home: TypeAlias = tuple[Path | None, Path | None]  # a project's root, and its `rat.toml`

CODE_SUFFIXES = (".rat", ".repl")
TEST_SUFFIXES = (".ratu", ".rati")


def key_of(source: Source) -> Key:
    return source.path or source.label


class Workspace(Files):
    def __init__(self, folders: Iterable[Path] = ()) -> None:
        self.folders = list(folders)
        self.buffers: dict[Key, Module] = {}
        self._texts = DiskCache(read_module, lambda module: (module.source.text, module.unreadable))
        self._folders = DiskCache(list_functions, lambda names: names)
        self._settings = DiskCache(_read_settings, repr)
        self._root_marks = DiskCache(os.path.isfile, bool)  # where a `rat.toml` is, or could be
        self._start_afresh()

    def _start_afresh(self) -> None:
        """For when files come or go, which can change what any name means."""
        self._analyzer = Analyzer()
        self._projects: dict[Path | None, Project] = {}
        self._homes: dict[Path | None, _Home] = {}  # by folder

    def module(self, path: Key) -> Module:
        if path in self.buffers:
            return self.buffers[path]
        return self._texts.get(path) if isinstance(path, Path) else Module(Source("", label=path))

    def functions_in(self, folder: Path) -> Set[str]:
        paths = (key for key in self.buffers if isinstance(key, Path) and key.suffix == ".rat")
        return self._folders.get(folder) | {path.stem for path in paths if path.parent == folder}

    def open_code(self) -> list[Key]:
        """The buffers that hold rat. An editor may also send test files and `rat.toml`."""
        return [key for key in self.buffers if not str(key).endswith((*TEST_SUFFIXES, ".toml"))]

    def set_folders(self, folders: Iterable[Path]) -> None:
        self.folders = list(folders)
        self._start_afresh()

    def set_buffer(self, key: Key, text: str) -> None:
        old, is_opening = self.module(key), key not in self.buffers
        source = Source(text, key) if isinstance(key, Path) else Source(text, label=key)
        self.buffers[key] = Module(source)
        self._analyzer.forget(old)
        if is_opening and self._is_only_a_buffer(key):
            self._start_afresh()

    def close(self, key: Key) -> None:
        if key in self.buffers:
            self._analyzer.forget(self.buffers.pop(key))
            self.refresh(key)
            if self._is_only_a_buffer(key):
                self._start_afresh()

    def _is_only_a_buffer(self, key: Key) -> bool:
        if not isinstance(key, Path) or key.suffix != ".rat" or key.parent.name not in FOLDERS:
            return False
        return key.stem not in self._folders.get(key.parent)

    def refresh(self, key: Key | None = None) -> None:
        """Notice changes on the disk: all of them, or those that bear directly on one file."""
        paths = None
        if key is not None:
            near = self._analyzer.dependencies(self.module(key))
            paths = [path for path in (key, *(m.path for m in near)) if isinstance(path, Path)]
        for module in self._texts.refresh(paths):
            self._analyzer.forget(module)
        self._settings.refresh()
        if [*self._folders.refresh(), *self._root_marks.refresh()]:
            self._start_afresh()

    def _find_home(self, folder: Path | None) -> _Home:
        """A buffer that has no file belongs to the first workspace folder."""
        root = root_of_file(folder / "any.rat") if folder else next(iter(self.folders), None)
        start = folder or root
        for above in (start, *start.parents) if start else ():
            self._root_marks.get(above / CONFIG_NAME)
        return root, root and config_path(root)

    def _home(self, key: Key) -> _Home:
        folder = _folder_of(key)
        if folder not in self._homes:
            self._homes[folder] = self._find_home(folder)
        return self._homes[folder]

    def project(self, key: Key) -> Project:
        root, _ = self._home(key)
        if root not in self._projects:
            self._projects[root] = Project(root, self)
        return self._projects[root]

    def analysis(self, key: Key) -> Analysis:
        return self._analyzer.analyse(self.module(key), self.project(key))

    def config(self, key: Key) -> Config:
        """The file's settings, or the defaults while its `rat.toml` is broken."""
        _, path = self._home(key)
        settings = self._settings.get(path) if path else None
        return settings if isinstance(settings, Config) else _DEFAULTS

    def broken_configs(self) -> dict[Path, UnreadableError]:
        """Of the open files."""
        paths = {path for key in self.buffers if (path := self._home(key)[1])}
        settings = {path: self._settings.get(path) for path in paths}
        return {path: error for path, error in settings.items() if not isinstance(error, Config)}

    def files(
        self, suffixes: tuple[str, ...] = CODE_SUFFIXES, near: Key | None = None
    ) -> list[Key]:
        """The files of the workspace's folders, and of the projects of open files and of `near`."""
        trees, loose = set(self.folders), set()
        keys = [*self.buffers, near] if near else [*self.buffers]
        for root in {self.project(key).root for key in keys}:
            if root and (root / CONFIG_NAME).is_file():
                trees.add(root)
            elif root:  # it may be any folder at all, such as the home folder: don't go deep
                for folder in (root, *(root / name for name in FOLDERS)):
                    loose |= {path for suffix in suffixes for path in folder.glob(f"*{suffix}")}
        found: set[Key] = {*find_files(filter(Path.is_dir, trees), suffixes), *loose}
        if ".rat" in suffixes:
            found |= {key for key in self.open_code() if not self.buffers[key].bundled}
        return sorted(found, key=str)


_DEFAULTS = Config()


def _folder_of(key: Key) -> Path | None:
    return key.parent if isinstance(key, Path) else None


def _read_settings(path: Path) -> Settings:
    try:
        return read_config(path)
    except UnreadableError as error:
        return error

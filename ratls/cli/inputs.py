"""The files that `check` and `format` work on, each with its project's settings."""

import os
import sys
from argparse import Namespace
from dataclasses import dataclass
from functools import cache
from itertools import filterfalse
from pathlib import Path

from ratlang.base.limits import MAX_FILE_BYTES
from ratlang.project.checkouts import checkout_holding
from ratlang.project.disk.discovery import expand_wildcards, find_files
from ratlang.project.disk.exclusions import configs_above, exclusions_in, is_excluded
from ratlang.project.disk.rewriting import write_atomically
from ratlang.project.files import TextFile, UnreadableError, decode, read_text
from ratlang.project.project import (
    absolute,
    real_path,
    root_of_file,
    root_of_files_in,
    root_of_folder,
)
from ratlang.render import display_path
from ratlang.syntax.source import Source
from ratls.check.config import Config, read_config
from ratls.cli.messages import report

# Files that are skipped without a warning, since a glob such as `my/*` matches them too.
_COMPANION_SUFFIXES = (".ratu", ".rati", ".toml")


@dataclass
class Input:
    """One text to check or format, with its project's root and settings."""

    source: Source
    file: TextFile
    root: Path
    config: Config
    is_stdin: bool = False


class Inputs:
    """Reads the files that a command line names, and writes them back.

    A file that cannot be read or written is reported at once and sets `failed`.
    The other files are still processed.
    """

    def __init__(self, options: Namespace) -> None:
        self.failed = False
        self.files: list[Input] = []
        self.excluded_stdin = b""  # what a filter must pass on unchanged
        self._force_exclude: bool = options.force_exclude
        self._config_at = cache(self._read_config)
        self._config_in = cache(self._find_config)
        self._root_in = cache(root_of_files_in)
        self._exclusions_in = cache(lambda folder: exclusions_in(folder, seen_from=absolute(".")))
        paths = options.paths or ["-" if options.stdin_filename else "."]
        self.reads_stdin = "-" in paths
        if self.reads_stdin and len(paths) > 1:
            self.fail("`-` cannot be given along with other paths")
        elif self.reads_stdin:
            self._add_stdin(options.stdin_filename)
        else:
            self._add_files([Path(path) for path in expand_wildcards(paths)])

    def fail(self, message: str) -> None:
        """Report something that keeps the command from doing its job."""
        self.failed = True
        report("error", message)

    def by_file(self) -> list[list[Input]]:
        """`files` in groups: through links, several paths can be one file on the disk."""
        groups: dict[Path | None, list[Input]] = {}
        for item in self.files:
            groups.setdefault(item.source.path and real_path(item.source.path), []).append(item)
        return list(groups.values())

    def write(self, item: Input, text: str) -> bool:
        """Write `text` to the item's file, or to standard output. Return whether that worked."""
        if item.is_stdin:
            sys.stdout.buffer.write(item.file.encode(text))
            return True
        assert item.source.path
        if checkout_holding(real_path(item.source.path)):
            self.fail(f"{display_path(item.source.path)}: a fetched dependency is read-only")
            return False
        try:
            write_atomically(item.source.path, item.file.encode(text))
        except OSError as error:
            self.fail(f"{display_path(item.source.path)}: cannot be written: {error.strerror}")
            return False
        return True

    def _add_files(self, paths: list[Path]) -> None:
        def unlistable(error: OSError) -> None:
            self._unreadable(Path(error.filename), f"cannot be read: {error.strerror}")

        excluded: list[Path] = []
        found: dict[Path, tuple[Path, Config | None]] = {}
        for given in filter(_may_be_source, paths):
            start = absolute(given if os.path.isdir(given) else given.parent)
            for path in find_files([given], (".rat",), unlistable, on_excluded=excluded.append):
                if self._is_force_excluded(path):
                    excluded.append(path)
                else:
                    root = self._root_in(path.parent)
                    found[path] = root, self._config_in(root, start)
        for path, (root, config) in found.items():
            if config:
                self._add_file(path, root, config)
        if not (self.files or self.failed or (excluded and self._force_exclude)):
            where = ", ".join(map(str, paths))
            self.fail(f"{'only excluded' if excluded else 'no'} .rat files were found in {where}")
        for path in filterfalse(_may_be_source, paths):
            if path.suffix.lower() not in _COMPANION_SUFFIXES:
                hint = "If it is a script, give it on standard input"
                report("warning", f"{path} was skipped, since it is not a .rat file. {hint}")

    def _add_file(self, path: Path, root: Path, config: Config) -> None:
        try:
            file = read_text(path)
        except UnreadableError as error:
            self._unreadable(path, error.cause, error.line)
        else:
            self.files.append(Input(Source(file.text, path), file, root, config))

    def _add_stdin(self, name: str | None) -> None:
        path = absolute(name) if name else None
        data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        if path and self._is_force_excluded(path):
            self.excluded_stdin = data + sys.stdin.buffer.read()
            return
        try:
            file = decode(data, name or "<stdin>")
        except UnreadableError as error:
            self.fail(str(error))
            return
        root = root_of_file(path) if path else root_of_folder(Path())
        if config := self._config_in(root, root):
            self.files.append(Input(Source(file.text, path, "<stdin>"), file, root, config, True))

    def _is_force_excluded(self, path: Path) -> bool:
        """Whether `--force-exclude` skips a file."""
        return self._force_exclude and is_excluded(path, self._exclusions_in(path.parent))

    def _find_config(self, root: Path, start: Path) -> Config | None:
        """The settings of the project at `root`, as a search from the folder `start` finds it.

        None if its `rat.toml` is invalid, or an outer one is: that one might exclude this project.
        """
        seen_from = absolute(".") if self._force_exclude else start
        outer = configs_above(root, seen_from)
        configs = [self._config_at(path) for path in outer] or [Config()]
        return configs[0] if all(configs) else None

    def _read_config(self, path: Path) -> Config | None:
        try:
            return read_config(path)
        except UnreadableError as error:
            self._unreadable(path, error.cause, error.line)
            return None

    def _unreadable(self, path: Path, cause: str, line: int | None = None) -> None:
        self.fail(str(UnreadableError(display_path(path), cause, line)))


def _may_be_source(path: Path) -> bool:
    """Whether a named path is worth reading. A missing one is, so that it is reported."""
    return path.suffix.lower() == ".rat" or os.path.isdir(path) or not os.path.exists(path)

"""The files that `check` and `format` work on, each with its project's settings."""

import os
import sys
from argparse import Namespace
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ratlang.library.discovery import find_files
from ratlang.library.files import TextFile, UnreadableError, decode, read_text, write_atomically
from ratlang.library.project import absolute, root_of_file, root_of_folder
from ratlang.limits import MAX_FILE_BYTES
from ratlang.syntax.render import paint, visible, wants_colour
from ratlang.syntax.source import Source
from ratls.analysis.config import Config, config_path, read_config


@dataclass
class Input:
    source: Source
    file: TextFile
    root: Path
    config: Config
    is_stdin: bool = False


class Inputs:
    """Says what goes wrong as it happens, goes on with the other files, and remembers `failed`."""

    def __init__(self, options: Namespace) -> None:
        self.failed = False
        self.files: list[Input] = []
        self._config_at = cache(self._read_config)
        self._config_path = cache(config_path)
        paths = options.paths or ["-" if options.stdin_filename else "."]
        if "-" in paths and len(paths) > 1:
            self.fail("`-` cannot be given along with other paths")
        elif "-" in paths:
            self._add_stdin(options.stdin_filename)
        else:
            self._add_files([Path(path) for path in paths], options.force_exclude)

    def fail(self, message: str) -> None:
        self.failed = True
        print(
            f"{paint('error', 'error', wants_colour(sys.stderr))}: {visible(message)}",
            file=sys.stderr,
        )

    def write(self, item: Input, text: str) -> bool:
        """Put `text` where `item` came from, and say whether that worked."""
        if item.is_stdin:
            sys.stdout.buffer.write(item.file.encode(text))
            return True
        assert item.source.path
        try:
            write_atomically(item.source.path, item.file.encode(text))
        except OSError as error:
            self.fail(f"{item.source.name}: cannot be written: {error.strerror}")
            return False
        return True

    def _add_files(self, paths: list[Path], force_exclude: bool) -> None:
        def unlistable(error: OSError) -> None:
            self.fail(f"{error.filename}: cannot be read: {error.strerror}")

        named = set() if force_exclude else set(map(absolute, paths))
        wanted = filter(_may_be_source, paths)
        found = dict.fromkeys(map(absolute, find_files(wanted, (".rat",), unlistable)))
        roots: dict[str, Path] = {}  # by folder
        for path in found:
            folder = os.path.dirname(path)
            root = roots.get(folder) or roots.setdefault(folder, root_of_file(path))
            config = self._config_at(self._config_path(root))
            if config and (path in named or not config.excludes(path)):
                try:
                    file = read_text(path)
                    self.files.append(Input(Source(file.text, path), file, root, config))
                except UnreadableError as error:
                    self._unreadable(path, error)
        if not (self.files or self.failed or (found and force_exclude)):
            where = ", ".join(map(str, paths))
            self.fail(f"{'only excluded' if found else 'no'} .rat files were found in {where}")

    def _add_stdin(self, name: str | None) -> None:
        path = absolute(name) if name else None
        root = root_of_file(path) if path else root_of_folder(Path())
        try:
            file = decode(sys.stdin.buffer.read(MAX_FILE_BYTES + 1), name or "<stdin>")
        except UnreadableError as error:
            self.fail(str(error))
            return
        if config := self._config_at(self._config_path(root)):
            self.files.append(Input(Source(file.text, path, "<stdin>"), file, root, config, True))

    def _read_config(self, path: Path | None) -> Config | None:
        try:
            return read_config(path)
        except UnreadableError as error:
            self._unreadable(path, error)
            return None

    def _unreadable(self, path: Path | None, error: UnreadableError) -> None:
        self.fail(str(UnreadableError(Source("", path).name, error.cause, error.line)))


def _may_be_source(path: Path) -> bool:
    """A glob names tests and settings too. A path that is missing stays, to be reported."""
    return path.suffix.lower() == ".rat" or os.path.isdir(path) or not os.path.exists(path)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"

"""Acts on what is entered, code or a command, and reports its errors."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ratlang.cli.repl.help import describe, overview
from ratlang.cli.repl.session import OWN_VARIABLES, Session
from ratlang.library.module import Module
from ratlang.library.project import absolute, read_module
from ratlang.limits import deep_recursion
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import unbound_message
from ratlang.session.entries import entries_in, is_command, text_of
from ratlang.session.settings import FORMATS
from ratlang.syntax.render import wants_colour
from ratlang.syntax.source import Source


class Shell:
    def __init__(self, root: Path, console: Console, stderr: TextIO) -> None:
        self.session = Session(root, console)
        self.has_quit = False
        self._start_file = root / "my" / "start.repl"
        self._console = console
        self._stderr = stderr
        self._loading: list[Path] = []

    def start(self) -> None:
        with self._reporting():
            self.session.use_first_functions()
        if os.path.exists(self._start_file):
            with self._reporting():
                self._load(self._start_file, aloud=False)

    def enter(self, text: str) -> None:
        with self._reporting():
            self.session.follow_files()
        with self._reporting():
            self._run(Source(text, label="<repl>"), aloud=True)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            with deep_recursion():
                yield
        except (RatError, MemoryError) as error:
            failure = error if isinstance(error, RatError) else RatError("Out of memory")
            self._console.stdout.flush()
            print(failure.report(colour=wants_colour(self._stderr)), file=self._stderr)

    def _run(self, source: Source, *, aloud: bool) -> None:
        for entry in entries_in(source):
            if self.has_quit:
                break
            if is_command(text := text_of(entry)):
                self._obey(*text.strip().split(maxsplit=1), aloud=aloud)
            else:
                self._evaluate(entry, aloud=aloud)

    def _evaluate(self, entry: Module, *, aloud: bool) -> None:
        try:
            self.session.run(entry, aloud=aloud)
        except RatError as error:
            scope = self.session.scope
            taken = re.fullmatch(r"`(\S+)` is (?:already defined|a constant)", error.message)
            is_here = all(place.module is entry for place in error.stack)
            if taken and is_here and taken[1] in scope.values.keys() - OWN_VARIABLES:
                error.hint += f" To define it again, first enter `:delete {taken[1]}`."
            elif text_of(entry).strip() in ("help", "exit"):
                error.hint = "Enter `:help` for help, or `quit` to leave."
            raise

    def _obey(self, command: str, argument: str = "", *, aloud: bool) -> None:
        match command:
            case ":quit" | "quit":
                self.has_quit = True
            case ":help":
                page = describe(argument, self.session.scope) if argument else overview()
                self._console.write(page)
            case ":load" if argument:
                is_quoted = argument[0] in "'\"" and argument.endswith(argument[0], 1)
                path = os.path.expanduser(argument[1:-1] if is_quoted else argument)
                self._load(absolute(path), aloud=aloud)
            case ":delete" if argument:
                self._delete(argument)
            case ":load" | ":delete":
                raise RatError(f"`{command}` needs a {'file' if command == ':load' else 'name'}")
            case ":format" if not argument:
                self._console.write(f"{self.session.settings.format}\n")
            case ":format" if argument in FORMATS:
                self.session.set_format(argument)
            case ":format":
                raise RatError(f"Unknown format `{argument}`", f"Choose from {', '.join(FORMATS)}.")
            case _:
                raise RatError(f"Unknown command `{command}`", "`:help` lists the commands.")

    def _load(self, path: Path, *, aloud: bool) -> None:
        if "\0" in str(path):
            raise RatError("A file's name cannot hold a null character")
        file = read_module(path)
        if file.unreadable:
            raise RatError(file.unreadable)
        if path in self._loading:
            raise RatError(f"{file.source.name} loads itself")
        self._loading.append(path)
        try:
            self._run(file.source, aloud=aloud)
        finally:
            self._loading.pop()

    def _delete(self, name: str) -> None:
        scope = self.session.scope
        if name in OWN_VARIABLES:
            raise RatError(f"`{name}` belongs to the REPL, so it cannot be deleted")
        if name in scope.values or name in scope.functions:
            scope.delete(name)
        elif scope.project.find("auto", name):
            raise RatError(f"`{name}` is an `auto` function, so it is always in scope")
        else:
            raise RatError(unbound_message(name))

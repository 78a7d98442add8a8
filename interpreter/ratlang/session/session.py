"""A REPL session: it takes entries, which are code or commands, and gives back replies."""

import os
import re
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path

from ratlang.base.limits import deep_recursion
from ratlang.compiler.mode import Mode
from ratlang.project.module import Module
from ratlang.project.project import absolute, read_module
from ratlang.render import display_path
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import unbound_message
from ratlang.session.entries import entries_in, is_command, profiled_code, text_of
from ratlang.session.evaluator import OWN_VARIABLES, Answer, Evaluator
from ratlang.session.help import describe, overview
from ratlang.session.settings import FORMATS
from ratlang.syntax.source import Source
from ratlang.tracing.tools.profile_report import profile_report
from ratlang.tracing.tools.profiler import Profiler

# What an entry gives: the value of code, the text of a command, or the error of either.
Reply = Answer | str | RatError


class ReplSession:
    """The REPL's scope and commands. Only the user's program uses the `console`.

    `start` and `enter` are generators, so that each reply is shown in order with the program's
    output.
    """

    def __init__(self, root: Path, console: Console) -> None:
        self.evaluator = Evaluator(root, console)
        self.has_quit = False
        self._start_file = root / "my" / "start.repl"
        self._loading: list[Path] = []

    def start(self) -> Generator[Reply, None, None]:
        """Bring in the prelude, and run the project's start file, whose values are dropped."""
        try:
            with deep_recursion():
                self.evaluator.use_prelude()
        except RatError as error:
            yield error
        if os.path.exists(self._start_file):
            yield from _until_error(self._load(self._start_file, keep_answers=False))

    def enter(self, text: str) -> Generator[Reply, None, None]:
        """Run the entries in `text`, up to the first that fails."""
        try:
            with deep_recursion():
                self.evaluator.reload_changed_files()
        except RatError as error:
            yield error
        yield from _until_error(self._run(Source(text, label="<repl>"), keep_answers=True))

    def _run(self, source: Source, *, keep_answers: bool) -> Iterator[Reply]:
        for entry in entries_in(source):
            if self.has_quit:
                break
            if code := profiled_code(entry):
                yield from self._profile(code, keep_answers=keep_answers)
            elif is_command(text := text_of(entry)):
                words = text.strip().split(maxsplit=1)
                yield from self._run_command(*words, keep_answers=keep_answers)
            else:
                yield from self._run_code(entry, keep_answers=keep_answers)

    def _run_code(
        self, entry: Module, mode: Mode | None = None, *, keep_answers: bool
    ) -> Iterator[Reply]:
        answer = self._evaluate(entry, mode)
        if keep_answers and entry.tree.statements:
            self.evaluator.remember(answer.value)
            yield answer

    def _profile(self, entry: Module, *, keep_answers: bool) -> Iterator[Reply]:
        """Run code, and report where its time went even if it fails or is interrupted."""
        profiler = Profiler()
        try:
            yield from self._run_code(entry, profiler, keep_answers=keep_answers)
        except (RatError, KeyboardInterrupt):
            yield profile_report(profiler)
            raise
        yield profile_report(profiler)

    def _evaluate(self, entry: Module, mode: Mode | None) -> Answer:
        """Run code. Its error gets a hint if one of the session's commands would help."""
        try:
            return self.evaluator.evaluate(entry, mode)
        except RatError as error:
            scope = self.evaluator.scope
            taken = re.fullmatch(r"`(\S+)` is (?:already defined|a constant)", error.message)
            is_in_entry = all(place.module is entry for place in error.stack)
            if taken and is_in_entry and taken[1] in scope.values.keys() - OWN_VARIABLES:
                error.hint += f" To define it again, first enter `:delete {taken[1]}`."
            elif text_of(entry).strip() in ("help", "exit"):
                error.hint = "Enter `:help` for help, or `quit` to leave."
            raise

    def _run_command(
        self, command: str, argument: str = "", *, keep_answers: bool
    ) -> Iterator[Reply]:
        match command:
            case ":quit" | "quit":
                self.has_quit = True
            case ":help":
                yield describe(argument, self.evaluator.scope) if argument else overview()
            case ":load" if argument:
                is_quoted = argument[0] in "'\"" and argument.endswith(argument[0], 1)
                path = os.path.expanduser(argument[1:-1] if is_quoted else argument)
                yield from self._load(absolute(path), keep_answers=keep_answers)
            case ":delete" if argument:
                self._delete(argument)
            case ":load" | ":delete":
                raise RatError(f"`{command}` needs a {'file' if command == ':load' else 'name'}")
            case ":profile":
                raise RatError("`:profile` needs code to run", "Write it as `:profile 3^1000000`.")
            case ":format" if not argument:
                yield f"{self.evaluator.settings.format}\n"
            case ":format" if argument in FORMATS:
                self.evaluator.set_format(argument)
            case ":format":
                raise RatError(f"Unknown format `{argument}`", f"Choose from {', '.join(FORMATS)}.")
            case _:
                raise RatError(f"Unknown command `{command}`", "`:help` lists the commands.")

    def _load(self, path: Path, *, keep_answers: bool) -> Iterator[Reply]:
        file = read_module(path)
        if file.unreadable:
            raise RatError(file.unreadable)
        if path in self._loading:
            raise RatError(f"{display_path(path)} loads itself")
        self._loading.append(path)
        try:
            yield from self._run(file.source, keep_answers=keep_answers)
        finally:
            self._loading.pop()

    def _delete(self, name: str) -> None:
        scope = self.evaluator.scope
        if name in OWN_VARIABLES:
            raise RatError(f"`{name}` belongs to the REPL, so it cannot be deleted")
        if name in scope.values or name in scope.functions:
            scope.delete(name)
        elif scope.project.find("auto", name):
            raise RatError(f"`{name}` is an `auto` function, so it is always in scope")
        else:
            raise RatError(unbound_message(name))


def _until_error(replies: Iterable[Reply]) -> Iterator[Reply]:
    """The replies, and then the error that ended them, if any."""
    try:
        with deep_recursion():
            yield from replies
    except RatError as error:
        yield error
    except MemoryError:
        yield RatError("Out of memory")

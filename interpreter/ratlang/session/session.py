"""A REPL session: it takes entries, which are code or commands, and gives back replies."""

import os
import re
from collections.abc import Generator, Iterable, Iterator
from pathlib import Path

from ratlang.base.limits import deep_recursion
from ratlang.base.record import Record
from ratlang.compiler.mode import Mode
from ratlang.names.flow import resolve
from ratlang.names.short_forms import library_folder
from ratlang.project.module import Module
from ratlang.project.project import absolute, read_module
from ratlang.render import display_path
from ratlang.run.calculator import Checks, adapt_hint, calculation, examine
from ratlang.runtime.console import Console
from ratlang.runtime.errors import LoadError, RatError
from ratlang.runtime.scope import unbound_message
from ratlang.session.definitions import definition_errors, read_definition
from ratlang.session.entries import entries_in, is_command, split_command, text_of
from ratlang.session.evaluator import OWN_VARIABLES, Answer, Evaluator
from ratlang.session.help import describe, overview
from ratlang.session.settings import FORMATS
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Source
from ratlang.tracing.tools.profile_report import profile_report
from ratlang.tracing.tools.profiler import Profiler


class Trap(Record):
    """A warning about code that runs, but may not do what was meant."""

    diagnostic: Diagnostic
    source: Source


class EditRequest(Record):
    """A file to open in the user's editor. The entry goes on once that has ended."""

    path: Path


# What an entry gives: the value of code, the text of a command, or the error of either.
Reply = Answer | str | RatError | Trap | EditRequest

# A function as mathematics, or another language, defines it.
_DEFINITION = re.compile(
    r"\s*(?:(?:let|def|fn|function)\s+)?(\w+\([\w\s,]*\))\s*(?::=|=(?![=>])|[:{])"
)
# What each command needs after it, and the hint for when that is missing.
_NEEDS = {
    ":load": ("a file", ""),
    ":delete": ("a name", ""),
    ":save": ("a name", ""),
    ":edit": ("a name", ""),
    ":define": ("a name, parameters and code", "Write it as `:define f(x, y) = x^2 + y`."),
    ":plot": ("code to run", "Write it as `:plot list[1, 4, 9]`."),
    ":profile": ("code to run", "Write it as `:profile 3^1000000`."),
}


class ReplSession:
    """The REPL's scope and commands. Only the user's program uses the `console`.

    `start` and `enter` are generators, so that each reply is shown in order with the program's
    output. Only what is entered has the calculator's conveniences, and no file that is loaded.
    """

    def __init__(self, root: Path, console: Console, checks: Checks | None = None) -> None:
        self.evaluator = Evaluator(root, console)
        self.has_quit = False
        self._checks = checks or Checks()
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
            command, code = split_command(entry)
            if command == ":define":
                yield from self._define(text_of(code))
            elif command == ":profile":
                yield from self._profile(code, keep_answers=keep_answers)
            elif not command and is_command(text := text_of(entry)):
                words = text.strip().split(maxsplit=1)
                yield from self._run_command(*words, keep_answers=keep_answers)
            else:
                yield from self._run_code(code, keep_answers=keep_answers, plots=bool(command))

    def _run_code(
        self, entry: Module, mode: Mode | None = None, *, keep_answers: bool, plots: bool = False
    ) -> Iterator[Reply]:
        scope, is_approximate = self.evaluator.scope, False
        if not self._loading:
            entry = calculation(entry, self.evaluator.places, {*scope.values})
            is_approximate, traps = examine(entry, scope.project, scope.functions, self._checks)
            yield from (Trap(trap, entry.source) for trap in traps)
        answer = self._evaluate(entry, mode)
        answer.is_approximate, answer.is_for_plot = is_approximate, plots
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
            adapt_hint(error, scope.project)
            taken = re.fullmatch(r"`(\S+)` is (?:already defined|a constant)", error.message)
            is_in_entry = all(place.module is entry for place in error.stack)
            if taken and is_in_entry and taken[1] in scope.values.keys() - OWN_VARIABLES:
                error.hint += f" To define it again, first enter `:delete {taken[1]}`."
            elif text_of(entry).strip() in ("help", "exit"):
                error.hint = "Enter `:help` for help, or `quit` to leave."
            elif entry.tree.errors and (function := _DEFINITION.match(text_of(entry))):
                hint = f"To make a function, write `:define {function[1]} = ...`."
                failure = RatError("A function is made with `:define`", hint)
                raise failure from None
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
            case ":save" if argument:
                yield self._save(argument)
            case ":edit" if argument:
                yield EditRequest(self._file_of(argument))
                self.evaluator.reload_changed_files()
            case _ if command in _NEEDS:
                needed, hint = _NEEDS[command]
                raise RatError(f"`{command}` needs {needed}", hint)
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

    def _define(self, text: str) -> Iterator[Reply]:
        scope = self.evaluator.scope
        function = read_definition(text, scope, has_short_forms=not self._loading)
        names = resolve(function, scope.project)
        if errors := definition_errors(names, scope, self._checks):
            raise LoadError(function, errors)
        self.evaluator.define(function.name, function)
        if self._checks.traps and not self._loading:
            yield from (Trap(trap, function.source) for trap in self._checks.traps(names))

    def _save(self, name: str) -> str:
        files = self.evaluator.files
        if name not in files.defined:
            hint = f"Make it first, with `:define {name}(x) = ...`."
            is_file = name in self.evaluator.scope.project.own_names("my")
            message = f"`{name}` is saved already" if is_file else f"`{name}` is not from `:define`"
            raise RatError(message, "" if is_file else hint)
        used = {use.name.name for use in files.defined[name].tree.find_all(t.Use) if use.name}
        lines = [f"Saved {display_path(files.save(name))}\n"]
        for other in sorted(used & files.defined.keys()):
            lines.append(f"It uses `{other}`, which is not saved yet: enter `:save {other}`.\n")
        self.evaluator.reload_changed_files()
        return "".join(lines)

    def _file_of(self, name: str) -> Path:
        """The file of one of the project's own functions."""
        scope = self.evaluator.scope
        project = scope.project
        if name in self.evaluator.files.defined:
            raise RatError(f"`{name}` has no file yet", f"Enter `:save {name}` first.")
        folder = library_folder(name, project) or "auto"
        function = scope.functions.get(name) or project.find(folder, name)
        if function is None or function.path is None:
            hint = f"Make it with `:define {name}(x) = ...`, and then `:save {name}`."
            raise RatError(f"There is no function `{name}`", hint)
        if function.bundled or function.original is not function:
            message = f"`{function.printed_name}` is not one of this project's files"
            raise RatError(message, f"`:help {name}` describes it.")
        return function.path

    def _delete(self, name: str) -> None:
        scope = self.evaluator.scope
        if name in OWN_VARIABLES:
            raise RatError(f"`{name}` belongs to the REPL, so it cannot be deleted")
        if name in self.evaluator.files.defined:
            try:
                self.evaluator.define(name, None)
            except RatError as error:
                user = error.stack[0].module.name if error.stack else "another function"
                hint = f"Delete `{user}` first, or define `{name}` anew."
                raise RatError(f"`{user}` needs `{name}`", hint) from None
        elif name in scope.values or name in scope.functions:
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

"""Evaluates entries in one scope, which persists between them."""

from collections.abc import Mapping
from pathlib import Path
from time import perf_counter

from ratlang.base.limits import MAX_DIGITS
from ratlang.base.record import Record
from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.code import Expression
from ratlang.runtime.console import Console
from ratlang.runtime.errors import Place, RatError
from ratlang.runtime.values import List, Value, is_int
from ratlang.session.definitions import DefinedFunction, SessionFiles
from ratlang.session.settings import Settings, read_settings
from ratlang.syntax.source import Source

_KEPT_ANSWERS = 100
_PRELUDE = ("as_decimal", "rat_version", "show_usable", "show_used", "show_vars")
# The variables that every session has, with their descriptions.
OWN_VARIABLES = {
    "ans": "the last value",
    "answers": f"the last {_KEPT_ANSWERS} values, newest first",
    "repl_digits": "the digits of the dec and scientific formats",
    "repl_format": "the format, as :format sets it",
    "repl_time": "1 prints how long each entry took",
}


class Answer(Record):
    """An entry's value, and how long the entry took to load and to run."""

    value: Value
    load_seconds: float
    run_seconds: float
    is_approximate: bool = False
    """Whether the entry left out an `eps`."""
    is_for_plot: bool = False


class Evaluator:
    """Runs entries in one persistent `scope`. `settings` follows its `repl_` variables."""

    def __init__(self, root: Path, console: Console) -> None:
        self.settings = Settings()
        self._console = console
        self._root = root
        self.files = SessionFiles(root)
        self._program = Program(Project(root, self.files), console)
        self.scope = scope = self._program.new_scope()
        variables = self.settings.variables()
        scope.values |= {"ans": 0, "answers": List([]), **variables}
        scope.mutables |= {"ans", *variables}
        # The settings are read by rat code, since the user may have made them `lazy`.
        reader = Module(Source(f"list[{', '.join(variables)}]", label="<repl>"))
        self._setting_values = Program(Project(None), console).load_entry(reader, scope)

    def use_prelude(self) -> None:
        """Bring in the functions that need no `use` in a session."""
        uses = "".join(f"use sys {name};" for name in _PRELUDE)
        self.evaluate(Module(Source(uses, label="<repl>")))

    def evaluate(self, entry: Module, mode: Mode | None = None) -> Answer:
        """Run an entry in the scope. Raises RatError.

        With a `mode`, such as the profiler's, the entry and all that it reaches are recompiled.
        """
        _refuse_parameters(entry)
        started = perf_counter()
        program = Program(self.scope.project, self._console, mode) if mode else self._program
        run = program.load_entry(entry, self.scope)
        loaded = perf_counter()
        try:
            self.scope.host = program
            value = run()
        finally:
            self.scope.host = self._program
        finished = perf_counter()
        self._update_settings()
        return Answer(value, loaded - started, finished - loaded)

    def remember(self, value: Value) -> None:
        """Make `value` the `ans`, and the first of the `answers`."""
        values = self.scope.values
        if type(value) is Expression:  # which no List can hold
            values["ans"] = self.scope.defer(value)
        else:
            values["ans"] = value
            values["answers"] = List([value, *values["answers"]][:_KEPT_ANSWERS])

    def places(self) -> int:
        """`repl_digits`, which the entry that is running may just have set."""
        digits = self.scope.values["repl_digits"]
        return int(digits) if is_int(digits) and 0 <= digits <= MAX_DIGITS else self.settings.digits

    def set_format(self, name: str) -> None:
        self.settings.format = name
        self.scope.values["repl_format"] = self.settings.variables()["repl_format"]

    def define(self, name: str, function: DefinedFunction | None) -> None:
        """Make or replace a defined function, or with None remove it.

        Raises RatError if that breaks a function in scope; then nothing changes.
        """
        before = self.files.defined
        others = {other: each for other, each in before.items() if other != name}
        functions = {other: each for other, each in self.scope.functions.items() if other != name}
        added = {name: function} if function else {}
        self.files.defined = others | added
        try:
            self._reload(functions | added)
        except RatError:
            self.files.defined = before
            raise

    def reload_changed_files(self) -> None:
        """Load the project's functions again if any file changed.

        Raises RatError if one that is in scope is now broken; then the old ones stay.
        """
        if self.files.reload_changed():
            self._reload(self.scope.functions)

    def _reload(self, in_scope: Mapping[str, Module]) -> None:
        project = Project(self._root, self.files)
        program = Program(project, self._console)
        functions = {
            name: project.find(*self.scope.project.place_of(old)) or old
            for name, old in in_scope.items()
        }
        program.load(Module(Source("")), given=functions)
        self._program = self.scope.host = program
        self.scope.project, self.scope.functions = project, functions

    def _update_settings(self) -> None:
        """Read the `repl_` variables. If one has a wrong value, put the old ones back."""
        try:
            self.settings = read_settings(*self._setting_values())
        except RatError:
            self.scope.values |= self.settings.variables()
            raise


def _refuse_parameters(entry: Module) -> None:
    header = entry.header
    if header and header.parameters and not entry.tree.errors:
        hint = "To make a function, write `:define f(x) = x^2`, or put it in a file `my/f.rat`."
        error = RatError("An entry cannot have parameters", hint)
        error.stack = [Place(entry, header)]
        raise error

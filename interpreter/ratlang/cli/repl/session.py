"""The scope that lasts from entry to entry."""

import os
from contextlib import suppress
from pathlib import Path
from time import perf_counter

from ratlang.compiler.program import Program
from ratlang.library.module import FOLDERS, Module
from ratlang.library.project import Project, list_functions
from ratlang.runtime.console import Console
from ratlang.runtime.errors import Place, RatError
from ratlang.runtime.values import Expression, List, Value
from ratlang.script import time_line
from ratlang.session.settings import Printer, Settings, read_settings
from ratlang.syntax.source import Source

_KEPT_ANSWERS = 100
_FUNCTIONS = ("as_decimal", "rat_version", "show_usable", "show_used", "show_vars")
OWN_VARIABLES = {
    "ans": "the last value",
    "answers": f"the last {_KEPT_ANSWERS} values, newest first",
    "repl_digits": "the digits of the dec and scientific formats",
    "repl_format": "the format, as :format sets it",
    "repl_time": "1 prints how long each entry took",
}


class Session:
    def __init__(self, root: Path, console: Console) -> None:
        self.console = console
        self.settings = Settings()
        self._root = root
        self._printer = Printer(console)
        self._stamps = _stamps(root)
        self._program = Program(Project(root), console)
        self.scope = scope = self._program.new_scope()
        variables = self.settings.variables()
        scope.values |= {"ans": 0, "answers": List([]), **variables}
        scope.mutables |= {"ans", *variables}
        # Through rat, since they may have been made `lazy`.
        reader = Module(Source(f"list[{', '.join(variables)}]", label="<repl>"))
        self._setting_values = Program(Project(None), console).load_entry(reader, scope)

    def use_first_functions(self) -> None:
        uses = "".join(f"use sys {name};" for name in _FUNCTIONS)
        self.run(Module(Source(uses, label="<repl>")), aloud=False)

    def run(self, entry: Module, *, aloud: bool) -> None:
        """Run an entry. If `aloud`, print its value and keep that as the last answer."""
        _refuse_parameters(entry)
        started = perf_counter()
        run = self._program.load_entry(entry, self.scope)
        loaded = perf_counter()
        value = run()
        finished = perf_counter()
        self._take_up_settings()
        if aloud and entry.tree.statements:
            self._remember(value)
            if self.settings.time:
                self.console.write(time_line(loaded - started, finished - loaded))
            self._printer.print(value, self.settings)

    def set_format(self, name: str) -> None:
        self.settings.format = name
        self.scope.values["repl_format"] = self.settings.variables()["repl_format"]

    def follow_files(self) -> None:
        """Take up changes to the project's functions. If one in scope is broken, the old stay."""
        stamps = _stamps(self._root)
        if stamps == self._stamps:
            return
        self._stamps = stamps
        project = Project(self._root)
        program = Program(project, self.console)
        functions = {
            name: project.find(old.folder, old.name) or old
            for name, old in self.scope.functions.items()
        }
        program.load(Module(Source("")), given=functions)
        self._program = self.scope.host = program
        self.scope.project, self.scope.functions = project, functions

    def _take_up_settings(self) -> None:
        try:
            self.settings = read_settings(*self._setting_values())
        except RatError:
            self.scope.values |= self.settings.variables()
            raise

    def _remember(self, value: Value) -> None:
        values = self.scope.values
        if type(value) is Expression:  # which no List can hold
            values["ans"] = self.scope.defer(value)
        else:
            values["ans"] = value
            values["answers"] = List([value, *values["answers"]][:_KEPT_ANSWERS])


def _refuse_parameters(entry: Module) -> None:
    header = entry.header
    if header and header.parameters and not entry.tree.errors:
        hint = "A function is a file. If it is `my/NAME.rat`, write `use my NAME` and call it."
        error = RatError("An entry cannot have parameters", hint)
        error.stack = [Place(entry, header)]
        raise error


def _stamps(root: Path) -> dict[Path, tuple[int, int]]:
    """When each of the project's functions last changed, and its size."""
    stamps = {}
    for folder in FOLDERS:
        for name in list_functions(root / folder):
            with suppress(OSError):
                status = os.stat(path := root / folder / f"{name}.rat")
                stamps[path] = (status.st_mtime_ns, status.st_size)
    return stamps

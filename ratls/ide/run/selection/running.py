"""Runs a selection. This happens in the worker process, since it may take any time and memory."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from io import StringIO
from time import perf_counter
from typing import NoReturn

from ratlang.base.limits import deep_recursion
from ratlang.compiler.mode import Probe, Site
from ratlang.compiler.program import Program
from ratlang.names.bindings import Definition, Names
from ratlang.names.flow import resolve
from ratlang.project.docs import Example
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.characters import printable_text
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show_start
from ratlang.runtime.show.display import WIDTH
from ratlang.runtime.values import Function, List, Thunk, Value, is_int
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source, Span
from ratlang.testing.comparison.differences import explain, show_side
from ratlang.testing.examples import run_example
from ratlang.tracing.probes import Probes
from ratls.ide.core.markup import decimal_form
from ratls.ide.core.occurrences import Location
from ratls.ide.core.workspace import Key
from ratls.ide.run.selection.arguments import Arguments, InputSource
from ratls.ide.run.selection.code import selected_code, selected_example
from ratls.ide.run.selection.messages import MAX_CHARACTERS, Run, RunResult
from ratls.ide.run.selection.procedures import Procedures
from ratls.ide.run.selection.script import Script, build_script
from ratls.ide.run.selection.wording import show_mismatch, show_value, show_variables, width_beside

_TAKES_A_VALUE = Module(Source("function (value)"))


class _Finished(BaseException):
    """Ends a run from inside a lazy argument, with the selection's value. rat cannot catch it."""

    def __init__(self, value: Value) -> None:
        self.value = value


def _finish(value: Value) -> NoReturn:
    raise _Finished(value)


class _Output(StringIO):
    """Standard output, passed on to `send` from when the selection starts, up to the limit."""

    def __init__(self, send: Callable[[str], None]) -> None:
        super().__init__()
        self.has_started = self.has_written = False
        self._send = send
        self._room = MAX_CHARACTERS + 1

    def start(self) -> int:
        self.has_started = True
        return 0

    def write(self, text: str) -> int:
        if self.has_started and self._room > 0 and text:
            self.has_written = True
            self._send(text[: self._room])
            self._room -= len(text)
        return len(text)


class _Assignments(Probes):
    """Records the latest value of each variable that one statement of a script assigns to."""

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self._script: Script | None = None

    def watch(self, script: Script) -> None:
        """Watch the last statement of a script that is yet to be loaded."""
        self._script = script

    def covers(self, module: Module) -> bool:
        return self._script is not None and module is self._script.module

    def after(self, site: Site) -> Probe | None:
        node, watched = site.node, self._script and self._script.last
        if type(node) is t.Assignment and node.name and watched and watched.covers(node):
            return Probe("values[name] = value", values=self.values, name=node.name.name)
        return None


def run_selection(run: Run, send_output: Callable[[str], None]) -> RunResult:
    """Run a request. What the selection writes goes to `send_output` as it comes."""
    started = perf_counter()
    outcome = RunResult()
    try:
        with deep_recursion():
            _run(run, _Output(send_output), outcome)
    except RatError as error:
        _describe_error(error, run.key, outcome)
    except MemoryError:
        outcome.error = "Out of memory: the values are too large"
    outcome.seconds = perf_counter() - started
    return outcome


def _run(run: Run, output: _Output, outcome: RunResult) -> None:
    workspace = run.workspace()
    file, project = workspace.module(run.key), workspace.project(run.key)
    if file.unreadable:
        raise RatError(file.unreadable)
    if run.details and (example := selected_example(file, run.span)):
        outcome.code = example.actual
        if not run.stdin:
            output.start()
            _describe(_test_example(example, file, project, output, outcome), outcome)
            return
        with suppress(RatError):  # a test gets no input, so the value takes a run of its own
            _test_example(example, file, project, output, outcome)
    if file.tree.errors and not file.tree.statements:
        raise RatError(file.tree.errors[0].message)
    outcome.code = code = selected_code(file, run.span)
    names, assignments = resolve(file, project), _Assignments()
    script, value = _Runner(names, run).evaluate(code, output, assignments if run.details else None)
    outcome.needs = script.needs
    if value is None:
        return
    outcome.name = name = script.shown_name
    _describe(value, outcome)
    if run.details and not outcome.shown.short:  # an example already has its verdict
        width = width_beside(run.bindings)
        has_acted = output.has_written or bool(assignments.values)
        outcome.is_effect = _is_effect(names, script, value, has_acted=has_acted)
        if outcome.is_effect:
            outcome.shown = show_variables(assignments.values, width)
        else:
            outcome.shown = show_value(value, width, f"{name} = " if name else "")


def _is_effect(names: Names, script: Script, value: Value, *, has_acted: bool) -> bool:
    """Whether the selection's value is only the 0 of a statement that has no value to give."""
    if script.shown_name or not is_int(value) or value != 0:
        return False
    gives_value = Procedures().gives_value(names, script.last) if script.last else {False}
    return False in gives_value if has_acted else True not in gives_value


def _test_example(
    example: Example, file: Module, project: Project, output: _Output, outcome: RunResult
) -> Value:
    """Put the verdict of `rat test` in `outcome`, and give the value of the example's left side."""
    verdict = run_example(example, file, project, output.write)
    outcome.passed = verdict.passed
    if verdict.passed:
        outcome.shown = show_value(verdict.actual, WIDTH, "Example passed: ")
    else:
        shown = show_mismatch(verdict.expected, verdict.actual, WIDTH)
        notes = explain(verdict.expected, verdict.actual, verdict.tolerance)
        outcome.shown = shown._replace(full="\n".join([shown.full, *notes]))
        outcome.expected = show_side(verdict.expected, MAX_CHARACTERS)
        outcome.actual = show_side(verdict.actual, MAX_CHARACTERS)
    return verdict.actual


class _Runner:
    """Evaluates parts of one file, each as a fresh program."""

    def __init__(self, names: Names, run: Run) -> None:
        self._names = names
        self._stdin = run.stdin
        self._arguments = Arguments(names, run.bindings)
        self._first_elements: dict[t.Each, Thunk | None] = {}

    def evaluate(
        self, code: Span, output: _Output, assignments: _Assignments | None = None
    ) -> tuple[Script, Value | None]:
        """The script for `code`, and its value, which is None if the script has `needs`.

        With `assignments`, what the last statement assigns is recorded there, and is its value.
        """
        program = Program(self._names.project, Console(StringIO(self._stdin), output), assignments)
        argument_for = partial(self._argument, program)
        code_for = self._arguments.resolved_code_for
        script = build_script(
            self._names, code, argument_for, code_for, show_assigned=assignments is not None
        )
        if script.needs:
            return script, None
        if assignments:
            assignments.watch(script)
        finish = Function(_TAKES_A_VALUE, _finish)
        arguments = [Thunk(output.start), Thunk(lambda: finish), *script.arguments]
        try:
            value = program.load(script.module, arguments, script.given)()
        except _Finished as finished:
            value = finished.value
        if not output.has_started:
            cause = "code that this needs has a `return` or `break`"
            raise RatError(f"The program does not get here: {cause}")
        return script, value

    def _argument(self, program: Program, definition: Definition) -> Thunk | None:
        if code := self._arguments.code_for(definition):
            return program.load_argument(code, self._arguments.functions_for(code))
        loop = definition.statement
        if type(loop) is not t.Each or self._arguments.example_call is None:
            return None
        if loop not in self._first_elements:
            self._first_elements[loop] = self._first_element(loop)
        return self._first_elements[loop]

    def _first_element(self, loop: t.Each) -> Thunk | None:
        """The first element of the loop's List, if an example's arguments make that List."""
        with suppress(RatError):
            script, items = self.evaluate(loop.items, _Output(lambda _: None))
            if script.arguments and type(items) is List and items.size:
                return Thunk(lambda: next(iter(items)))
        return None


def _describe_error(error: RatError, key: Key, outcome: RunResult) -> None:
    outcome.error = error.message[: MAX_CHARACTERS + 1]
    for place in error.stack:
        source = place.module.source
        if isinstance(source, InputSource):
            outcome.error = f"The value for `{source.label}`: {outcome.error}"
            return
        if source.path or source.label == key:  # and so not a Text that was parsed
            outcome.error_place = Location(source, Span(place.span.start, place.span.end))
            return


def _describe(value: Value, outcome: RunResult) -> None:
    limit = MAX_CHARACTERS + 1
    outcome.value = show_start(value, MAX_CHARACTERS)[:limit]
    outcome.decimal, text = decimal_form(value), printable_text(value)
    outcome.text = text[:limit] if text is not None else None

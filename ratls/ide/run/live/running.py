"""Runs a file for its live values. This is done in a worker process, which may be killed."""

from collections.abc import Callable, Iterable
from io import StringIO

from ratlang.base.limits import deep_recursion
from ratlang.compiler.program import Program
from ratlang.names.bindings import Definition, Names
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.runtime.calling import constant_thunk
from ratlang.runtime.console import Console
from ratlang.runtime.errors import LoadError, RatError
from ratlang.runtime.show.display import WIDTH
from ratlang.runtime.values import Thunk, Value
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratlang.tracing.sites import quoted_code, sites
from ratlang.tracing.tools.values import History, OutOfTime, ValueRecorder
from ratls.ide.browse.decorations import Hint
from ratls.ide.run.live.hints import line_hint, statement_hint
from ratls.ide.run.live.messages import ARGUMENTS, ENDING, SECONDS, STOPPED, Update
from ratls.ide.run.live.script import missing_arguments, parameters, script_of
from ratls.ide.run.selection.arguments import Arguments, InputSource
from ratls.ide.run.selection.messages import Run, RunResult
from ratls.ide.run.selection.procedures import Procedures
from ratls.ide.run.selection.wording import describe_needs, show_variables

_IDENTITY = Module(Source("function (value); value"))


def run_live(run: Run, send: Callable[[Update], None]) -> RunResult:
    """Run a file, and `send` its hints as they change."""
    workspace = run.workspace()
    with deep_recursion():
        names = resolve(workspace.module(run.key), workspace.project(run.key))
        runner = _Runner(names, run, send)
        send({ENDING: runner.run()})
    return RunResult()


class _Runner:
    """One run of a file."""

    def __init__(self, names: Names, run: Run, send: Callable[[Update], None]) -> None:
        self._names = names
        self._file = file = names.module
        self._send = send
        self._start = (file.header or file.tree.tokens[0]).start
        self._arguments = Arguments(names, run.bindings)
        self._parameters = [each for each in parameters(names) if self._arguments.code_for(each)]
        self._script, self._functions = script_of(names, self._parameters)
        self._histories = _histories(names, self._script)
        self._recorder = ValueRecorder(self._script, self._histories, self._report, SECONDS)
        console = Console(StringIO(run.stdin), self._recorder.output)
        self._program = Program(names.project, console, self._recorder)

    def run(self) -> Hint | None:
        """Run the file, and give the hint that says why it did not finish."""
        if needs := missing_arguments(self._names, self._arguments):
            label = f"needs {', '.join(needs)}"
            return line_hint(self._file, self._start, label, describe_needs(needs))
        try:
            self._recorder.flush()
            run = self._program.load(self._script, self._evaluate_arguments(), self._functions)
            self._report(self._histories)  # from here on, "not reached" is meaningful
            run()
        except RatError as error:
            return self._error_hint(error)
        except OutOfTime:
            return self._stop_hint()
        finally:
            self._recorder.flush()
        return None

    def _evaluate_arguments(self) -> list[Thunk]:
        """The script's arguments, which are also shown. Lazy ones are left to the script."""
        values = {each.name: self._argument(each) for each in self._parameters}
        if values and self._file.header:
            short, full, _ = show_variables(values, WIDTH)
            hint = line_hint(self._file, self._file.header.end, short, full)
            self._send({ARGUMENTS: hint})
        return [each if type(each) is Thunk else constant_thunk(each) for each in values.values()]

    def _argument(self, parameter: Definition) -> Value:
        code = self._arguments.code_for(parameter)
        assert code
        thunk = self._program.load_argument(code, self._arguments.functions_for(code))
        if parameter.lazy:
            return thunk
        return self._program.load(_IDENTITY, [thunk])()  # so that an error has a call stack

    def _report(self, histories: Iterable[History]) -> None:
        hints = {each.node.start: statement_hint(self._file, each) for each in histories}
        self._send({**hints, ENDING: self._stop_hint()})

    def _stop_hint(self) -> Hint:
        """What to show if the run were to be stopped now."""
        running = self._recorder.running
        return line_hint(self._file, running.start if running else self._start, STOPPED, STOPPED)

    def _error_hint(self, error: RatError) -> Hint:
        """An error, at the innermost of its calls that is in this file."""
        message, offset = error.message, self._start
        broken = error.stack[0].module if isinstance(error, LoadError) else None
        if broken and broken.path not in (None, self._file.path):
            message, offset = f"In `{broken.printed_name}`: {message}", self._use_of(broken)
        for place in error.stack:
            source = place.module.source
            if isinstance(source, InputSource):
                message = f"The value for `{source.label}`: {message}"
                break
            if source is self._file.source:
                offset = place.span.start
                break
        return line_hint(self._file, offset, f"error: {message}", error.report())

    def _use_of(self, broken: Module) -> int:
        """Where the file names a function in a `use`, or else where the file starts."""
        uses = (each for each in self._names.definitions if each.function is broken)
        return next((each.place.start for each in uses if each.place), self._start)


def _histories(names: Names, script: Module) -> list[History]:
    """An empty History for each statement of the script that can run."""
    procedures, quoted = Procedures(), quoted_code(names)

    def is_for_effect(node: t.Node) -> bool:
        return type(t.unwrap(node)) is t.Call and True not in procedures.gives_value(names, node)

    statements = (site.node for site in sites(script) if site.kind == "statement")
    return [History(node, writes=is_for_effect(node)) for node in statements if node not in quoted]

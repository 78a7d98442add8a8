"""Runs a selection. This is what the worker process does: it may take any time and memory."""

from collections.abc import Callable
from io import StringIO
from time import perf_counter

from ratlang.compiler.program import Program
from ratlang.limits import deep_recursion
from ratlang.names.flow import resolve
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import printable_text, show_start
from ratlang.runtime.values import Thunk, Value
from ratlang.syntax.source import Span
from ratls.ide.markup import decimal_form
from ratls.ide.occurrences import Location
from ratls.ide.selection.messages import MAX_CHARACTERS, Outcome, Run
from ratls.ide.selection.script import Binding, build_script, selected_code
from ratls.ide.workspace import Key, Workspace


class _Output(StringIO):
    """Drops all that is written before the selection starts, and all past the limit."""

    def __init__(self, send: Callable[[str], None]) -> None:
        super().__init__()
        self.has_started = False
        self._send = send
        self._room = MAX_CHARACTERS + 1

    def start(self) -> int:
        self.has_started = True
        return 0

    def write(self, text: str) -> int:
        if self.has_started and self._room > 0 and text:
            self._send(text[: self._room])
            self._room -= len(text)
        return len(text)


def run_selection(run: Run, send_output: Callable[[str], None]) -> Outcome:
    started = perf_counter()
    outcome = Outcome()
    try:
        with deep_recursion():
            _run(run, _Output(send_output), outcome)
    except RatError as error:
        _describe_error(error, run.key, outcome)
    except MemoryError:
        outcome.error = "Out of memory: the values are too large"
    outcome.seconds = perf_counter() - started
    return outcome


def _run(run: Run, output: _Output, outcome: Outcome) -> None:
    workspace = Workspace(run.folders)
    for key, text in run.buffers.items():
        workspace.set_buffer(key, text)
    file, project = workspace.module(run.key), workspace.project(run.key)
    if file.unreadable:
        raise RatError(file.unreadable)
    if file.tree.errors and not file.tree.statements:
        raise RatError(file.tree.errors[0].message)
    outcome.code = code = selected_code(file, run.span)
    script = build_script(
        resolve(file, project), code, run.bindings, show_assigned=run.show_assigned
    )
    outcome.needs = script.needs
    if script.needs:
        return
    program = Program(project, Console(StringIO(run.stdin), output))
    arguments = [program.load_argument(*argument) for argument in script.arguments]
    value = program.load(script.module, [Thunk(output.start), *arguments], script.given)()
    if not output.has_started:
        raise RatError(
            "The program does not get here: code that this needs has a `return` or `break`"
        )
    outcome.name = script.shown_name
    _describe(value, outcome)


def _describe_error(error: RatError, key: Key, outcome: Outcome) -> None:
    outcome.error = error.message[: MAX_CHARACTERS + 1]
    for place in error.stack:
        source = place.module.source
        if isinstance(source, Binding):
            outcome.error = f"The value for `{source.label}`: {outcome.error}"
            return
        if source.path or source.label == key:  # and so not a Text that was parsed
            outcome.error_place = Location(source, Span(place.span.start, place.span.end))
            return


def _describe(value: Value, outcome: Outcome) -> None:
    limit = MAX_CHARACTERS + 1
    outcome.value = show_start(value, MAX_CHARACTERS)[:limit]
    decimal, text = decimal_form(value), printable_text(value)
    outcome.decimal = decimal[0] if decimal else None
    outcome.text = text[:limit] if text is not None else None

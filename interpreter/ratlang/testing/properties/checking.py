"""Runs a `@property` on drawn cases and judges it, for `rat test` and for editors alike."""

import io
import os
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from gmpy2 import mpq

from ratlang.base.limits import deep_recursion
from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.names.bindings import Names
from ratlang.names.examples import example_scope
from ratlang.names.flow import resolve
from ratlang.names.properties import property_function, with_statements
from ratlang.project.docs import Property
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.project.type_notation import TypeTerm, parse_type
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.values import List, Thunk, Value, from_string
from ratlang.syntax import tree as t
from ratlang.testing.capture import Capture, Echo, OutputLimitError
from ratlang.testing.comparison.differences import show_side
from ratlang.testing.comparison.expectations import MAX_REPORTED, truncated
from ratlang.testing.examples import mismatch
from ratlang.testing.model import Counterexample, Failure, Search
from ratlang.testing.properties.cases import Case, Drawn, LibraryFunction

# A property fails if fewer different cases than this count, while many more were turned down.
_FEWEST_CASES = 5
_MOST_REFUSED_FOR_EACH = 10


def check_property(
    code: Property,
    module: Module,
    project: Project,
    mode: Mode | None = None,
    on_case: Callable[[Search], object] = lambda _: None,
) -> Failure | None:
    """Search for a counterexample. `on_case` is told before each case, since it may never end."""
    from ratlang.testing.properties.drawing import search  # Hypothesis is slow to import

    try:
        trial = Trial(code, module, project, mode)
        tally = _Tally(trial, on_case)
        smallest = search(trial.types, tally.holds, trial.seed, trial.can_draw)
    except RatError as error:
        return Failure(truncated(error.report()))
    return trial.with_sides(tally.failures[smallest]) if smallest else tally.shortage()


class DiscardedCaseError(Exception):
    """A case that does not count. The message is that of the `must` or the native."""


class Trial:
    """A property, compiled once and ready to be tried on cases. Making one may raise RatError."""

    def __init__(
        self, code: Property, module: Module, project: Project, mode: Mode | None = None
    ) -> None:
        self.seed = os.environ.get("RAT_SEED", "")
        self._module = module
        self._code = module.source[code]
        self._project = project.seen_from(module)
        self._given = example_scope(module, project)
        self._script = property_function(module, code, only_mentioned=True)
        self._program = Program(self._project, Console(io.StringIO(), Capture()), mode)
        self._run = self._load(self._script, self._program)
        self.types = self._parameter_types()

    def _parameter_types(self) -> dict[str, TypeTerm]:
        declared, names = self._module.doc.declared, self._module.signature.names
        if declared is None or len(declared.parameters) != len(self._module.signature.labels):
            message = "A `@property` needs a `@type` that fits the function, to draw arguments by"
            raise RatError(message)
        return {
            name: parse_type(declared.of_argument(names.index(name)))
            for name in self._script.signature.names
        }

    def can_draw(self, function: LibraryFunction) -> bool:
        """Whether a function is the bundled one, and an `@example` could call it by its name."""
        found = self._project.find(function.folder, function.name)
        is_defined = any(each.name == function.name for each in self._names.definitions)
        in_scope = self._given.get(function.name, found)
        return bool(found and found.bundled and found is in_scope and not is_defined)

    def failure(self, case: Case, echo: Echo = lambda _: None) -> Failure | None:
        """Why the property fails for a case, if it does. Raises DiscardedCaseError."""
        try:
            value = self._run(case, echo)
        except OutputLimitError as error:
            return self.failed(case, str(error))
        except RatError as error:
            if self._is_refusal(error):
                raise DiscardedCaseError(error.message) from None
            return self.failed(case, error.report())
        if value == 1:
            return None
        return self.failed(case, f"It gives {show_side(value, MAX_REPORTED)}, not 1")

    def failed(self, case: Case, cause: str) -> Failure:
        """The failure of a case, for this cause."""
        title = f"Counterexample: {case}\n" if case.arguments else ""
        return Failure(truncated(title + cause), counterexample=self.counterexample(case))

    def counterexample(self, case: Case) -> Counterexample:
        return Counterexample(case, case.as_example(self._code))

    def with_sides(self, failure: Failure) -> Failure:
        """A failure with the values of the two sides, if the property ends in an `==`."""
        *before, last = self._script.tree.statements
        if type(last) is not t.Infix or last.operators[0].kind != "==":
            return failure
        assert failure.counterexample
        sides = t.ListLiteral(last.start, last.end, last.operands)
        script = with_statements(self._script, [*before, sides])
        run = self._load(script, Program(self._project, self._program.console))
        try:
            pair = run(failure.counterexample.case, lambda _: None)
        except (RatError, OutputLimitError):
            return failure
        if type(pair) is not List or pair.size != 2 or pair.at(1) == pair.at(2):
            return failure  # a `return` came first, or the project has its own `==`
        shown = mismatch(pair.at(2), pair.at(1))
        failed = self.failed(failure.counterexample.case, shown.message)
        return replace(failed, expected=shown.expected, actual=shown.actual)

    def _load(self, script: Module, program: Program) -> Callable[[Case, Echo], Value]:
        """Compile the property. Each case has its own output and random numbers."""
        values: list[Value] = []
        thunks = [Thunk(values.pop)] * len(script.signature.names)
        run = program.load(script, thunks, self._given)

        def value_of(drawn: Drawn) -> Value:
            if isinstance(drawn, LibraryFunction):
                function = self._project.find(drawn.folder, drawn.name)
                assert function
                return program.function(function)
            if isinstance(drawn, tuple):
                return List([*map(value_of, drawn)])
            if isinstance(drawn, str):
                return from_string(drawn)
            return mpq(drawn) if isinstance(drawn, Fraction) else drawn

        def run_case(case: Case, echo: Echo) -> Value:
            values[:] = [value_of(drawn) for _, drawn in reversed(case.arguments)]
            console = Console(io.StringIO(), Capture(echo), seed=f"{self.seed}:{case}")
            with program.console.diverted_to(console):
                return run()

        return run_case

    def _is_refusal(self, error: RatError) -> bool:
        if not error.stack or isinstance(error.__context__, RecursionError | MemoryError):
            return False  # these strike at whichever call comes next
        place = error.stack[0]
        return (place.module, place.span.start, place.span.end) in self._refusing_calls

    @cached_property
    def _names(self) -> Names:
        with deep_recursion():
            return resolve(self._script, self._project, self._given)

    @cached_property
    def _refusing_calls(self) -> set[tuple[Module, int, int]]:
        """Each `must` in the property or the function, and each call of that if it is native.

        A `must` in another function does not turn a case down: it has found a wrong call.
        """
        with deep_recursion():
            own = resolve(self._module, self._project)
        return {
            (names.module, call.start, call.end)
            for names in (self._names, own)
            for call in names.module.tree.find_all(t.Call)
            if names.as_call_of(call, ("auto/must",))
            or (self._module.doc.native and names.callee(call) is self._module)
        }


class _Tally:
    """The verdicts of one search. No case runs twice."""

    def __init__(self, trial: Trial, on_case: Callable[[Search], object]) -> None:
        self._trial = trial
        self._on_case = on_case
        self._passed: dict[Case, None] = {}
        self._refusals: dict[Case, str] = {}
        self.failures: dict[Case, Failure] = {}

    def holds(self, case: Case) -> bool | None:
        """Whether the property holds for a case. None if that does not count."""
        if not (case in self._passed or case in self._refusals or case in self.failures):
            self._try(case)
        return None if case in self._refusals else case in self._passed

    def _try(self, case: Case) -> None:
        failure, passed = next(reversed(self.failures.values()), None), reversed(self._passed)
        trying = self._trial.counterexample(case)
        self._on_case(Search(trying, len(self._passed), next(passed, None), failure))
        try:
            failure = self._trial.failure(case)
        except DiscardedCaseError as refusal:
            self._refusals[case] = str(refusal)
        else:
            if failure:
                self.failures[case] = failure
            else:
                self._passed[case] = None

    def shortage(self) -> Failure | None:
        """The failure of a search in which too few cases counted."""
        left, refused = len(self._passed), len(self._refusals)
        if left >= _FEWEST_CASES or (left and refused <= _MOST_REFUSED_FOR_EACH * left):
            return None
        case, reason = next(iter(self._refusals.items()))
        first = f"The first was {case}" if case.arguments else "The reason"
        return Failure(
            f"Too few cases are left: {refused} of {left + refused} were turned down\n"
            f"{first}: {truncated(reason)}\n"
            "hint: Narrow the `@type`, or make a fitting value, such as `2 * n` for an even one."
        )

"""Runs an `@example` and compares its two sides, for `rat test` and for editors."""

import io
from dataclasses import dataclass

from ratlang.base.limits import deep_recursion
from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.names.examples import example_scope
from ratlang.project.docs import Example
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.code import Expression
from ratlang.runtime.console import Console
from ratlang.runtime.errors import Place, RatError
from ratlang.runtime.printing import brief
from ratlang.runtime.show.display import short_form
from ratlang.runtime.values import Value, is_rat
from ratlang.syntax.source import Span
from ratlang.testing.capture import Capture, Echo, OutputLimitError
from ratlang.testing.comparison.differences import explain, first_difference, show_side
from ratlang.testing.comparison.expectations import MAX_REPORTED
from ratlang.testing.model import Failure


@dataclass(frozen=True)
class Verdict:
    """The values of an example's two sides, and whether they are within its tolerance."""

    actual: Value
    expected: Value
    tolerance: Value
    passed: bool


def run_example(
    example: Example,
    module: Module,
    project: Project,
    echo: Echo = lambda _: None,
    mode: Mode | None = None,
) -> Verdict:
    """Evaluate both sides, with no input. Raises RatError if one of them fails."""
    given = example_scope(module, project)
    console = Console(io.StringIO(), Capture(echo))

    def value_of(side: Span) -> Value:
        program = Program(project.seen_from(module), console, mode)
        value = program.load(Module(module.source, side), given=given)()
        if type(value) is not Expression:
            return value
        scope = program.new_scope()  # as an operand of `==`, the tree would be evaluated
        scope.functions |= given
        return scope.evaluate(value)

    try:
        with deep_recursion():
            actual, expected = value_of(example.actual), value_of(example.expected)
            if example.tolerance is None:
                return Verdict(actual, expected, 0, actual == expected)
            tolerance = value_of(example.tolerance)
            if not (is_rat(tolerance) and tolerance >= 0):
                error = RatError(f"`within` needs a Rat that is 0 or more, not {brief(tolerance)}")
                error.stack = [Place(module, example.tolerance)]
                raise error
            passed = first_difference(expected, actual, tolerance) is None
            return Verdict(actual, expected, tolerance, passed)
    except OutputLimitError as error:
        raise RatError(str(error)) from None


def mismatch(expected: Value, actual: Value, tolerance: Value = 0) -> Failure:
    """The failure for two sides that differ."""
    margin = f" by more than {short_form(tolerance)}" if tolerance != 0 else ""
    message = "\n".join([f"The two sides differ{margin}", *explain(expected, actual, tolerance)])
    return Failure(message, show_side(expected, MAX_REPORTED), show_side(actual, MAX_REPORTED))

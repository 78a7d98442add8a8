"""Runs an `@example` and compares its two sides, for `rat test` and for editors."""

import io
from dataclasses import dataclass

from ratlang.base.limits import deep_recursion
from ratlang.compiler.functions import Mode
from ratlang.compiler.program import Program
from ratlang.names.examples import example_scope
from ratlang.project.docs import Example
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.characters import printable_text
from ratlang.runtime.code import Expression
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show_start
from ratlang.runtime.values import Value
from ratlang.syntax.source import Span
from ratlang.testing.capture import Capture, Echo, OutputLimitError


@dataclass(frozen=True)
class Verdict:
    """The values of an example's two sides, and whether they are equal."""

    actual: Value
    expected: Value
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
            return Verdict(actual, expected, actual == expected)
    except OutputLimitError as error:
        raise RatError(str(error)) from None


def show_side(value: Value, limit: int) -> str:
    """A side's value as a failure shows it: Text in quotes, and cut after `limit` characters."""
    text = printable_text(value)
    shown = f"'{text}'" if text else show_start(value, limit)
    return shown if len(shown) <= limit else f"{shown[:limit]}..."

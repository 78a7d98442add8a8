"""Data classes for tests, the problems in reading them, and their results."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ratlang.project.docs import Example, Property
from ratlang.syntax.source import Source, Span
from ratlang.testing.properties.cases import Case
from ratlang.testing.words import Word


@dataclass(frozen=True)
class Section:
    """The lines that a test expects on a `stream`, which is `out` or `err`.

    `mode` says how they are compared: `exact`, `has` or `re`. `line_numbers` are those of its
    `lines` in the file, and `directive_line` is that of its `--out` or `--err`, if it has one.
    """

    stream: str
    mode: str
    lines: list[str]
    line_numbers: list[int] = field(default_factory=list)
    directive_line: int | None = None


@dataclass(frozen=True)
class Command:
    """A `rat` command line and its input, with the exit status and the output that it must give."""

    words: list[str]
    stdin: str
    status: int
    sections: list[Section]


@dataclass(frozen=True)
class Test:
    """A test that can be run. `lines` are the numbers, from 1, of its lines in its file."""

    file: Path
    lines: range
    name: str
    subject: Command | Example | Property

    @property
    def line(self) -> int:
        return self.lines.start


@dataclass(frozen=True)
class Problem:
    """Why a file, or a test in it, cannot be run.

    `span` is the offending text. `line` and `columns` are the same location, counting from 1.
    `test_lines` are the lines of the test that cannot be run.
    """

    file: Path
    line: int | None
    message: str
    span: Span | None = field(default=None, compare=False)
    columns: range | None = None
    test_lines: range | None = None

    @classmethod
    def at(
        cls, source: Source, span: Span, message: str, test_lines: range | None = None
    ) -> "Problem":
        """A problem with a span that lies within one line of a file."""
        assert source.path
        line, column = source.position(span.start)
        columns = range(column + 1, column + 1 + span.end - span.start)
        return cls(source.path, line + 1, message, span, columns, test_lines)


@dataclass(frozen=True)
class Directive:
    """A line such as `--rv 1`: its `name`, the span of that, and the span of what follows it."""

    name: str
    span: Span
    argument: Span


@dataclass(frozen=True)
class Invocation:
    """The rat code that one test runs, and the `directive` that starts the test.

    It runs either a `script`, or a `file` whose `arguments` are rat expressions. The file's path is
    relative to the project's root. `folder` is that of an option such as `-my`, or empty;
    `folder_option` is that word, which is implied if the test file's own folder adds it.
    """

    directive: Directive
    script: Word | None = None
    file: Word | None = None
    arguments: tuple[Word, ...] = ()
    folder: str = ""
    folder_option: Word | None = None

    @property
    def code(self) -> tuple[Word, ...]:
        """The words that are rat code. Each is parsed by itself, and has a scope of its own."""
        return (self.script,) if self.script else self.arguments


@dataclass(frozen=True)
class Suite:
    """The tests that were found. `problems` fail a run; what is `skipped` is only mentioned."""

    tests: list[Test] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class TestFile(Suite):
    """The tests of one file, with the code and the directives that an editor needs.

    A malformed test is not among the `tests`, but keeps its invocation.
    """

    invocations: list[Invocation] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)


@dataclass(frozen=True)
class Counterexample:
    """A case of a property, and the `@example` line that would keep it."""

    case: Case
    example: str


@dataclass(frozen=True)
class Failure:
    """Why a test failed, with the expected and the actual text if there are any.

    `output` has the text of `out` and `err`, if a command failed in nothing but that.
    """

    message: str
    expected: str | None = None
    actual: str | None = None
    counterexample: Counterexample | None = None
    output: dict[str, str] | None = None


@dataclass(frozen=True)
class Search:
    """The progress of a property: the case that it is `trying`, and what came before that."""

    trying: Counterexample
    passed_count: int
    last_passed: Case | None
    failure: Failure | None

    def stopped(self, cause: str) -> Failure:
        """The property's failure, if its process ends during this case."""
        if self.failure:
            message = f"{self.failure.message}\nThere may be a smaller one. {cause}"
            return replace(self.failure, message=message)
        if self.trying.case.arguments:
            passed = f"{self.passed_count} case{'s' * (self.passed_count != 1)}"
            cause += f", while trying {self.trying.case}\n{passed} had passed\n"
            cause += "hint: If large cases are only slow, keep them out with a `must`."
        return Failure(cause, counterexample=self.trying)


@dataclass(frozen=True)
class Result:
    """A test that has run. It passed if there is no `failure`. `search` is a property's last."""

    test: Test
    failure: Failure | None
    seconds: float
    search: Search | None = None


def count_failed(results: list[Result]) -> int:
    """How many of the tests failed."""
    return sum(result.failure is not None for result in results)

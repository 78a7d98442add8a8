"""The exceptions that end a run, and their reports."""

from collections.abc import Iterator
from itertools import accumulate, groupby

from ratlang.library.module import Module
from ratlang.record import Record
from ratlang.render import location, render, visible
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span

_KEPT_AT_EACH_END = 5


class Place(Record):
    """A stretch of code in a module."""

    module: Module
    span: Span


class Located(BaseException):
    """What ends a run early, with the rat calls that were open, innermost first.

    `arguments` has the arguments of the calls that a report shows, by their index in `stack`.
    """

    def __init__(self, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.stack: list[Place] = []
        self.arguments: dict[int, str] = {}

    def report(self, *, colour: bool = False) -> str:
        """The message, with the source line and the calls that led to it."""
        if not self.stack:
            return f"error: {self.message}" + (f"\nhint: {self.hint}" if self.hint else "")
        place = self.stack[0]
        diagnostic = Diagnostic("", place.span, self.message, self.hint)
        lines = [render(diagnostic, place.module.source, colour=colour)]
        if len(self.stack) > 1:
            lines += ["call stack, innermost first:", *self._calls()]
        return "\n".join(lines)

    def shown_calls(self) -> dict[int, int]:
        """The index of each call that gets a line, and how many calls in a row are at its place."""
        counts = [len(list(same)) for _, same in groupby(self.stack)]
        runs = list(zip(accumulate(counts, initial=0), counts, strict=False))
        if len(runs) > 2 * _KEPT_AT_EACH_END + 1:
            del runs[_KEPT_AT_EACH_END:-_KEPT_AT_EACH_END]
        return dict(runs)

    def _calls(self) -> Iterator[str]:
        told = 0
        for index, count in self.shown_calls().items():
            if index > told:
                yield f"  ... {index - told:,} more"
            yield _call(self.stack[index], count, self.arguments.get(index, ""))
            told = index + count


class RatError(Located, Exception):
    """A rat program could not be loaded, or failed. `str()` gives the message."""


class Interrupted(Located, KeyboardInterrupt):
    """Ctrl-C, with where the program was."""


def _call(place: Place, count: int, arguments: str) -> str:
    where = location(place.module.source, place.span.start)
    times = f" ({count:,} times)" if count > 1 else ""
    given = f"{', the innermost' if times else ''} with {arguments}" if arguments else ""
    return visible(f"  {place.module.qualified_name} at {where}{times}{given}")


class LoadError(RatError):
    """Faults that are found before anything runs."""

    _SHOWN = 10

    def __init__(self, module: Module, diagnostics: list[Diagnostic]) -> None:
        self.diagnostics = sorted(diagnostics, key=lambda diagnostic: diagnostic.span.start)
        first = self.diagnostics[0]
        super().__init__(first.message, first.hint)
        self.stack = [Place(module, first.span)]

    def report(self, *, colour: bool = False) -> str:
        source = self.stack[0].module.source
        parts = [render(found, source, colour=colour) for found in self.diagnostics[: self._SHOWN]]
        if (more := len(self.diagnostics) - self._SHOWN) > 0:
            parts.append(f"... and {more:,} more")
        return "\n\n".join(parts)

"""The exceptions that end a run, and their reports."""

from collections.abc import Iterator
from itertools import accumulate, groupby

from ratlang.base.record import Record
from ratlang.project.module import Module
from ratlang.render import location, render, visible
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.ratios import FRACTIONAL_EXPONENT_HINT, exponent_hint, leading_ratio
from ratlang.syntax.source import Span
from ratlang.syntax.tree import Infix

_KEPT_AT_EACH_END = 5


class Place(Record):
    """A span of code in a module."""

    module: Module
    span: Span


class Located(BaseException):
    """An exception that ends a run, with the rat call stack, innermost first.

    `arguments` has the arguments of the calls that a report shows, by their index in `stack`.
    """

    def __init__(self, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.stack: list[Place] = []
        self.arguments: dict[int, str] = {}
        self.lacks_arguments = False
        """Whether an argument could not be shown, because its List was changed in place."""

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
        """The calls that a report shows: each one's index in `stack`, and its count of repeats.

        Calls in a row from one place share a line. Of a long stack, only both ends are shown.
        """
        counts = [len(list(same)) for _, same in groupby(self.stack)]
        runs = list(zip(accumulate(counts, initial=0), counts, strict=False))
        if len(runs) > 2 * _KEPT_AT_EACH_END + 1:
            del runs[_KEPT_AT_EACH_END:-_KEPT_AT_EACH_END]
        return dict(runs)

    def _calls(self) -> Iterator[str]:
        shown = 0
        for index, count in self.shown_calls().items():
            if index > shown:
                yield f"  ... {index - shown:,} more"
            yield _call(self.stack[index], count, self.arguments.get(index, ""))
            shown = index + count


class RatError(Located, Exception):
    """A rat program could not be loaded, or failed. `str()` gives the message."""


class FractionalExponentError(RatError):
    """A `^` with a fraction as its exponent. The hint depends on how that was written."""

    @property
    def hint(self) -> str:
        if self._hint:
            return self._hint
        for place in self.stack[:1]:
            for node in place.module.tree.find_all(Infix):
                is_here = (node.start, node.end) == (place.span.start, place.span.end)
                if is_here and (ratio := leading_ratio(node.operands[-1])):
                    return exponent_hint(ratio)
        return FRACTIONAL_EXPONENT_HINT

    @hint.setter
    def hint(self, hint: str) -> None:
        self._hint = hint


class Interrupted(Located, KeyboardInterrupt):
    """A Ctrl-C that stopped a program, with the rat call stack."""


def _call(place: Place, count: int, arguments: str) -> str:
    where = location(place.module.source, place.span.start)
    times = f" ({count:,} times)" if count > 1 else ""
    given = f"{', the innermost' if times else ''} with {arguments}" if arguments else ""
    return visible(f"  {place.module.printed_name} at {where}{times}{given}")


class LoadError(RatError):
    """The syntax errors or bad `use` statements that keep a module from running."""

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

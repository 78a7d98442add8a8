"""A value as text, in the format that a session's settings choose."""

from collections.abc import Iterator

from ratlang.compiler.program import Program
from ratlang.library.project import Project
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import show, show_as_decimal, show_as_text
from ratlang.runtime.values import Value, is_finite, text
from ratlang.session.settings import Settings


class Formatter:
    """Formats values. It calls bundled functions such as `as_mixed`, never a project's own."""

    def __init__(self, console: Console) -> None:
        self._bundled = Program(Project(None), console)

    def line(self, value: Value, settings: Settings) -> Iterator[str]:
        """The line that shows `value`, in pieces. There is none in the `quiet` format.

        If the format fails, as when a period is too long, it gives the usual printed form and
        then raises the RatError.
        """
        if settings.format == "quiet":
            return
        try:
            formatted = self._formatted(value, settings)
        except RatError:
            yield f"{show(value)}\n"
            raise
        yield f"{formatted}\n"

    def _formatted(self, value: Value, settings: Settings) -> str:
        match settings.format:
            case "text":
                return show_as_text(value)
            case "dec":
                return show_as_decimal(value, settings.digits)
            case "mixed" | "repeating" if is_finite(value):
                return self._call(f"as_{settings.format}", value)
            case "scientific" if is_finite(value):
                return self._call("as_scientific", value, max(1, settings.digits))
        return show(value)

    def _call(self, name: str, *arguments: Value) -> str:
        module = self._bundled.project.find("std", name)
        assert module
        return text(self._bundled.function(module).run(*arguments), name)

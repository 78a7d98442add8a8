"""A value as text, in the format that a session's settings choose."""

from collections.abc import Iterator

from ratlang.compiler.program import Program
from ratlang.project.project import Project
from ratlang.run.output import value_line
from ratlang.runtime.characters import as_string
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.show.display import annotation, one_line
from ratlang.runtime.values import Value, is_finite, text
from ratlang.session.settings import Settings


class Formatter:
    """Formats values. It calls bundled functions such as `as_mixed`, never a project's own."""

    def __init__(self, console: Console) -> None:
        self._bundled = Program(Project(None), console)

    def line(self, value: Value, settings: Settings) -> Iterator[str]:
        """The line that shows `value`, in chunks. There is none in the `quiet` format.

        If the format fails, as when a decimal's period is too long, it yields the printed form and
        then raises the RatError.
        """
        if settings.format == "quiet":
            return
        try:
            notation = self._notation(value, settings) if is_finite(value) else None
        except RatError:
            yield from value_line(value)
            raise
        if notation:
            yield f"{notation}\n"
        else:
            yield from value_line(value, settings.format, settings.digits)

    def remark(self, value: Value, settings: Settings) -> str:
        """A comment for after the value's line, with a readable form of it. It may be empty.

        A value that the user has chosen a format for gets none.
        """
        if settings.format == "text":
            is_formatted = as_string(value) is not None
        else:
            is_formatted = settings.format != "fraction" and is_finite(value)
        readable = None if is_formatted else annotation(value)
        return f"# {one_line(readable)}" if readable else ""

    def _notation(self, number: Value, settings: Settings) -> str | None:
        """The number as text, if its format is one that a library function makes."""
        match settings.format:
            case "mixed" | "repeating":
                return self._call(f"as_{settings.format}", number)
            case "scientific":
                return self._call("as_scientific", number, max(1, settings.digits))
        return None

    def _call(self, name: str, *arguments: Value) -> str:
        module = self._bundled.project.find("std", name)
        assert module
        return text(self._bundled.function(module).run(*arguments), name)

"""A value as text, in the format that a session's settings choose."""

from collections.abc import Iterator

from ratlang.compiler.program import Program
from ratlang.project.project import Project
from ratlang.run.output import Format, printed_value, value_line
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.values import Value, is_finite, text
from ratlang.session.evaluator import Answer
from ratlang.session.settings import Settings


class Formatter:
    """Formats values. It calls bundled functions such as `as_mixed`, never a project's own."""

    def __init__(self, console: Console) -> None:
        self._bundled = Program(Project(None), console)

    def lines(self, answer: Answer, settings: Settings) -> Iterator[str]:
        """The lines that show an answer, in chunks. There is none in the `quiet` format.

        If the format fails, as when a decimal's period is too long, it yields the printed form and
        then raises the RatError.
        """
        value, name, stdout = answer.value, settings.format, self._bundled.console.stdout
        if answer.is_for_plot:
            yield from printed_value(value, Format("plot"), stdout)
            return
        try:
            notation = self._notation(value, settings) if is_finite(value) else None
        except RatError:
            yield from value_line(value)
            raise
        if notation:
            yield f"{notation}\n"
            return
        view = name if name in ("show", "quiet") else ""
        form = Format(view, settings.digits if name == "dec" else None, name == "text")
        yield from printed_value(value, form, stdout, is_approximate=answer.is_approximate)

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

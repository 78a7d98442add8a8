"""The `repl_` variables, and how they print a value."""

from ratlang.compiler.program import Program
from ratlang.library.project import Project
from ratlang.limits import MAX_DIGITS
from ratlang.record import Record
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import brief, show, show_as_decimal, show_as_text
from ratlang.runtime.values import Value, as_string, from_string, is_finite, is_int, text

FORMATS = {
    "fraction": "exactly, as in 4/3",
    "dec": "to repl_digits decimal places",
    "text": "Text as 'abc'",
    "mixed": "as in 1 + 1/3",
    "scientific": "with repl_digits digits, as in 1.33e+0",
    "repeating": "as in 1.(3)",
    "quiet": "not at all",
}


class Settings(Record):
    time: bool = False
    format: str = "fraction"
    digits: int = 20

    def variables(self) -> dict[str, Value]:
        return {
            "repl_time": int(self.time),
            "repl_format": from_string("" if self.format == "fraction" else self.format),
            "repl_digits": self.digits,
        }


def read_settings(time: Value, style: Value, digits: Value) -> Settings:
    """From the values of the variables, in their order in `Settings.variables`."""
    name = as_string(style)
    if name is None or (name and name not in FORMATS):
        choices = ", ".join(f"'{choice}'" for choice in FORMATS)
        raise RatError(f"`repl_format` cannot be {brief(style)}", f"Choose from {choices}.")
    if not (is_int(digits) and 0 <= digits <= MAX_DIGITS):
        hint = f"Choose an Int from 0 to {MAX_DIGITS:,}."
        raise RatError(f"`repl_digits` cannot be {brief(digits)}", hint)
    return Settings(time == 1, name or "fraction", int(digits))


class Printer:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._bundled = Program(Project(None), console)

    def print(self, value: Value, settings: Settings) -> None:
        if settings.format == "quiet":
            return
        try:
            shown = self._formatted(value, settings)
        except RatError:  # a period that is too long, say: the value is still worth seeing
            self._console.write(f"{show(value)}\n")
            raise
        self._console.write(f"{shown}\n")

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

"""A session's settings, which the user changes through the `repl_` variables."""

from ratlang.base.limits import MAX_DIGITS
from ratlang.base.record import Record
from ratlang.runtime.characters import as_string
from ratlang.runtime.errors import RatError
from ratlang.runtime.printing import brief
from ratlang.runtime.values import Value, from_string, is_int

FORMATS = {
    "fraction": "exactly, as in 4/3",
    "dec": "to repl_digits decimal places",
    "text": "Text as 'abc'",
    "show": "Text as Text at any depth, and rows as a table",
    "mixed": "as in 1 + 1/3",
    "scientific": "with repl_digits digits, as in 1.33e+0",
    "repeating": "as in 1.(3)",
    "quiet": "not at all",
}


class Settings(Record):
    """How a session prints values. `format` is a key of FORMATS."""

    time: bool = False
    format: str = "fraction"
    digits: int = 20

    def variables(self) -> dict[str, Value]:
        """The `repl_` variables that stand for these settings."""
        return {
            "repl_time": int(self.time),
            "repl_format": from_string("" if self.format == "fraction" else self.format),
            "repl_digits": self.digits,
        }


def read_settings(time: Value, style: Value, digits: Value) -> Settings:
    """The settings that these values of the `repl_` variables mean. Raises RatError."""
    name = as_string(style)
    if name is None or (name and name not in FORMATS):
        choices = ", ".join(f"'{choice}'" for choice in FORMATS)
        raise RatError(f"`repl_format` cannot be {brief(style)}", f"Choose from {choices}.")
    if not (is_int(digits) and 0 <= digits <= MAX_DIGITS):
        hint = f"Choose an Int from 0 to {MAX_DIGITS:,}."
        raise RatError(f"`repl_digits` cannot be {brief(digits)}", hint)
    return Settings(time == 1, name or "fraction", int(digits))

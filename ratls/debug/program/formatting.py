"""Formats values for the debugger's views."""

from ratlang.compiler.frames import lazy_code
from ratlang.runtime.characters import printable_text
from ratlang.runtime.printing import element_count, show_start
from ratlang.runtime.show.display import WIDTH, full_form, one_line, short_form, with_prefix
from ratlang.runtime.show.readings import likeliest_line, readings
from ratlang.runtime.values import List, Thunk, Value, is_int, kind_of
from ratls.debug.wire import RequestError

_ARGUMENT_WIDTH = 32
_CONSOLE_WIDTH = 1000
_LONGEST_COPY = 100_000_000  # characters


def type_name(value: Value) -> str:
    """The type that is shown beside a value."""
    if _is_text(value):
        return "Text"
    return "Int" if is_int(value) else kind_of(value)


def format_line(value: Value, width: int = WIDTH) -> str:
    """A value on one line. Text comes without its code points, which expanding it shows."""
    if type(value) is Thunk:
        return one_line(f"lazy {' '.join(lazy_code(value).split()) or '…'}", width)
    if _is_text(value):
        return one_line(likeliest_line(value, width), width)
    return short_form(value, width)


def format_argument(name: str, value: Value) -> str:
    """An argument as a call in the stack shows it: `r = 7/2`, and not `r = 7/2 = 3.5`."""
    show = format_line if type(value) is Thunk else likeliest_line
    return with_prefix(f"{name} = ", one_line(show(value, _ARGUMENT_WIDTH), _ARGUMENT_WIDTH))


def format_for_console(value: Value) -> str:
    """A value at greater length. A List is one line, as clients expect of what can be expanded."""
    if type(value) is List:
        return format_line(value, _CONSOLE_WIDTH)
    line = format_line(value)
    return full_form(value) if "…" in line and type(value) is not Thunk else line


def format_for_clipboard(value: Value) -> str:
    """A value in full, as rat code that gives it. Raises RequestError."""
    if _is_text(value) and (text := printable_text(value)) and "'" not in text:
        return f"'{text}'"
    is_too_long = type(value) is List and element_count(value) > _LONGEST_COPY
    if is_too_long or len(printed := show_start(value, _LONGEST_COPY)) > _LONGEST_COPY:
        raise RequestError(f"Too long to copy: the limit is {_LONGEST_COPY:,} characters")
    return printed


def _is_text(value: Value) -> bool:
    return type(value) is List and readings(value)[0].is_text(value)

"""What `rat` and the REPL print after a run: its value, a remark on that, and its times."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TextIO

from ratlang.base.record import Record
from ratlang.render import display_width, paint, wants_colour
from ratlang.run.calculator import call_hint
from ratlang.runtime.characters import as_string
from ratlang.runtime.printing import pieces, show_as_text
from ratlang.runtime.show.numerals import number_annotation, show_as_decimal, significant
from ratlang.runtime.values import Function, List, Value, is_finite, is_int

_CHUNK_LENGTH = 2**16  # characters; a terminal is flushed after each write
_USUAL_COLUMNS = 80
_WIDEST_PLOT = 100


class Format(Record):
    """How a value is printed. `view` is empty, `show`, `plot` or `quiet`.

    With no `view`, `places` applies only to a finite Rat, and `as_text` only to Text.
    """

    view: str = ""
    places: int | None = None
    as_text: bool = False


def printed_value(
    value: Value, form: Format, stdout: TextIO, *, is_approximate: bool = False
) -> Iterator[str]:
    """The lines that show `value` on `stdout`, in chunks. On a terminal it may get a remark.

    A fraction that `is_approximate` is a decimal, unless another format was chosen for it.
    """
    is_fraction = is_finite(value) and not is_int(value)
    if form.view == "quiet":
        return
    if form.view == "plot":
        from ratlang.runtime.show.charts import plot

        yield plot(value, min(_columns(stdout), _WIDEST_PLOT)) + "\n"
    elif form.places is not None and is_finite(value):
        yield f"{show_as_decimal(value, form.places)}\n"
    elif is_approximate and is_fraction and not form.as_text:
        yield f"{significant(value)}\n"
    elif form.view == "show" and type(value) is List:
        from ratlang.runtime.show.whole import whole_form

        yield from _chunks(whole_form(value, form.places, all_text=form.as_text))
    elif form.as_text and as_string(value) is not None:
        yield f"{show_as_text(value)}\n"
    else:
        for chunk in value_line(value):
            is_last = chunk.endswith("\n")
            yield _with_remark(chunk, value, stdout) if is_last and stdout.isatty() else chunk


def value_line(value: Value) -> Iterator[str]:
    """The line with the printed form of `value`, in chunks, since memory may not hold it."""
    return _chunks(pieces(value))


def _chunks(parts: Iterable[str]) -> Iterator[str]:
    """`parts` and a line break, joined into chunks."""
    chunk = ""
    for part in parts:
        if len(chunk) >= _CHUNK_LENGTH:
            yield chunk
            chunk = ""
        chunk += part
    yield f"{chunk}\n"


def _with_remark(line: str, value: Value, terminal: TextIO) -> str:
    """A value's line with a dim, readable form of it: beside it if there is room, or else below."""
    readable: str | None
    if type(value) is Function and value.module.is_approximation and not value.bound:
        readable = call_hint(value.module)  # someone who types `pi` wants the number
    elif is_finite(value):
        readable = number_annotation(value, _USUAL_COLUMNS)
    else:
        from ratlang.runtime.show.display import annotation, one_line  # a number does without

        readable = one_line(annotation(value) or "")
    if not readable:
        return line
    fits = display_width(f"{line[:-1]}  # {readable}") < _columns(terminal)
    dimmed = paint(f"# {readable}", "dim", wants_colour(terminal))
    return f"{line[:-1]}  {dimmed}\n" if fits else f"{line}{dimmed}\n"


def _columns(stream: TextIO) -> int:
    with suppress(OSError, ValueError):
        return os.get_terminal_size(stream.fileno()).columns or _USUAL_COLUMNS
    return _USUAL_COLUMNS


def time_line(load_seconds: float, run_seconds: float) -> str:
    """The line that `-time` prints."""
    return f"Time: {load_seconds * 1000:.3f} msec load; {run_seconds * 1000:.3f} msec run\n"

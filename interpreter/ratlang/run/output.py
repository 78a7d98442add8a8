"""What `rat` and the REPL print after a run: its value, and its times."""

from collections.abc import Iterator

from ratlang.runtime.characters import as_string
from ratlang.runtime.printing import pieces, show_as_text
from ratlang.runtime.show.numerals import show_as_decimal
from ratlang.runtime.values import Value, is_finite

_CHUNK_LENGTH = 2**16  # characters; a terminal is flushed after each write


def value_line(value: Value, style: str = "", places: int = 0) -> Iterator[str]:
    """The line that shows `value`, in chunks, since it may be longer than memory can hold.

    The style `text` applies only to Text, and `dec` only to a finite Rat.
    """
    if style == "dec" and is_finite(value):
        yield f"{show_as_decimal(value, places)}\n"
    elif style == "text" and as_string(value) is not None:
        yield f"{show_as_text(value)}\n"
    else:
        chunk = ""
        for piece in pieces(value):
            if len(chunk) >= _CHUNK_LENGTH:
                yield chunk
                chunk = ""
            chunk += piece
        yield f"{chunk}\n"


def time_line(load_seconds: float, run_seconds: float) -> str:
    """The line that `-time` prints."""
    return f"Time: {load_seconds * 1000:.3f} msec load; {run_seconds * 1000:.3f} msec run\n"

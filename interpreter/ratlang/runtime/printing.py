"""The printed form of a value, which programs can rely on.

`values.py` imports this for its error messages, so this cannot import that. It knows Ints and
Lists, and prints any other value by `str`.
"""

from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq, mpz

from ratlang.base.limits import MAX_LIST_LENGTH
from ratlang.runtime.characters import as_string, printable_text
from ratlang.runtime.errors import RatError
from ratlang.runtime.persistent import PersistentList

_LONGEST_NAMED_RAT = 10_000  # bits
_BRIEF = 60  # characters
_TEXT_SAMPLE = 256  # elements, from which a message guesses whether a List is Text
_LONG_INT = 1000  # bits


def show(value: Any) -> str:
    """The printed form of `value`."""
    if type(value) is int:
        # GMP is quicker on large numbers, which Python refuses to print anyway.
        return str(value if value.bit_length() < _LONG_INT else mpz(value))
    if isinstance(value, PersistentList):
        if element_count(value) > MAX_LIST_LENGTH:
            hint = f"With those of the Lists inside it, it has over {MAX_LIST_LENGTH:,} elements."
            raise RatError("This List is too large to write as Text", hint)
        return "".join(pieces(value))
    return str(value)


def element_count(whole: PersistentList) -> int:
    """The number of elements at all depths. A List that occurs many times is read only once."""
    counts: dict[int, int] = {}
    pending = [whole]
    while pending:
        inner = [item for item in pending[-1] if isinstance(item, PersistentList)]
        if new := {id(item): item for item in inner if id(item) not in counts}:
            pending += new.values()
        else:
            done = pending.pop()
            counts[id(done)] = done.size + sum(counts[id(item)] for item in inner)
    return counts[id(whole)]


def pieces(value: Any) -> Iterator[str]:
    """The printed form in pieces. That of a List with shared parts may not fit in memory."""
    if not isinstance(value, PersistentList):
        yield show(value)
        return
    pending = [iter(value)]
    yield "list["
    separator = ""
    while pending:
        for item in pending[-1]:
            if isinstance(item, PersistentList):
                yield f"{separator}list["
                pending.append(iter(item))
                separator = ""
                break
            yield separator + show(item)
            separator = ", "
        else:
            yield "]"
            pending.pop()
            separator = ", "


def show_start(value: Any, length: int) -> str:
    """The printed form, or a prefix of it that is longer than `length`."""
    start = []
    for piece in pieces(value):
        start.append(piece)
        length -= len(piece)
        if length < 0:
            break
    return "".join(start)


def brief(value: Any, *, may_be_text: bool = True) -> str:
    """A value for an error message: cut short, and with readable Text in quotes.

    Only the start of a List is read, since `attempt` may throw the message away.
    """
    parts = (value.numerator, value.denominator) if type(value) in (int, mpz, mpq) else ()
    if any(part.bit_length() > _LONGEST_NAMED_RAT for part in parts):
        return "a very long Rat"
    is_sampled = may_be_text and isinstance(value, PersistentList)
    string = is_sampled and printable_text(PersistentList(value.items(0, _TEXT_SAMPLE)))
    shown = f"'{string}'" if string else show_start(value, _BRIEF)
    return shown if len(shown) <= _BRIEF else f"{shown[: _BRIEF - 3]}..."


def show_as_text(value: Any) -> str:
    """Text in quotes; anything else in its printed form."""
    string = as_string(value)
    return show(value) if string is None else f"'{string}'"

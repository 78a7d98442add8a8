"""Values as text."""

from collections.abc import Iterator

from gmpy2 import mpz

from ratlang.limits import MAX_LIST_LENGTH
from ratlang.runtime.arithmetic import bit_size, multiply, nearest, power, read_number
from ratlang.runtime.errors import RatError
from ratlang.runtime.values import (
    FINITE,
    INF,
    NAN,
    Expression,
    Function,
    List,
    NonFinite,
    Value,
    as_string,
    from_string,
    is_finite,
)
from ratlang.syntax.tree import Node, Number, Text
from ratlang.syntax.unparse import unparse

_BRIEF = 60


def show(value: Value) -> str:
    """The printed form."""
    kind = type(value)
    if kind is int:
        # GMP is quicker on large numbers, which Python refuses to print anyway.
        return str(value if value.bit_length() < 1000 else mpz(value))
    if kind is List:
        if _element_count(value) > MAX_LIST_LENGTH:
            hint = f"With those of the Lists inside it, it has over {MAX_LIST_LENGTH:,} elements."
            raise RatError("This List is too large to write as Text", hint)
        return "".join(pieces(value))
    if kind is NonFinite:
        return "nan" if value is NAN else "inf" if value is INF else "-inf"
    if kind is Function:
        return f"_fn({value.module.qualified_name})"
    return show_tree(value.tree) if kind is Expression else str(value)


def _element_count(whole: List) -> int:
    """The elements at all depths. A List that occurs many times is read only once."""
    counts: dict[int, int] = {}
    pending = [whole]
    while pending:
        inner = [item for item in pending[-1] if type(item) is List]
        if new := {id(item): item for item in inner if id(item) not in counts}:
            pending += new.values()
        else:
            done = pending.pop()
            counts[id(done)] = done.size + sum(counts[id(item)] for item in inner)
    return counts[id(whole)]


def pieces(value: Value) -> Iterator[str]:
    """The printed form bit by bit, since Lists that share parts may print longer than memory is."""
    if type(value) is not List:
        yield show(value)
        return
    pending = [iter(value)]
    yield "list["
    separator = ""
    while pending:
        for item in pending[-1]:
            if type(item) is List:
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


def show_start(value: Value, length: int) -> str:
    """The printed form, or a start of it that is longer than `length`."""
    start = []
    for piece in pieces(value):
        start.append(piece)
        length -= len(piece)
        if length < 0:
            break
    return "".join(start)


def brief(value: Value) -> str:
    """A value as a message names it: short, and Text as text."""
    if type(value) in FINITE and bit_size(value) > 10_000:
        return "a very long Rat"
    string = printable_text(value)
    shown = f"'{string}'" if string else show_start(value, _BRIEF)
    return shown if len(shown) <= _BRIEF else f"{shown[: _BRIEF - 3]}..."


def printable_text(value: Value) -> str | None:
    """The characters of `value`, if it is Text that a person could read."""
    string = as_string(value)
    if string is None:
        return None
    return string if string.translate(dict.fromkeys(b"\t\r\n")).isprintable() else None


def show_as_text(value: Value) -> str:
    string = as_string(value)
    return show(value) if string is None else f"'{string}'"


def show_as_decimal(value: Value, places: int) -> str:
    """A finite Rat to a number of places; anything else in its printed form."""
    if not is_finite(value):
        return show(value)
    scaled = nearest(multiply(abs(value.numerator), power(10, places)), value.denominator)
    digits = show(scaled).rjust(places + 1, "0")
    point = len(digits) - places
    return f"{'-' if value < 0 else ''}{digits[:point]}.{digits[point:]}"


def literal_value(node: Number | Text) -> Value:
    return read_number(node.text) if isinstance(node, Number) else from_string(node.value)


def show_tree(tree: Node) -> str:
    return unparse(tree, lambda node: show(literal_value(node)))


def kind_of(value: Value) -> str:
    """Which of rat's kinds of value this is. Anything unevaluated is an Expression."""
    if type(value) in FINITE or type(value) is NonFinite:
        return "Rat"
    return type(value).__name__ if type(value) in (List, Function) else "Expression"

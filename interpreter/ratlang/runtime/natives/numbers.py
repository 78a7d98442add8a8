"""Natives on Rats, and between Rats and Text."""

import re
from functools import cache

from gmpy2 import mpq, mpz

from ratlang.runtime import arithmetic, characters, values
from ratlang.runtime.arithmetic import WORD_BITS, divide, nearest, power, read_number, simplest
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief, show
from ratlang.runtime.show.numerals import show_as_decimal
from ratlang.runtime.values import List, Value, from_string, integer, rat, text
from ratlang.syntax.lexer import is_oversized
from ratlang.syntax.tokens import NUMBER_PATTERN

_PLAIN_LENGTH = 18  # characters; a number this long is neither oversized nor large

native("sys/modulo")(arithmetic.modulo)


@native("auto/numerator")
def numerator(r: Value) -> Value:
    return simplest(rat(r, "numerator").numerator)


@native("auto/denominator")
def denominator(r: Value) -> Value:
    return simplest(rat(r, "denominator").denominator)


@native("auto/round")
def round_(r: Value) -> Value:
    return simplest(nearest(r.numerator, r.denominator)) if rat(r, "round").denominator else r


@native("sys/abs")
def abs_(r: Value) -> Value:
    return abs(r)


@native("sys/sign")
def sign(r: Value) -> Value:
    return r if rat(r, "sign") is values.NAN else (r > 0) - (r < 0)


@native("sys/is_rat")
def is_rat(value: Value) -> int:
    return int(values.is_rat(value))


@native("sys/is_int")
def is_int(value: Value) -> int:
    return int(values.is_int(value))


@native("sys/is_char")
def is_char(value: Value) -> int:
    return int(characters.is_char(value))


@native("sys/is_finite")
def is_finite(r: Value) -> int:
    return int(values.is_finite(rat(r, "is_finite")))


@native("auto/as_text")
def as_text(value: Value) -> List:
    if type(value) is int and value.bit_length() <= WORD_BITS:
        return List(b"%d" % value)
    return from_string(show(value))


@native("sys/as_decimal")
def as_decimal(r: Value, places: Value) -> List:
    if integer(places, "as_decimal") < 0:
        raise RatError(f"`as_decimal`: the number of places is negative: {brief(places)}")
    return from_string(show_as_decimal(rat(r, "as_decimal"), int(places)))


def decimal_exponent(r: Value) -> int:
    """The floor of log10 of a positive, finite Rat."""
    # `num_digits` can be one too high, so this starts at or above the answer.
    exponent: int = mpz(r.numerator).num_digits() - mpz(r.denominator).num_digits() + 1
    while power(10, exponent) > r:
        exponent -= 1
    return exponent


@native("sys/as_text_sci")
def as_text_sci(r: Value) -> List:
    if not values.is_finite(rat(r, "as_text_sci")) or r == 0:
        return as_text(r)
    size = abs(r)
    exponent = decimal_exponent(size) if size >= 1 else -decimal_exponent(divide(1, size))
    above, slash, below = show(divide(r, power(10, exponent))).partition("/")
    return from_string(f"{above}e{exponent}{slash}{below}")


@cache
def _plain_fraction() -> re.Pattern[str]:
    """The pattern of a number that GMP reads as rat does."""
    return re.compile(r"-?\d+(\.\d+|/[1-9]\d*)?", re.ASCII)


@native("sys/rat")
def read_rat(written: Value) -> Value:
    cells = written.cells if type(written) is List else None
    if type(cells) is bytes and len(cells) <= _PLAIN_LENGTH and cells.isdigit():
        return int(cells)
    string = text(written, "rat")
    if len(string) <= _PLAIN_LENGTH and _plain_fraction().fullmatch(string):
        return simplest(mpq(string))
    pattern = rf"\s*([+-]?)({NUMBER_PATTERN}|inf|nan)\s*"
    found = re.fullmatch(pattern, string, re.ASCII)
    if not found:
        raise RatError(f"`rat`: {brief(written) if written.size else 'empty text'} is not a number")
    if is_oversized(found[2]):
        raise RatError(f"`rat`: {brief(written)} is too large for memory")
    return -read_number(found[2]) if found[1] == "-" else read_number(found[2])

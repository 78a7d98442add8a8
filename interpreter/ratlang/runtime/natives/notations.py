"""Natives that write a Rat in scientific or in repeating decimal notation."""

from gmpy2 import mpz, remove

from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.natives.exact import shift_and_round
from ratlang.runtime.natives.numbers import as_text, decimal_exponent
from ratlang.runtime.printing import brief, show
from ratlang.runtime.values import List, Value, check_length, from_string, integer, is_finite, rat

# A cycle can be nearly as long as the denominator is large, and only a search tells its length.
MAX_REPEATING_PLACES = 1_000_000

_MOST_BITS_PER_DIGIT = 4
_SEARCH_GROWTH = 8  # each search for a cycle goes this many times as far as the last


@native("std/as_scientific")
def as_scientific(r: Value, count: Value) -> List:
    rat(r, "as_scientific")
    count = int(integer(count, "as_scientific"))
    if count < 1:
        raise RatError(f"`as_scientific`: it needs at least 1 digit, but got {brief(count)}")
    if not is_finite(r):
        return as_text(r)
    check_length(count, "as_scientific")
    exponent = decimal_exponent(abs(r)) if r else 0
    digits = show(shift_and_round(abs(r), count - 1 - exponent)).ljust(count, "0")
    exponent += len(digits) - count  # 9.99 may have been rounded up to 10.0
    mantissa = f"{digits[0]}.{digits[1:count]}".removesuffix(".")
    return from_string(f"{'-' if r < 0 else ''}{mantissa}e{exponent:+}")


@native("std/as_repeating")
def as_repeating(r: Value) -> List:
    below = rat(r, "as_repeating").denominator
    if below <= 1:
        return as_text(r)
    # There are at least as many places as `below` has digits.
    _check_places(below.bit_length() // _MOST_BITS_PER_DIGIT)
    odd_part, twos = remove(below, 2)
    cycling_part, fives = remove(odd_part, 5)
    lead = max(twos, fives)  # the places before the cycle
    cycle = _cycle_length(cycling_part)
    _check_places(lead + cycle)
    whole, rest = divmod(abs(r.numerator), below)
    places = _places(rest, below, lead + cycle)
    repeated = f"({places[lead:]})" if cycle else ""
    return from_string(f"{'-' if r < 0 else ''}{show(whole)}.{places[:lead]}{repeated}")


def _cycle_length(below: Value) -> int:
    """The period of the decimal of 1/`below`, where neither 2 nor 5 divides `below`."""
    if below == 1:
        return 0
    # Any `window` places in a row determine all later ones, so the cycle ends where they recur.
    window: int = below.num_digits()
    longest = window
    while True:
        places = _places(1, below, longest + window)
        if (length := places.find(places[:window], 1)) > 0:
            return length
        _check_places(longest + 1)
        longest = min(_SEARCH_GROWTH * longest, MAX_REPEATING_PLACES)


def _places(above: Value, below: Value, count: int) -> str:
    """The first `count` decimal places of a fraction between 0 and 1."""
    return show(above * mpz(10) ** count // below).rjust(count, "0")


def _check_places(count: int) -> None:
    """Fail if a decimal with `count` places would be beyond the limit."""
    if count > MAX_REPEATING_PLACES:
        hint = f"It can write up to {MAX_REPEATING_PLACES:,} places. `as_decimal` rounds instead."
        raise RatError("`as_repeating`: the decimal would be too large", hint)

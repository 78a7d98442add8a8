"""Natives with exact results on Rats: rounding, even steps and rational powers."""

import gmpy2

from ratlang.runtime.arithmetic import (
    WORD_BITS,
    bit_size,
    divide,
    multiply,
    nearest,
    power,
    simplest,
)
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import INF, NAN, List, Value, check_length, integer, is_finite, rat

# The limit on a List's length is meant for small Ints, so larger elements count as several.
_WORDS_PER_FRACTION = 4
_FEW_STEPS = 1000  # so few that the limit needs no check


@native("std/floor")
def floor(r: Value) -> Value:
    return simplest(r.numerator // r.denominator) if is_finite(rat(r, "floor")) else r


@native("std/ceil")
def ceil(r: Value) -> Value:
    return -floor(-rat(r, "ceil"))


@native("std/round_to")
def round_to(r: Value, places: Value) -> Value:
    rat(r, "round_to")
    places = integer(places, "round_to")
    if not is_finite(r):
        return r
    # These two need no power of ten, which may be too large to hold though the result is not.
    if -places > r.numerator.bit_length():
        return 0
    if places >= r.denominator.bit_length() and _has_finite_decimal(r):
        return r
    return simplest(divide(shift_and_round(r, places), power(10, places)))


def _has_finite_decimal(r: Value) -> bool:
    odd_part, _ = gmpy2.remove(r.denominator, 2)
    return bool(gmpy2.remove(odd_part, 5)[0] == 1)


def shift_and_round(r: Value, places: Value) -> Value:
    """The Int nearest to `r` times 10^places. It never reduces a fraction, which is slow."""
    scale = power(10, places)
    above, below = r.numerator, r.denominator
    return nearest(multiply(above, scale.numerator), multiply(below, scale.denominator))


@native("std/steps")
def steps(first: Value, last: Value, step: Value) -> List:
    if type(first) is type(last) is type(step) is int and step and abs(last - first) < _FEW_STEPS:
        return List([*range(first, last + (1 if step > 0 else -1), step)])
    for argument in (first, last, step):
        if not is_finite(argument):
            raise RatError(f"`steps`: {brief(argument)} is not a finite Rat")
    if step == 0:
        raise RatError("`steps`: the step is 0")
    first, step = simplest(first), simplest(step)
    count = int((last - first) // step) + 1
    are_ints = first.denominator == 1 == step.denominator
    words_each = max(bit_size(first), bit_size(step)) // WORD_BITS
    check_length(count * (words_each + (1 if are_ints else _WORDS_PER_FRACTION)), "steps")
    if type(first) is int is type(step):
        return List([*range(first, first + count * step, step)])
    return List([simplest(first + index * step) for index in range(count)])


@native("std/exact_pow")
def exact_pow(r: Value, q: Value) -> Value:
    rat(r, "exact_pow")
    if not is_finite(rat(q, "exact_pow")):
        return limit_of_powers(r, q)
    root = rational_root(r, q.denominator, "exact_pow")
    if root is None:
        message = f"`exact_pow`: {brief(r)} to the power {brief(q)} is not rational"
        raise RatError(message, "For an approximation, call `pow` from `std`.")
    return power(root, q.numerator)


def rational_root(r: Value, degree: Value, caller: str) -> Value | None:
    """The root of `r` of a positive `degree`, or None if that is irrational."""
    if r is not NAN and r < 0 and degree % 2 == 0:
        raise RatError(f"`{caller}`: {brief(r)} is negative, so it has no even root")
    if degree == 1:
        return r
    above = _whole_root(abs(r.numerator), degree)
    below = None if above is None else _whole_root(r.denominator, degree)
    return None if below is None else divide(-above if r < 0 else above, below)


def _whole_root(n: Value, degree: Value) -> Value:
    """The root of an Int from 0 up, or None if it is not an Int."""
    if n <= 1:
        return n
    if degree >= n.bit_length():
        return None  # the root lies between 1 and 2
    root, is_exact = gmpy2.iroot(n, degree)
    return root if is_exact else None


def limit_of_powers(r: Value, q: Value) -> Value:
    """`r` to a power `q` that is not finite: the limit, or `nan` if there is none."""
    if r is NAN or q is NAN:
        return NAN
    base = r if q is INF else divide(1, r)
    return NAN if base <= -1 else 0 if base < 1 else 1 if base == 1 else INF

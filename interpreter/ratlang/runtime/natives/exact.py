"""Natives for exact mathematics: whole numbers, rounding and rational powers."""

from math import lgamma, log

import gmpy2

from ratlang.limits import MAX_BITS
from ratlang.runtime.arithmetic import check_bits, divide, multiply, nearest, power, simplest
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import INF, NAN, Value, integer, is_finite, rat

# A test of a number this long takes many minutes, and GMP keeps hundreds of its powers.
MAX_PRIME_DIGITS = 100_000


@native("std/factorial")
def factorial(n: Value) -> Value:
    n = integer(n, "factorial")
    if n < 0:
        raise RatError(f"`factorial`: {brief(n)} is negative")
    check_bits(lgamma(min(n, MAX_BITS) + 1) / log(2))
    return simplest(gmpy2.fac(n))


@native("std/gcd")
def gcd(i: Value, n: Value) -> Value:
    return simplest(gmpy2.gcd(integer(i, "gcd"), integer(n, "gcd")))


@native("std/lcm")
def lcm(i: Value, n: Value) -> Value:
    i, n = abs(integer(i, "lcm")), abs(integer(n, "lcm"))
    if not (i and n):
        return 0
    i //= gmpy2.gcd(i, n)
    check_bits(i.bit_length() + n.bit_length() - 1)
    return simplest(i * n)


@native("std/is_prime")
def is_prime(n: Value) -> int:
    n = integer(n, "is_prime")
    if n < 2:
        return 0
    if n.bit_length() <= MAX_PRIME_DIGITS * 3322 // 1000:
        return int(gmpy2.is_prime(n))
    if gmpy2.gcd(n, gmpy2.primorial(1000)) > 1:
        return 0
    hint = f"It can test numbers of up to {MAX_PRIME_DIGITS:,} digits."
    raise RatError("`is_prime`: this number is too large to test", hint)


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
    return simplest(divide(shift_and_round(r, places), power(10, places))) if is_finite(r) else r


def shift_and_round(r: Value, places: Value) -> Value:
    """The Int nearest to `r` times 10^places. It never reduces a fraction, which is slow."""
    scale = power(10, places)
    above, below = r.numerator, r.denominator
    return nearest(multiply(above, scale.numerator), multiply(below, scale.denominator))


@native("std/exact_pow")
def exact_pow(r: Value, q: Value) -> Value:
    result = rational_power(rat(r, "exact_pow"), rat(q, "exact_pow"), "exact_pow")
    if result is None:
        message = f"`exact_pow`: {brief(r)} to the power {brief(q)} is not rational"
        raise RatError(message, "For an approximation, call `pow` from `std`.")
    return result


def rational_power(r: Value, q: Value, user: str) -> Value | None:
    """`r` to the power `q`, or None if that is irrational."""
    if not is_finite(q):
        return _limit_of_powers(r, q)
    degree = q.denominator
    if r is not NAN and r < 0 and degree % 2 == 0:
        raise RatError(f"`{user}`: {brief(r)} is negative, so it has no even root")
    above = _whole_root(abs(r.numerator), degree)
    below = None if above is None else _whole_root(r.denominator, degree)
    if below is None:
        return None
    return power(divide(-above if r < 0 else above, below), q.numerator)


def _whole_root(n: Value, degree: Value) -> Value:
    if n <= 1:
        return n
    if degree >= n.bit_length():
        return None  # the root lies between 1 and 2
    root, is_exact = gmpy2.iroot(n, degree)
    return root if is_exact else None


def _limit_of_powers(r: Value, q: Value) -> Value:
    if r is NAN or q is NAN:
        return NAN
    base = r if q is INF else divide(1, r)
    return NAN if base <= -1 else 0 if base < 1 else 1 if base == 1 else INF

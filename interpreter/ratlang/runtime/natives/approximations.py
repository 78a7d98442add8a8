"""Natives that approximate: the exact value if it is rational, else the nearest multiple of a step.

The step is the largest power of two not above `eps`. Each function first handles rational results
that fit in memory. Any other result is never halfway between two multiples, so a finite precision
is enough to tell which one is nearest. Every MPFR operation gets a context of its own, so neither
other threads nor the settings of a host program can affect it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import ceil, log
from typing import Any, TypeAlias

from gmpy2 import context, get_exp, mpfr, mpq, mpz

from ratlang.base.limits import bits_in_digits
from ratlang.runtime.arithmetic import bit_size, check_bits, divide, power, simplest
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.natives.exact import limit_of_powers, rational_root
from ratlang.runtime.printing import brief
from ratlang.runtime.values import INF, NAN, NEG_INF, Value, integer, is_finite, rat

# MPFR needs many times the size of its result, so this is below the limit for exact numbers.
MAX_PRECISION_DIGITS = 10_000_000

_MAX_PRECISION = bits_in_digits(MAX_PRECISION_DIGITS)
_SPARE_BITS = 16  # covers the rounding errors of one estimate, including that of the argument
_FIRST_GUARD_BITS = 32  # how far beyond the step the first estimate goes
_ROUGH_BITS = 64  # the precision of an estimate that only finds a result's size
_HUGE_EXPONENT = 2**40  # e to this power is beyond every limit
_LARGEST_DIRECT_ROOT = 8  # MPFR's memory for a root grows with its degree

Real: TypeAlias = Any  # an `mpfr`

# Given `places`, an Estimate is within 2^-places of the true value.
Estimate: TypeAlias = Callable[[int], Real]


def _nearest_multiple(estimate: Estimate, eps: Value) -> Value:
    """The multiple of the step nearest to the true value. It adds precision until that is sure."""
    step = _binary_exponent(eps) - 1  # the step is 2 to this power
    guard = _FIRST_GUARD_BITS
    while True:
        scaled = _shifted(estimate(guard - step), guard - step) + (mpz(1) << guard - 1)
        # The estimate is off by at most one unit, and the shift cuts off less than one more.
        lowest, highest = (scaled - 1) >> guard, (scaled + 2) >> guard
        if lowest == highest:
            return simplest(lowest << step if step >= 0 else mpq(lowest, mpz(1) << -step))
        guard *= 2


def _shifted(real: Real, bits: int) -> Value:
    """The floor of `real` times 2^bits."""
    mantissa, exponent = real.as_mantissa_exp()
    bits += exponent
    return mantissa << bits if bits >= 0 else mantissa >> -bits


def _binary_exponent(r: Value) -> int:
    """The least `n` with `abs(r) < 2^n`, for a finite Rat that is not 0."""
    above, below = abs(r.numerator), r.denominator
    size: int = above.bit_length() - below.bit_length()
    return size + bool(above >> size >= below if size >= 0 else above << -size >= below)


def _with_bits(bits: int) -> Any:
    """An MPFR context that is accurate to `bits` significant bits, and some to spare."""
    if bits > _MAX_PRECISION:
        hint = f"An approximation can be worked out to {MAX_PRECISION_DIGITS:,} digits."
        raise RatError("This approximation would be too large for memory", hint)
    return context(precision=max(bits, 0) + _SPARE_BITS)


def _real(r: Value, reals: Any) -> Real:
    """`r`, rounded to the precision of the context `reals`."""
    return mpfr(r, reals.precision, reals)


def _check_eps(eps: Value, caller: str) -> None:
    if not is_finite(rat(eps, caller)) or eps <= 0:
        raise RatError(f"`{caller}`: eps must be positive and finite, but is {brief(eps)}")


@native("std/pi")
def pi(eps: Value) -> Value:
    _check_eps(eps, "pi")
    return _nearest_multiple(lambda places: _with_bits(places).const_pi(), eps)


def _sine_or_cosine(name: str, r: Value, eps: Value, at_zero: int) -> Value:
    rat(r, name)
    _check_eps(eps, name)
    if not is_finite(r):
        return NAN
    if r == 0:
        return at_zero

    def estimate(places: int) -> Real:
        # The angle is reduced modulo 2*pi, so every digit before the point is needed.
        angle = _real(r, _with_bits(max(places, 0) + _binary_exponent(r)))
        return getattr(_with_bits(places), name)(angle)

    return _nearest_multiple(estimate, eps)


@native("std/sin")
def sin(r: Value, eps: Value) -> Value:
    return _sine_or_cosine("sin", r, eps, at_zero=0)


@native("std/cos")
def cos(r: Value, eps: Value) -> Value:
    return _sine_or_cosine("cos", r, eps, at_zero=1)


@native("std/tan")
def tan(r: Value, eps: Value) -> Value:
    rat(r, "tan")
    _check_eps(eps, "tan")
    if not is_finite(r) or r == 0:
        return 0 if r == 0 else NAN

    def estimate(places: int) -> Real:
        # An error in the angle is multiplied by the result squared, so retry until `size` suffices.
        size = 1
        while True:
            bits = max(places, 0) + size
            tangent = _with_bits(bits).tan(_real(r, _with_bits(bits + size + _binary_exponent(r))))
            if get_exp(tangent) <= size:
                return tangent
            size = get_exp(tangent) + 1

    return _nearest_multiple(estimate, eps)


def _arcsine_or_arccosine(name: str, r: Value, eps: Value) -> Value:
    rat(r, name)
    _check_eps(eps, name)
    if r is NAN:
        return NAN
    if abs(r) > 1:
        raise RatError(f"`{name}`: {brief(r)} is not between -1 and 1")

    def estimate(places: int) -> Real:
        # sqrt(1 - r^2) is computed from 1 - r and 1 + r, to avoid cancellation.
        reals = _with_bits(places)
        side = _real(r, reals)
        other = reals.sqrt(reals.mul(_real(1 - r, reals), _real(1 + r, reals)))
        return reals.atan2(side, other) if name == "asin" else reals.atan2(other, side)

    return _nearest_multiple(estimate, eps)


@native("std/asin")
def asin(r: Value, eps: Value) -> Value:
    return _arcsine_or_arccosine("asin", r, eps)


@native("std/acos")
def acos(r: Value, eps: Value) -> Value:
    return _arcsine_or_arccosine("acos", r, eps)


@native("std/atan")
def atan(r: Value, eps: Value) -> Value:
    rat(r, "atan")
    _check_eps(eps, "atan")
    if r is NAN or r == 0:
        return r

    def estimate(places: int) -> Real:
        reals = _with_bits(places)
        return reals.atan2(_real(r.numerator, reals), _real(r.denominator, reals))

    return _nearest_multiple(estimate, eps)


@native("std/log")
def log_(r: Value, eps: Value) -> Value:
    rat(r, "log")
    _check_eps(eps, "log")
    if r is NAN or r is INF:
        return r
    if r <= 0:
        raise RatError(f"`log`: {brief(r)} is not positive")
    if r == 1:
        return 0
    whole_bits = _binary_exponent(r).bit_length()
    return _nearest_multiple(lambda places: _logarithm(r, _with_bits(places + whole_bits)), eps)


@native("std/log_base")
def log_base(r: Value, base: Value, eps: Value) -> Value:
    for argument in (r, base):
        if rat(argument, "log_base") is not NAN and argument <= 0:
            raise RatError(f"`log_base`: {brief(argument)} is not positive")
    if base == 1:
        raise RatError("`log_base`: the base is 1")
    _check_eps(eps, "log_base")
    if r is NAN or base is NAN or (r is INF and base is INF):
        return NAN
    if r is INF:
        return INF if base > 1 else NEG_INF
    if r == 1 or base is INF:
        return 0

    def quotient(bits: int) -> Real:
        reals = _with_bits(bits)
        return reals.div(_logarithm(r, reals), _logarithm(base, reals))

    rough = quotient(2 * _ROUGH_BITS)
    if (exact := _rational_logarithm(r, base, rough)) is not None:
        return exact
    return _nearest_multiple(lambda places: quotient(places + get_exp(rough)), eps)


def _rational_logarithm(r: Value, base: Value, rough: Real) -> Value | None:
    """The logarithm if it is rational, found from a `rough` value.

    If it is p/q, then `r` is a pth and `base` a qth power of one Rat. So neither p nor q is above
    the number of their bits, and only one such fraction is near `rough`.
    """
    from fractions import Fraction  # slow to import

    if abs(get_exp(rough)) > _ROUGH_BITS:
        return None
    near = Fraction(*map(int, rough.as_integer_ratio())).limit_denominator(bit_size(base))
    p, q = near.numerator, near.denominator
    if p == 0 or (unit := rational_root(base, q, "log_base")) is None:
        return None
    is_exact = rational_root(r if p > 0 else divide(1, r), abs(p), "log_base") == unit
    return divide(p, q) if is_exact else None


def _logarithm(r: Value, reals: Any) -> Real:
    """The natural logarithm, accurate to its last bits even where `r` would round to 1."""
    is_near_one = 0 <= _binary_exponent(r) <= 1
    return reals.log1p(_real(r - 1, reals)) if is_near_one else reals.log(_real(r, reals))


@native("std/exp")
def exp(r: Value, eps: Value) -> Value:
    rat(r, "exp")
    _check_eps(eps, "exp")
    if not is_finite(r):
        return 0 if r is NEG_INF else r
    return 1 if r == 0 else _exponential(partial(_real, r), eps)


def _exponential(exponent_in: Callable[[Any], Real], eps: Value) -> Value:
    """e to a power, within `eps`. `exponent_in` computes the exponent in a given context."""
    rough = exponent_in(_with_bits(_ROUGH_BITS))
    size = ceil(float(min(max(rough, -_HUGE_EXPONENT), _HUGE_EXPONENT)) / log(2)) + 1
    check_bits(size)
    if size < _binary_exponent(eps) - 1:
        return 0  # less than half a step, and perhaps too small for MPFR to hold

    def estimate(places: int) -> Real:
        reals = _with_bits(places + size + max(get_exp(rough), 0))
        return reals.exp(exponent_in(reals))

    return _nearest_multiple(estimate, eps)


@native("std/root")
def root(r: Value, i: Value, eps: Value) -> Value:
    rat(r, "root")
    if integer(i, "root") == 0:
        raise RatError("`root`: there is no 0th root")
    return _approximate_power(r, divide(1, i), eps, "root")


@native("std/sqrt")
def sqrt(r: Value, eps: Value) -> Value:
    return _approximate_power(rat(r, "sqrt"), mpq(1, 2), eps, "sqrt")


@native("std/pow")
def pow_(r: Value, q: Value, eps: Value) -> Value:
    return _approximate_power(rat(r, "pow"), rat(q, "pow"), eps, "pow")


def _approximate_power(r: Value, q: Value, eps: Value, caller: str) -> Value:
    _check_eps(eps, caller)
    if r is NAN:
        return NAN
    if not is_finite(q):
        return limit_of_powers(r, q)
    if (base := rational_root(r, q.denominator, caller)) is not None:
        with suppress(RatError):  # the exact value may be too large, and an approximation not
            return power(base, q.numerator)
    if abs(q.numerator) == 1 and q.denominator <= _LARGEST_DIRECT_ROOT:
        result = _direct_root(power(abs(r), q.numerator), int(q.denominator), eps)
    else:
        result = _exponential(
            lambda reals: reals.mul(_real(q, reals), _logarithm(abs(r), reals)), eps
        )
    return -result if r < 0 and q.numerator % 2 else result


def _direct_root(r: Value, degree: int, eps: Value) -> Value:
    """A root of low `degree` by MPFR's own method, which is far quicker than a logarithm."""

    def estimate(places: int) -> Real:
        reals = _with_bits(places + _binary_exponent(r) // degree)
        real = _real(r, reals)
        return reals.sqrt(real) if degree == 2 else reals.rootn(real, degree)

    return _nearest_multiple(estimate, eps)

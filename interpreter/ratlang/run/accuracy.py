"""Chooses the `eps` that a call of an approximation has left out."""

from gmpy2 import mpq, mpz

from ratlang.base.limits import bits_in_digits
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives.approximations import MAX_PRECISION_DIGITS
from ratlang.runtime.values import Function, Value, is_finite

SIGNIFICANT_DIGITS = 40
_EXTRA_PLACES = 20  # beyond those that are shown
_SPARE_BITS = 16  # so that one call does for a result that is not far below 1


def approximate(places: int, function: Function, *arguments: Value) -> Value:
    """Call an approximation, for a result that will be shown to `places`.

    `eps` bounds the absolute error, so a small result is worked out again with a smaller one.
    """
    wanted = bits_in_digits(max(SIGNIFICANT_DIGITS, places + _EXTRA_PLACES)) + 4
    bits = wanted + _SPARE_BITS
    while True:
        result = function.run(*arguments, mpq(1, mpz(1) << bits))
        if not is_finite(result) or (result == 0 and _may_give_zero(arguments)):
            return result
        if result != 0:
            leading_zeros = result.denominator.bit_length() - result.numerator.bit_length()
            if bits >= wanted + leading_zeros:
                return result
            bits = wanted + leading_zeros + _SPARE_BITS
        elif bits < bits_in_digits(MAX_PRECISION_DIGITS):
            bits *= 2
        else:
            message = f"`{function.module.name}`: the result is too close to 0 to find its digits"
            raise RatError(message, "To get 0, give the error that you accept as a last argument.")


def _may_give_zero(arguments: tuple[Value, ...]) -> bool:
    """Whether a result of 0 is exact, as for `sin(0)`, `log(1)` and `exp(-inf)`.

    No approximation is 0 for other arguments, or merely close to 0 for these.
    """
    return arguments[0] in (0, 1) or not all(map(is_finite, arguments))

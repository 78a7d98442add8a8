"""The arithmetic that Python's operators do not give, and the limit on a number's size.

GMP aborts the process when it runs out of memory, so no operation may ask it for too much.
"""

import operator
from collections.abc import Callable
from math import log2

from gmpy2 import mpq, mpz, qdiv

from ratlang.base.limits import MAX_BITS, MAX_DIGITS
from ratlang.runtime.errors import FractionalExponentError, RatError
from ratlang.runtime.values import (
    FINITE,
    INF,
    NAN,
    NonFinite,
    Value,
    is_finite,
    is_int,
    not_a,
    over_zero,
    rat,
)

# Up to this size Python's `int` is as quick as GMP. Sizes are in bytes, because `__sizeof__` is the
# cheapest test that works on every class of number.
SMALL_BYTES = 128
# The same for addition, where `int` keeps up with GMP to a larger size.
SMALL_SUM_BYTES = 512
# A number of fewer bytes is within the limit.
SAFE_BYTES = MAX_BITS // 8
WORD_BITS = 64
_SMALL_BITS = 700  # the longest Int that `simplest` keeps as an `int`
_FOLDED_BITS = 4096  # the longest operand for constant folding
_WORD_DIGITS = 18  # a literal this long always fits in a word


def check_bits(bits: float) -> None:
    """Fail if a number of this many bits would be beyond the limit."""
    if bits > MAX_BITS:
        hint = f"A numerator or a denominator can have up to {MAX_DIGITS:,} digits."
        raise RatError("This number would be too large for memory", hint)


def bit_size(number: Value) -> int:
    """The bits of the numerator or of the denominator, whichever is longer."""
    return max(number.numerator.bit_length(), number.denominator.bit_length())  # type: ignore[no-any-return]


def grown(number: Value) -> Value:
    """A large result as a GMP number. It fails if that is beyond the size limit."""
    if number.__sizeof__() > SAFE_BYTES:
        check_bits(bit_size(number))
    return mpz(number) if type(number) is int else number


def simplest(number: Value) -> Value:
    """A Rat in the class that is quickest to compute with."""
    if number.denominator != 1:
        return number
    whole = number.numerator
    return int(whole) if whole.bit_length() <= _SMALL_BITS else mpz(whole)


def multiply(a: Value, b: Value) -> Value:
    """`a * b`. A large result is a GMP number."""
    product = a * b
    return product if product.__sizeof__() < SMALL_BYTES else grown(product)


def divide(a: Value, b: Value) -> Value:
    """`a / b`, exactly. Dividing by 0 gives `inf`, `-inf` or `nan`."""
    if type(a) is int and type(b) is int and b:
        return mpq(a, b) if a % b else a // b
    if type(a) in FINITE and type(b) in FINITE and b:
        quotient = qdiv(a, b)
        return simplest(quotient) if type(quotient) is mpz else grown(quotient)
    rat(a, "/")
    if type(rat(b, "/")) is NonFinite:
        return NAN if type(a) is NonFinite or b is NAN else 0
    return over_zero(-a.numerator if b < 0 else a.numerator)


def floor_divide(a: Value, b: Value) -> Value:
    """`floor(a / b)`, without the gcd that would reduce the fraction."""
    if type(a) in FINITE and type(b) in FINITE and b:
        return simplest(a // b)
    return divide(a, b)  # 0 or not finite, so it is its own floor


def ceil_divide(a: Value, b: Value) -> Value:
    """`ceil(a / b)`."""
    return -floor_divide(-rat(a, "/"), b)


def power(base: Value, exponent: Value) -> Value:
    """`base ^ exponent`, for an Int exponent."""
    if type(base) is int is type(exponent) and 0 < base.bit_length() * exponent <= _SMALL_BITS:
        return base**exponent
    rat(base, "^")
    if not is_int(exponent):
        message = not_a("Int", exponent, "^").message
        raise FractionalExponentError(message) if is_finite(exponent) else RatError(message)
    exponent = exponent.numerator
    if exponent == 0:
        return 1
    if exponent < 0:
        base, exponent = divide(1, base), -exponent
    if type(base) is NonFinite or base in (0, 1, -1):
        return base if exponent % 2 else base * base
    check_bits(min(exponent, MAX_BITS + 1) * _log_size(base))
    return simplest((mpz(base.numerator) if is_int(base) else base) ** exponent)


def _log_size(number: Value) -> float:
    """About log2 of the numerator or of the denominator, whichever is longer."""
    bits = bit_size(number)
    if bits > WORD_BITS:
        return bits
    return log2(max(abs(int(number.numerator)), int(number.denominator)))


def modulo(r: Value, q: Value) -> Value:
    """The remainder of `r` divided by `q`, from 0 up to `abs(q)`."""
    if type(r) in FINITE and type(q) in FINITE and q:
        return r % abs(q)
    rat(r, "modulo")
    rat(q, "modulo")
    return NAN


def nearest(numerator: Value, denominator: Value) -> Value:
    """The Int nearest to a fraction, with halves toward zero."""
    size = (2 * abs(numerator) + denominator - 1) // (2 * denominator)
    return -size if numerator < 0 else size


def read_number(token: str) -> Value:
    """The value of a number token that is not oversized, or of `inf` or `nan`."""
    if len(token) <= _WORD_DIGITS and token.isdigit():
        return int(token)
    if token in ("inf", "nan"):
        return INF if token == "inf" else NAN
    if "/" in token:
        return divide(*map(read_number, token.split("/")))
    digits, _, exponent = token.lower().partition("e")
    whole, _, places = digits.partition(".")
    scale = int(mpz(exponent or "0")) - len(places)
    return simplest(mpz(whole + places) * power(10, scale))


OPERATIONS: dict[str, Callable[[Value, Value], Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": multiply,
    "/": divide,
    "^": power,
}


def fold(symbol: str, a: Value, b: Value) -> Value | None:
    """Constant folding: `a symbol b`, or None unless that is sure to be quick and not to fail."""
    if symbol not in OPERATIONS or type(a) not in FINITE or type(b) not in FINITE:
        return None
    if max(bit_size(a), bit_size(b)) > _FOLDED_BITS:
        return None
    if symbol == "^" and (not is_int(b) or bit_size(a) * abs(b) > _FOLDED_BITS):
        return None
    if (symbol == "/" and not b) or (symbol == "^" and not a):
        return None  # it may not be finite, and the debugger can stop where that happens
    return simplest(OPERATIONS[symbol](a, b))

"""Natives on Ints: divisors, counting, modular powers and digits."""

from math import e, lgamma, log, log2, prod
from math import gcd as small_gcd

import gmpy2

from ratlang.base.limits import MAX_BITS
from ratlang.runtime.arithmetic import WORD_BITS, check_bits, simplest
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import List, Value, check_length, from_string, integer, text

# For a modular power GMP keeps a table, with about one residue for every 32 bits of the exponent.
_EXPONENT_BITS_PER_RESIDUE = 32
_MOST_RESIDUES = 512
_MAX_TABLE_BITS = 8 * MAX_BITS

# GMP's binomial takes quadratic time when k is large and n is at least this many times k.
_SPARSE_CHOICE = 16
_LONG_PRODUCT = 10_000
_SHORT_PRODUCT = 16

_NUMERALS = b"0123456789abcdefghijklmnopqrstuvwxyz"
_NUMERAL_VALUES = bytes.maketrans(_NUMERALS, bytes(range(len(_NUMERALS))))


def _natural(n: Value, caller: str) -> Value:
    """`n`, which must be an Int from 0 up."""
    n = integer(n, caller)
    if n < 0:
        raise RatError(f"`{caller}`: {brief(n)} is negative")
    return n


@native("std/factorial")
def factorial(n: Value) -> Value:
    n = _natural(n, "factorial")
    check_bits(lgamma(min(n, MAX_BITS) + 1) / log(2))
    return simplest(gmpy2.fac(n))


@native("std/binomial")
def binomial(n: Value, k: Value) -> Value:
    n, k = int(_natural(n, "binomial")), int(integer(k, "binomial"))
    k = min(k, n - k)
    if k <= 0:
        return int(k == 0)
    # The result is at least 2^k, and below both 2^n and (e * n / k)^k.
    if k > MAX_BITS or min(n, k * (log2(n) + log2(e / k))) > MAX_BITS:
        raise RatError("`binomial`: the result would be too large for memory")
    if _LONG_PRODUCT < k <= n // _SPARSE_CHOICE:
        return simplest(gmpy2.divexact(_product(range(n - k + 1, n + 1)), gmpy2.fac(k)))
    return simplest(gmpy2.comb(n, k))


def _product(factors: range) -> Value:
    """The product of a range, by binary splitting, so that operands are of similar size."""
    if len(factors) <= _SHORT_PRODUCT:
        return gmpy2.mpz(prod(factors))
    middle = len(factors) // 2
    return _product(factors[:middle]) * _product(factors[middle:])


@native("std/gcd")
def gcd(i: Value, n: Value) -> Value:
    if type(i) is int is type(n) and i.bit_length() <= WORD_BITS:
        return small_gcd(i, n)  # quicker than converting to GMP and back
    return simplest(gmpy2.gcd(integer(i, "gcd"), integer(n, "gcd")))


@native("std/lcm")
def lcm(i: Value, n: Value) -> Value:
    i, n = abs(integer(i, "lcm")), abs(integer(n, "lcm"))
    if not (i and n):
        return 0
    i //= gmpy2.gcd(i, n)
    check_bits(i.bit_length() + n.bit_length() - 1)
    return simplest(i * n)


@native("std/isqrt")
def isqrt(n: Value) -> Value:
    return simplest(gmpy2.isqrt(_natural(n, "isqrt")))


@native("std/pow_mod")
def pow_mod(base: Value, exponent: Value, modulus: Value) -> Value:
    base, exponent = integer(base, "pow_mod"), integer(exponent, "pow_mod")
    modulus = abs(integer(modulus, "pow_mod"))
    if modulus == 0:
        raise RatError("`pow_mod`: the modulus is 0")
    if exponent < 0 and gmpy2.gcd(base, modulus) != 1:
        raise RatError(f"`pow_mod`: {brief(base)} has no inverse modulo {brief(modulus)}")
    residues = min(exponent.bit_length() // _EXPONENT_BITS_PER_RESIDUE, _MOST_RESIDUES)
    if residues * modulus.bit_length() > _MAX_TABLE_BITS:
        raise RatError("`pow_mod`: this exponent and modulus are too large for memory")
    return simplest(gmpy2.powmod(base, exponent, modulus))


@native("std/digits")
def digits(n: Value, base: Value) -> List:
    if type(n) is int is type(base) and base == 10 and n >> WORD_BITS == 0:
        return List((b"%d" % n).translate(_NUMERAL_VALUES))
    n, base = _natural(n, "digits"), integer(base, "digits")
    if base < 2:
        raise RatError(f"`digits`: the base must be at least 2, but is {brief(base)}")
    if base > len(_NUMERALS):
        return List(_digits_by_halving(n, base))
    check_length(gmpy2.num_digits(n, base) - 1, "digits")  # GMP's count can be one too high
    return List(gmpy2.mpz(n).digits(base).encode().translate(_NUMERAL_VALUES))


def _digits_by_halving(n: Value, base: Value) -> list[Value]:
    """The digits in any base. Dividing off one digit at a time would take quadratic time."""
    powers = [gmpy2.mpz(base)]  # base, base^2, base^4 and so on, until the next is above `n`
    while 2 * (powers[-1].bit_length() - 1) < n.bit_length():
        powers.append(powers[-1] ** 2)
    parts = [n]
    for divisor in reversed(powers):
        parts = [simplest(half) for part in parts for half in divmod(part, divisor)]
        if parts[0] == 0:
            del parts[0]
    return parts


def _written_base(base: Value, caller: str) -> int:
    """`base`, which must be one that has a numeral for each digit."""
    if not 2 <= integer(base, caller) <= len(_NUMERALS):
        raise RatError(f"`{caller}`: the base must be from 2 to 36, but is {brief(base)}")
    return int(base)


@native("std/as_base")
def as_base(n: Value, base: Value) -> List:
    n, base = integer(n, "as_base"), _written_base(base, "as_base")
    check_length(gmpy2.num_digits(n, base) - 1, "as_base")
    return from_string(gmpy2.mpz(n).digits(base))


@native("std/from_base")
def from_base(written: Value, base: Value) -> Value:
    string, base = text(written, "from_base").strip(" "), _written_base(base, "from_base")
    numerals = (string[1:] if string.startswith(("-", "+")) else string).encode().lower()
    if not numerals or numerals.strip(_NUMERALS[:base]):
        shown = brief(written) if written.size else "''"
        raise RatError(f"`from_base`: {shown} is not an Int in base {base}")
    check_bits((len(numerals) - 1) * log2(base))
    n = gmpy2.mpz(numerals.decode().lstrip("0") or "0", base)  # `0b` is no prefix here
    return simplest(-n if string[0] == "-" else n)

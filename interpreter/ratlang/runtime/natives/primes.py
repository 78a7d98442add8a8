"""Natives that test for primes and find prime factors."""

from collections.abc import Iterator
from itertools import chain, count
from math import prod
from typing import TypeAlias

import gmpy2
from gmpy2 import gcd, mpz

from ratlang.base.limits import bits_in_digits
from ratlang.runtime.arithmetic import WORD_BITS, simplest
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import List, Value, check_length, integer

# A test of a number this long takes many minutes, and GMP keeps hundreds of its powers.
MAX_PRIME_DIGITS = 100_000

_MAX_PRIME_BITS = bits_in_digits(MAX_PRIME_DIGITS)
_SMALL_PRIME_LIMIT = 1000
_SMALL_PRIMES = tuple(n for n in range(_SMALL_PRIME_LIMIT) if gmpy2.is_prime(n))
# The other methods are slow on a long number, so the limit of trial division grows with its length.
_TRIAL_LIMIT_PER_BIT = 8

# The elliptic curve method's bounds: B1 grows by a step each curve, and B2 is B1 times a ratio.
_BOUND_STEP = 40
_SECOND_STAGE_RATIO = 50
_GIANT_STEP = 2 * 3 * 5 * 7
_FIRST_SEED = 6  # smaller ones give singular curves

Point: TypeAlias = tuple[Value, Value]  # X and Z, which stand for the coordinate x = X/Z


@native("std/is_prime")
def is_prime(n: Value) -> int:
    n = integer(n, "is_prime")
    return int(n >= 2 and _is_prime(n, "is_prime"))


def _is_prime(n: Value, caller: str) -> bool:
    if n.bit_length() <= _MAX_PRIME_BITS:
        return bool(gmpy2.is_prime(n))
    if gcd(n, gmpy2.primorial(_SMALL_PRIME_LIMIT)) > 1:
        return False
    raise _too_large(caller)


def _too_large(caller: str) -> RatError:
    hint = f"It can test numbers of up to {MAX_PRIME_DIGITS:,} digits."
    return RatError(f"`{caller}`: this number is too large to test", hint)


@native("std/next_prime")
def next_prime(n: Value) -> Value:
    n = max(integer(n, "next_prime"), 1)
    if n.bit_length() > _MAX_PRIME_BITS:
        raise _too_large("next_prime")
    return simplest(gmpy2.next_prime(n))


@native("std/factors")
def factors(n: Value) -> List:
    found: list[Value] = []
    for prime, times in _prime_powers(n, "factors"):
        check_length(len(found) + times, "factors")
        found += [prime] * times
    return List(sorted(found))


@native("std/divisors")
def divisors(n: Value) -> List:
    powers = list(_prime_powers(n, "divisors"))
    words_each = 1 + n.numerator.bit_length() // WORD_BITS
    check_length(prod(times + 1 for _, times in powers) * words_each, "divisors")
    found = [1]
    for prime, times in powers:
        multiples = found
        for _ in range(times):
            multiples = [divisor * prime for divisor in multiples]
            found += multiples
    return List(sorted(map(simplest, found)))


def _prime_powers(n: Value, caller: str) -> Iterator[tuple[Value, int]]:
    """Each prime that divides the positive Int `n`, and how often it does."""
    n = integer(n, caller)
    if n < 1:
        raise RatError(f"`{caller}`: {brief(n)} is not positive")
    for prime in _small_factors(n):
        n, times = gmpy2.remove(n, prime)
        yield prime, times
    while n > 1:
        prime = _prime_factor(mpz(n), caller)
        n, times = gmpy2.remove(n, prime)
        yield simplest(prime), times


def _small_factors(n: Value) -> Iterator[int]:
    """The different primes that divide `n`, among those that are worth a trial division."""
    limit = max(_SMALL_PRIME_LIMIT, _TRIAL_LIMIT_PER_BIT * min(n.bit_length(), _MAX_PRIME_BITS))
    # One gcd gives their product, which is far quicker to divide than a long `n`.
    product = simplest(gcd(n, gmpy2.primorial(min(limit, n))))
    for prime in chain(_SMALL_PRIMES, _primes_between(_SMALL_PRIME_LIMIT, limit)):
        if prime * prime > product:
            break
        if product % prime == 0:
            product //= prime
            yield prime
    if product > 1:
        yield int(product)


def _primes_between(low: int, high: int) -> Iterator[int]:
    """The primes above `low`, up to `high`."""
    prime = low
    while (prime := int(gmpy2.next_prime(prime))) <= high:
        yield prime


def _prime_factor(n: Value, caller: str) -> Value:
    """Some prime factor of `n`, which is a prime or has no small factor."""
    while True:
        if gmpy2.is_power(n):
            roots = (gmpy2.iroot(n, degree) for degree in _primes_between(1, n.bit_length()))
            n = next(root for root, is_exact in roots if is_exact)
        elif _is_prime(n, caller):
            return n
        else:
            divisor = _proper_divisor(n)
            n = min(divisor, n // divisor)


def _proper_divisor(n: Value) -> Value:
    """A divisor of the composite `n` other than 1 and `n`, by Lenstra's elliptic curve method."""
    attempts = (_try_curve(n, _FIRST_SEED + index, _BOUND_STEP * (index + 1)) for index in count())
    return next(divisor for divisor in attempts if 1 < divisor < n)


def _try_curve(n: Value, seed: int, bound: int) -> Value:
    """The divisor of `n` that one curve finds, which is 1 or `n` if it fails.

    It finds a prime p if the number of the curve's points modulo p is a product of prime powers up
    to `bound` and at most one larger prime. A multiple of the start is then the point at infinity
    modulo p, so p divides its Z.
    """
    u, v = mpz(seed * seed - 5), mpz(4 * seed)  # Suyama's choice of a curve and a point on it
    if (divisor := gcd(u * v, n)) > 1:
        return divisor
    curve = _Curve(n, (v - u) ** 3 * (3 * u + v) * gmpy2.invert(16 * u**3 * v, n) % n)
    point = (u**3 % n, v**3 % n)
    for prime in _primes_between(1, bound):
        prime_power = prime
        while prime_power * prime <= bound:
            prime_power *= prime
        point = curve.multiple(point, prime_power)
        if (divisor := gcd(point[1], n)) > 1:
            return divisor
    return _second_stage(curve, point, bound * _SECOND_STAGE_RATIO)


class _Curve:
    """The Montgomery curve B*y^2 = x^3 + A*x^2 + x modulo `n`, where `a24` is (A + 2) / 4."""

    def __init__(self, n: Value, a24: Value) -> None:
        self.n = n
        self.a24 = a24

    def double(self, point: Point) -> Point:
        x, z = point
        plus, minus = (x + z) ** 2, (x - z) ** 2
        gap = plus - minus
        return plus * minus % self.n, gap * (minus + self.a24 * gap) % self.n

    def add(self, first: Point, second: Point, difference: Point) -> Point:
        """The sum of two points. With no y, it can be found only from their `difference`."""
        (x1, z1), (x2, z2), (x0, z0) = first, second, difference
        left, right = (x1 - z1) * (x2 + z2), (x1 + z1) * (x2 - z2)
        return z0 * (left + right) ** 2 % self.n, x0 * (left - right) ** 2 % self.n

    def multiple(self, point: Point, times: int) -> Point:
        """`point` added to itself a positive number of `times`, by Montgomery's ladder."""
        low, high = point, self.double(point)
        for bit in f"{times:b}"[1:]:
            middle = self.add(low, high, point)
            low, high = (middle, self.double(high)) if bit == "1" else (self.double(low), middle)
        return low


def _second_stage(curve: _Curve, point: Point, bound: int) -> Value:
    """A divisor of `n`, found if the order of `point` modulo a factor is a prime up to `bound`.

    Such a prime is a multiple of the giant step, plus or minus a baby step. Those two multiples of
    `point` then have the same x.
    """
    baby_steps = (step for step in range(_GIANT_STEP // 2) if gcd(step, _GIANT_STEP) == 1)
    babies = [curve.multiple(point, step) for step in baby_steps]
    stride = curve.multiple(point, _GIANT_STEP)
    giant, following = stride, curve.double(stride)
    for _ in range(bound // _GIANT_STEP):
        (x, z), product = giant, 1
        for baby_x, baby_z in babies:
            product = product * (x * baby_z - z * baby_x) % curve.n
        if (divisor := gcd(product, curve.n)) > 1:
            return divisor
        giant, following = following, curve.add(following, stride, giant)
    return 1

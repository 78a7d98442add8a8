"""The workloads of my/, as one would write them in Python with gmpy2."""

import sys
from functools import partial, reduce
from time import perf_counter

import gmpy2
from gmpy2 import mpfr, mpq, mpz

PRIME = 1_000_000_007


def calls(n):
    return n if n < 2 else calls(n - 1) + calls(n - 2)


def loop_steps(n):
    steps = 0
    for x in range(1, n + 1):
        while x != 1:
            x = x // 2 if x % 2 == 0 else 3 * x + 1
            steps += 1
    return steps


def fractions(n):
    total = 0
    for k in range(1, n + 1):
        total += mpq(1, k)
    return total.numerator % PRIME


def squaring(n):
    x = mpz(3)
    for _ in range(n):
        x = x * x
    return x % PRIME


def building(n):
    items = []
    i = 0
    while i != n:
        i += 1
        items.append(2 * i)
    total = 0
    while i != 0:
        total += items[i - 1]
        i -= 1
    return total


def mapping(n):
    def square(k):
        return k * k

    def is_odd(k):
        return k % 2 == 1

    def add(a, b):
        return a + b

    squares = [square(k) for k in range(1, n + 1)]
    return reduce(add, [k for k in squares if is_odd(k)], 0)


def text(n):
    written = ""
    for i in range(1, n + 1):
        written += str(i)
    count = 0
    for char in written:
        if char == "7":
            count += 1
    return count


def digits(function, n):
    gmpy2.get_context().precision = 33_400  # 10,000 places, and room for the whole part
    scale = mpz(10) ** 9990
    total = 0
    for k in range(1, n + 1):
        total += mpz(gmpy2.floor(function(mpfr(k + mpq(1, 7))) * scale))
    return total % PRIME


root_digits = partial(digits, gmpy2.sqrt)
exp_digits = partial(digits, gmpy2.exp)
log_digits = partial(digits, gmpy2.log)
sin_digits = partial(digits, gmpy2.sin)

if __name__ == "__main__":
    started = perf_counter()
    answer = globals()[sys.argv[1]](int(sys.argv[2]))
    print(answer, (perf_counter() - started) * 1000)

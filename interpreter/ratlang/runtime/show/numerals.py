"""Rats as decimals, and in a few digits: only as much of a number is converted as is shown."""

from gmpy2 import context, mpfr, mpq, mpz

from ratlang.runtime.arithmetic import bit_size, multiply, nearest, power
from ratlang.runtime.printing import show
from ratlang.runtime.values import Value, is_finite

SHORT_FRACTION = 24  # characters; a longer fraction is easier to read as a decimal
LONG_DECIMAL = 20  # digits, for such a fraction

_END_DIGITS = 20  # at each end of a long Int
_FRACTION_END_DIGITS = 8
_LEAST_DIGITS = 6  # with room for fewer, scientific notation says more

# Up to this size, exact arithmetic with a power of ten takes a few milliseconds.
_QUICK_BITS = 4_000_000
_BITS_PER_DIGIT = 4
_SPARE_BITS = 128

_EXACT_DIGITS = 12  # a decimal that ends within so many digits is never rounded
_PLACES = 5
_MOST_WHOLE_DIGITS = 10  # beyond this, a rounded decimal is in scientific notation
_LEAST_PLAIN_EXPONENT = -6

# Residues modulo this tell a huge number's distance from another, if that is small.
_MODULUS = mpz(7) ** 100 + 2
_SMALL_DISTANCE = 2**128


def printed_within(r: Value, room: int) -> str | None:
    """The printed form of a finite Rat, if it has at most `room` characters."""
    if bit_size(r) > _BITS_PER_DIGIT * room:
        return None
    printed = str(mpq(r))
    return printed if len(printed) <= room else None


def short_int(n: Value, width: int) -> str:
    """An Int whole if it fits, else its ends and its number of digits."""
    if printed := printed_within(n, width):
        return printed
    room = width - len("-… (100,000,000 digits)")
    found = _ends(n.numerator, min(_END_DIGITS, room // 2)) if room >= _LEAST_DIGITS else None
    return f"{found[0]} ({found[1]:,} digits)" if found else rounded(n)


def short_fraction(r: Value, width: int) -> str:
    """A fraction and its decimal. The decimal leads if the fraction is long."""
    if printed := printed_within(r, min(SHORT_FRACTION, width)):
        both = f"{printed} {equals_decimal(r)}"
        return both if len(both) <= width else printed
    digits, is_exact = _decimal(r, LONG_DECIMAL)
    start = f"{digits} {'=' if is_exact else '≈'} "
    fraction = printed_within(r, width - len(start)) or fraction_ends(r, _FRACTION_END_DIGITS)
    return start + fraction if len(start + fraction) <= width else rounded(r)


def fraction_ends(r: Value, count: int) -> str:
    """A fraction with only `count` digits from each end of its numerator and its denominator."""
    parts = (_ends(part, count) for part in (r.numerator, r.denominator))
    return "/".join(part[0] if part else "…" for part in parts)


def equals_decimal(r: Value, count: int | None = None) -> str:
    """What follows a fraction: `= 0.25`, or `≈ 0.33333`."""
    digits, is_exact = _decimal(r, count)
    return f"{'=' if is_exact else '≈'} {digits}"


def number_annotation(r: Value, width: int) -> str | None:
    """What to say beside a finite Rat's printed form: its decimal, or the length of a long Int."""
    if r.denominator == 1:
        return None if printed_within(r, width) else short_int(r, width)
    return equals_decimal(r, None if printed_within(r, SHORT_FRACTION) else LONG_DECIMAL)


def significant(r: Value, count: int = LONG_DECIMAL, whole_digits: int = LONG_DECIMAL) -> str:
    """A finite Rat to `count` significant digits, with no trailing zeros.

    One with up to `whole_digits` before the point keeps them all. A larger one has an exponent.
    """
    if r == 0:
        return "0"
    real, sign = _real(r, max(count, whole_digits)), "-" if r < 0 else ""
    digits, exponent = _significant_digits(real, count)
    if count <= exponent < whole_digits:
        digits, exponent = _significant_digits(real, exponent + 1)
    digits = digits.rstrip("0")
    if len(digits) <= exponent + 1 <= whole_digits:
        return sign + digits.ljust(exponent + 1, "0")
    return sign + _with_point(digits, exponent)


def rounded(r: Value) -> str:
    """What stands in place of a long number: `1e+100`, or `≈3.14159`."""
    digits, is_exact = _decimal(r)
    return digits if is_exact else f"≈{digits}"


def _decimal(r: Value, count: int | None = None) -> tuple[str, bool]:
    """A finite Rat other than 0 in decimal, and whether that is exact.

    It has `count` significant digits at most. By default it has five places, or five digits of a
    very large or small number.
    """
    real = _real(r, count or _MOST_WHOLE_DIGITS + _PLACES)
    sign = "-" if r < 0 else ""
    digits, exponent = _significant_digits(real, count or _EXACT_DIGITS)
    last_place = exponent + 1 - len(digits)
    if bit_size(r) <= _QUICK_BITS and mpz(digits) * mpq(10) ** last_place == abs(r):
        return sign + _with_point(digits.rstrip("0"), exponent), True
    if count is None:
        is_plain = -1 <= exponent < _MOST_WHOLE_DIGITS
        digits, exponent = _significant_digits(real, _PLACES + (exponent + 1 if is_plain else 0))
        if is_plain:
            digits = digits.ljust(exponent + 1 + _PLACES, "0")  # 9.999999 rounds up to 10.00000
    return sign + _with_point(digits, exponent), False


def _real(r: Value, digits: int) -> Value:
    """`r` as an `mpfr` that is good for so many digits, with plenty to spare."""
    reals = context(precision=_BITS_PER_DIGIT * digits + _SPARE_BITS)
    above, below = (mpfr(part, reals.precision, reals) for part in (r.numerator, r.denominator))
    return reals.div(above, below)


def _significant_digits(real: Value, count: int) -> tuple[str, int]:
    """The first digits of an `mpfr`, rounded, and the power of ten that the first stands for."""
    with context():  # a host program may have set another way of rounding
        digits, point, _ = real.digits(10, count)
    return digits.lstrip("-"), point - 1


def _with_point(digits: str, exponent: int) -> str:
    if _LEAST_PLAIN_EXPONENT <= exponent < 0:
        return f"0.{'0' * (-exponent - 1)}{digits}"
    if 0 <= exponent < len(digits) - 1:
        return f"{digits[: exponent + 1]}.{digits[exponent + 1 :]}"
    return f"{digits[0]}.{digits[1:]}".removesuffix(".") + f"e{exponent:+}"


def _ends(n: Value, count: int) -> tuple[str, int] | None:
    """An Int with `…` between `count` digits from each end, and its number of digits.

    It is None for the rare huge number whose first digits only a long computation would settle.
    """
    size = abs(mpz(n))
    dropped = max(size.num_digits() - count - 1, 0)  # GMP's count can be one too high
    leading = _without_last_digits(size, dropped)
    if leading is None:
        return None
    length = len(str(leading)) + dropped
    if length <= 2 * count + 1:
        return str(mpz(n)), length
    last = str(size % mpz(10) ** count).zfill(count)
    return f"{'-' if n < 0 else ''}{str(leading)[:count]}…{last}", length


def _without_last_digits(n: Value, dropped: int) -> Value | None:
    """`n // 10^dropped`, or None if that cannot be found quickly."""
    if n.bit_length() <= _QUICK_BITS:
        return n // mpz(10) ** dropped
    reals = context(precision=_BITS_PER_DIGIT * (n.num_digits() - dropped) + 2 * _SPARE_BITS)
    estimate = mpq(reals.div(mpfr(n, reals.precision, reals), reals.exp10(dropped)))
    nearest = round(estimate)
    if abs(estimate - nearest) * 2**_SPARE_BITS > 1:
        return estimate // 1
    # Too near a round number to tell on which side it lies, as 10^k and 10^k - 1 are.
    distance = (n % _MODULUS - nearest * pow(10, dropped, _MODULUS)) % _MODULUS
    if distance < _SMALL_DISTANCE:
        return nearest
    return nearest - 1 if _MODULUS - distance < _SMALL_DISTANCE else None


def show_as_decimal(value: Value, places: int) -> str:
    """A finite Rat to a number of places; anything else in its printed form."""
    if not is_finite(value):
        return show(value)
    scaled = nearest(multiply(abs(value.numerator), power(10, places)), value.denominator)
    digits = show(scaled).rjust(places + 1, "0")
    point = len(digits) - places
    return f"{'-' if value < 0 else ''}{digits[:point]}.{digits[point:]}"

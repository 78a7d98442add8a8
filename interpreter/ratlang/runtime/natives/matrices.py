"""Natives on matrices, which are Lists of rows.

Rows are scaled to integers before any arithmetic, since fractions would take a gcd at every step.
"""

from collections.abc import Sequence
from operator import mul
from typing import TypeAlias

from gmpy2 import gcd, lcm

from ratlang.base.limits import MAX_BITS
from ratlang.runtime.arithmetic import divide, multiply, simplest
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives import native
from ratlang.runtime.printing import brief
from ratlang.runtime.values import FINITE, List, Value, check_length, listed

_MAX_MATRIX_BITS = 24 * MAX_BITS  # about 1 GB, for all the entries together
_BITS_PER_OBJECT = 512  # what a number takes besides its digits

Row: TypeAlias = list[Value]


@native("std/transpose")
def transpose(matrix: Value) -> List:
    return List([List(list(column)) for column in zip(*_rows(matrix, "transpose"), strict=True)])


@native("std/matrix_product")
def matrix_product(left: Value, right: Value) -> List:
    caller = "matrix_product"
    left_rows, right_rows = _rows(left, caller), _rows(right, caller)
    if left_rows and len(left_rows[0]) != len(right_rows):
        shapes = f"a {_shape(left_rows)} matrix by a {_shape(right_rows)} one"
        hint = "The first needs as many columns as the second has rows."
        raise RatError(f"`{caller}`: cannot multiply {shapes}", hint)
    rows, row_scales = _whole_rows(left_rows, caller)
    columns, column_scales = _whole_rows(list(zip(*right_rows, strict=True)), caller)
    bits = max(map(_most_bits, [*rows, row_scales]))
    bits += max(map(_most_bits, [*columns, column_scales]))
    _check_size(len(rows) * len(columns), bits, caller)
    product = []
    for row, row_scale in zip(rows, row_scales, strict=True):
        entries = [
            simplest(divide(sum(map(mul, row, column)), row_scale * column_scale))
            for column, column_scale in zip(columns, column_scales, strict=True)
        ]
        product.append(List(entries))
    return List(product)


@native("std/determinant")
def determinant(matrix: Value) -> Value:
    rows, scales = _whole_rows(_square_rows(matrix, "determinant"), "determinant")
    result = 1
    for column in range(len(rows)):
        result *= _choose_pivot(rows, scales, column)
        if result == 0:
            return 0
        for index in range(column + 1, len(rows)):
            factor = _clear_entry(rows, index, column, "determinant")
            scales[index] = multiply(scales[index], factor)
        result = multiply(result, divide(rows[column][column], scales[column]))
    return simplest(result)


@native("std/inverse")
def inverse(matrix: Value) -> List:
    rows = _square_rows(matrix, "inverse")
    for index, row in enumerate(rows):
        row += [int(column == index) for column in range(len(rows))]
    return List([List(row) for row in _solutions(rows, "inverse")])


@native("std/solve")
def solve(matrix: Value, constants: Value) -> List:
    rows = _square_rows(matrix, "solve")
    if listed(constants, "solve").size != len(rows):
        message = f"a {_shape(rows)} matrix needs a List of {len(rows)}, not of {constants.size}"
        raise RatError(f"`solve`: {message}")
    for row, constant in zip(rows, constants, strict=True):
        row.append(constant)
    return List([unknown for (unknown,) in _solutions(rows, "solve")])


def _rows(matrix: Value, caller: str) -> list[Row]:
    """Copies of the rows of `matrix`, which must be Lists of one length."""
    rows: list[Row] = []
    for row in listed(matrix, caller):
        if type(row) is not List:
            hint = "A matrix is a List of rows, such as `list[list[1, 2], list[3, 4]]`."
            raise RatError(f"`{caller}`: the row {brief(row)} is not a List", hint)
        if rows and row.size != len(rows[0]):
            lengths = f"row {len(rows) + 1} has length {row.size}, but row 1 has {len(rows[0])}"
            raise RatError(f"`{caller}`: {lengths}")
        check_length(matrix.size * row.size, caller)  # the rows may all be one List
        rows.append(list(row))
    return rows


def _square_rows(matrix: Value, caller: str) -> list[Row]:
    rows = _rows(matrix, caller)
    if rows and len(rows[0]) != len(rows):
        raise RatError(f"`{caller}`: a {_shape(rows)} matrix is not square")
    return rows


def _shape(rows: list[Row]) -> str:
    return f"{len(rows)} by {len(rows[0]) if rows else 0}"


def _whole_rows(rows: Sequence[Sequence[Value]], caller: str) -> tuple[list[Row], list[Value]]:
    """Each row scaled to integers by its least common denominator, and those denominators."""
    whole_rows, scales = [], []
    for row in rows:
        scale = _common_denominator(row, caller)
        bits = max([entry.numerator.bit_length() for entry in row], default=0)
        _check_size(len(rows) * len(row), bits + scale.bit_length(), caller)
        whole_rows.append([entry.numerator * (scale // entry.denominator) for entry in row])
        scales.append(scale)
    return whole_rows, scales


def _common_denominator(row: Sequence[Value], caller: str) -> Value:
    common = 1
    for entry in row:
        if type(entry) not in FINITE:
            raise RatError(f"`{caller}`: {brief(entry)} is not a finite Rat")
        if entry.denominator != 1:
            common = lcm(common, entry.denominator)
            _check_size(len(row), common.bit_length(), caller)
    return common


def _solutions(augmented: list[Row], caller: str) -> list[Row]:
    """The matrix X with A X = B, where each row of `augmented` is one of A and then one of B."""
    rows, scales = _whole_rows(augmented, caller)
    size = len(rows)
    for column in range(size):
        if not _choose_pivot(rows, scales, column):
            raise RatError(f"`{caller}`: the matrix is singular", "Its determinant is 0.")
        for below in range(column + 1, size):
            _clear_entry(rows, below, column, caller)
    for column in reversed(range(size)):
        for above in range(column):
            _clear_entry(rows, above, column, caller)
    return [
        [simplest(divide(entry, row[index])) for entry in row[size:]]
        for index, row in enumerate(rows)
    ]


def _choose_pivot(rows: list[Row], scales: list[Value], column: int) -> int:
    """Swap a later row up, if the diagonal has a 0 in `column`.

    It gives what that multiplies the determinant by, 1 or -1, or 0 if no row will do.
    """
    for index in range(column, len(rows)):
        if rows[index][column]:
            rows[column], rows[index] = rows[index], rows[column]
            scales[column], scales[index] = scales[index], scales[column]
            return 1 if index == column else -1
    return 0


def _clear_entry(rows: list[Row], index: int, column: int, caller: str) -> Value:
    """Make an entry of row `index` 0, by subtracting the row whose pivot is in that `column`.

    The row is scaled so that it stays whole and in lowest terms. The result is that factor.
    """
    row, pivot_row = rows[index], rows[column]
    if not row[column]:
        return 1
    common = gcd(row[column], pivot_row[column])
    keep, take = pivot_row[column] // common, row[column] // common
    bits = max(keep.bit_length() + _most_bits(row), take.bit_length() + _most_bits(pivot_row))
    _check_size(len(rows) * len(row), bits, caller)
    row = [keep * entry - take * other for entry, other in zip(row, pivot_row, strict=True)]
    content = gcd(*row) or 1
    rows[index] = [entry // content for entry in row]
    return divide(keep, content)


def _most_bits(integers: Row) -> int:
    return max([integer.bit_length() for integer in integers], default=0)


def _check_size(count: int, bits: int, caller: str) -> None:
    """Fail if `count` numbers of up to `bits` bits each might not fit in memory."""
    if bits > MAX_BITS or count * (bits + _BITS_PER_OBJECT) > _MAX_MATRIX_BITS:
        raise RatError(f"`{caller}`: the numbers in this matrix would be too large for memory")

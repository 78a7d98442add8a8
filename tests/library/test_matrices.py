"""The functions on matrices, against their definitions."""

import math
from fractions import Fraction
from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from library.calling import as_list, std
from ratlang import RatError

# Many zeros, so that rows must be swapped and some matrices are singular.
entries = st.integers(-1, 1) | st.fractions(-99, 99, max_denominator=30) | st.integers()


def matrices(height, width):
    row = st.lists(entries, min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height)


sizes = st.integers(1, 4)
squares = st.integers(0, 5).flatmap(lambda size: matrices(size, size))


def leibniz(matrix):
    """The determinant, as a sum over permutations."""
    return sum(
        (-1) ** sum(a > b for a, b in combinations(order, 2))
        * math.prod(row[column] for row, column in zip(matrix, order, strict=True))
        for order in permutations(range(len(matrix)))
    )


@given(sizes, sizes, sizes, st.data())
def test_transpose_and_product(height, inner, width, data):
    left, right = data.draw(matrices(height, inner)), data.draw(matrices(inner, width))
    assert std("transpose", left) == as_list([row[k] for row in left] for k in range(inner))
    expected = [
        [sum(row[k] * right[k][column] for k in range(inner)) for column in range(width)]
        for row in left
    ]
    assert std("matrix_product", left, right) == as_list(expected)


@given(squares)
def test_determinant(matrix):
    assert std("determinant", matrix) == str(leibniz(matrix))


@given(squares, st.lists(entries, min_size=5, max_size=5))
def test_inverse_and_solve(matrix, unknowns):
    size = len(matrix)
    unknowns = unknowns[:size]
    constants = [sum(a * x for a, x in zip(row, unknowns, strict=True)) for row in matrix]
    if leibniz(matrix) == 0:
        with pytest.raises(RatError, match="`inverse`: the matrix is singular"):
            std("inverse", matrix)
        with pytest.raises(RatError, match="`solve`: the matrix is singular"):
            std("solve", matrix, constants)
    else:
        identity = [[int(i == j) for j in range(size)] for i in range(size)]
        assert std("matrix_product", matrix, std("inverse", matrix)) == as_list(identity)
        assert std("solve", matrix, constants) == as_list(unknowns)


def test_the_inverse_of_a_hilbert_matrix_has_its_closed_form():
    n, comb = 50, math.comb
    hilbert = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]

    def entry(i, j):
        size = (i + j + 1) * comb(n + i, n - j - 1) * comb(n + j, n - i - 1) * comb(i + j, i) ** 2
        return (-1) ** (i + j) * size

    assert std("inverse", hilbert) == as_list([entry(i, j) for j in range(n)] for i in range(n))


def test_matrices_with_no_entries():
    assert std("transpose", []) == std("transpose", [[], []]) == "list[]"
    assert std("matrix_product", [[], []], []) == "list[list[], list[]]"

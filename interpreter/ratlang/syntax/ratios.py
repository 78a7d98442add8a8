"""Ratios such as `3/2`, which are one token, where a division may have been meant."""

from ratlang.syntax import tree as t

FRACTIONAL_EXPONENT_HINT = "For a fractional exponent, call `exact_pow` or `pow` from `std`."


def unsigned(node: t.Node) -> t.Node:
    """An expression without its prefix operators."""
    while type(node) is t.Prefix:
        node = node.operand
    return node


def leading_ratio(exponent: t.Node) -> t.Number | None:
    """The ratio that an exponent starts with, unless it is in parentheses."""
    node = unsigned(exponent)
    first = node.operands[0] if type(node) is t.Infix else node
    return first if type(first) is t.Number and "/" in first.text else None


def exponent_hint(ratio: t.Number) -> str:
    """The hint for an exponent that `ratio` has made a fraction."""
    return (
        f"`{ratio.text}` is one number, so all of it is in the exponent. "
        f"To divide the power, write `{ratio.text.replace('/', ' / ')}`. {FRACTIONAL_EXPONENT_HINT}"
    )

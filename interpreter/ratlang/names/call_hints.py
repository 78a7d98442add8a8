"""Hints for a call with the wrong number of arguments."""

from ratlang.project.module import Module

_BY_REDUCE = "It takes two. For more, write `reduce(list[b, c], {0}, a)`, with `use sys reduce`."

# What a call of a bundled function with one argument too many is likely to mean.
_FOR_ONE_MORE = {
    "auto/round": "To keep decimal places, write `round_to(r, places)`, with `use std round_to`."
    " It rounds halves toward zero, and `round_half_up(r, places)` rounds them away from it.",
    "std/log": "For another base, write `log_base(r, base, eps)`, with `use std log_base`.",
    "auto/as_text": "For decimal places, write `as_decimal(r, places)`, with `use sys as_decimal`.",
    "auto/inp": "To show a prompt first, write `input(prompt)`.",
    "std/range": "To count in steps, write `steps(first, last, step)`, with `use std steps`.",
    "std/sort": "It takes one List. To sort by a key, write `sort_by(items, key)`, with"
    " `use std sort_by`.",
}
# The same for any number too many.
_FOR_ANY_MORE = {
    "auto/catenate": "It takes two. To join more Texts, write `text(a, b, c)`, with"
    " `use std text`. To put commas between them, write `join(list[a, b, c], ', ')`, with"
    " `use std join`. For other Lists, write `flatten(list[a, b, c])`, with `use std flatten`.",
    "auto/element": "For a cell of a table, write `element(element(table, row), column)`.",
    "auto/out": "To write several Texts, write `outm(a, b)`, with `use sys outm`.",
    "std/gcd": _BY_REDUCE.format("gcd"),
    "std/lcm": _BY_REDUCE.format("lcm"),
}


def count_hint(function: Module, name: str, count: int) -> str:
    """What to do about a call of `function`, as `name`, with the wrong `count` of arguments."""
    excess, key = count - len(function.signature.named), function.qualified_name
    hints = _FOR_ONE_MORE | _FOR_ANY_MORE if excess == 1 else _FOR_ANY_MORE
    if excess > 0 and key in hints and function.is_builtin(key):
        return hints[key]
    return function.signature.count_hint(name, count)

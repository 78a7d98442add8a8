"""Templates for operators and the commonest natives as inline code.

Each handles the usual case, and leaves the others and every error to the function itself, which
it calls `general`. Its arguments are `a`, `b` and `c`.
"""

from ratlang.compiler.list_templates import SUBLIST
from ratlang.names.bindings import Names
from ratlang.runtime.arithmetic import SAFE_BYTES, SMALL_BYTES, SMALL_SUM_BYTES
from ratlang.syntax import tree as t

COMPARISONS = {
    "==": "a == b",
    "<>": "a != b",
    "<": "a < b",
    "<=": "a <= b",
    ">": "a > b",
    ">=": "a >= b",
}
# For `a == list[]` and `a <> list[]`.
EMPTINESS = {"==": "type(a) is List and not a.size", "<>": "type(a) is not List or a.size != 0"}

ARITHMETIC = {"+": "a + b", "-": "a - b", "*": "a * b", "/": "divide(a, b)", "^": "power(a, b)"}
# For a `b` that is known to be a positive `int`.
EXACT_DIVISION = "a // b if type(a) is int and not a % b else divide(a, b)"
# With a test that hands a large result to GMP. `growth.py` says where that is needed.
GROWING_ARITHMETIC = ARITHMETIC | {
    "*": f"number if (size := (number := a * b).__sizeof__()) < {SMALL_BYTES}"
    f" or (type(number) is not int and size < {SAFE_BYTES}) else grown(number)",
    **{
        symbol: f"number if (number := a {symbol} b).__sizeof__() < {SMALL_SUM_BYTES}"
        " or type(number) is not int else mpz(number)"
        for symbol in "+-"
    },
}

# `floor(a / b)`, `ceil(a / b)` and `modulo(a, b)`. Each has two templates: for any `b`, and for
# one that is known to be a positive `int`.
DIVISIONS = {
    "std/floor": (
        "a // b if type(a) is int is type(b) and b else floor_divide(a, b)",
        "a // b if type(a) is int else floor_divide(a, b)",
    ),
    "std/ceil": (
        "-(-a // b) if type(a) is int is type(b) and b else ceil_divide(a, b)",
        "-(-a // b) if type(a) is int else ceil_divide(a, b)",
    ),
    "sys/modulo": ("a % b if b > 0 else general(a, b)", "a % b"),
}
CALLS = {
    "sys/abs": "abs(a)",
    "sys/is_int": "1 if type(a) is int else general(a)",
    "auto/sublist": SUBLIST,
}
# `min(list[a, b])` and `max(list[a, b])`.
OF_TWO = {"std/min": "b if b < a else a", "std/max": "b if b > a else a"}

RANGE = """
try: result = range(a, b + 1)
except Exception: result = int_range(a, b)
"""
# The elements of `as_text(a)`.
PRINTED = "b'%d' % a if type(a) is int and -1000000000 < a < 1000000000 else printed(a)"


def bundled_callee(names: Names, node: t.Node) -> str:
    """The name, such as `sys/abs`, of the bundled function that `node` calls.

    It is empty for any other node, and for a call with the wrong number of arguments.
    """
    node = t.unwrap(node)
    if type(node) is not t.Call or not (function := names.callee(node)):
        return ""
    name = function.qualified_name
    is_valid = function.is_builtin(name) and function.signature.accepts(len(node.arguments))
    return name if is_valid else ""

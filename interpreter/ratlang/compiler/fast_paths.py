"""Templates for operators and the commonest natives as inline code.

Each handles the usual case, and leaves the others and every error to the function itself, which
it calls `general`. Its arguments are `a`, `b`, `c` and `d`.
"""

from ratlang.limits import MAX_LIST_LENGTH
from ratlang.names.bindings import Names
from ratlang.runtime.arithmetic import SMALL_BYTES, SMALL_SUM_BYTES
from ratlang.syntax import tree as t

COMPARISONS = {
    "==": "a == b",
    "<>": "a != b",
    "<": "a < b",
    "<=": "a <= b",
    ">": "a > b",
    ">=": "a >= b",
}
EMPTINESS = {"==": "type(a) is List and not a.size", "<>": "type(a) is not List or a.size != 0"}

ARITHMETIC = {"+": "a + b", "-": "a - b", "*": "a * b", "/": "divide(a, b)", "^": "power(a, b)"}
EXACT_DIVISION = "a // b if type(a) is int and not a % b else divide(a, b)"
GROWING_ARITHMETIC = ARITHMETIC | {
    symbol: f"number if (number := a {symbol} b).__sizeof__() < {size} else grown(number)"
    for symbol, size in (("+", SMALL_SUM_BYTES), ("-", SMALL_SUM_BYTES), ("*", SMALL_BYTES))
}

# For a `b` of any kind, and for one that is known to be a positive `int`.
BY_SECOND_ARGUMENT = {
    "std/floor": (
        "a // b if type(a) is int is type(b) and b else floor_divide(a, b)",
        "a // b if type(a) is int else floor_divide(a, b)",
    ),
    "std/ceil": (
        "-(-a // b) if type(a) is int is type(b) and b else ceil_divide(a, b)",
        "-(-a // b) if type(a) is int else ceil_divide(a, b)",
    ),
    "sys/modulo": ("a % b if type(b) is int and b > 0 else general(a, b)", "a % b"),
    # A `try` costs nothing until it fails, and saves testing both types and the upper end.
    "auto/element": tuple(
        f"try: result = a.cells[a.offset + b] if {test}a.cells is not None else general(a, b)\n"
        "except Exception: result = general(a, b)"
        for test in ("b > 0 and ", "")
    ),
}
CALLS = {
    "auto/length": "a.size if type(a) is List else general(a)",
    "sys/abs": "abs(a)",
    "sys/is_int": "1 if type(a) is int else general(a)",
}
OF_TWO = {"std/min": "b if b < a else a", "std/max": "b if b > a else a"}

RANGE = "range(a, b + 1) if type(a) is int is type(b) else int_range(a, b)"
PRINTED = "b'%d' % a if type(a) is int and -1000000000 < a < 1000000000 else printed(a)"
LOOKUP = """
index = a.index if type(b) is int and type(a) is List else None
if index is None or index.covered != a.size:
    result = general(a, b, c)
elif b in index:
    result = a.cells[a.offset + index[b]]
    result = result.cells[result.offset + 2]
else:
    result = c
"""

# Updates of an owner `x`. `own` holds its cells while it owns them, and is None otherwise.
# `otherwise` makes the update in the general way, and claims the result if that is a copy.
UPDATES = {
    "append": """
if own is not None:
    own.append(a)
    x.size += 1
else:
    otherwise
""",
    "catenate": f"""
if own is not None and (size := x.size + len(a)) <= {MAX_LIST_LENGTH}:
    own += a
    x.size = size
else:
    otherwise
""",
    "replace": """
if own is not None:
    try: own[x.offset + a if a > 0 else None] = b
    except Exception: x, own = general(x, a, b), None
else:
    otherwise
""",
    "sublist": """
if own is None or not type(b) is int is type(a) or b != x.size - 1 or b < 0 or not 0 < a < 3:
    otherwise
elif a == 1:
    own.pop()
    x.size = b
else:
    x.drop_first_in_place()
""",
    "store": """
if own is not None:
    general(x, a, b, True)
else:
    otherwise
""",
}
GENERAL_UPDATES = {
    "append": "x = x + a",
    "catenate": "x = extend(x, a)",
    **dict.fromkeys(("replace", "sublist", "store"), "x = general(x, a, b)"),
}
CLAIM = "own = claim(x) if type(x) is List and not x.debt else None"
CLAIM_DICTIONARY = "own = x.cells if type(x) is List and not x.debt else None"

# `rows` has the positions of the rows that the table owns. `b` is the row at position `source`.
REPLACE_CELL = """
if a == source and source in rows and type(c) is int and 0 < c <= b.size:
    b.cells[b.offset + c] = d
else:
    row = general(b, c, d)
    replace_row
    rows = claim_row(rows, a, row) if own is not None else ()
"""


def bundled_callee(names: Names, node: t.Node) -> str:
    """The name, such as `sys/abs`, of the bundled function that `node` calls rightly, or ""."""
    node = t.unwrap(node)
    if type(node) is not t.Call or not (function := names.callee(node)):
        return ""
    name = function.qualified_name
    is_right = function.is_builtin(name) and function.signature.accepts(len(node.arguments))
    return name if is_right else ""

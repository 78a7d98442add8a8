"""The Python code of each primitive, for Lists that are not owned and for all other values.

A template is an expression, or statements that set `result`. The operands are `a`, `b`, `c` and so
on, or `*operands`; `*rest` is all but the first. A template that stands for a native handles the
usual case, and leaves the others and every error to the native itself, which it calls `general`.
A `try` costs nothing until it fails, so it stands in for tests of types and of the upper end.
"""

from ratlang.compiler.ir.nodes import Prim
from ratlang.runtime.arithmetic import SAFE_BYTES, SMALL_BYTES, SMALL_SUM_BYTES
from ratlang.runtime.persistent import SHARED_FROM

LETTERS = "abcdef"
_IS_SHORT_INT = "type(a) is int and -1000000000 < a < 1000000000"
_SUBLIST = (
    "a.sliced(b - 1, b - 1 + c) if type(a) is List and type(b) is int is type(c)"
    " and 0 < b <= b + c <= a.size + 1 else general(a, b, c)"
)


def trying(expression: str, otherwise: str = "general(*operands)") -> str:
    """A template that tries one expression, and falls back on another."""
    return f"try: result = {expression}\nexcept Exception: result = {otherwise}"


_TEMPLATES = {
    # Operators. A comparison gives a Python truth value.
    "+": "a + b",
    "-": "a - b",
    "*": "multiply(a, b)",
    "/": "divide(a, b)",
    "^": "power(a, b)",
    "negate": "-a",
    "<>": "a != b",
    **{symbol: f"a {symbol} b" for symbol in ("==", "<", "<=", ">", ">=")},
    "as_bool": "1 if a else 0",
    # Variables
    "check_bound": "if a is None: fail_unbound(b, c)",
    "check_unbound": "if a is not None: fail_bound(b, c)",
    "is_bound": "a is not None",
    "if_bound": "c if a is None else b",
    "fail": "fail(a)",
    "fail_bound": "fail_bound(a, b)",
    "fail_constant": "fail_constant(a)",
    "new_scope": "Scope(host, a, b)",
    "enter_scope": "scope = a",
    "scope_peek": "scope.values[a]",
    "scope_set": "scope.values[a] = b",
    **{
        f"scope_{method}": f"scope.{method}(*operands)"
        for method in ("read", "facts", "define", "update", "delete", "defer", "evaluate")
    },
    # Calls and lazy code
    "gather": "List(a)",
    "gather_lazy": "gathered(a)",
    "thunk": "Thunk(*operands)",
    "force": "a.force()",
    "force_if_lazy": "a.force() if type(a) is Thunk else a",
    "force_of": "a.force",
    "function": "general",
    "fail_count": "fail_count(a, b)",
    "check_callee": "if type(a) is not Function or a.count != b: callee(a, b)",
    "code_of": "a.run",
    "is_lazy": "a.lazy & b",
    "defers_tree": "a.lazy & b and not a.module.traits.takes_tree",
    "tree_for": "tree_for(a, b, scope)",
    "take": "a.take(b, c)",
    "call": "a(*rest)",
    "call_in_scope": "a(scope, *rest)",
    "switch_test": "taking_values(a, 2)(b, c) == 1",
    # What an `each` goes through, and other Python sequences that stand for a List
    "iterable": "listed(a, 'each')",
    "range": trying("range(a, b + 1)", "int_range(a, b)"),
    "reversed": "reversed(a)",
    "sequence": "(*operands,)",
    "joined_sequences": "(*a, *b)",
    "printed": f"b'%d' % a if {_IS_SHORT_INT} else printed(a)",
    # Numbers
    "modulo": "a % b if b > 0 else general(a, b)",
    "floor_divide": "a // b if type(a) is int is type(b) and b else floor_divide(a, b)",
    "ceil_divide": "-(-a // b) if type(a) is int is type(b) and b else ceil_divide(a, b)",
    "abs": "abs(a)",
    "is_int": "1 if type(a) is int else general(a)",
    "as_text": f"List(b'%d' % a) if {_IS_SHORT_INT} else general(a)",
    "must": "0 if a == 1 else general(a, b)",
    # Lists
    "list": "List((*operands,))",
    "is_list": "1 if type(a) is List else 0",
    "is_empty": "type(a) is List and not a.size",
    "is_not_empty": "type(a) is not List or a.size != 0",
    "length": trying("a.size"),
    "element": trying("(a.cells or a.reroot())[a.offset + b] if b > 0 else general(a, b)"),
    "replace": trying("a.replaced(b, c) if b > 0 else general(a, b, c)"),
    "sublist": _SUBLIST,
    "extend": "List(a.cells + b) if type(a) is List and type(a.cells) is bytes is type(b)"
    f" and a.size < {SHARED_FROM} else general(a, List(b))",
    "prepend": "general(List((b,)), a)",
    "drop_last": "general(*operands, a.size - 1)",
    "drop_first": "general(*operands, a.size - 1)",
    "snapshot": "snapshot(a)",
    "key": "a if type(a) is int else hashable(a)",
    "lookup": "entries.get(b, c) if type(a) is List and type(entries := a.index) is dict"
    " else lookup_key(a, b, c)",
    "store": "store_key(a, b, c)",
}

# Quicker templates, by the operation and a fact that a pass has proved of it.
_WITH_FACT = {
    ("*", "small"): "a * b",
    ("*", "tested"): f"number if (size := (number := a * b).__sizeof__()) < {SMALL_BYTES}"
    f" or (type(number) is not int and size < {SAFE_BYTES}) else grown(number)",
    **{
        (symbol, "tested"): f"number if (number := a {symbol} b).__sizeof__() < {SMALL_SUM_BYTES}"
        " or type(number) is not int else mpz(number)"
        for symbol in "+-"
    },
    ("/", "positive"): "a // b if type(a) is int and not a % b else divide(a, b)",
    ("floor_divide", "positive"): "a // b if type(a) is int else floor_divide(a, b)",
    ("ceil_divide", "positive"): "-(-a // b) if type(a) is int else ceil_divide(a, b)",
    ("modulo", "positive"): "a % b",
    ("element", "positive"): trying("(a.cells or a.reroot())[a.offset + b]"),
    ("replace", "positive"): trying("a.replaced(b, c)"),
    ("key", "int"): "a",
    # Code that seldom runs is kept short.
    **{(op, "rare"): "general(*operands)" for op in ("element", "replace", "length")},
}


def shared_template(prim: Prim) -> str:
    """The template for a primitive none of whose operands is an owned List."""
    op, count = prim.op, len(prim.operands)
    for fact in prim.facts:
        if (op, fact) in _WITH_FACT:
            return _WITH_FACT[op, fact]
    if op in ("keep_start", "keep_rest") and count == 3:
        return _SUBLIST
    if op in ("least", "greatest"):
        choose, beats = ("min", "<") if op == "least" else ("max", ">")
        return f"b if b {beats} a else a" if count == 2 else f"{choose}(*operands)"
    if op == "key_of_items":  # the key of a List of Ints is their tuple
        are_ints = " and ".join(f"type({letter}) is int" for letter in LETTERS[:count])
        return f"(*operands,) if {are_ints} else hashable(List((*operands,)))"
    return _TEMPLATES.get(op, "general(*operands)")

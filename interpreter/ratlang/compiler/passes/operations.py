"""What the passes know of each primitive."""

from ratlang.compiler.ir.lowering import COMPARISONS
from ratlang.compiler.ir.nodes import Kind

_SEQUENCES: set[Kind] = {"array", "queue"}
_ALL: set[Kind] = {"array", "queue", "dictionary", "heap", "tuple"}

# Primitives that give a changed version of their first operand, with the kinds of owned List that
# each can change in place. `+` is one only where its first operand is a List.
UPDATES: dict[str, set[Kind]] = {
    **dict.fromkeys(("+", "extend", "catenate", "drop_last", "keep_start"), _SEQUENCES),
    **{op: {"array"} for op in ("replace", "replace_cell")},
    **{op: {"queue"} for op in ("prepend", "drop_first", "drop_one", "keep_rest")},
    **{op: {"dictionary"} for op in ("store", "without_key")},
    **{op: {"heap"} for op in ("heap_push", "heap_pop")},
}
# The updates that leave an owned List owned, whenever they succeed.
KEEPING_OWNERSHIP = UPDATES.keys() - {"catenate", "keep_start", "keep_rest", "drop_one"}

# Primitives that keep no reference to their first operand, with the kinds that each can read.
READS: dict[str, set[Kind]] = {
    **dict.fromkeys(("length", "is_empty", "is_not_empty", "is_list"), _ALL),
    "element": _ALL - {"dictionary"},
    "lookup": {"dictionary"},
    "key": {"array"},
}
# Primitives that only test whether their first operand is None.
BINDING_TESTS = ("check_bound", "check_unbound", "if_bound")

# Primitives with no effect, though they may fail.
PURE = {
    *UPDATES,
    *READS,
    *COMPARISONS,
    *("-", "*", "/", "negate", "modulo", "floor_divide", "ceil_divide", "abs", "as_bool"),
    *("least", "greatest", "list", "sublist", "key_of_items"),
}

# The index of the operand that is a position in a List.
POSITIONS = {"element": 1, "replace": 1, "replace_cell": 4}

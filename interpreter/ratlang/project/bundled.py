"""The table of bundled functions: what the tools must know that a signature and `@type` do not say.

A function with no row computes its value from its arguments and does nothing else.
`Module.traits` gives a function's row.
"""

from enum import Flag, auto
from typing import Literal

from ratlang.base.record import Record


class Effect(Flag):
    """A set of things that code may do besides giving a value. The empty set means pure."""

    NONE = 0
    INPUT = auto()
    OUTPUT = auto()
    RANDOM = auto()
    FAILS = auto()
    """Fails on purpose, as `must` does. Pure code can fail too, on a wrong argument."""
    EVALUATES = auto()
    """Evaluates code that it is handed, or tests whether that could be evaluated."""
    CALLS_VALUE = auto()
    """Calls a Function that is only known at run time."""
    UNKNOWN = INPUT | OUTPUT | RANDOM | FAILS | EVALUATES | CALLS_VALUE


class Traits(Record):
    """One row of the table."""

    effects: Effect = Effect.NONE
    is_procedure: bool = False
    """It is called for its effect, and always gives 0."""
    never_returns: bool = False
    callback_arity: int = 0
    """It calls its second argument, with this many arguments."""
    catches: bool = False
    """It catches the errors of its first argument, which is lazy."""
    quotes: Literal["source", "binding"] | None = None
    """It does not evaluate its lazy argument: it gives the source, or whether the name is bound."""
    makes_tree: bool = False
    """It gives an Expression."""
    takes_tree: bool = False
    """It is given an Expression as it is, unevaluated."""
    reflects: Literal["variables", "functions"] | None = None
    """It can reach these names of its caller without their being mentioned."""
    tests_type: bool = False
    indexes: Literal["element", "sublist", "insertion"] | None = None
    """It takes a List and a position in it. For a `sublist`, a count follows."""
    keyed: Literal["reads", "writes"] | None = None
    """It takes a dictionary and a key, which it looks for or adds."""
    keeps_length: bool = False
    """It gives a List as long as its first argument."""
    result: str = ""
    """The rule in the checker's `transfer.py` that types its result more exactly than `@type`."""


_WRITER = Traits(Effect.OUTPUT, is_procedure=True)
_TYPE_TEST = Traits(tests_type=True)

TRAITS = {
    "auto/as_text": Traits(takes_tree=True),
    "auto/catenate": Traits(result="concatenation"),
    "auto/element": Traits(indexes="element", result="element"),
    "auto/eval": Traits(Effect.EVALUATES, result="any argument"),
    "auto/inp": Traits(Effect.INPUT),
    "auto/input": Traits(Effect.INPUT | Effect.OUTPUT),
    "auto/must": Traits(Effect.FAILS, is_procedure=True),
    "auto/out": _WRITER,
    "auto/reverse": Traits(keeps_length=True, result="permutation or Text"),
    "auto/round": Traits(result="rounded"),
    "auto/say": _WRITER,
    "auto/sublist": Traits(indexes="sublist", result="subset or Text"),
    "my/liaber": Traits(Effect.INPUT | Effect.OUTPUT),
    "my/pi_approx": Traits(Effect.OUTPUT),
    "std/ceil": Traits(result="rounded"),
    "std/drop": Traits(result="subset"),
    "std/flatten": Traits(result="flattened"),
    "std/floor": Traits(result="rounded"),
    "std/heap_pop": Traits(result="subset"),
    "std/heap_push": Traits(result="with last argument"),
    "std/keys": Traits(result="keys"),
    "std/lookup": Traits(keyed="reads", result="value or default"),
    "std/max": Traits(result="element"),
    "std/min": Traits(result="element"),
    "std/prod": Traits(result="total"),
    "std/rand": Traits(Effect.RANDOM),
    "std/repeat": Traits(result="copies"),
    "std/replace_cell": Traits(indexes="element", keeps_length=True),
    "std/shuffle": Traits(Effect.RANDOM, keeps_length=True, result="permutation"),
    "std/sort": Traits(keeps_length=True, result="permutation"),
    "std/sort_by": Traits(callback_arity=1, keeps_length=True, result="permutation"),
    "std/split": Traits(result="pieces"),
    "std/steps": Traits(result="progression"),
    "std/store": Traits(keyed="writes", result="with pair"),
    "std/sum": Traits(result="total"),
    "std/swap": Traits(indexes="element", keeps_length=True, result="permutation"),
    "std/take": Traits(result="subset"),
    "std/transpose": Traits(result="rows"),
    "std/unique": Traits(result="subset"),
    "std/values": Traits(result="values"),
    "std/without_key": Traits(keyed="reads", result="subset"),
    "std/zip": Traits(result="pairs"),
    "sys/abs": Traits(result="number"),
    "sys/at_end": Traits(Effect.INPUT),
    "sys/attempt": Traits(Effect.EVALUATES, catches=True, result="any argument"),
    "sys/every": Traits(callback_arity=1, keeps_length=True),
    "sys/filter": Traits(callback_arity=1, result="subset"),
    "sys/gbye": Traits(Effect.FAILS, never_returns=True),
    "sys/inkey": Traits(Effect.INPUT | Effect.OUTPUT),
    "sys/inputkey": Traits(Effect.INPUT | Effect.OUTPUT),
    "sys/insert_sublist": Traits(indexes="insertion", result="with last List"),
    "sys/is_bool": _TYPE_TEST,
    "sys/is_char": _TYPE_TEST,
    "sys/is_evald": Traits(Effect.EVALUATES, catches=True),
    "sys/is_function": _TYPE_TEST,
    "sys/is_int": _TYPE_TEST,
    "sys/is_list": _TYPE_TEST,
    "sys/is_rat": _TYPE_TEST,
    "sys/is_text": _TYPE_TEST,
    "sys/is_var": Traits(Effect.EVALUATES, quotes="binding", takes_tree=True),
    "sys/modulo": Traits(result="remainder"),
    "sys/nyi": Traits(Effect.FAILS, never_returns=True),
    "sys/outm": _WRITER,
    "sys/outn": _WRITER,
    "sys/outs": _WRITER,
    "sys/parse": Traits(Effect.UNKNOWN, makes_tree=True, reflects="variables"),
    "sys/rat_help": _WRITER,
    "sys/reduce": Traits(callback_arity=2),
    "sys/replace_element": Traits(
        indexes="element", keeps_length=True, result="with last argument"
    ),
    "sys/replace_sublist": Traits(indexes="sublist", result="subset with last List"),
    "sys/show_usable": Traits(Effect.OUTPUT, is_procedure=True, reflects="functions"),
    "sys/show_used": Traits(Effect.OUTPUT, is_procedure=True, reflects="functions"),
    "sys/show_vars": Traits(Effect.OUTPUT, is_procedure=True, reflects="variables"),
    "sys/sign": Traits(result="sign"),
    "sys/tree_text": Traits(quotes="source"),
    "sys/unparse": Traits(quotes="source"),
    "sys/var_name": Traits(quotes="source"),
    "sys/variable": Traits(Effect.UNKNOWN, makes_tree=True, reflects="variables"),
    "sys/without_sublist": Traits(indexes="sublist", result="subset"),
}
NO_TRAITS = Traits()

# Groups of qualified names, for `Names.as_call_of`.
TREE_MAKERS = tuple(name for name, row in TRAITS.items() if row.makes_tree)
TREE_TAKERS = tuple(name for name, row in TRAITS.items() if row.takes_tree)
REFLECTING = tuple(name for name, row in TRAITS.items() if row.reflects)
UNPARSING = tuple(name for name, row in TRAITS.items() if row.quotes == "source")

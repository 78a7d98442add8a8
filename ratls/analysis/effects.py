"""Which bundled functions do more than give a value, and which call a function given to them."""

from ratlang.project.module import Module

_WRITING = (
    "out",
    "say",
    "outm",
    "outn",
    "outs",
    "rat_help",
    "show_usable",
    "show_used",
    "show_vars",
)
_READING = ("inp", "input", "inkey", "inputkey", "at_end", "rand")
_FAILING = ("must", "gbye", "nyi")
_RUNNING_CODE = ("attempt", "eval", "is_evald", "is_var", "parse", "variable")
_IMPURE = frozenset((*_WRITING, *_READING, *_FAILING, *_RUNNING_CODE))

CALLBACK_COUNTS = {"sys/every": 1, "sys/filter": 1, "sys/reduce": 2, "std/sort_by": 1}
"""How many arguments each of these gives to the function that is its second argument."""


def is_pure_builtin(function: Module) -> bool:
    """Whether this is a bundled function with no effect, apart from that of its callback."""
    is_demonstration = function.folder == "my"  # these talk to the user
    return function.bundled and not is_demonstration and function.name not in _IMPURE

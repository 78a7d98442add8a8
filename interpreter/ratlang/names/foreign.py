"""Names that people bring from other languages, and what to write in rat."""

_HINTS = {
    **dict.fromkeys(("true", "True", "false", "False"), "True is `1`, and false is `0`."),
    **dict.fromkeys(("print", "println"), "To write a line, call `say`, as in `say(as_text(x))`."),
    **dict.fromkeys(("default", "otherwise"), "For the remaining cases, put `else { ... }` last."),
    "append": "To append `e` to the List `L`, write `L + e`.",
    "continue": "rat has no `continue`. Put the rest of the round in an `if`.",
    "int": "Call `round`, or `floor` with `use std floor`.",
    "len": "Call `length`.",
    "not": "Write `!`.",
    "sqrt": "Call `root(r, 2, eps)`, with `use std root`.",
    "str": "Call `as_text`.",
}


def foreign_hint(name: str) -> str:
    """What to write in place of `name`, or nothing if it is no such name."""
    return _HINTS.get(name, "")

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
    "ln": "Call `log(r, eps)`, with `use std log`.",
    "log2": "Call `log_base(r, 2, eps)`, with `use std log_base`.",
    "log10": "Call `log_base(r, 10, eps)`, with `use std log_base`.",
    **dict.fromkeys(("average", "avg"), "Call `mean(items)`, with `use std mean`."),
    "bin": "Call `as_base(n, 2)`, with `use std as_base`.",
    "hex": "Call `as_base(n, 16)`, with `use std as_base`.",
    **dict.fromkeys(
        ("choose", "comb", "ncr", "nCr"), "Call `binomial(n, k)`, with `use std binomial`."
    ),
    **dict.fromkeys(
        ("fib", "fibonacci"), "Call `fib_loop(n)`, with `use usr fib_loop`. Its 0th is 1."
    ),
    **dict.fromkeys(("sind", "radians"), "Angles are in radians: multiply degrees by pi / 180."),
    "cbrt": "Call `root(r, 3, eps)`, with `use std root`.",
    "map": "Call `every(items, f)`, with `use sys every`.",
    "trunc": "To round down, call `floor(r)`, with `use std floor`. `ceil` rounds up.",
    "str": "Call `as_text`.",
}


def foreign_hint(name: str) -> str:
    """What to write in place of `name`, or nothing if it is no such name."""
    return _HINTS.get(name, "")

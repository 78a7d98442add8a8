"""How functions, keywords and values are described to the user, in Markdown."""

import re

from gmpy2 import mpfr

from ratlang.project.module import Module
from ratlang.runtime.show.numerals import show_as_decimal
from ratlang.runtime.values import Value, is_finite, is_int
from ratls.analysis.summary import Summary
from ratls.ide.core.symbols import signature_text

_PLACES = 20
_MOST_LEADING_ZEROS = 6  # a smaller number is shown with an exponent
_SCIENTIFIC_BITS = 100

# Each keyword's form and meaning.
KEYWORDS = {
    "as": ("use std sum as total", "Binds a used function to another name."),
    "break": ("break", "Leaves the innermost `loop` or `each`."),
    "case": ("case v { guard => result; ... }", "Takes the first arm whose guard equals `v`."),
    "each": (
        "each x in L { ... }",
        "Runs the block for each element. `x` is bound only inside it.",
    ),
    "else": ("else { ... }", "Runs when no branch or arm before it is taken."),
    "function": (
        "function NAME(a, lazy b, ...)",
        "Declares the parameters of this file's function. NAME is optional, and lets it call "
        "itself. `...` gathers further arguments into the List `args`.",
    ),
    "if": (
        "if condition { ... } else { ... }",
        "Takes the first block if the condition is 1. Any other value is false.",
    ),
    "in": ("each x in L { ... }", "Comes before the List that `each` goes through."),
    "inf": ("inf", "Infinity, the Rat 1/0. It is larger than every other Rat."),
    "lazy": (
        "let x = lazy expression",
        "Evaluates the expression anew at every read, in the scope that wrote it. "
        "A parameter can be `lazy` too.",
    ),
    "let": (
        "let name = value",
        "Defines a constant for the rest of the call. "
        "Blocks open no scope, so it must run only once.",
    ),
    "list": ("list[a, b, ...]", "An immutable List. Positions count from 1."),
    "loop": ("loop { ... }", "Repeats the block until `break` or `return`."),
    "mutable": ("mutable name = value", "Defines a variable that `update` can change."),
    "my": ("use my name", "The folder for the project's own functions."),
    "nan": ("nan", "Not a number, the Rat 0/0. It equals itself, and sorts below `-inf`."),
    "return": ("return value", "Leaves the function with a value, or with 0 if there is none."),
    "std": ("use std name", "The folder of the standard library: mathematics and Lists."),
    "switch": (
        "switch < v { guard => result; ... }",
        "Takes the first arm where comparing its guard with `v` gives 1. "
        "`switch (f) v` calls `f(guard, v)`.",
    ),
    "sys": (
        "use sys name",
        "The folder of basic functions: types, Text, input, output and reflection.",
    ),
    "update": ("update name = value", "Changes a `mutable`."),
    "use": ("use folder name", "Brings `folder/name.rat` into scope for the whole file."),
    "usr": ("use usr name", "The folder for functions from third parties."),
    "when": ("when { guard => result; ... }", "Takes the first arm whose guard is 1."),
}


def code_block(code: str, language: str = "rat") -> str:
    """`code` as a Markdown block, in a fence that no backticks in it can close."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


def without_fences(markdown: str) -> str:
    """Markdown as plain text, for an editor that cannot render it."""
    return re.sub(r"(?m)^```+\w*$\n?", "", markdown).rstrip()


def keyword_page(keyword: str) -> str:
    """A keyword's form and meaning."""
    usage, meaning = KEYWORDS[keyword]
    return f"{code_block(usage)}\n\n{meaning}"


def function_page(function: Module, inferred: Summary | None = None) -> str:
    """A function's signature, type, description and examples.

    The type is that of its `@type`, or else the `inferred` one.
    """
    doc = function.doc
    heading = [signature_text(function, function.printed_name)]
    if typed := doc.declared or inferred:
        heading.append(f"# {typed}")
    examples = "\n".join(function.source[example] for example in doc.tests)
    parts = [code_block("\n".join(heading)), doc.description, examples and code_block(examples)]
    return "\n\n".join(part for part in parts if part)


def decimal_form(value: Value) -> str | None:
    """A fraction in decimal, rounded if it is long. None for an Int or any other value."""
    if not is_finite(value) or is_int(value):
        return None
    if 10**_PLACES % value.denominator == 0 and abs(value) < 10**_PLACES:
        return show_as_decimal(value, _PLACES).rstrip("0")
    if abs(value) * 10**_MOST_LEADING_ZEROS > 1 and abs(value) < 10**_PLACES:
        return show_as_decimal(value, _PLACES)
    return format(mpfr(value, _SCIENTIFIC_BITS), ".15e")


def shortened(text: str, length: int) -> str:
    """`text`, cut to `length` characters with an ellipsis."""
    return text if len(text) <= length else f"{text[: length - 1]}…"

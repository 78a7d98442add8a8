"""Tokens, and the tables of rat's keywords and operators."""

from ratlang.base.record import Record
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span

NAME_PATTERN = r"[A-Za-z][A-Za-z0-9_?]*"
_DECIMAL = r"[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?"
NUMBER_PATTERN = rf"{_DECIMAL}(?:/{_DECIMAL})?"

USE_FOLDERS = ("sys", "std", "usr", "my")
STATEMENT_KEYWORDS = frozenset(
    {"break", "each", "function", "let", "loop", "mutable", "return", "update", "use"}
)
EXPRESSION_KEYWORDS = frozenset({"case", "if", "inf", "list", "nan", "switch", "when"})
KEYWORDS = STATEMENT_KEYWORDS | EXPRESSION_KEYWORDS | {"as", "else", "in", "lazy", *USE_FOLDERS}

COMPARISONS = {
    "==": "op_eq",
    "<>": "op_ne",
    "<": "op_lt",
    "<=": "op_le",
    ">": "op_gt",
    ">=": "op_ge",
}
# The `auto` function that each operator calls. Prefix `+` calls none.
INFIX_FUNCTIONS = {
    "||": "op_or",
    "&&": "op_and",
    **COMPARISONS,
    "+": "op_add",
    "-": "op_sub",
    "*": "op_mul",
    "/": "op_div",
    "^": "op_pow",
}
PREFIX_FUNCTIONS = {"-": "op_neg", "!": "op_not"}

# Left-associative operators. Prefixes and `^` bind tighter than all of them.
PRECEDENCE = {"||": 1, "&&": 2, **dict.fromkeys(COMPARISONS, 3), "+": 4, "-": 4, "*": 5, "/": 5}


class Token(Span):
    """A word or a symbol of the source.

    `kind` is the keyword or the symbol itself, or one of: name, number, text, comment, error, end.
    """

    kind: str
    text: str


class Lexed(Record):
    """The lexer's result.

    `tokens` ends with an `end` token. An `error` token has been reported in `errors` already.
    """

    tokens: list[Token]
    comments: list[Token]
    errors: list[Diagnostic]

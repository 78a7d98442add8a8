"""Constructs of other languages that span several tokens, such as `1,000` and `x => x^2`.

Only statements with errors are searched, so correct code costs nothing. Each construct's tokens are
replaced by `error` tokens, next to which the parser reports nothing, and the text is parsed again.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator
from operator import attrgetter

from ratlang.base.record import Record
from ratlang.syntax.diagnostic import Diagnostic, replacement
from ratlang.syntax.expressions import FUNCTION_HINT
from ratlang.syntax.recovery.layout import Layout
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Lexed, Token
from ratlang.syntax.tree import Arm, Tree

# The invalid rest of a number, after the prefix that the lexer accepted.
_REST_OF_A_NUMBER = re.compile(
    r"""(?:
      (?P<underscores>(?:_[0-9]+(?:\.[0-9]+)?)++)
    | (?P<groups>(?:,[0-9]{2})*(?:[,'\ \u00a0\u2009\u202f][0-9]{3}(?![0-9]))++)
    | (?P<decimal_comma>,[0-9]++(?![.,][0-9]))
    | (?<=0)(?P<base>[xX][0-9A-Fa-f_]{1,64}|[oO][0-7_]{1,64}|[bB][01_]{1,64})
    | (?P<minus>[eE]\u2212[0-9]+)
    )(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?(?:/[0-9.]+)?""",
    re.VERBOSE,
)
_BASES = {"x": ("hexadecimal", 16), "o": ("octal", 8), "b": ("binary", 2)}
_NUMBER_FORMS = "Numbers are written in decimal digits, like `1000000`, `1e6`, `0.5` or `1/2`."
_LONGEST_QUOTED = 40

_FUNCTION_WORDS = frozenset({"function", "lambda", "fn", "fun", "func"})
_BEFORE_A_VALUE = frozenset({"(", "[", ",", "=", "=>", "lazy", "return"})
_BEFORE_A_STATEMENT = frozenset({"", ";", "{"})


class Idiom(Record):
    """One foreign construct: its message, and the spans that each become an `error` token."""

    error: Diagnostic
    masked: list[Span]


def find_idioms(text: str, tree: Tree) -> list[Idiom]:
    """The idioms in `text`, whose first parse gave `tree`."""
    numbers, candidates = [], []
    for index in _damaged_tokens(tree):
        token = tree.tokens[index]
        if token.kind == "number":
            numbers.append(token)
        elif token.kind == "=>" or token.text in _FUNCTION_WORDS:
            candidates.append(index)
    return [*_numbers(text, tree, numbers), *_anonymous_functions(text, tree, candidates)]


def _damaged_tokens(tree: Tree) -> list[int]:
    """The indexes of the tokens in statements that have errors."""
    indexes: set[int] = set()
    for span in tree.damaged:
        first = bisect_left(tree.tokens, span.start, key=attrgetter("start"))
        indexes.update(range(first, bisect_left(tree.tokens, span.end, key=attrgetter("start"))))
    return sorted(indexes)


def mask(text: str, lexed: Lexed, idioms: list[Idiom]) -> Lexed:
    """`lexed` with the idioms' tokens masked, and their errors in place of the lexer's."""
    ends = {span.start: span.end for idiom in idioms for span in idiom.masked}
    covered = {at for start, end in ends.items() for at in range(start, end)}
    tokens = []
    for token in lexed.tokens:
        if end := ends.get(token.start):
            tokens.append(Token(token.start, end, "error", text[token.start : end]))
        elif token.start not in covered:
            tokens.append(token)
    errors = [error for error in lexed.errors if error.span.start not in covered]
    return Lexed(tokens, lexed.comments, errors + [idiom.error for idiom in idioms])


def _numbers(text: str, tree: Tree, numbers: list[Token]) -> Iterator[Idiom]:
    """The numbers in a foreign form that start with one of the tokens `numbers`."""
    # An error that has a fix needs no other explanation: `1 => 2,3 => 4` has a comma between arms.
    unexplained = {error.span.start for error in tree.errors if not error.fixes}
    token_ends: set[int] = set()
    done = 0
    for number in numbers:
        rest = number.start >= done and _REST_OF_A_NUMBER.match(text, number.end, tree.end)
        if not rest or (rest["base"] and number.text != "0"):
            continue
        if rest[0][0] in ", " and not unexplained & {number.end, number.end + 1}:
            continue  # `list[1,000]` is two elements
        token_ends = token_ends or {token.end for token in tree.tokens}
        if rest.end() in token_ends:
            done = rest.end()
            span = Span(number.start, done)
            yield Idiom(_number_error(text, span, rest), [span])


def _number_error(text: str, span: Span, rest: re.Match[str]) -> Diagnostic:
    written = text[span.start : span.end]
    if rest["base"]:
        name, base = _BASES[written[1].lower()]
        message = f"rat has no {name} numbers"
        value = int(rest["base"][1:].replace("_", "") or "0", base)
        correct = f"{value}{text[rest.end('base') : span.end]}"
    elif rest["minus"]:
        message, correct = "An exponent's sign must be a plain `-`", written.replace("\u2212", "-")
    elif rest["decimal_comma"]:
        message, correct = "A number cannot have a `,` in it", written.replace(",", ".")
    else:
        separator = "a space" if rest[0][0].isspace() else f"a `{rest[0][0]}`"
        message, correct = (
            f"A number cannot have {separator} in it",
            re.sub(r"[_,'\s]", "", written),
        )
    # In some countries `1,000` means 1.000. Next to a `/`, the number would become part of a ratio.
    is_certain = bool(rest["underscores"] or rest["minus"])
    is_certain &= "/" not in text[max(0, span.start - 1) : span.end + 1]
    fix = replacement(span, correct, "Write it in plain digits", certain=is_certain)
    hint = (
        f"Write `{correct}`. {_NUMBER_FORMS}" if len(correct) <= _LONGEST_QUOTED else _NUMBER_FORMS
    )
    return Diagnostic("syntax", span, message, hint, fixes=(fix,))


def _anonymous_functions(text: str, tree: Tree, candidates: list[int]) -> Iterator[Idiom]:
    """The anonymous functions whose arrow or first word is among the `candidates`."""
    tokens = tree.tokens
    guard_ends = {arm.guard.end for arm in tree.find_all(Arm)} if candidates else set()
    closers = Layout(text, tokens).closers if candidates else {}
    done = 0
    for index in candidates:
        if tokens[index].kind != "=>":
            head = _head_after_word(tokens, index)
        else:
            is_arm = not index or tokens[index - 1].end in guard_ends
            head = None if is_arm else _head_before_arrow(tokens, index)
        if not head or head.start < done:
            continue
        before = tokens[head.start - 1].kind if head.start else ""
        if before not in _BEFORE_A_VALUE | _BEFORE_A_STATEMENT:
            continue
        done = _end_of_expression(tokens, closers, head.stop)
        parameters = {tokens[at].text for at in head if tokens[at].kind == "name"}
        uses = [token for token in tokens[head.stop : done] if token.text in parameters]
        # As a statement it may be a `function` statement, or an arm that has lost its `when`.
        if before in _BEFORE_A_VALUE or (uses and tokens[head.stop - 1].kind != ")"):
            span = Span(tokens[head.start].start, tokens[head.stop - 1].end)
            error = Diagnostic("syntax", span, "rat has no anonymous functions", FUNCTION_HINT)
            yield Idiom(error, [span, *uses])


def _head_before_arrow(tokens: list[Token], arrow: int) -> range | None:
    r"""The tokens of `x =>`, `(a, b) =>` or `\x ->`."""
    start = arrow - 1
    if tokens[start].kind == ")":
        start -= 1
        while start > 0 and tokens[start].kind in ("name", ","):
            start -= 1
        if start < 0 or tokens[start].kind != "(":
            return None
    elif tokens[start].kind != "name":
        return None
    has_backslash = start > 0 and tokens[start - 1].text == "\\"
    return range(start - has_backslash, arrow + 1)


def _head_after_word(tokens: list[Token], word: int) -> range | None:
    """The tokens of `lambda a, b:`, `fn(x) =>`, or `function (x)` before a block."""
    has_parentheses = tokens[word + 1].kind == "("
    end = word + 1 + has_parentheses
    while tokens[end].kind in ("name", ",") and tokens[end].text not in _FUNCTION_WORDS:
        end += 1
    if not has_parentheses:
        return range(word, end + 1) if tokens[end].text == ":" else None
    if tokens[end].kind != ")":
        return None
    if tokens[end + 1].kind == "=>" and word and tokens[word - 1].kind in _BEFORE_A_VALUE:
        return range(word, end + 2)
    return range(word, end + 1) if tokens[end + 1].kind == "{" else None


def _end_of_expression(tokens: list[Token], closers: dict[int, int], index: int) -> int:
    """The first separator or closer from `index` on that is not in a pair of brackets."""
    while tokens[index].kind not in (",", ";", ")", "]", "}", "end"):
        index = closers.get(index, index) + 1
    return index

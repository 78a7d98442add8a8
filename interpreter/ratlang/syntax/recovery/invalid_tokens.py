"""Recovery from invalid tokens, such as `!=` or a curly quote.

Each is reported once, and replaced by the token that was meant, or else by an `error` token.
"""

import re
from unicodedata import category
from unicodedata import name as unicode_name

from ratlang.syntax.diagnostic import Diagnostic, Fix, insertion, replacement
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN, NUMBER_PATTERN, Lexed, Token

_INVALID_TOKEN = re.compile(
    rf"""
      (?P<foreign_operator>[=!]==|[!:]=|=<|->|\*\*|[&|%\u2212\u00d7\u00f7\u2260\u2264\u2265])
    | (?P<foreign_comment>//[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))
    | (?P<apostrophe>'[^'\r\n]*+(?<=[\w\\])'\w[^'\r\n]*+'(?=[ \t]*+(?:[)\]}},;\r\n]|\Z)))
    | (?P<text>'[^'\r\n]*')
    | (?P<foreign_quotes>"[^"\r\n]*"|[\u2018\u2019][^\u2018\u2019'\r\n]*[\u2018\u2019']
        |[\u201c\u201d\u201e][^\u201c\u201d"\r\n]*[\u201c\u201d"])
    | (?P<open_text>['"\u2018\u201c\u201e][^\r\n]*)
    | (?P<bare_point>\.{NUMBER_PATTERN})
    | (?P<foreign_name>\w[\w?]*)
    | (?P<foreign_space>(?:[^\S \t\r\n]|[\u200b\ufeff])+)
    | (?P<stray>(?P<first>.)(?P=first)*)
    """,
    re.VERBOSE,
)
_OPERATOR_SPELLINGS = {
    "!=": "<>",
    "!==": "<>",
    "===": "==",
    "=<": "<=",
    ":=": "=",
    "->": "=>",
    "**": "^",
    "&": "&&",
    "|": "||",
    "\u2212": "-",
    "\u00d7": "*",
    "\u00f7": "/",
    "\u2260": "<>",
    "\u2264": "<=",
    "\u2265": ">=",
}
_AMBIGUOUS_OPERATORS = ("&", "|", "->")  # in other languages these have several meanings
_OPERAND_ENDS = ("name", "number", "text", "inf", "nan", ")", "]", "}")
_LONGEST_QUOTED = 40
_COMMENT_HINT = "A comment starts with `#` and runs to the end of the line."
_MODULO_HINT = "Call `modulo(a, b)`, with `use sys modulo`."
_PERCENTAGE_HINT = "For a percentage, divide by 100: write 15% as `(15 / 100)`."
_SYMBOL_HINTS = {
    "\u221a": "Call `sqrt`, with `use std sqrt`.",
    "\u00b0": "Angles are in radians: multiply degrees by pi / 180.",
}
_AFTER_A_PERCENTAGE = re.compile(r"\s*(?:[*/+),;\]}]|of\b|\Z)")  # no operand follows

# After `//` or `//=`: the start of a divisor, as opposed to the words of a comment.
_DIVISOR = re.compile(
    rf"""(?:=(?!=))?[ \t]*+(?:
      [-+]?(?:\(|(?P<operand>(?>{NUMBER_PATTERN}|{NAME_PATTERN}))
        (?P<after>\(|[ \t]*+(?:[-+*/^<>=&|;,)\]{{}}\#]|\Z)))
    )""",
    re.VERBOSE,
)
_RATIO_OPERAND = re.compile(r"[-+\u2212 \t]*+[0-9][0-9.eE]*+/[0-9]")


def read_invalid_token(source: str, start: int, end: int, lexed: Lexed) -> int:
    """Report the invalid token at `start` in `lexed`, and return the offset after it."""
    found = _INVALID_TOKEN.match(source, start, end)
    assert found
    token = Token(start, found.end(), found.lastgroup or "", found[0])
    if token.kind == "text":  # valid: the lexer stopped only because a word follows directly
        lexed.tokens.append(token)
    elif token.text.startswith("//") and token.kind == "foreign_comment":
        _recover_double_slash(token, lexed, source)
    else:
        _recover(token, lexed, source)
    return token.end


def _recover(token: Token, lexed: Lexed, source: str) -> None:
    """Report an invalid token, and add its replacement to `lexed`."""

    def report(kind: str | None, message: str, hint: str, *fixes: Fix) -> None:
        lexed.errors.append(Diagnostic("syntax", token, message, hint, fixes=fixes))
        if kind:
            token.kind = kind
            lexed.tokens.append(token)

    word = token.text
    match token.kind:
        case "foreign_operator" if word == "%":
            is_percentage = _AFTER_A_PERCENTAGE.match(source, token.end)
            hint = _PERCENTAGE_HINT if is_percentage else _MODULO_HINT
            report("error", "rat has no `%` operator", hint)
        case "foreign_operator":
            correct = _OPERATOR_SPELLINGS[word]
            fix = _operator_fix(token, correct, lexed.tokens, source)
            report(correct, f"rat has no `{word}` operator", f"Write `{correct}`.", fix)
        case "foreign_comment":
            report(None, "`/*` does not start a comment", _COMMENT_HINT)
        case "foreign_quotes":
            token.text = f"'{word[1:-1]}'"
            plain = "'" not in word[1:-1] and "\\" not in word
            after = source[token.end : token.end + 1]
            is_closed = not (after.isalnum() or after == word[-1])  # else an apostrophe, or `"""`
            fix = replacement(token, token.text, "Use single quotes", certain=is_closed)
            fixes = [fix] if plain else []
            quotes = "double" if word[0] == '"' else "curly"
            hint = "Write it between straight single quotes, as in `'text'`. There are no escapes."
            report("text", f"Text cannot be in {quotes} quotes", hint, *fixes)
        case "apostrophe":
            hint = "There are no escapes. Append its code, as in `catenate('it' + 39, 's')`."
            report("text", "Text cannot hold a `'`", hint)
        case "open_text":
            report("error", "This text is not closed", "End it with `'` on the same line.")
        case "bare_point" | "stray" if _is_range(token, lexed.tokens, source):
            report("error", "rat has no `..`", "Call `range(first, last)`, with `use std range`.")
        case "stray" if word == "?":
            report("error", "rat has no `?` operator", "Write `if condition { a } else { b }`.")
        case "stray" if word == ":" and _has_open_question(lexed.tokens):
            token.kind = "error"  # the message for its `?` covers it
            lexed.tokens.append(token)
        case "bare_point":
            is_adjacent = bool(lexed.tokens) and lexed.tokens[-1].end == token.start
            if is_adjacent and lexed.tokens[-1].kind in ("name", "number"):
                report("error", "Unexpected `.`", "A number has at most one decimal point.")
            else:
                fix = _leading_zero_fix(token, lexed.tokens)
                report("error", "A number must start with a digit", f"Write `0{word}`.", fix)
        case "foreign_name":
            hint = "A name starts with an ASCII letter, then has letters, digits, `_` or `?`."
            report("name", f"`{word[:_LONGEST_QUOTED]}` is not a valid name", hint)
        case "foreign_space":
            fix = replacement(token, " ", "Replace with a space")
            report(None, f"Unexpected {_character_name(word[0])}", "Use an ordinary space.", fix)
        case _:
            shown = f"`{word[0]}`" if "!" <= word[0] <= "~" else _character_name(word[0])
            is_money = category(word[0]) == "Sc" and source[token.end : token.end + 1].isdigit()
            hint = "Leave out the currency sign." if is_money else _SYMBOL_HINTS.get(word[0], "")
            hint = hint or "It can only stand in text or in a comment."
            report("error", f"Unexpected {shown}", hint)


def _operator_fix(token: Token, correct: str, tokens: list[Token], source: str) -> Fix:
    """The fix that writes rat's operator. It is certain only if the operands stay the same."""
    left = tokens[-1] if tokens else token
    is_after_ratio = left.kind == "number" and "/" in left.text
    is_before_ratio = bool(_RATIO_OPERAND.match(source, token.end))
    # A ratio is one token, so `8/2^2` and `x / 2/3` group differently in other languages.
    regroups = (correct == "^" and is_after_ratio) or (correct in ("^", "/") and is_before_ratio)
    makes_ratio = correct == "/" and left.kind == "number" and left.end == token.start
    makes_ratio &= source[token.end : token.end + 1] in tuple("0123456789.")
    certain = token.text not in _AMBIGUOUS_OPERATORS and not regroups
    text = " / " if makes_ratio else correct
    return replacement(token, text, f"Replace with `{correct}`", certain=certain)


def _leading_zero_fix(token: Token, tokens: list[Token]) -> Fix:
    """The fix for `.5`, with spaces where the `0` would join a keyword or make a ratio."""
    title = "Add the `0`"
    match tokens[-2:]:
        case [Token(kind="number") as number, Token(kind="/")] if number.end + 1 == token.start:
            return replacement(Span(number.end, token.end), f" / 0{token.text}", title)
        case [*_, last] if last.kind in KEYWORDS and last.end == token.start:
            return insertion(token.start, " 0", title)
    return insertion(token.start, "0", title)


def _recover_double_slash(token: Token, lexed: Lexed, source: str) -> None:
    """Report `//`, which is floor division if it stands between operands, and else a comment."""
    tokens, rest = lexed.tokens, token.text[2:]
    divisor = _DIVISOR.match(rest)
    is_after_operand = _follows_operand(token, tokens, source)
    if not (divisor and is_after_operand):
        may_divide = is_after_operand or (divisor and tokens and tokens[-1].kind in _OPERAND_ENDS)
        fix = replacement(token, f"#{rest}", "Replace with `#`", certain=not may_divide)
        message = "`//` does not start a comment"
        lexed.errors.append(Diagnostic("syntax", token, message, _COMMENT_HINT, fixes=(fix,)))
        return
    hint = (
        f"To divide and round down, write `{_floor_call(tokens, divisor)}`, with `use std floor`."
    )
    if re.fullmatch(NAME_PATTERN, rest.strip()):  # one word, which may be a comment after all
        hint = f"{hint} A comment starts with `#`."
    else:
        token.text = "//=" if rest.startswith("=") else "//"
        token.end = token.start + len(token.text)
    token.kind = "error"
    tokens.append(token)
    lexed.errors.append(Diagnostic("syntax", token, "rat has no `//` operator", hint))


def _floor_call(tokens: list[Token], divisor: re.Match[str]) -> str:
    """A call of `floor`, with the operands as written if each is a single token."""
    before = tokens[-2].kind if len(tokens) > 1 else ""
    is_plain = (
        tokens[-1].kind in ("name", "number")
        and before not in ("*", "/", "^", "-", "error")
        and divisor["operand"]
        and divisor[0].lstrip().startswith(divisor["operand"])
        and divisor["after"].strip() not in ("(", "^", "*")
    )
    call = f"floor({tokens[-1].text} / {divisor['operand']})"
    return call if is_plain and len(call) <= _LONGEST_QUOTED else "floor(a / b)"


def _is_range(token: Token, tokens: list[Token], source: str) -> bool:
    """Whether this is `..` after an operand. In `1..3`, the first point went to the number."""
    if token.text[0] != "." or not _follows_operand(token, tokens, source):
        return False
    return token.text.startswith("..") or source[token.start - 1] == "."


def _has_open_question(tokens: list[Token]) -> bool:
    """Whether the statement so far has a `?` that waits for its `:`."""
    marks = (token.text for token in reversed(tokens) if token.text in ("?", ":", ";"))
    return next(marks, "") == "?"


def _follows_operand(token: Token, tokens: list[Token], source: str) -> bool:
    """Whether an operand ends just before `token`, on the same line."""
    if not tokens or tokens[-1].kind not in _OPERAND_ENDS:
        return False
    gap = source[tokens[-1].end : token.start]
    return "\n" not in gap and "\r" not in gap


def _character_name(character: str) -> str:
    return f"{unicode_name(character, 'character').lower()} (U+{ord(character):04X})"

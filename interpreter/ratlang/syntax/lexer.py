"""Text to tokens. A slip, such as `!=`, is reported and then read as what it stands for."""

import re
from itertools import islice
from unicodedata import name as unicode_name

from ratlang.limits import MAX_DIGITS
from ratlang.record import Record
from ratlang.syntax.diagnostic import Diagnostic, Fix, insertion, replacement
from ratlang.syntax.tokens import INFIX_FUNCTIONS, KEYWORDS, NAME_PATTERN, NUMBER_PATTERN, Token

# A file of one-character tokens would run out of memory well before it reached the size limit.
MAX_TOKENS = 1_500_000

_TOKEN = re.compile(
    rf"""[ \t\r\n]*+(?:
      (?P<punctuation>[(){{}}\[\],;+^])
    | (?P<name>(?>{NAME_PATTERN})(?!\w))
    | (?P<foreign_operator>[=!]==|[!:]=|=<|->|\*\*|&(?!&)|\|(?!\|)
        |[%\u2212\u00d7\u00f7\u2260\u2264\u2265])
    | (?P<foreign_comment>//[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))
    | (?P<symbol>[-*/!]|=[=>]?|<[>=]?|>=?|&&|\|\||\.\.\.)
    | (?P<number>{NUMBER_PATTERN})
    | (?P<apostrophe>'[^'\r\n]*+(?<=[\w\\])'\w[^'\r\n]*+'(?=[ \t]*+(?:[)\]}},;\r\n]|\Z)))
    | (?P<text>'[^'\r\n]*')
    | (?P<comment>\#[^\r\n]*)
    | (?P<end>\Z)
    | (?P<foreign_quotes>"[^"\r\n]*"|[\u2018\u2019][^\u2018\u2019'\r\n]*[\u2018\u2019']
        |[\u201c\u201d\u201e][^\u201c\u201d"\r\n]*[\u201c\u201d"])
    | (?P<open_text>['"\u2018\u201c\u201e][^\r\n]*)
    | (?P<bare_point>\.{NUMBER_PATTERN})
    | (?P<foreign_name>\w[\w?]*)
    | (?P<foreign_space>(?:[^\S \t\r\n]|[\u200b\ufeff])+)
    | (?P<stray>(?P<first>.)(?P=first)*)
    )""",
    re.VERBOSE,
)
_OWN_KINDS = frozenset({*KEYWORDS, *INFIX_FUNCTIONS, *"(){}[],;!=", "=>", "..."})
_EXPONENT = re.compile(r"[eE][+-]?0*([0-9]+)")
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
_GUESSES = ("&", "|", "->")  # elsewhere these can mean something that rat does not have


class Lexed(Record):
    """`tokens` ends with an `end` token. An `error` token has been reported already."""

    tokens: list[Token]
    comments: list[Token]
    errors: list[Diagnostic]


def lex(text: str, start: int = 0, end: int | None = None) -> Lexed:
    """The tokens of `text`, or of a part of it, with offsets into the whole."""
    lexed = Lexed([], [], [])
    add = lexed.tokens.append
    if start == 0 and text.startswith("\ufeff"):
        start = 1
    for found in _TOKEN.finditer(text, start, len(text) if end is None else end):
        kind: str = found.lastgroup  # type: ignore[assignment]
        word = found[kind]
        stop = found.end()
        if word in _OWN_KINDS:
            add(Token(stop - len(word), stop, word, word))
            continue
        token = Token(stop - len(word), stop, kind, word)
        if kind == "comment":
            lexed.comments.append(token)
            continue
        if kind == "end":
            add(token)
            break
        if kind == "number":
            if len(word) > 8 and is_oversized(word):
                lexed.errors.append(_oversized(token))
        elif kind != "name" and kind != "text":
            _mend(token, lexed, text)
            continue
        add(token)
    return lexed


def has_too_many_tokens(text: str, start: int, end: int) -> bool:
    """Counts them without making them, which would take several times as long."""
    if end - start <= MAX_TOKENS:
        return False
    return any(islice(_TOKEN.finditer(text, start, end), MAX_TOKENS + 1, None))


def is_oversized(number: str) -> bool:
    """Whether a number token's value would have more digits than rat allows."""
    exponents = _EXPONENT.findall(number)
    return any(len(digits) > 12 or int(digits) >= MAX_DIGITS for digits in exponents)


def _oversized(token: Token) -> Diagnostic:
    token.kind = "error"
    hint = f"A numerator or a denominator can have up to {MAX_DIGITS:,} digits."
    return Diagnostic("syntax", token, "This number is too large", hint)


def _mend(token: Token, lexed: Lexed, source: str) -> None:
    """Report a token that is not rat, and add what stands in for it."""

    def report(kind: str | None, message: str, hint: str, *fixes: Fix) -> None:
        lexed.errors.append(Diagnostic("syntax", token, message, hint, fixes=fixes))
        if kind:
            token.kind = kind
            lexed.tokens.append(token)

    word = token.text
    match token.kind:
        case "foreign_operator" if word == "%":
            report(
                "error", "rat has no `%` operator", "Call `modulo(a, b)`, with `use sys modulo`."
            )
        case "foreign_operator":
            ours = _OPERATOR_SPELLINGS[word]
            fix = replacement(token, ours, f"Replace with `{ours}`", certain=word not in _GUESSES)
            report(ours, f"rat has no `{word}` operator", f"Write `{ours}`.", fix)
        case "foreign_comment":
            message = f"`{word[:2]}` does not start a comment"
            hint = "A comment starts with `#` and runs to the end of the line."
            if word.startswith("/*"):
                report(None, message, hint)
            elif _follows_operand(token, lexed.tokens, source):
                report("error", message, f"{hint} To divide, write `/`.")
            else:
                report(None, message, hint, replacement(token, f"#{word[2:]}", "Replace with `#`"))
        case "foreign_quotes":
            token.text = f"'{word[1:-1]}'"
            plain = "'" not in word[1:-1] and "\\" not in word
            fixes = [replacement(token, token.text, "Use single quotes")] if plain else []
            quotes = "double" if word[0] == '"' else "curly"
            hint = "Write it between straight single quotes, as in `'text'`. There are no escapes."
            report("text", f"Text cannot be in {quotes} quotes", hint, *fixes)
        case "apostrophe":
            hint = "There are no escapes. Append its code, as in `catenate('it' + 39, 's')`."
            report("text", "Text cannot hold a `'`", hint)
        case "open_text":
            report("error", "This text is not closed", "End it with `'` on the same line.")
        case "bare_point":
            glued = bool(lexed.tokens) and lexed.tokens[-1].end == token.start
            if glued and lexed.tokens[-1].kind in ("name", "number"):
                report("error", "Unexpected `.`", "A number has at most one decimal point.")
            else:
                fix = insertion(token.start, "0", "Add the `0`")
                report("error", "A number must start with a digit", f"Write `0{word}`.", fix)
        case "foreign_name":
            hint = "A name starts with an ASCII letter, then has letters, digits, `_` or `?`."
            report("name", f"`{word[:40]}` is not a valid name", hint)
        case "foreign_space":
            fix = replacement(token, " ", "Replace with a space")
            report(None, f"Unexpected {_character_name(word[0])}", "Use an ordinary space.", fix)
        case _:
            shown = f"`{word[0]}`" if "!" <= word[0] <= "~" else _character_name(word[0])
            report("error", f"Unexpected {shown}", "It can only stand in text or in a comment.")


def _follows_operand(token: Token, tokens: list[Token], source: str) -> bool:
    """Whether `//` could be meant as a division."""
    if not tokens or tokens[-1].kind not in ("name", "number", ")"):
        return False
    gap = source[tokens[-1].end : token.start]
    return "\n" not in gap and "\r" not in gap


def _character_name(character: str) -> str:
    return f"{unicode_name(character, 'character').lower()} (U+{ord(character):04X})"

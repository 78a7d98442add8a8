"""Text to tokens. What is not rat, such as `!=`, is left to `slips`."""

import re
from itertools import islice

from ratlang.base.limits import MAX_DIGITS
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.tokens import (
    INFIX_FUNCTIONS,
    KEYWORDS,
    NAME_PATTERN,
    NUMBER_PATTERN,
    Lexed,
    Token,
)

# A file of one-character tokens would run out of memory well before it reached the size limit.
MAX_TOKENS = 1_500_000

_WORD = rf"""
      [(){{}}\[\],;+^]
    | (?>{NAME_PATTERN})(?!\w)
    | {NUMBER_PATTERN}
    | =>|==(?!=)|=(?![=<])|-(?!>)|\*(?!\*)|/(?![/*])|!(?!=)|<[>=]?|>=?|&&|\|\||\.\.\.
    | '[^'\r\n]*+'(?!\w)
    | \#[^\r\n]*
"""
# Blanks, and then a token or else a slip. A slip ends the search, so it matches all the rest.
_TOKEN = re.compile(rf"([ \t\r\n]*+) (?: ({_WORD}) | (.?)(?s:.*) )", re.VERBOSE)
_OWN_KINDS = frozenset({*KEYWORDS, *INFIX_FUNCTIONS, *"(){}[],;=!", "=>", "..."})
_KIND_BY_INITIAL = {"'": "text", "#": "comment", **dict.fromkeys("0123456789", "number")}
_EXPONENT = r"[eE][+-]?0*([0-9]+)"
_SAFE_LENGTH = 8  # no number of up to this many characters is oversized
_LONGEST_EXPONENT = 12  # digits; a longer one is too large, and not worth converting


def lex(text: str, start: int = 0, end: int | None = None) -> Lexed:
    """The tokens of `text`, or of a part of it, with offsets into the whole."""
    end = len(text) if end is None else end
    lexed = Lexed([], [], [])
    if start == 0 and text.startswith("\ufeff", 0, end):
        start = 1
    while (slip := _read_tokens(text, start, end, lexed)) is not None:
        from ratlang.syntax.recovery.slips import (
            read_slip,  # whose pattern takes a while to compile
        )

        start = read_slip(text, slip, end, lexed)
    return lexed


def _read_tokens(text: str, start: int, end: int, lexed: Lexed) -> int | None:
    """Add tokens up to the end, or up to a slip, whose offset it gives."""
    tokens, stop = lexed.tokens, start
    for blanks, word, slip in _TOKEN.findall(text, start, end):
        start = stop + len(blanks)
        stop = start + len(word)
        if word in _OWN_KINDS:
            tokens.append(Token(start, stop, word, word))
        elif slip:
            return start
        elif not word:
            break
        elif (kind := _KIND_BY_INITIAL.get(word[0], "name")) == "comment":
            lexed.comments.append(Token(start, stop, kind, word))
        else:
            tokens.append(Token(start, stop, kind, word))
            if kind == "number" and len(word) > _SAFE_LENGTH and is_oversized(word):
                lexed.errors.append(_oversized(tokens[-1]))
    tokens.append(Token(end, end, "end", ""))
    return None


def has_too_many_tokens(text: str, start: int, end: int) -> bool:
    """Whether the text is over the token limit. Counting is several times quicker than lexing."""
    if end - start <= MAX_TOKENS:
        return False
    words = re.compile(rf"{_WORD} | [^ \t\r\n]", re.VERBOSE).finditer(text, start, end)
    return any(islice(words, MAX_TOKENS, None))


def is_oversized(number: str) -> bool:
    """Whether a number token's value would have more digits than rat allows."""
    exponents = re.findall(_EXPONENT, number)
    return any(len(digits) > _LONGEST_EXPONENT or int(digits) >= MAX_DIGITS for digits in exponents)


def _oversized(token: Token) -> Diagnostic:
    """Turn an oversized number into an `error` token, and give its error."""
    token.kind = "error"
    hint = f"A numerator or a denominator can have up to {MAX_DIGITS:,} digits."
    return Diagnostic("syntax", token, "This number is too large", hint)

"""The lexer. Invalid tokens, such as `!=`, are handled by `recovery.invalid_tokens`."""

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
# Whitespace, then a token or an invalid character. The latter matches all the remaining text,
# which ends `findall`.
_TOKEN = re.compile(rf"([ \t\r\n]*+) (?: ({_WORD}) | (.?)(?s:.*) )", re.VERBOSE)
# The tokens whose kind is their own text.
_KEYWORDS_AND_SYMBOLS = frozenset({*KEYWORDS, *INFIX_FUNCTIONS, *"(){}[],;=!", "=>", "..."})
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
    while (invalid := _read_tokens(text, start, end, lexed)) is not None:
        # Imported late, since its pattern is slow to compile.
        from ratlang.syntax.recovery.invalid_tokens import read_invalid_token

        start = read_invalid_token(text, invalid, end, lexed)
    return lexed


def _read_tokens(text: str, start: int, end: int, lexed: Lexed) -> int | None:
    """Add tokens to `lexed`. Stop at the first invalid one, if any, and return its offset."""
    tokens, stop = lexed.tokens, start
    for spaces, word, invalid in _TOKEN.findall(text, start, end):
        start = stop + len(spaces)
        stop = start + len(word)
        if word in _KEYWORDS_AND_SYMBOLS:
            tokens.append(Token(start, stop, word, word))
        elif invalid:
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
    """Turn an oversized number into an `error` token, and return its error."""
    token.kind = "error"
    hint = f"A numerator or a denominator can have up to {MAX_DIGITS:,} digits."
    return Diagnostic("syntax", token, "This number is too large", hint)

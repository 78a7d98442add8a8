"""Characters that make no token of rat's. Each is reported, and read as what it stands for."""

import re
from unicodedata import name as unicode_name

from ratlang.syntax.diagnostic import Diagnostic, Fix, insertion, replacement
from ratlang.syntax.tokens import NUMBER_PATTERN, Lexed, Token

_SLIP = re.compile(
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
_GUESSES = ("&", "|", "->")  # elsewhere these can mean something that rat does not have


def read_slip(source: str, start: int, end: int, lexed: Lexed) -> int:
    """Add what is at `start` to `lexed`, and give the offset after it."""
    found = _SLIP.match(source, start, end)
    assert found
    token = Token(start, found.end(), found.lastgroup or "", found[0])
    if token.kind == "text":  # only a word straight after it made it suspect
        lexed.tokens.append(token)
    else:
        _mend(token, lexed, source)
    return token.end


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
        case "bare_point" | "stray" if _is_range(token, lexed.tokens, source):
            report("error", "rat has no `..`", "Call `range(first, last)`, with `use std range`.")
        case "stray" if word == "?":
            report("error", "rat has no `?` operator", "Write `if condition { a } else { b }`.")
        case "stray" if word == ":" and _has_open_question(lexed.tokens):
            token.kind = "error"  # the message for its `?` covers it
            lexed.tokens.append(token)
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
    """Whether `token` could be meant as an operator."""
    if not tokens or tokens[-1].kind not in ("name", "number", ")"):
        return False
    gap = source[tokens[-1].end : token.start]
    return "\n" not in gap and "\r" not in gap


def _character_name(character: str) -> str:
    return f"{unicode_name(character, 'character').lower()} (U+{ord(character):04X})"

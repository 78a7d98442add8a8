"""Colours for the entry that is being typed, from rat's own lexer."""

from collections.abc import Callable

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import Lexer

from ratlang.syntax.lexer import lex
from ratlang.syntax.tokens import KEYWORDS, Token

# The terminal's own palette, which suits its background.
_STYLES = {
    **dict.fromkeys(KEYWORDS, "ansimagenta"),
    **dict.fromkeys(("number", "inf", "nan"), "ansicyan"),
    "text": "ansigreen",
    "comment": "ansibrightblack",
    "error": "ansired",
}


class Highlighter(Lexer):
    """Gives prompt_toolkit the style of each token."""

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        return lambda number: _highlight(document.lines[number])  # no token spans lines


def _highlight(line: str) -> StyleAndTextTuples:
    if line.lstrip().startswith(":"):
        return [("bold", line)]
    lexed = lex(line)
    fragments: StyleAndTextTuples = []
    done = 0
    for token in sorted(lexed.tokens + lexed.comments, key=lambda token: token.start):
        fragments += [
            ("", line[done : token.start]),
            (_style(token), line[token.start : token.end]),
        ]
        done = token.end
    return fragments


def _style(token: Token) -> str:
    is_unfinished_text = token.text.startswith("'")
    return _STYLES.get("text" if is_unfinished_text else token.kind, "")

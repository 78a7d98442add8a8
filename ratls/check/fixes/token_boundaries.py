"""Keeps an edit from joining tokens: `8÷2^2` must become `8 / 2^2`, since `8/2` is one number.

An end of an edit that lay between tokens before the edit must not lie inside a token after it.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from ratlang.project.module import Module
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import Token


def keep_tokens_apart(module: Module, edits: Iterable[Edit]) -> list[Edit]:
    """`edits`, with a space added wherever one would otherwise join two tokens."""
    ordered = sorted(edits, key=lambda edit: (edit.start, edit.end))
    spaced = [Edit(edit.start, edit.end, edit.text) for edit in ordered]
    before = _LineTokens(module.source)
    # Separating two tokens can let the second join a third, as in `1÷2÷3`.
    while joins := list(_joins(before, spaced)):
        for edit, joins_left, joins_right in joins:
            edit.text = " " * joins_left + edit.text + " " * joins_right if edit.text else " "
    return spaced


def _joins(before: "_LineTokens", edits: list[Edit]) -> Iterator[tuple[Edit, bool, bool]]:
    """Each edit that joins tokens, and whether it does so on its left and on its right."""
    after = _LineTokens(Source(apply_edits(before.source.text, edits)))
    growth = 0
    for edit in edits:
        start = edit.start + growth
        left = not edit.text.startswith(" ") and after.is_inside(start)
        right = not edit.text.endswith(" ") and after.is_inside(start + len(edit.text))
        left = left and not before.is_inside(edit.start)
        right = right and not before.is_inside(edit.end) and not _completes(before, edit)
        if left or right:
            yield edit, left, right
        growth += len(edit.text) - (edit.end - edit.start)


def _completes(before: "_LineTokens", edit: Edit) -> bool:
    """Whether this inserts the missing start of a malformed token, such as the `0` of `.5`."""
    token = before.token_at(edit.end) if edit.start == edit.end else None
    return token is not None and token.kind == "error"


class _LineTokens:
    """The tokens of a text, lexed a line at a time as they are asked for."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._lines: dict[int, list[Token]] = {}

    def is_inside(self, offset: int) -> bool:
        """Whether `offset` is between two characters of one token."""
        token = self.token_at(offset)
        return token is not None and token.start < offset

    def token_at(self, offset: int) -> Token | None:
        """The token that holds the character at `offset`."""
        line = self.source.line_of(offset)
        if line not in self._lines:
            self._lines[line] = self._lex(self.source.line_span(line))
        tokens = self._lines[line]
        index = bisect_left(tokens, offset + 1, key=lambda token: token.end)
        return tokens[index] if index < len(tokens) and tokens[index].start <= offset else None

    def _lex(self, line: Span) -> list[Token]:
        """The tokens of a line. Those of an `@example` are the tokens of its code."""
        examples = Module(Source(self.source[line])).doc.tests if self._is_comment(line) else ()
        start = line.start + (examples[0].start if examples else 0)
        lexed = lex(self.source.text, start, line.end)
        # The lexer reports some invalid tokens and then drops them, such as a `/*` comment.
        dropped = [error.span for error in lexed.errors if isinstance(error.span, Token)]
        return sorted({*lexed.tokens, *dropped}, key=lambda token: (token.end, token.start))

    def _is_comment(self, line: Span) -> bool:
        return self.source[line].lstrip().startswith("#")

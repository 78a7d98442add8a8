"""Bracket matching and indentation, which error recovery uses to guess the intended structure."""

from functools import cached_property

from ratlang.syntax.source import LINE_BREAK
from ratlang.syntax.tokens import Token

_TAB_WIDTH = 4
_OPENER_OF = {")": "(", "]": "[", "}": "{"}


class Layout:
    """Matching brackets and indentation, computed lazily. Tokens are identified by index."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self._text = text
        self._tokens = tokens

    @cached_property
    def unmatched_closing_braces(self) -> list[int]:
        """For each token, the number of `}` from there on that have no `{` from there on."""
        counts = []
        unmatched = 0
        for token in reversed(self._tokens):
            if token.kind == "}":
                unmatched += 1
            elif token.kind == "{" and unmatched:
                unmatched -= 1
            counts.append(unmatched)
        return counts[::-1]

    @cached_property
    def closers(self) -> dict[int, int]:
        """Maps opening brackets to their closing ones. `(` and `[` match within one statement."""
        pairs = {}
        levels: list[list[int]] = [[]]  # the open `(` and `[` inside each open `{`
        braces = []
        for index, token in enumerate(self._tokens):
            kind, level = token.kind, levels[-1]
            if kind in ("(", "["):
                level.append(index)
            elif kind == "{":
                braces.append(index)
                levels.append([])
            elif kind == "}" and braces:
                pairs[braces.pop()] = index
                levels.pop()
            elif kind == ";":
                level.clear()
            elif kind in (")", "]"):
                # Trying the two innermost brackets tolerates one missing closer.
                for skipped, opener in enumerate(reversed(level[-2:]), 1):
                    if self._tokens[opener].kind == _OPENER_OF[kind]:
                        pairs[opener] = index
                        del level[-skipped:]
                        break
        return pairs

    @cached_property
    def _terminators(self) -> list[int]:
        terminators = [len(self._tokens) - 1] * len(self._tokens)
        for index in reversed(range(len(terminators) - 1)):
            kind = self._tokens[index].kind
            if kind in (";", "}", "=>"):
                terminators[index] = index
            else:
                terminators[index] = terminators[
                    (self.closers.get(index, index) if kind == "{" else index) + 1
                ]
        return terminators

    def next_terminator(self, index: int) -> int:
        """The first `;`, `}` or `=>` from `index` on that is not inside further braces."""
        return self._terminators[index]

    def starts_arm(self, index: int) -> bool:
        """Whether the statement from this token on has a `=>`."""
        return self._tokens[self.next_terminator(index)].kind == "=>"

    def starts_line(self, index: int) -> bool:
        """Whether this token is the first on its line."""
        before, token = self._tokens[index - 1], self._tokens[index]
        return index == 0 or bool(LINE_BREAK.search(self._text, before.start, token.start))

    @cached_property
    def _indents(self) -> list[int]:
        """For each token, the indentation of its line."""
        indents: list[int] = []
        for index, token in enumerate(self._tokens):
            if self.starts_line(index):
                since = self._tokens[index - 1].start if index else 0
                line = max(self._text.rfind(end, since, token.start) for end in "\r\n") + 1
                indents.append(len(self._text[line : token.start].expandtabs(_TAB_WIDTH)))
            else:
                indents.append(indents[-1])
        return indents

    def is_outside(self, index: int, opener: int) -> bool:
        """Whether a token starts a line that is indented too little to belong to `opener`."""
        if not self.starts_line(index):
            return False
        if self._tokens[index].kind in _OPENER_OF:
            return self._indents[index] < self._indents[opener]
        return self._indents[index] <= self._indents[opener]

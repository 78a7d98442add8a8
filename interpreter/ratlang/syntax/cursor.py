"""The parser's position in the tokens, and its error reporting: one message for each mistake."""

from ratlang.base.record import Record
from ratlang.syntax.diagnostic import Diagnostic, Fix, Related
from ratlang.syntax.recovery.layout import Layout
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Lexed, Token

_LONGEST_QUOTED = 30


class _Statement(Record):
    """The statement being parsed. Its segments are the parts of it outside its nested blocks.

    A syntax error marks the segments as damaged, but not the statements in those blocks.
    """

    segment_start: int
    segments: list[Span]
    is_damaged: bool = False


class Cursor:
    """The current token, and the errors so far.

    After an error, `is_recovering` suppresses further errors until the next statement, since they
    would most likely be caused by the first (panic mode).
    """

    def __init__(self, text: str, lexed: Lexed) -> None:
        self.tokens = lexed.tokens
        self.layout = Layout(text, lexed.tokens)
        self.index = 0
        self.token = self.tokens[0]
        self.kind = self.token.kind
        self.end = self.token.start  # of the last token taken
        self.errors = list(lexed.errors)
        self.damaged: list[Span] = []
        self.is_recovering = False
        self.is_recovery_local = True  # until recovery reads or changes statements far away
        self._lexer_error_starts = {error.span.start for error in lexed.errors}
        self._statement = _Statement(self.end, [])

    def advance(self) -> Token:
        """Take the current token. At the end, it stays there."""
        token = self.token
        if self.kind != "end":
            self.end = token.end
            self.index = index = self.index + 1
            self.token = following = self.tokens[index]
            self.kind = following.kind
        return token

    def accept(self, kind: str) -> bool:
        """Take the current token if it is of this kind."""
        if self.kind != kind:
            return False
        self.advance()
        return True

    def peek(self, distance: int = 1) -> str:
        """The kind of a later token."""
        index = self.index + distance
        return self.tokens[index].kind if index < len(self.tokens) else "end"

    def starts_line(self) -> bool:
        return self.layout.starts_line(self.index)

    def gap(self) -> Span:
        """The empty span after the last token, where a missing token would go."""
        return Span(self.end, self.end)

    def report(
        self,
        span: Span,
        message: str,
        hint: str = "",
        *fixes: Fix,
        related: tuple[Related, ...] = (),
        damages: bool = True,
    ) -> None:
        """Record an error, unless an earlier error probably caused it.

        With `damages=False` the statement is not marked as damaged: its meaning is still clear.
        """
        is_beside_bad_token = "error" in (self.kind, self.tokens[self.index - 1].kind)
        is_cascade = is_beside_bad_token or self.token.start in self._lexer_error_starts
        if not (self.is_recovering or (is_cascade and span.start >= self.end)):
            self.errors.append(Diagnostic("syntax", span, message, hint, "", related, fixes))
        self.is_recovering = True
        self._statement.is_damaged |= damages

    def expected(self, what: str, hint: str = "", *fixes: Fix) -> None:
        """Report that the current token is not `what` the grammar asks for."""
        if self.index and (self.kind == "end" or self.starts_line()):
            last = describe(self.tokens[self.index - 1])
            self.report(self.gap(), f"Expected {what} after {last}", hint, *fixes)
        else:
            self.report(self.token, f"Expected {what}, found {describe(self.token)}", hint, *fixes)

    @property
    def statement_start(self) -> int:
        """The offset where this statement starts, or resumes after a nested block."""
        return self._statement.segment_start

    def next_statement(self) -> None:
        """End the statement, noting whether it was damaged, and start one here."""
        statement = self._statement
        if statement.is_damaged:
            self.damaged += [*statement.segments, self._segment()]
            statement.is_damaged = False
        statement.segments.clear()
        statement.segment_start = self.token.start

    def enter_block(self) -> _Statement:
        """Suspend the current statement at a nested block, and return it for `leave_block`."""
        outer = self._statement
        outer.segments.append(self._segment())
        self._statement = _Statement(self.token.start, [])
        return outer

    def leave_block(self, outer: _Statement) -> None:
        """Resume the statement that `enter_block` suspended."""
        self.next_statement()
        self._statement = outer
        outer.segment_start = self.token.start

    def _segment(self) -> Span:
        return Span(min(self._statement.segment_start, self.end), self.end)


def describe(token: Token) -> str:
    """Describe a token for an error message."""
    if token.kind == "end":
        return "the end"
    if token.kind == "text":
        return "text"
    is_short = len(token.text) <= _LONGEST_QUOTED
    return f"`{token.text}`" if is_short else f"`{token.text[: _LONGEST_QUOTED - len('...')]}...`"

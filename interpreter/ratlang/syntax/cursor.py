"""The parser's place in the tokens, and its rule that one slip gives one message."""

from ratlang.record import Record
from ratlang.syntax.diagnostic import Diagnostic, Fix, Related
from ratlang.syntax.layout import Layout
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Lexed, Token


class _Statement(Record):
    """The statement being read. An error damages its stretches, but not the blocks between them."""

    stretch_start: int
    stretches: list[Span]
    is_damaged: bool = False


class Cursor:
    def __init__(self, text: str, lexed: Lexed) -> None:
        self.tokens = lexed.tokens
        self.layout = Layout(text, lexed.tokens)
        self.index = 0
        self.token = self.tokens[0]
        self.kind = self.token.kind
        self.end = self.token.start  # of the last token taken
        self.errors = list(lexed.errors)
        self.damaged: list[Span] = []
        self.muted = False  # from an error to the next statement
        self._reported = {error.span.start for error in lexed.errors}
        self._statement = _Statement(self.end, [])

    def advance(self) -> Token:
        token = self.token
        if self.kind != "end":
            self.end = token.end
            self.index = index = self.index + 1
            self.token = following = self.tokens[index]
            self.kind = following.kind
        return token

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def peek(self, distance: int = 1) -> str:
        index = self.index + distance
        return self.tokens[index].kind if index < len(self.tokens) else "end"

    def starts_line(self) -> bool:
        return self.layout.starts_line(self.index)

    def gap(self) -> Span:
        """Where a missing token belongs."""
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
        """Record an error, unless it follows from one that is known."""
        is_beside_slip = "error" in (self.kind, self.tokens[self.index - 1].kind)
        follows = is_beside_slip or self.token.start in self._reported
        if not (self.muted or (follows and span.start >= self.end)):
            self.errors.append(Diagnostic("syntax", span, message, hint, "", related, fixes))
        self.muted = True
        self._statement.is_damaged |= damages

    def expected(self, what: str, hint: str = "", *fixes: Fix) -> None:
        """Report that the current token is not `what` the grammar asks for."""
        if self.index and (self.kind == "end" or self.starts_line()):
            last = shown(self.tokens[self.index - 1])
            self.report(self.gap(), f"Expected {what} after {last}", hint, *fixes)
        else:
            self.report(self.token, f"Expected {what}, found {shown(self.token)}", hint, *fixes)

    def next_statement(self) -> None:
        statement = self._statement
        if statement.is_damaged:
            self.damaged += [*statement.stretches, self._stretch()]
            statement.is_damaged = False
        statement.stretches.clear()
        statement.stretch_start = self.token.start

    def enter_block(self) -> _Statement:
        """Set the statement aside, for `leave_block` to take up again."""
        outer = self._statement
        outer.stretches.append(self._stretch())
        self._statement = _Statement(self.token.start, [])
        return outer

    def leave_block(self, outer: _Statement) -> None:
        self.next_statement()
        self._statement = outer
        outer.stretch_start = self.token.start

    def _stretch(self) -> Span:
        return Span(min(self._statement.stretch_start, self.end), self.end)


def shown(token: Token) -> str:
    """A token as messages name it."""
    if token.kind == "end":
        return "the end"
    if token.kind == "text":
        return "text"
    return f"`{token.text}`" if len(token.text) <= 30 else f"`{token.text[:27]}...`"

"""The code that a cursor or a selection stands for."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from operator import attrgetter

from ratlang.names.flow import is_default_guard
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Token
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.workspace import Workspace, key_of
from ratls.ide.refactor.rename.affected_code import AffectedCode
from ratls.ide.refactor.toolkit.places import Place

_WORDS = ("name", "number", "text")


class Selection:
    """A range of a file, fitted to its code. Spaces, comments and `;` at its ends do not count.

    A range within one token is a cursor, which is how Helix and Eglot send one.
    """

    def __init__(self, workspace: Workspace, analysis: Analysis, asked: Span) -> None:
        self.workspace = workspace
        self.analysis = analysis
        self.asked = asked
        self.key = key_of(analysis.source)
        self.project_code = AffectedCode(workspace, self.key)
        self.root = Place(analysis.tree)
        tokens = [token for token in self._tokens_in(asked) if token.kind != ";"]
        self.is_cursor = len(tokens) < 2
        tokens = tokens or self._token_near(asked.start)
        self.place = self._fit(Span(tokens[0].start, tokens[-1].end)) if tokens else None
        """The smallest node that holds the selected tokens."""
        self._tokens = tokens

    @cached_property
    def statements(self) -> list[Place]:
        """The statements that are selected, or the one that the cursor is in."""
        place = self.place
        if place is None:
            return []
        if isinstance(place.node, t.Block) and not self.is_cursor:
            start, end = self._tokens[0].start, self._tokens[-1].end
            inside = (n for n in place.node.statements if n.start < end and start < n.end)
            return [Place(node, place) for node in inside]
        if place.is_statement or (place.parent and self.is_cursor):
            return [place.statement]
        is_part = type(place.node) is not t.Arm and not self.expression
        return [place.statement] if place.parent and is_part else []

    @cached_property
    def expression(self) -> Place | None:
        """The selected expression, or the smallest at the cursor that is more than a name."""
        place = self.place
        while place and self.is_cursor and _is_too_small(place):
            place = place.parent
        if not (place and isinstance(place.node, t.Expression)):
            return None
        while type(node := place.node) is t.Parenthesized:
            place = Place(node.inner, place)
        is_guard = type(place.holder) is t.Arm and not place.is_statement
        return None if is_guard and type(node) is t.Number and is_default_guard(node) else place

    def _tokens_in(self, span: Span) -> list[Token]:
        tokens = self.analysis.tree.tokens[:-1]
        first = bisect_right(tokens, span.start, key=attrgetter("end"))
        last = bisect_left(tokens, span.end, key=attrgetter("start"))
        return tokens[first:last] if span.start < span.end else []

    def _token_near(self, offset: int) -> list[Token]:
        """The word that touches `offset`, or else the nearest token on its line."""
        source = self.analysis.source
        line = self._tokens_in(source.line_span(source.line_of(offset)))

        def distance(token: Token) -> tuple[int, bool, int]:
            gap = max(token.start - offset, offset - token.end, 0)
            return gap, token.kind not in _WORDS, -token.start

        return sorted((token for token in line if token.kind != ";"), key=distance)[:1]

    def _fit(self, span: Span) -> Place:
        place = self.root.innermost(span)
        chain = place.node
        if type(chain) is not t.Infix:
            return place
        operands = chain.operands
        last = next(index for index, each in enumerate(operands) if each.end >= span.end)
        first = max(index for index, each in enumerate(operands) if each.start <= span.start)
        first = 0 if self.is_cursor else first  # an operator takes all that is on its left
        if last - first + 1 == len(operands):
            return place
        return Place(part_of(chain, first, last + 1), place)


def part_of(chain: t.Infix, start: int, stop: int) -> t.Expression:
    """The operands of `chain` from `start` up to `stop`, as an expression."""
    some = chain.operands[start:stop]
    if len(some) == 1:
        return some[0]
    return t.Infix(some[0].start, some[-1].end, some, chain.operators[start : stop - 1])


def _is_too_small(place: Place) -> bool:
    """Whether a cursor here means what is around it: it is on a name, or on a number's digits."""
    is_signed = type(place.node) is t.Number and type(place.holder) is t.Prefix
    return is_signed or type(place.node) is t.Name

"""Incremental parsing: after an edit, only the top-level statements around it are parsed again.

That window includes the edit and every error. It also includes a valid statement on each side,
since recovery looks a little way back and ahead. It consists of whole lines, since the lexer may
look as far as the end of a line. The statements outside it are reused.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import TypeVar

from ratlang.syntax.lexer import MAX_TOKENS
from ratlang.syntax.parser import parse
from ratlang.syntax.source import LINE_BREAK, Span
from ratlang.syntax.tree import Choice, Tree

S = TypeVar("S", bound=Span)

_start = attrgetter("start")


def reparse(tree: Tree, old: str, new: str) -> Tree:
    """Return the same as `parse(new)`, reusing the `tree` of the text `old`.

    `tree` is invalid afterwards: the spans of its nodes are changed to fit the new text.
    """
    if tree.is_recovery_local and len(new) <= MAX_TOKENS:
        window, growth = _window(tree, old, new), len(new) - len(old)
        is_last = window.end > len(old)
        part = parse(new, window.start, len(new) if is_last else window.end + growth)
        if part.is_recovery_local and (is_last or _ends_cleanly(part)):
            return _spliced(tree, window, part, growth)
    return parse(new)


def _window(tree: Tree, old: str, new: str) -> Span:
    """The span of `old` to parse again. It ends past the text if it includes the `end` token."""
    affected = [_changed(old, new), *_error_spans(tree)]
    statements = tree.statements
    before = bisect_right(statements, min(span.start for span in affected), key=_start) - 2
    after = bisect_right(statements, max(span.end for span in affected), key=_start) + 1

    def first_to_start_a_line(indexes: range, otherwise: int) -> int:
        for index in indexes:
            start = statements[index].start
            last = tree.tokens[bisect_left(tree.tokens, start, key=_start) - 1]
            if LINE_BREAK.search(old, last.end, start):
                return start
        return otherwise

    return Span(
        first_to_start_a_line(range(before, 0, -1), 0),
        first_to_start_a_line(range(after, len(statements)), len(old) + 1),
    )


def _changed(old: str, new: str) -> Span:
    """The span of `old` between the common prefix and the common suffix of the two texts."""
    sizes = range(1, min(len(old), len(new)) + 1)
    head = bisect_left(sizes, True, key=lambda size: not new.startswith(old[:size]))
    tail = bisect_left(sizes, True, key=lambda size: not new.endswith(old[-size:], head))
    return Span(head, max(head, len(old) - tail))


def _error_spans(tree: Tree) -> list[Span]:
    return [*tree.damaged, *(error.span for error in tree.errors)]


def _ends_cleanly(part: Tree) -> bool:
    """Whether `part` ends with a valid statement and its `;`, so that no bracket is open."""
    if not part.statements or part.tokens[-2].kind != ";":
        return False
    return all(span.end < part.statements[-1].start for span in _error_spans(part))


def _spliced(tree: Tree, window: Span, part: Tree, growth: int) -> Tree:
    """`tree` with `part` in place of `window`, and what follows moved by `growth`."""

    def splice(spans: list[S], middle: list[S]) -> list[S]:
        first, last = (bisect_left(spans, at, key=_start) for at in (window.start, window.end))
        return [*spans[:first], *middle, *spans[last:]]

    def following(spans: list[S]) -> list[S]:
        return spans[bisect_left(spans, window.end, key=_start) :]

    kinds = tree.nodes.keys() | part.nodes.keys()
    edited = Tree(
        0,
        tree.end + growth,
        splice(tree.statements, part.statements),
        splice(tree.tokens, part.tokens if window.end > tree.end else part.tokens[:-1]),
        splice(tree.comments, part.comments),
        part.errors,
        part.damaged,
    )
    edited.nodes = defaultdict(list, {k: splice(tree.nodes[k], part.nodes[k]) for k in kinds})
    _move((choice.braces for choice in following(tree.find_all(Choice))), growth)
    _move(following(tree.tokens) + following(tree.comments), growth)
    for spans in tree.nodes.values():
        _move(following(spans), growth)
    return edited


def _move(spans: Iterable[Span], distance: int) -> None:
    for span in spans if distance else ():
        span.start += distance
        span.end += distance

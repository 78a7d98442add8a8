"""Incremental parsing: after an edit, only the top-level statements around it are parsed again.

That window takes in the edit, every error, and a sound statement on each side, since the parser
looks a little way back and ahead when it recovers. It starts and ends at the start of a line,
since the lexer may look as far as a line's end. The statements outside it are kept.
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
    """What `parse(new)` gives, made from the `tree` of the text `old`.

    Once it returns, `tree` is used up: its nodes have moved to their places in the new text.
    """
    if tree.is_recovery_local and len(new) <= MAX_TOKENS:
        window, growth = _window(tree, old, new), len(new) - len(old)
        is_last = window.end > len(old)
        part = parse(new, window.start, len(new) if is_last else window.end + growth)
        if part.is_recovery_local and (is_last or _ends_soundly(part)):
            return _spliced(tree, window, part, growth)
    return parse(new)


def _window(tree: Tree, old: str, new: str) -> Span:
    """The span of `old` to parse again. To take in the `end` token, it passes the text's end."""
    unsound = [_changed(old, new), *_faults(tree)]
    statements = tree.statements
    before = bisect_right(statements, min(span.start for span in unsound), key=_start) - 2
    after = bisect_right(statements, max(span.end for span in unsound), key=_start) + 1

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
    """The span of `old` between what both texts start with and what both end with."""
    sizes = range(1, min(len(old), len(new)) + 1)
    head = bisect_left(sizes, True, key=lambda size: not new.startswith(old[:size]))
    tail = bisect_left(sizes, True, key=lambda size: not new.endswith(old[-size:], head))
    return Span(head, max(head, len(old) - tail))


def _faults(tree: Tree) -> list[Span]:
    return [*tree.damaged, *(error.span for error in tree.errors)]


def _ends_soundly(part: Tree) -> bool:
    """Whether `part` ends with a faultless statement and its `;`, and so leaves nothing open."""
    if not part.statements or part.tokens[-2].kind != ";":
        return False
    return all(span.end < part.statements[-1].start for span in _faults(part))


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

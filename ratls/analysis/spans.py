"""A quick test of whether a place lies in any of many spans."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import accumulate

from ratlang.syntax.source import Span


def starts_in(spans: Iterable[Span]) -> Callable[[Span], bool]:
    """A predicate that tells whether a span starts inside one of `spans`."""
    ordered = sorted(spans, key=lambda span: span.start)
    if not ordered:
        return lambda _: False
    starts = [span.start for span in ordered]
    reach = [-1, *accumulate((span.end for span in ordered), max)]
    return lambda span: span.start < reach[bisect_right(starts, span.start)]

"""Folding and selection ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source, Span


@dataclass
class Fold:
    """Lines, counted from 0, that an editor can collapse into the first of them."""

    first_line: int
    last_line: int
    kind: Literal["comment", "imports"] | None = None


def folds(module: Module) -> list[Fold]:
    """A file's folds, in order. Where several start on one line, only the longest is kept."""
    source, tree = module.source, module.tree
    bracketed: list[Span] = [
        *tree.find_all(t.Block),
        *tree.find_all(t.ListLiteral),
        *tree.find_all(t.Call),
    ]
    bracketed += [node.braces for node in tree.find_all(t.Choice)]
    found = [
        Fold(source.line_of(span.start), _last_hidden_line(source, span)) for span in bracketed
    ]
    comments = [comment for comment in tree.comments if source.starts_line(comment.start)]
    found += [Fold(*run, "comment") for run in _runs(source, comments)]
    found += [Fold(*run, "imports") for run in _runs(source, tree.find_all(t.Use))]
    found.sort(key=lambda fold: (fold.first_line, fold.last_line))
    return list(
        {fold.first_line: fold for fold in found if fold.last_line > fold.first_line}.values()
    )


def _last_hidden_line(source: Source, span: Span) -> int:
    """Where a fold ends. A closing bracket that starts its line stays in view."""
    closer = max(span.end - 1, 0)
    is_shown = source.text[closer : span.end] in ("}", "]", ")") and source.starts_line(closer)
    return source.line_of(closer) - is_shown


def _runs(source: Source, spans: Sequence[Span]) -> Iterator[tuple[int, int]]:
    """The first and last line of each run of spans on consecutive lines."""
    lines = {source.line_of(span.start) for span in spans}
    for first in sorted(line for line in lines if line - 1 not in lines):
        last = first
        while last + 1 in lines:
            last += 1
        yield first, last


def enclosing_spans(module: Module, offset: int) -> list[Span]:
    """The nested spans around `offset`, from the whole file to a token."""
    tree = module.tree
    spans: list[Span] = [tree]
    node: t.Node = tree
    while inside := [child for child in node.children() if child.touches(offset)]:
        node = next((child for child in inside if offset < child.end), inside[-1])
        spans.append(node)
    spans += [
        token for token in (*tree.tokens, *tree.comments) if token.start <= offset < token.end
    ]
    nested = spans[:1]
    for span in spans[1:]:
        if nested[-1].covers(span) and not span.covers(nested[-1]):
            nested.append(span)
    return nested

"""Finds the code to run for a selection or a cursor position in the editor."""

from ratlang.project.docs import Example
from ratlang.project.module import Module
from ratlang.runtime.errors import RatError
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.check.fixes.edits import with_semicolon


def selected_code(module: Module, selection: Span) -> Span:
    """The code to run for `selection`, which may be empty. Raises RatError if there is none."""
    if example := selected_example(module, selection):
        return example.actual
    if any(example.covers(selection) for example in module.doc.examples):
        return selection
    if selection.start == selection.end:
        return _statement_at(module, selection.start)
    return _without_punctuation(module.tree, selection)


def selected_example(module: Module, selection: Span) -> Example | None:
    """The `@example` on the selected line, unless only a part of it is selected to run alone.

    A part is a non-empty selection on one side of the `=>`, other than the whole left side.
    """
    source = module.source
    trimmed = Span(selection.start, selection.start + len(source[selection].rstrip()))
    for example in module.doc.examples:
        if source.line_span(source.line_of(example.start)).covers(trimmed):
            is_in_a_side = example.actual.covers(selection) or example.expected.covers(selection)
            is_part = (
                is_in_a_side
                and selection.end > selection.start
                and not selection.covers(example.actual)
            )
            return None if is_part else example
    return None


def next_statement(module: Module, code: Span) -> int | None:
    """Where the first top-level statement after `code` starts, if there is one."""
    return next((node.start for node in module.tree.statements if node.start >= code.end), None)


def _statement_at(module: Module, offset: int) -> Span:
    """The top-level statement around the cursor, or else the nearest on its line."""
    tree, line = module.tree, module.source.line_span(module.source.line_of(offset))
    on_line = [
        node for node in tree.statements if node.start <= line.end and line.start <= node.end
    ]
    here = [node for node in on_line if with_semicolon(tree, node).touches(offset)]
    before = [node for node in on_line if node.start <= offset]
    if found := here[-1:] or before[-1:] or on_line:
        return Span(found[0].start, found[0].end)
    raise RatError("There is no statement at the cursor")


def _without_punctuation(tree: t.Tree, selection: Span) -> Span:
    """`selection` without separators at its ends, and without braces if it is a whole block."""
    tokens = [
        token
        for token in tree.tokens
        if token.end > selection.start and token.start < selection.end
    ]
    while tokens and tokens[0].kind == ";":
        del tokens[0]
    while tokens and tokens[-1].kind in (";", ",", "end"):
        del tokens[-1]
    blocks = {(block.start, block.end) for block in tree.find_all(t.Block) if block.statements}
    if tokens and tokens[-1].kind == "}" and (tokens[0].start, tokens[-1].end) in blocks:
        tokens = tokens[1:-1]
    if not tokens:
        raise RatError("There is no code in the selection")
    return Span(max(selection.start, tokens[0].start), min(selection.end, tokens[-1].end))

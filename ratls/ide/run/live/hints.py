"""Formats the values that a run has recorded as inlay hints."""

from bisect import bisect_left

from ratlang.project.module import Module
from ratlang.runtime.show.charts import sparkline
from ratlang.runtime.show.display import WIDTH, full_form, one_line, with_prefix
from ratlang.runtime.values import Thunk, Value
from ratlang.syntax import tree as t
from ratlang.tracing.tools.values import History
from ratls.check.fixes.edits import with_semicolon
from ratls.ide.browse.decorations import Hint
from ratls.ide.core.markup import code_block
from ratls.ide.run.selection.wording import NOTHING_TO_SHOW, brief, output_line

_COUNT_WIDTH = len("  ×1,000,000")
_LONGEST_MESSAGE = 2000
_LEAST_COURSE = 2  # so few values get no sparkline


def statement_hint(file: Module, history: History) -> Hint | None:
    """The hint for a statement. A conditional has none: the statements in its branches do."""
    node, count = history.node, history.count
    if isinstance(t.unwrap(node), t.If | t.Choice):
        return None
    offset = _offset(file, node)
    if not history.is_reached:
        return Hint(offset, "not reached")
    if not count:  # it has failed, is still running, or is a loop over nothing
        return None
    if type(node) is t.Loop:
        return Hint(offset, f"×{count:,}")
    prefix = f"{node.name.name} = " if isinstance(node, t.Assignment | t.Each) and node.name else ""
    values = [*history.first, *history.last]
    shown = [_shown(node, value, WIDTH - _COUNT_WIDTH - len(prefix)) for value in values]
    if count == 1 and _is_redundant(file, node, shown[0]):
        return None
    label = one_line(with_prefix(prefix, shown[-1]), WIDTH - _COUNT_WIDTH)
    label += f"  ×{count:,}" * (count > 1)
    return Hint(offset, label, tooltip=_tooltip(history, shown, values[-1]))


def line_hint(file: Module, offset: int, message: str, details: str) -> Hint:
    """A message after the code on the line of `offset`, with `details` as its tooltip."""
    line = file.source.line_span(file.source.line_of(offset))
    tokens = file.tree.tokens
    count = bisect_left(tokens, line.end, hi=len(tokens) - 1, key=lambda token: token.start)
    has_code = count > 0 and line.start < tokens[count - 1].end <= line.end
    tooltip = code_block(details[:_LONGEST_MESSAGE], "text") if details != message else ""
    return Hint(tokens[count - 1].end if has_code else line.end, one_line(message), tooltip=tooltip)


def _offset(file: Module, statement: t.Node) -> int:
    """Where a statement's hint stands: at its end, or after the `{` of a loop on several lines."""
    if isinstance(statement, t.Loop | t.Each):
        body, line_of = statement.body, file.source.line_of
        if line_of(body.start) < line_of(body.end):
            return body.start + len("{")
    return with_semicolon(file.tree, statement).end


def _shown(statement: t.Node, value: Value, width: int) -> str:
    if type(value) is str:
        return output_line(value, width) or NOTHING_TO_SHOW
    is_bare = type(statement) is t.Break or (type(statement) is t.Return and not statement.value)
    return NOTHING_TO_SHOW if is_bare else brief(value, width)


def _is_redundant(file: Module, statement: t.Node, shown: str) -> bool:
    """Whether a statement is like `mutable total = 0`, and in no branch that could be missed."""
    if type(statement) is not t.Assignment or statement not in file.tree.statements:
        return False
    is_same = file.source[statement.value].replace(" ", "") == shown.replace(" ", "")
    return is_same or statement.lazy or type(statement.value) is t.Text


def _tooltip(history: History, shown: list[str], latest: Value) -> str:
    """The values as a sparkline, the first and last few by number, and the latest in full."""
    count, first = history.count, len(history.first)
    numbers = [*range(1, first + 1), *range(count - len(history.last) + 1, count + 1)]
    width = len(f"{count:,}")
    lines = [f"{number:>{width},}: {text}" for number, text in zip(numbers, shown, strict=True)]
    if len(lines) < count:
        lines.insert(first, "…".rjust(width))
    if count > _LEAST_COURSE and (bars := sparkline(history.course or [])):
        lines.insert(0, bars)
    blocks = [code_block("\n".join(lines), "text")] if count > 1 else []
    if type(latest) is str:
        blocks += [code_block(latest.rstrip("\n"), "text")] if "\n" in latest.strip() else []
    elif type(latest) is not Thunk and shown[-1] != NOTHING_TO_SHOW:
        full = full_form(latest)
        blocks += [code_block(full)] if full != shown[-1] else []
    return "\n\n".join(blocks)

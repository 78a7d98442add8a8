"""The variables whose values an editor shows beside the code while the debugger is stopped."""

from ratls.analysis.analyzer import Analysis
from ratls.ide.core.occurrences import Occurrence, occurrences


def shown_variables(analysis: Analysis, stopped_line: int) -> list[Occurrence]:
    """The variables to show: those written above `stopped_line`, and all that are on it.

    Each name comes once a line.
    """
    shown: dict[tuple[int, str], Occurrence] = {}
    for each in occurrences(analysis):
        if each.scope is not analysis or each.function:
            continue
        line = analysis.source.line_of(each.span.start)
        is_written = each.role in ("definition", "update")
        if (is_written and line <= stopped_line) or (each.role == "read" and line == stopped_line):
            shown.setdefault((line, each.name), each)
    return list(shown.values())

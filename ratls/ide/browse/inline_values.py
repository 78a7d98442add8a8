"""The names whose values an editor shows, inline or on hover, while the debugger is stopped."""

from ratls.analysis.analyzer import Analysis
from ratls.ide.core.occurrences import Occurrence, name_at, occurrences


def shown_variables(analysis: Analysis, stopped_line: int) -> list[Occurrence]:
    """The variables to show: those assigned above `stopped_line`, and all that are on it.

    A name is listed once for each line.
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


def evaluatable_name(analysis: Analysis, offset: int) -> Occurrence | None:
    """The name to evaluate for a hover. Words in Text, comments and examples have no value."""
    found = name_at(analysis, offset)
    if not found or found.scope is not analysis:
        return None
    return found if found.role in ("definition", "update", "read") else None

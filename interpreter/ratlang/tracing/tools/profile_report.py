"""A profile as text: the functions and the lines that took most time."""

from collections import defaultdict

from ratlang.project.module import Module
from ratlang.render import display_name, table, visible
from ratlang.runtime.show.display import one_line
from ratlang.tracing.tools.profiler import Profiler, Tally

_ROWS = 15  # in each table
_CODE_WIDTH = 60


def profile_report(profiler: Profiler) -> str:
    """Tables of the user's functions, the bundled ones and the lines, each slowest first.

    It is empty if nothing ran.
    """
    profiler.finish()
    if not any(tally.count for tally in profiler.functions.values()):
        return ""
    lines = _lines(profiler)
    own: defaultdict[Module, float] = defaultdict(float)
    for (module, _), tally in lines.items():
        own[module] += tally.seconds
    whole = sum(own.values())

    def cost(seconds: float) -> list[str]:
        return [_time(seconds), f"{min(max(seconds, 0) / whole, 1) if whole else 0:.1%}"]

    functions, bundled, line_rows = [], [], []
    for module, tally in profiler.functions.items():
        calls = [f"{tally.count:,}", visible(_name(module))]
        if tally.count and module.bundled:
            bundled.append((tally.seconds, [*cost(tally.seconds), *calls]))
        elif tally.count:
            total = _time(max(tally.seconds, own[module]))
            functions.append((own[module], [*cost(own[module]), total, *calls]))
    for (module, line), tally in lines.items():
        source = module.source
        place = visible(f"{display_name(source)}:{line}")
        code = one_line(source[source.line_span(line - 1)].strip(), _CODE_WIDTH)
        line_rows.append((tally.seconds, [*cost(tally.seconds), f"{tally.count:,}", place, code]))
    tables = [
        _ranking(["Own time", "Share", "With calls", "Calls", "Function"], ">>>><", functions),
        _ranking(["Time", "Share", "Calls", "Bundled function"], ">>><", bundled),
        _ranking(["Own time", "Share", "Runs", "Line", ""], ">>><<", line_rows),
    ]
    return "\n".join([f"Profile: {_time(whole)}\n", *filter(None, tables)])


def _lines(profiler: Profiler) -> dict[tuple[Module, int], Tally]:
    """The lines that ran. A line's count is the highest count of a site that starts on it."""
    lines: defaultdict[tuple[Module, int], Tally] = defaultdict(Tally)
    for site, tally in profiler.sites.items():
        if tally.count:
            line = lines[site.module, site.line]
            line.seconds += max(tally.seconds, 0)
            line.count = max(line.count, tally.count)
    return lines


def _ranking(heading: list[str], alignments: str, rows: list[tuple[float, list[str]]]) -> str:
    """A table of the rows with the most seconds. It is empty if there are no rows."""
    worst = [cells for _, cells in sorted(rows, key=lambda row: -row[0])[:_ROWS]]
    more = f"... and {len(rows) - _ROWS:,} more\n" if len(rows) > _ROWS else ""
    return table([heading, *worst], alignments) + more if rows else ""


def _name(module: Module) -> str:
    return module.printed_name if module.path else display_name(module.source)


def _time(seconds: float) -> str:
    return f"{max(seconds, 0) * 1000:,.2f} ms"

"""Coverage as a table, as JSON and as LCOV."""

import os
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ratlang.render import display_path, table, visible
from ratlang.syntax.source import LINE_BREAK
from ratlang.tracing.tools.coverage import FileCoverage


class Share(NamedTuple):
    """How many statements or branches ran, out of how many."""

    covered: int
    total: int

    @classmethod
    def of(cls, counts: list[int]) -> "Share":
        return cls(sum(map(bool, counts)), len(counts))

    def __str__(self) -> str:
        return f"{self.covered}/{self.total}"


def percentage(files: list[FileCoverage]) -> Fraction:
    """The share of statements and branches together that ran. It is 100 if there are none."""
    covered, total = map(sum, zip(*_shares(files), strict=True))
    return Fraction(100 * covered, total) if total else Fraction(100)


def percent_text(percent: Fraction) -> str:
    """A percentage to one place, rounded down so that `100%` means all."""
    return f"{int(percent * 10) / 10:g}%"


def coverage_table(files: list[FileCoverage]) -> str:
    """A line for each file, and one for the total."""

    def row(name: str, some: list[FileCoverage], missed: str) -> list[str]:
        return [visible(name), *map(str, _shares(some)), percent_text(percentage(some)), missed]

    rows = [row(display_path(file.path), [file], _missed(file)) for file in files]
    heading = ["File", "Statements", "Branches", "Covered", "Missed"]
    return table([heading, *rows, row("Total", files, "")], "<>>><")


def coverage_json(files: list[FileCoverage]) -> dict[str, object]:
    """The totals, and those of each file with its missed lines."""

    def totals(some: list[FileCoverage]) -> dict[str, object]:
        statements, branches = (share._asdict() for share in _shares(some))
        return {"percent": float(percentage(some)), "statements": statements, "branches": branches}

    entries = [
        {"file": str(file.path), **totals([file]), "missed_lines": file.missed_lines()}
        for file in files
    ]
    return totals(files) | {"files": entries}


def lcov(files: list[FileCoverage]) -> bytes:
    """An LCOV tracefile, with a record for each file."""
    lines = (line for file in files for line in _lcov_record(file))
    return os.fsencode("".join(LINE_BREAK.sub("\ufffd", line) + "\n" for line in lines))


def _lcov_record(file: FileCoverage) -> Iterator[str]:
    # genhtml wants a line record under each function and branch, which agrees with it.
    module, lines = file.module, file.lines()
    yield f"SF:{display_path(file.path)}"
    counted = [(conditional.line, sum(conditional.taken)) for conditional in file.conditionals]
    if lines:
        start = module.source.line_of(module.header.start) + 1 if module.header else min(lines)
        counted.append((start, file.calls))
        yield f"FN:{start},{module.qualified_name}"
        yield f"FNDA:{file.calls},{module.qualified_name}"
        yield from ("FNF:1", f"FNH:{int(file.calls > 0)}")
    for line, count in counted:
        lines[line] = lines.get(line) or count
    for block, conditional in enumerate(file.conditionals):
        has_run = lines[conditional.line] > 0
        for arm, count in enumerate(conditional.taken):
            yield f"BRDA:{conditional.line},{block},{arm},{count if has_run else '-'}"
    branches = Share.of(file.branches)
    yield from (f"BRF:{branches.total}", f"BRH:{branches.covered}")
    yield from (f"DA:{line},{count}" for line, count in sorted(lines.items()))
    yield from (f"LF:{len(lines)}", f"LH:{sum(map(bool, lines.values()))}", "end_of_record")


def _shares(files: list[FileCoverage]) -> tuple[Share, Share]:
    """The share of the statements, and that of the branches."""
    return (
        Share.of([statement.runs for file in files for statement in file.statements]),
        Share.of([count for file in files for count in file.branches]),
    )


def _missed(file: FileCoverage) -> str:
    """A file's "Missed" cell: the lines that did not run, and the empty arms never taken."""
    if file.module.unreadable:
        return "cannot be read"
    if file.module.tree.errors:
        return "has a syntax error"
    missed = set(file.missed_lines())
    parts = []
    for is_missed, run in groupby(file.lines(), missed.__contains__):
        first, *others = run
        if is_missed:
            parts.append((first, f"{first}-{others[-1]}" if others else str(first)))
    for line, taken, empty in file.conditionals:
        for arm in empty:
            if any(taken) and not taken[arm]:
                name = "else" if arm == len(taken) - 1 else f"arm {arm + 1}"
                parts.append((line, f"{name} of {line}"))
    return ", ".join(text for _, text in sorted(parts))

"""Coverage: how often each statement of a file ran, and each arm of its conditionals."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from itertools import chain, repeat
from operator import length_hint
from pathlib import Path
from typing import NamedTuple

from ratlang.compiler.mode import Probe, Site
from ratlang.project.module import Module
from ratlang.project.project import real_path
from ratlang.syntax import tree as t
from ratlang.tracing.bodies import statements_of
from ratlang.tracing.probes import Probes
from ratlang.tracing.sites import runnable_sites


class Point(NamedTuple):
    """A Site within its file, in a form that can be sent to another process."""

    kind: str
    start: int
    end: int
    arm: int

    @classmethod
    def of(cls, site: Site) -> "Point":
        """The Point for a Site."""
        return cls(site.kind, site.node.start, site.node.end, site.arm)


# A file's real path, and a point in it.
FilePoint = tuple[str, Point]
Counts = Counter[FilePoint]


class _HitCount:
    """A counter that counts the items taken from `iterator`: True once, and then False.

    Taking an item is quicker than adding 1, which makes a new `int` each time.
    """

    def __init__(self) -> None:
        self._first, self._others = repeat(True, 1), repeat(False, sys.maxsize - 1)
        self.iterator = chain(self._first, self._others)

    @property
    def count(self) -> int:
        return sys.maxsize - length_hint(self._first) - length_hint(self._others)


class Counting(Probes):
    """Probes that count what runs in the project's files, and with `bundled` in the library too.

    `on_reached` is called at a point's first hit, so a process that is killed still has coverage.
    """

    def __init__(self, on_reached: Callable[[FilePoint], object], *, bundled: bool = False) -> None:
        self._on_reached = on_reached
        self._bundled = bundled
        self._files: dict[Module, str] = {}
        self._hit_counts: defaultdict[FilePoint, _HitCount] = defaultdict(_HitCount)

    def covers(self, module: Module) -> bool:
        return module.path is not None and (self._bundled or not module.bundled)

    def before(self, site: Site) -> Probe | None:
        if not _has_counter(site):
            return None
        if site.module not in self._files:
            self._files[site.module] = _file_of(site.module)
        point = (self._files[site.module], Point.of(site))
        hits, report = self._hit_counts[point].iterator, self._on_reached
        return Probe("if next(hits): report(at)", next=next, hits=hits, report=report, at=point)

    def counts(self) -> Counts:
        """The hit count of each point that has been reached."""
        return +Counts({point: hits.count for point, hits in self._hit_counts.items()})


class StatementCount(NamedTuple):
    """The line on which a statement starts, and how often it started."""

    line: int
    runs: int


class Conditional(NamedTuple):
    """An `if`, `when`, `case` or `switch`, with how often each arm was taken.

    The last arm is the `else`, even if it is missing. `empty` has the arms with no statement.
    """

    line: int
    taken: list[int]
    empty: list[int]


class FileCoverage:
    """What ran of one file. An unreadable file counts as one statement that never ran."""

    def __init__(self, module: Module, counts: Mapping[FilePoint, int]) -> None:
        assert module.path
        self.module = module
        self.path: Path = module.path
        self.calls = 0
        self.statements = [StatementCount(1, 0)] if module.unreadable else []
        file = _file_of(module)
        conditionals: dict[t.Node, Conditional] = {}
        for site in runnable_sites(module):
            inside = statements_of(site)
            count = counts.get((file, Point.of(inside[0] if inside else site)), 0)
            if site.kind == "function":
                self.calls = count
            elif site.kind == "statement":
                self.statements.append(StatementCount(site.line, count))
            elif site.kind == "arm":
                conditional = conditionals.setdefault(site.node, Conditional(site.line, [], []))
                conditional.taken.append(count)
                if not inside:
                    conditional.empty.append(site.arm)
        self.conditionals = list(conditionals.values())

    @property
    def branches(self) -> list[int]:
        """How often each arm of each conditional was taken."""
        return [count for conditional in self.conditionals for count in conditional.taken]

    def lines(self) -> dict[int, int]:
        """Each line on which a statement starts, with the highest count among those, in order."""
        return dict(sorted(self.statements))

    def missed_lines(self) -> list[int]:
        """The lines with a statement that never ran, though another there may have."""
        return sorted({line for line, count in self.statements if not count})


def _has_counter(site: Site) -> bool:
    """Whether a Site is counted itself. A call or an arm has the count of its first statement."""
    return site.kind == "statement" or (site.kind == "arm" and not statements_of(site))


def _file_of(module: Module) -> str:
    assert module.path
    return str(real_path(module.path))

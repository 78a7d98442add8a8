"""Records the values that statements give, and reports them while the program runs."""

from collections import deque
from collections.abc import Callable, Iterable
from io import StringIO
from itertools import islice
from time import monotonic

from ratlang.compiler.mode import Probe, Site
from ratlang.project.module import Module
from ratlang.runtime.values import Value, is_rat
from ratlang.syntax import tree as t
from ratlang.tracing.probes import Probes

_KEPT_VALUES = 3  # values at each end of a History
_COURSE_LENGTH = 60
_THINNING = 3  # odd, so that values which alternate still do

_REPORT_SECONDS = 0.02
_RUN_TO_REPORT_RATIO = 5  # limits the share of time that slow reports take
_KEPT_WRITES = 100
_KEPT_CHARACTERS = 200  # of each write


class OutOfTime(BaseException):
    """Ends a run that has used up its time. rat cannot catch it."""


class History:
    """The values of one statement: their count, and the first and the last few.

    A loop has one for each iteration. For a statement that `writes`, it is the output, as a `str`.
    """

    def __init__(self, node: t.Node, *, writes: bool = False) -> None:
        self.node = node
        self.writes = writes
        self.is_reached = False
        self.count = 0
        self.first: list[Value] = []
        self.last: deque[Value] = deque(maxlen=_KEPT_VALUES)
        """The latest of the values that came after `first`."""
        self.course: list[Value] | None = []
        """One value in every `stride`, as long as all of those are Rats."""
        self.stride = 1

    def add(self, value: Value) -> None:
        if self.course is not None and self.count % self.stride == 0:
            self.course.append(value)
            if not is_rat(value):
                self.course = None
            elif len(self.course) > _COURSE_LENGTH:
                self.course = self.course[::_THINNING]
                self.stride *= _THINNING
        self.count += 1
        (self.last if self.count > _KEPT_VALUES else self.first).append(value)


class RecentOutput(StringIO):
    """A program's output, of which only the end is kept."""

    def __init__(self) -> None:
        super().__init__()
        self.writes = 0
        self._recent: deque[str] = deque(maxlen=_KEPT_WRITES)

    def write(self, text: str) -> int:
        self.writes += 1
        self._recent.appendleft(text[:_KEPT_CHARACTERS])
        return len(text)

    def since(self, writes: int) -> str:
        """The output after the first `writes` writes."""
        count = self.writes - writes
        return "…" * (count > _KEPT_WRITES) + "".join([*islice(self._recent, count)][::-1])


class ValueRecorder(Probes):
    """Fills in the `histories` of a script's statements, for at most `seconds`.

    One long call of GMP can only be ended by killing the process. So the Histories that have
    changed go to `report` whenever a statement is first reached, and every few milliseconds.
    """

    def __init__(
        self,
        script: Module,
        histories: Iterable[History],
        report: Callable[[Iterable[History]], None],
        seconds: float,
    ) -> None:
        self.output = RecentOutput()
        self.running: t.Node | None = None
        """The top-level statement that the script is in."""
        self._script = script
        self._top_level = set(script.tree.statements)
        self._histories = {history.node: history for history in histories}
        self._changed: set[History] = set()
        self._report = report
        self._deadline = monotonic() + seconds
        self._next_report = 0.0

    def covers(self, module: Module) -> bool:
        # A recursive call runs the script's statements in the module of their file.
        return module.source is self._script.source

    def before(self, site: Site) -> Probe | None:
        history = self._histories.get(site.node)
        if history and site.kind == "round":
            return Probe("record(history, value)", record=self._record, history=history)
        if not history or site.kind != "statement":
            return None
        template = "if not history.is_reached: mark(history)"
        mark = self._mark_reached
        if site.module is self._script and site.node in self._top_level:
            template, mark = "mark(history)", self._start_top_level
        if history.writes:
            template += "\nprobe_writes = output.writes"
        return Probe(template, history=history, mark=mark, output=self.output)

    def after(self, site: Site) -> Probe | None:
        history = self._histories.get(site.node)
        if not history or isinstance(site.node, t.If | t.Choice | t.Loop | t.Each):
            return None
        recorded = "output.since(probe_writes)" if history.writes else "value"
        return Probe(
            f"record(history, {recorded})", record=self._record, history=history, output=self.output
        )

    def flush(self) -> None:
        """Report the Histories that have changed."""
        started = monotonic()
        self._report(self._changed)
        self._changed.clear()
        now = monotonic()
        pause = max(_REPORT_SECONDS, _RUN_TO_REPORT_RATIO * (now - started))
        self._next_report = min(now + pause, self._deadline)

    def _start_top_level(self, history: History) -> None:
        self.running = history.node
        self._mark_reached(history)

    def _mark_reached(self, history: History) -> None:
        history.is_reached = True
        self._changed.add(history)
        self._report_or_time_out()

    def _record(self, history: History, value: Value) -> None:
        history.add(value)
        self._changed.add(history)
        if monotonic() >= self._next_report:
            self._report_or_time_out()

    def _report_or_time_out(self) -> None:
        if monotonic() >= self._deadline:
            raise OutOfTime
        self.flush()

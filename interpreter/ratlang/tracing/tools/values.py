"""Records the values that statements give, and reports them while the program runs."""

from collections import deque
from collections.abc import Callable, Iterable
from io import StringIO
from itertools import islice
from time import monotonic

from ratlang.project.module import Module
from ratlang.runtime.values import Value
from ratlang.syntax import tree as t
from ratlang.tracing.probes import Probe, Probes
from ratlang.tracing.sites import Site

KEPT = 3  # values at each end of a History

_REPORT_SECONDS = 0.02
_RUNNING_PER_REPORTING = 5  # so that slow reports do not take over the run
_KEPT_WRITES = 100
_KEPT_CHARACTERS = 200  # of each write


class OutOfTime(BaseException):
    """Ends a run that has used up its time. rat cannot catch it."""


class History:
    """What one statement has given: how many values, and the first and the last few.

    A loop gives one for each round. A statement that `writes` gives its output, as a `str`.
    """

    def __init__(self, node: t.Node, *, writes: bool = False) -> None:
        self.node = node
        self.writes = writes
        self.is_reached = False
        self.count = 0
        self.first: list[Value] = []
        self.last: deque[Value] = deque(maxlen=KEPT)
        """The latest of the values that came after `first`."""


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
        """What has been written since there had been so many `writes`."""
        count = self.writes - writes
        return "…" * (count > _KEPT_WRITES) + "".join([*islice(self._recent, count)][::-1])


class ValueRecorder(Probes):
    """Fills in the `histories` of a script's statements, for at most `seconds`.

    One long call of GMP can only be ended by killing the process. So the Histories that have
    changed go to `report` whenever a statement is first reached, and every few milliseconds.
    """

    keeps_values = True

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
            return Probe("note(history, value)", note=self._note, history=history)
        if not history or site.kind != "statement":
            return None
        template = "if not history.is_reached: reach(history)"
        reach = self._reach
        if site.module is self._script and site.node in self._top_level:
            template, reach = "reach(history)", self._enter
        if history.writes:
            template += "\nprobe_writes = output.writes"
        return Probe(template, history=history, reach=reach, output=self.output)

    def after(self, site: Site) -> Probe | None:
        history = self._histories.get(site.node)
        if not history or isinstance(site.node, t.If | t.Choice | t.Loop | t.Each):
            return None
        given = "output.since(probe_writes)" if history.writes else "value"
        return Probe(
            f"note(history, {given})", note=self._note, history=history, output=self.output
        )

    def flush(self) -> None:
        """Report the Histories that have changed."""
        started = monotonic()
        self._report(self._changed)
        self._changed.clear()
        now = monotonic()
        pause = max(_REPORT_SECONDS, _RUNNING_PER_REPORTING * (now - started))
        self._next_report = min(now + pause, self._deadline)

    def _enter(self, history: History) -> None:
        self.running = history.node
        self._reach(history)

    def _reach(self, history: History) -> None:
        history.is_reached = True
        self._changed.add(history)
        self._check_in()

    def _note(self, history: History, value: Value) -> None:
        history.count += 1
        (history.last if history.count > KEPT else history.first).append(value)
        self._changed.add(history)
        if monotonic() >= self._next_report:
            self._check_in()

    def _check_in(self) -> None:
        if monotonic() >= self._deadline:
            raise OutOfTime
        self.flush()

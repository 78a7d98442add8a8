"""The profiler: probes that charge each statement the time from its start to the next one's.

A sampler would be cheaper, but Python takes no signal while it is inside GMP.
"""

from collections import defaultdict
from collections.abc import Callable
from time import perf_counter
from timeit import Timer

from ratlang.compiler.ir.lowering import ITERATED
from ratlang.compiler.mode import Probe, Site
from ratlang.compiler.passes.simplification import PRIMITIVES
from ratlang.project.module import Module
from ratlang.runtime.calling import Spreader
from ratlang.runtime.values import Value
from ratlang.syntax import tree as t
from ratlang.tracing.bodies import statements_of
from ratlang.tracing.probes import Probes
from ratlang.tracing.sites import sites

_OVERHEAD_TRIALS, _PROBES_PER_TRIAL = 30, 100
# The compiler may do the work of these without a call, so a count of their calls would be wrong.
INLINED = (*PRIMITIVES, *ITERATED)


class Tally:
    """The hit count and the time of a Site or a function."""

    __slots__ = ("count", "depth", "entered", "seconds")

    def __init__(self) -> None:
        self.count = 0
        self.seconds = 0.0
        self.depth = 0  # of a function: its open calls, of which only the outermost is timed
        self.entered = 0.0


class Stopwatch:
    """Measures the program's time, without that of the probes.

    `overhead` is the part of a probe's time that lies outside its two readings of the clock.
    """

    def __init__(self, overhead: float = 0) -> None:
        self.seconds = 0.0
        self.running = Tally()  # what the time is charged to
        self.since = perf_counter()
        self.overhead = overhead

    def stop(self) -> None:
        """Charge the time since `start` to the code that is `running`."""
        elapsed = perf_counter() - self.since
        self.seconds += elapsed
        self.running.seconds += elapsed

    def start(self) -> None:
        """Start timing the program again, at the end of a probe."""
        self.since = perf_counter() + self.overhead


# `Stopwatch.stop` and `start` inline, since a call would cost more than most statements do.
_TIMED = """
probe_elapsed = clock() - stopwatch.since
stopwatch.seconds += probe_elapsed
stopwatch.running.seconds += probe_elapsed
{}
stopwatch.since = clock() + stopwatch.overhead
"""
_START = _TIMED.format("stopwatch.running = tally; tally.count += 1")
_RESUME = _TIMED.format("stopwatch.running = tally")
_ENTER_LAZY = _TIMED.format(
    "probe_caller = stopwatch.running; stopwatch.running = tally; tally.count += 1"
)
_LEAVE_LAZY = _TIMED.format("stopwatch.running = probe_caller")
_ENTER = _TIMED.format("""
probe_caller = stopwatch.running
if not tally.depth: tally.entered = stopwatch.seconds
tally.depth += 1
tally.count += 1
""")
_LEAVE = _TIMED.format("""
stopwatch.running = probe_caller
tally.depth -= 1
if not tally.depth: tally.seconds += stopwatch.seconds - tally.entered
""")


class Profiler(Probes):
    """Times one run.

    `sites` has the time of the user's statements, guards and lazy expressions. That includes the
    bundled functions and parsed text that they call, but not the user's other code. `functions`
    has the time from call to return.
    """

    def __init__(self) -> None:
        self.sites: defaultdict[Site, Tally] = defaultdict(Tally)
        self.functions: defaultdict[Module, Tally] = defaultdict(Tally)
        self._stopwatch = Stopwatch(_measure_overhead())
        self._spreader = Spreader()
        self._enclosing: dict[Site, Site] = {}

    def finish(self) -> None:
        """End the calls that are still open, as they are after Ctrl-C inside a probe."""
        self._stopwatch.stop()
        for tally in self.functions.values():
            if tally.depth:
                tally.seconds += self._stopwatch.seconds - tally.entered
                tally.depth = 0

    def covers(self, module: Module) -> bool:
        if module.path is None:  # a script, or else text for `parse`, compiled during the run
            return not self._stopwatch.seconds
        return not module.is_builtin(*INLINED)

    def before(self, site: Site) -> Probe | None:
        if site.kind == "function":
            self._enclosing |= _enclosing_sites(site.module)
            return self._probe(_ENTER, self.functions[site.module])
        if site.module.bundled:
            return None
        if site.kind in ("statement", "guard"):
            return self._probe(_START, self.sites[site])
        if site.kind in ("lazy", "argument"):
            return self._probe(_ENTER_LAZY, self.sites[site])
        return self.after(site)  # an arm with no statement ends where it starts

    def after(self, site: Site) -> Probe | None:
        outer = self._enclosing.get(site)
        return self._probe(_RESUME, self.sites[outer]) if outer else None

    def leaving(self, site: Site) -> Probe | None:
        if site.kind == "function":
            return self._probe(_LEAVE, self.functions[site.module])
        return None if site.module.bundled else self._probe(_LEAVE_LAZY, self.sites[site])

    def native(self, module: Module, run: Callable[..., Value]) -> Callable[..., Value]:
        if module.is_builtin(*INLINED):
            return run
        stopwatch, tally, call = self._stopwatch, self.functions[module], self._spreader.call

        def timed(*arguments: Value) -> Value:
            stopwatch.stop()
            if not tally.depth:
                tally.entered = stopwatch.seconds
            tally.count += 1
            tally.depth += 1
            try:
                stopwatch.start()
                return call(run, arguments)
            finally:
                stopwatch.stop()
                tally.depth -= 1
                if not tally.depth:
                    tally.seconds += stopwatch.seconds - tally.entered
                stopwatch.start()

        return timed

    def _probe(self, template: str, tally: Tally) -> Probe:
        return Probe(template, clock=perf_counter, stopwatch=self._stopwatch, tally=tally)


def _measure_overhead() -> float:
    """The least time that a probe is charged when there is no code between it and the next."""
    stopwatch = Stopwatch()
    names = {"clock": perf_counter, "stopwatch": stopwatch, "tally": Tally()}
    timer = Timer(_START, "stopwatch.seconds = 0; stopwatch.start()", globals=names)

    def trial() -> float:
        timer.timeit(_PROBES_PER_TRIAL)
        return stopwatch.seconds / _PROBES_PER_TRIAL

    return min(trial() for _ in range(_OVERHEAD_TRIALS))


def _enclosing_sites(module: Module) -> dict[Site, Site]:
    """For each arm of a conditional inside an expression, the Site that is timed after it.

    In `f(if a { b } else { c })`, the time of `f` belongs neither to `b` nor to `c`.
    """
    if module.bundled:
        return {}
    timed = {s.node: s for s in sites(module) if s.kind in ("statement", "guard", "lazy")}
    found: dict[Site, Site] = {}
    pending: list[tuple[t.Node, Site | None]] = [(module.tree, None)]
    while pending:
        node, outer = pending.pop()
        if outer and node not in timed and isinstance(node, t.If | t.Choice):
            for arm in (
                Site(module, "arm", node, index) for index in range(len(t.arm_bodies(node)))
            ):
                found[[arm, *statements_of(arm)][-1]] = outer
        pending += [(child, timed.get(node, outer)) for child in node.children()]
    return found

"""Measures what probes cost: coverage, the profiler and the debugger, beside an ordinary run.

Times are CPU times, without start-up. The debugger's are read from /proc, so this needs Linux.
Name workloads on the command line to run only those.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from statistics import geometric_mean
from time import process_time

from interpreter import FOLDER, WORKLOADS, heading, row
from ratlang.base.garbage import collect_garbage_rarely
from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.syntax.source import Source
from ratlang.tracing.tools.coverage import Counting
from ratlang.tracing.tools.profiler import Profiler
from ratls.debug.wire import Json, read_message, write_message

RATLS = Path(sys.executable).with_name("ratls")
ROUNDS = 3
# Each round of this loop is one step. The breakpoint is on line 3.
STEPS = "use std range; mutable n = 0;\neach k in range(1, {}) {{ update n = n + 1 }};\nn"
# The same with a List that changes in place. A second breakpoint goes in the loop, on line 2.
LOOP = """use std range; mutable n = 0; mutable L = list[]; each k in range(1, 3000000) {
update n = n + k; update L = L + k };
n"""
TRIGGERS: list[Json] = [
    {"condition": "k == 0"},
    {"condition": "k > 5 && n < 0"},
    {"condition": "length(L) < 0"},
    {"hitCondition": "4000000"},
    {"condition": "k > 0", "hitCondition": "4000000"},
]


class Session:
    """A real adapter, stopped on entry to a script with a breakpoint on line 3, and `others`."""

    def __init__(self, adapter: subprocess.Popen[bytes], script: str, others: list[Json]) -> None:
        self._adapter = adapter
        self.request("launch", script=script, cwd=str(FOLDER), stopOnEntry=True)
        self.set_breakpoints(others)
        self.go("configurationDone", "entry")
        children = Path(f"/proc/{adapter.pid}/task/{adapter.pid}/children").read_text()
        child, _guard = children.split()
        self._child = Path("/proc", child)

    def request(self, command: str, **arguments: object) -> None:
        message = {"seq": 1, "type": "request", "command": command, "arguments": arguments}
        write_message(self._adapter.stdin, message)

    def set_breakpoints(self, others: list[Json]) -> None:
        breakpoints = [{"line": 3}, *others]
        self.request("setBreakpoints", source={"sourceReference": 1}, breakpoints=breakpoints)

    def go(self, command: str, reason: str) -> None:
        """Send a request, and wait for a stop, which must have that reason."""
        self.request(command)
        message: Json = {}
        while message.get("event") not in ("stopped", "exited"):
            message = read_message(self._adapter.stdout)
        if message["body"].get("reason") != reason:
            sys.exit(f"`{command}` led to {message}")

    def seconds_for(self, command: str, reason: str) -> float:
        before = self._cpu_seconds()
        self.go(command, reason)
        return self._cpu_seconds() - before

    def _cpu_seconds(self) -> float:
        return int((self._child / "schedstat").read_text().split()[0]) / 1e9

    def peak_megabytes(self) -> float:
        return int((self._child / "status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


@contextmanager
def debugging(script: str, *others: Json) -> Iterator[Session]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([RATLS, "debug"], **pipes) as adapter:
        yield Session(adapter, script, list(others))


def seconds_to_run(script: str, mode: Mode) -> float:
    program = Program(Project(FOLDER), Console(StringIO(), StringIO()), mode)
    run = program.load(Module(Source(script)))
    started = process_time()
    run()
    return process_time() - started


def one_round(script: str) -> tuple[float, ...]:
    ordinary = seconds_to_run(script, Mode())
    covered = seconds_to_run(script, Counting(lambda _: None))
    profiled = seconds_to_run(script, Profiler())
    with debugging(script) as session:
        return ordinary, covered, profiled, session.seconds_for("continue", "breakpoint")


def costs(names: list[str]) -> None:
    heading("Workload", "Ordinary, ms", "Coverage", "Profiler", "To a breakpoint")
    ratios = {}
    for name in names:
        call = f"{name}({WORKLOADS[name][0]})"
        rounds = [one_round(f"use my {name};\nlet answer = {call};\nanswer") for _ in range(ROUNDS)]
        ordinary, *probed = map(min, zip(*rounds, strict=True))
        ratios[name] = [seconds / ordinary for seconds in probed]
        row(f"`{call}`", f"{ordinary * 1000:,.0f}", *(f"×{ratio:.2f}" for ratio in ratios[name]))
    for title, summary in (("Geometric mean", geometric_mean), ("Worst", max)):
        row(title, "", *(f"×{summary(of):.2f}" for of in zip(*ratios.values(), strict=True)))


def seconds_through_loop(at_launch: list[Json], while_stopped: list[Json]) -> float:
    with debugging(LOOP, *at_launch) as session:
        session.set_breakpoints(at_launch + while_stopped)
        return session.seconds_for("continue", "breakpoint")


def conditions() -> None:
    heading("Breakpoint in the loop", "Set at launch", "Set while stopped")
    plain = min(seconds_through_loop([], []) for _ in range(ROUNDS))
    for trigger in TRIGGERS:
        inner = [{"line": 2, **trigger}]
        times = (
            min(seconds_through_loop(*when) for _ in range(ROUNDS))
            for when in ((inner, []), ([], inner))
        )
        title = ", ".join(f"{field} `{text}`" for field, text in trigger.items())
        row(title, *(f"×{seconds / plain:.2f}" for seconds in times))


def memory() -> None:
    heading("Steps", "To the breakpoint, ms", "One step back, ms", "Peak memory, MB")
    for steps in (10_000, 10_000_000):
        with debugging(STEPS.format(steps)) as session:
            times = [
                session.seconds_for(*go)
                for go in (("continue", "breakpoint"), ("stepBack", "step"))
            ]
            row(
                f"{steps:,}",
                *(f"{t * 1000:,.0f}" for t in times),
                f"{session.peak_megabytes():.1f}",
            )


if __name__ == "__main__":
    collect_garbage_rarely()
    costs(sys.argv[1:] or list(WORKLOADS))
    conditions()
    memory()

"""Conditions and hit counts that are compiled into probes act as evaluated ones do."""

from io import StringIO

import pytest

from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.syntax.source import Source
from ratlang.tracing.tools.steps import HitCounter, Stepper
from ratls.debug.breakpoints import BreakpointOptions
from ratls.debug.program.conditions import compile_condition

LOOP = """use std range; use std sum; use usr fact_rec; use usr fact_loop; use std rand;
use sys every; let later = lazy 1; mutable L = list[]; each k in range(1, 300) {
update L = L + k
};
L"""
LONG = """use std range; mutable n = 0; say('start'); each k in range(1, 200000) {
update n = n + 1
};
n"""


def callbacks(code, hit_condition=""):
    """How often the loop's probe calls back, and the program's result."""
    project, console, steps = Project(None), Console(StringIO(), StringIO()), []
    hits = HitCounter(BreakpointOptions(code, hit_condition).next_accepted)
    stepper = Stepper(lambda module: module is script, steps.append)
    conditions = {}

    def condition_at(site):
        if site.line == 3 and site not in conditions:
            around = stepper.names[site.module]
            conditions[site] = compile_condition(code, hits, around, Program(project, console))
        return conditions.get(site)

    script, stepper.condition_at = Module(Source(LOOP)), condition_at
    stepper.select(lambda site: site.line == 3, tests_conditions=True)
    result = Program(project, console, stepper).load(script)()
    assert list(result) == list(range(1, 301))
    return len(steps)


@pytest.mark.parametrize(
    ("code", "hit_condition", "count"),
    [
        ("k == 7", "", 1),
        ("", "300", 1),
        ("k > 100", "200", 1),
        ("length(L) == 200", "", 1),
        ("k > 1 && element(L, k - 1) == 250", "", 1),
        ("sum(L + 1) == 7 || L + 0 == list[0]", "", 2),
        ("use sys modulo; modulo(k, 100) == 0", "", 3),
        ("1 / (k - 1) - inf == nan", "", 1),
    ],
)
def test_the_probe_calls_back_only_when_the_breakpoint_acts(code, hit_condition, count):
    assert callbacks(code, hit_condition) == count


@pytest.mark.parametrize(
    "code",
    [
        "later == 0",
        "loop { break }",
        "fact_rec(0) == 0",
        "fact_loop(0) == 0",
        "rand(2, 3) == 0",
        "every(L, op_neg) == 0",
        "say('x')",
        "(op_neg)(k) == (element(list[op_neg], 1))(0)",
    ],
)
def test_one_that_may_not_end_or_has_an_effect_is_left_to_the_evaluator(code):
    assert callbacks(code) == 300


@pytest.mark.parametrize(
    ("main", "condition", "cause"),
    [
        ("each k in list[1] { 0 };\n0", "k == 3", "k: not a variable"),
        ("0;\n0;\nlet k = 1", "k == 3", "k: not a variable"),
        ("let L = list[];\n0", "element(L, 1) == 3", "`element`"),
        ("mutable k = 1;\n0", "update k = 2", "cannot change"),
    ],
)
def test_one_that_fails_in_the_probe_stops_and_says_why(session, main, condition, cause):
    client = session(main)
    client.start(lines=[{"line": 2, "condition": condition}])
    assert client.stop() == "breakpoint main:2"
    assert cause in client.output("console")


def test_one_that_is_set_in_a_long_run_keeps_its_count_and_repeats_no_output(session):
    client = session(LONG)
    client.start(lines=[{"line": 2, "condition": "k == 10"}])
    client.stop()
    client.set_breakpoints({"line": 2, "condition": "k > 0", "hitCondition": "% 90000"})
    for k in ("90010", "180010"):
        assert (client.go("continue"), client.values()["k"]) == ("breakpoint main:2", k)
    assert (client.go("stepBack"), client.values()["k"]) == ("step main:2", "180009")
    assert (client.go("reverseContinue"), client.values()["k"]) == ("breakpoint main:2", "180000")
    client.set_breakpoints()
    assert client.finish() == 0
    assert client.output() == "start\n200000\n"


def test_hits_count_once_whether_stepped_over_or_run_through_and_not_in_a_watch(session):
    main = "use my same; let f = same; each k in list[1, 2, 3, 4, 5] {\nsame(k)\n}"
    client = session(main, {"my/same.rat": "function (n);\nn"})
    client.set_breakpoints({"line": 2, "hitCondition": "4"}, file="my/same.rat")
    client.start(lines=[{"line": 2, "hitCondition": "1"}])
    client.stop()
    assert client.evaluate("f(7)") == "7"
    assert [client.go("stepIn"), client.go("next")] == ["step same:2", "step main:2"]
    assert client.go("next") == "step main:2"
    assert (client.go("continue"), client.values()) == ("breakpoint same:2", {"n": "4"})

"""Which statements give a block its value. Parentheses around them change that for no tool."""

from io import StringIO

import pytest

from check import test_notes, test_rules
from check.checking import analysed, findings_of, unmarked
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.semantics.results import function_results
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import Source
from ratlang.tracing.tools.steps import Stepper
from ratls.analysis.reflection import Reflection
from ratls.ide.run.selection.procedures import Procedures

ADDS = "\n--- my/f.rat\nfunction (); mutable n = 0; update n = 1"
WRITES = "\n--- my/f.rat\nfunction (); each t in list['a'] { say(t) }"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1; 2; use std pi", ["2"]),
        (
            "if a { 1; 2 } else { +(when { b => 3; c => { } } else { (4) }) }",
            ["2", "3", "{ }", "(4)"],
        ),
        ("loop { return (if a { 1 }) }", ["loop { return (if a { 1 }) }", "1"]),
        ("-if a { 1 }", ["-if a { 1 }"]),
    ],
)
def test_the_results_of_a_function(text, expected):
    analysis = analysed(text)
    assert [analysis.source[node] for node in function_results(analysis.tree)] == expected


@pytest.mark.parametrize("wrap", ["{}", "({})", "(({}))"])
@pytest.mark.parametrize(
    ("before", "code", "after", "rules"),
    [
        ("function (c, L);", "if c { reverse(L) } else { L }", "; L", ["discarded-result"]),
        ("function (c, L); if c {", "reverse(L)", "}; L", ["discarded-result"]),
        ("function (c); if c { say() } else {", "0", "}; 1", []),
        (
            "# @type (Bool) -> Rat\nfunction (c); mutable n = 0;",
            "if c { update n = n + 1 }",
            "",
            ["missing-result"],
        ),
        ("use my f; 1 +", "f()", ADDS, ["missing-result"]),
        ("use my f;", "f()", "; 1" + WRITES, []),
        ("use my f; function (c);", "if c { f() }", "; 1" + WRITES, []),
        ("use my f; function (c);", "if c { f() }", WRITES, []),
        ("use sys parse; if 1 {", "if 1 { parse('nobody') }", "}", []),
    ],
)
def test_findings(wrap, before, code, after, rules):
    assert [found.rule for found in findings_of(before + wrap.format(code) + after)] == rules


@pytest.mark.parametrize("cases", [test_rules.CASES, test_notes.CASES])
def test_no_rule_minds_parentheses_around_a_conditional(cases):
    compared = 0
    for text in (unmarked(case) for each in cases.values() for case in each):
        tree = analysed(text).tree
        if not tree.errors and (nodes := [*tree.find_all(t.If), *tree.find_all(t.Choice)]):
            edits = [Edit(n.start, n.start, "(") for n in nodes]
            wrapped = apply_edits(text, [*edits, *(Edit(n.end, n.end, ")") for n in nodes)])
            assert [f.rule for f in findings_of(wrapped)] == [f.rule for f in findings_of(text)], (
                text
            )
            compared += 1
    assert compared > 10


@pytest.mark.parametrize("text", ["if 1 { length('ab') }", "(if 1 { length('ab') })"])
def test_the_debugger_stops_at_the_result(text):
    steps = []
    stepper = Stepper(lambda _: True, steps.append)
    stepper.select(lambda _: True)
    module = Module(Source(text))
    Program(Project(None), Console(StringIO(), StringIO()), stepper).load(module)()
    ends = [(module.source[step.site.node], step.value) for step in steps if step.kind == "result"]
    assert ends == [("length('ab')", 2)]


def test_a_selection_knows_a_procedure():
    analysis = analysed("(if 1 { (say()) })")
    assert Procedures().gives_value(analysis.names, analysis.tree) == {False}


def test_renaming_knows_that_a_script_prints_its_tree():
    analysis = analysed("0").analyzer.fresh(
        Module(Source("use sys parse; (if 1 { (parse('a')) })")), Project(None)
    )
    assert [analysis.source[span] for span in Reflection(analysis).printed] == ["parse('a')"]

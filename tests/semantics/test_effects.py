"""The effect set of functions and of code, and what the checker makes of each effect."""

import pytest

from check.checking import analysed, findings_of
from ide.fixture import Fixture
from ratlang.names.flow import resolve
from ratlang.project.bundled import Effect
from ratlang.project.module import FOLDERS
from ratlang.project.project import Project
from ratlang.semantics.accesses import AccessFinder
from ratlang.semantics.effects import EffectAnalysis

INPUT, OUTPUT, RANDOM, FAILS = Effect.INPUT, Effect.OUTPUT, Effect.RANDOM, Effect.FAILS
LIBRARY = Project(None)
USES = "".join(f"use {f} {name}; " for f in ("sys", "std") for name in LIBRARY.names_in(f))

CASES = [
    ("sort(list[2, 1])", Effect.NONE),
    ("every(list[1], abs)", Effect.NONE),
    ("bind(say, 'a')", Effect.NONE),
    ("tree_text(1)", Effect.NONE),
    ("rand(1, 6)", RANDOM),
    ("reduce(list[6], rand, 1)", RANDOM),
    ("inp()", INPUT),
    ("at_end()", INPUT),
    ("input('?')", INPUT | OUTPUT),
    ("inkey(1)", INPUT | OUTPUT),
    ("inputkey('?')", INPUT | OUTPUT),
    *((f"{name}('a')", OUTPUT) for name in ("out", "say", "outm", "outn", "outs")),
    *((f"{name}()", OUTPUT) for name in ("rat_help", "show_vars", "show_used", "show_usable")),
    *((f"{name}(list['a'], say)", OUTPUT) for name in ("every", "filter", "sort_by")),
    ("must(1 < 2, 'no')", FAILS),
    ("gbye('no')", FAILS),
    ("nyi('no')", FAILS),
    *((f"{name}(1)", Effect.EVALUATES) for name in ("eval", "is_evald", "is_var")),
    ("attempt(1, 2)", Effect.EVALUATES),
    ("parse('1')", Effect.EVALUATES),
    ("parse('rand(1, 6)')", Effect.EVALUATES | RANDOM),
    ("parse(reverse('1'))", Effect.UNKNOWN),
    ("every(list['1'], parse)", Effect.UNKNOWN),
    ("(element(list[abs], 1))(1)", Effect.CALLS_VALUE),
    ("every(list[6], bind(rand, 1))", Effect.CALLS_VALUE | RANDOM),
]


@pytest.mark.parametrize(("code", "effects"), CASES)
def test_code_has_its_effects_and_only_a_pure_value_is_reported_as_dropped(code, effects):
    direct = f"function (); {USES} {code}; 1"
    called = f"function (); use my f; f(); 1\n--- my/f.rat\nfunction (); {USES} {code}"
    for text in (direct, called):
        analysis = analysed(text)
        assert analysis.effects(analysis.tree.executable[0]) == analysis.effects() == effects
        is_reported = "discarded-result" in [found.rule for found in findings_of(text)]
        assert is_reported == (not effects)


@pytest.mark.parametrize(
    ("text", "effects"),
    [
        ("let a = lazy rand(1, 6); a", Effect.EVALUATES | RANDOM),
        ("let a = lazy rand(1, 6); let b = lazy a; b", Effect.EVALUATES | RANDOM),
        ("let a = rand(1, 6); a", Effect.NONE),
        ("let a = lazy rand(1, 6)", Effect.NONE),
        ("function (lazy a); a", Effect.EVALUATES),
        ("let f = rand; f(1, 6)", RANDOM),
        ("function (f); f()", Effect.CALLS_VALUE),
        ("switch (rand) 1 { 1 => 2 }", RANDOM),
        ("1 + 2\n--- auto/op_add.rat\nfunction (a, b); inp()", INPUT),
        ("1 * 2\n--- auto/op_add.rat\nfunction (a, b); inp()", Effect.NONE),
        ("say()\n--- auto/say.rat\n1", Effect.NONE),
        ("use my f; f()\n--- my/f.rat\nfunction f(); f()", Effect.NONE),
        ("use my f; f()\n--- my/f.rat\nuse my g; g(); inp()\n--- my/g.rat\nuse my f; f()", INPUT),
        ("use my g; g()\n--- my/f.rat\nuse my g; g(); inp()\n--- my/g.rat\nuse my f; f()", INPUT),
        ("use my f; f()\n--- my/f.rat\ninp", Effect.NONE),
        ("use my f; (f())()\n--- my/f.rat\ninp", Effect.CALLS_VALUE | INPUT),
        ("use my f; f(inp)\n--- my/f.rat\nfunction (g); g()", Effect.CALLS_VALUE | INPUT),
        ("use my f; f()\n--- my/f.rat\n1 +", FAILS),
    ],
)
def test_the_effects_of_the_last_statement(text, effects):
    analysis = analysed(f"use std rand; {text}")
    assert analysis.effects(analysis.tree.executable[-1]) == effects


def test_the_row_of_a_bundled_function_has_the_effects_of_its_body():
    streams = INPUT | OUTPUT | RANDOM
    for function in (LIBRARY.find(f, name) for f in FOLDERS for name in LIBRARY.names_in(f)):
        if not function.doc.native:
            body = AccessFinder(resolve(function, LIBRARY)).overall
            found = EffectAnalysis().of_code(body, LIBRARY).effects
            assert found & streams == function.traits.effects & streams, function


def test_an_edit_of_a_function_that_is_only_passed_on_renews_the_effects(tmp_path):
    fixture = Fixture(
        tmp_path,
        "use my f; (f())()\n--- my/f.rat\nuse my g; g\n"
        "--- my/g.rat\nuse my h; h()\n--- my/h.rat\n1",
    )
    workspace = fixture.workspace
    assert workspace.analysis(fixture.key).effects() == Effect.CALLS_VALUE
    workspace.set_buffer(fixture.root / "my/h.rat", "inp()")
    assert workspace.analysis(fixture.key).effects() == Effect.CALLS_VALUE | INPUT

"""The model and the compiler, with its passes and without, agree on random projects."""

from collections import Counter

import pytest

from language import model
from language.agreement import SCRIPT, Case, check, shrunk

CASES_PER_TEST = 40


@pytest.mark.parametrize("first", range(0, 5 * CASES_PER_TEST, CASES_PER_TEST))
def test_all_three_agree(first):
    kinds = Counter()
    for case in map(Case.random, range(first, first + CASES_PER_TEST)):
        verdict = check(case)
        assert not verdict.difference, f"{case}\n{verdict.kind}\n{verdict.difference}"
        kinds[verdict.kind] += 1
    assert kinds["finished"] > CASES_PER_TEST * 2 / 3


@pytest.mark.parametrize("length", [127, 128, 300])
@pytest.mark.parametrize("read", ["0", "element(element(T, 1), 1)"])
def test_a_row_that_is_copied_keeps_its_cells(length, read):
    script = f"""mutable T = repeat(repeat(0, {length}), 2);
        each j in range(1, 9) {{
            update T = replace_element(T, 1, replace_element(element(T, 1), j, 7));
            if j == 8 {{ update T = replace_element(T, 2, replace_element(element(T, 1), 99, 1)) }};
            {read}
        }};
        T"""
    assert check(Case(0, {SCRIPT: script})).kind == "finished"


def test_a_difference_is_found_and_shrunk(monkeypatch):
    monkeypatch.setitem(model.BUNDLED, "reverse", model.Function(lambda items: items))
    script = "let a = 'xy'; each i in a { say(a) }; list[f(a), length(a)]"
    case = Case(0, {SCRIPT: script, "my/f.rat": "function (t); reverse(t)", "my/g.rat": "1"})
    assert check(case).kind == "value of passes off"
    smaller = shrunk(case, seconds=600).files
    assert list(smaller) == [SCRIPT, "my/f.rat"]
    assert "each" not in smaller[SCRIPT]
    assert "length" not in smaller[SCRIPT]


def test_a_helper_without_probes_leaves_the_variables_that_a_debugger_reads():
    assert not check(Case.random(103677)).difference

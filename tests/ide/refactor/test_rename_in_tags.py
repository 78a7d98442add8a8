"""A rename follows names into `@property` lines and past `within`."""

import pytest

from ratls.ide.core.change import RefusedError
from ratls.ide.refactor.rename.names import rename

TEXT = """\
# @type (Int, Int) -> Int
# @property let c = f(a, b); c == g(a, b)
# @property let a = 1; f(a, b) > 0
# @example f(1, 2) => 1 within g(1, f(1, 1))
function (a, b);
use std gcd as g;
g(a, b)"""


def renamed(project, mark, new="new"):
    fixture = project("--- my/f.rat\n" + TEXT.replace(mark.replace("$0", ""), mark, 1))
    return fixture.changed(rename(fixture.workspace, *fixture.at, new)).values()


@pytest.mark.parametrize("mark", ["function ($0a", "f($0a, b)"])
def test_a_parameter(project, mark):
    expected = TEXT.replace("(a, b)", "(new, b)").replace("f(new, b) > 0", "f(a, b) > 0")
    assert expected in renamed(project, mark)


def test_the_function(project):
    assert TEXT.replace("f(", "new(") in renamed(project, "$0f(a")


def test_an_alias(project):
    assert TEXT.replace("g(", "new(").replace("as g", "as new") in renamed(project, "as $0g")


def test_a_variable_of_the_property(project):
    assert TEXT.replace(" c ", " new ") in renamed(project, "let $0c")


@pytest.mark.parametrize(("mark", "new"), [("(a, $0b)", "c"), ("(a, $0b)", "f"), ("let $0c", "a")])
def test_a_name_that_the_property_has_is_refused(project, mark, new):
    with pytest.raises(RefusedError):
        renamed(project, mark, new)

"""The refactorings do what their docstrings show, and the manual is made from those."""

import re
import subprocess
import sys

import pytest

from ide.fixture import split_files
from ide.refactor.refactoring import offered
from ratls.ide.refactor.refactorings import REFACTORINGS
from support import REPOSITORY

PAIR = re.compile(r"```rat-before\n(.*?)```\n\n```rat-after\n(.*?)```", re.DOTALL)


def examples():
    for each in REFACTORINGS:
        pairs = PAIR.findall(sys.modules[each.__module__].__doc__)
        assert pairs, each
        for number, pair in enumerate(pairs):
            yield pytest.param(each, *pair, id=f"{each.__name__}{number}")


@pytest.mark.parametrize(("kind", "before", "after"), [*examples()])
def test_an_example(project, kind, before, after):
    fixture, every = offered(project, before)
    first = next(each for each in every if type(each) is kind)
    assert fixture.changed(first.change()) == split_files(after)


def test_the_page_is_up_to_date():
    made = subprocess.check_output([sys.executable, REPOSITORY / "docs/generate/refactorings.py"])
    assert (REPOSITORY / "docs/refactorings.md").read_text("utf-8") == made.decode(), "`make docs`"

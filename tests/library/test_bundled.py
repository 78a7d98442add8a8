"""What every bundled function must have."""

from io import StringIO

import pytest

from ratlang.compiler.program import Program
from ratlang.project.module import FOLDERS
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from support import REPOSITORY, command

PROJECT = Project(None)
MODULES = [PROJECT.find(folder, name) for folder in FOLDERS for name in PROJECT.names_in(folder)]
# They read, write, or always fail; `.ratu` files and the terminal tests cover them.
WITHOUT_EXAMPLES = {
    *("inp", "input", "out", "say", "inkey", "inputkey", "outm", "outn", "outs", "gbye", "nyi"),
    *("rat_help", "show_usable", "show_used", "show_vars", "liaber", "pi_approx"),
}


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.qualified_name)
def test_it_loads_and_is_documented(module):
    Program(PROJECT, Console(StringIO(), StringIO())).function(module)
    assert module.doc.summary
    assert module.doc.declared
    assert module.doc.examples or module.name in WITHOUT_EXAMPLES


def test_their_own_tests_pass():
    done = command("rat", "test", "--timeout=120", "stdlib", cwd=REPOSITORY)
    assert done.returncode == 0, done.stdout + done.stderr


def test_nothing_is_added_to_auto():
    operators = "add sub mul div pow neg not eq ne lt le gt ge and or"
    others = "as_text numerator denominator round length reverse catenate element sublist eval"
    expected = [f"op_{name}" for name in operators.split()] + others.split()
    assert PROJECT.names_in("auto") == sorted([*expected, "out", "say", "inp", "input", "must"])

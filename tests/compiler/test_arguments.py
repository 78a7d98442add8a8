"""What is seen of Lists that were changed in place: in a call stack, and in a debugger's frames."""

import io

import pytest

from language.random_projects import with_uses
from ratlang.compiler.frames import frames_in
from ratlang.compiler.mode import Mode, Probe, Variable
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.values import Thunk
from ratlang.syntax.source import Source
from support import write_files

SPOIL = """function (L); mutable M = L;
    each i in range(1, 2) { update M = replace_element(M, i, 0) }; must(0, 'no'); M"""
# `L` is owned when it is passed.
GROWN = "mutable L = list[1]; each i in range(1, 2) { update L = L + %s };"


@pytest.fixture
def root(tmp_path):
    caller = f"function (); {GROWN % 'i'} spoil(L)"
    return write_files(tmp_path, with_uses({"my/spoil.rat": SPOIL, "my/caller.rat": caller}))


def script(code):
    return Module(Source(with_uses({"main.rat": code, "my/spoil.rat": ""})["main.rat"]))


def report_of(run):
    with pytest.raises(RatError) as caught:
        run()
    return caught.value.report()


def test_the_repeated_run_gets_the_same_input_and_random_numbers(root):
    console = Console(io.StringIO("a\nb\nc\n"), output := io.StringIO(), seed="1")
    drawn = "if 1 { update r = list[rand(1, 10^6), length(inp())]; say(as_text(r)); r }"
    code = f"use std rand; mutable r = 0; {GROWN % drawn} spoil(L)"
    report = report_of(Program(Project(root), console).load(script(code)))
    first, second = output.getvalue().splitlines()
    assert f"with L = list[1, {first}, {second}]" in report
    assert console.read_line() == "c"


def test_the_repeated_run_does_not_evaluate_the_arguments_again(root):
    program = Program(Project(root), Console(io.StringIO(), io.StringIO()))
    run = program.load(script(f"function (a); {GROWN % 'a'} spoil(L)"), [Thunk([7].pop)])
    assert "with L = list[1, 7, 7]" in report_of(run)


def test_the_repeated_run_leaves_a_lasting_scope_as_it_is(root):
    program = Program(Project(root), Console(io.StringIO(), io.StringIO()))
    scope = program.new_scope()
    program.load_entry(script("mutable n = 0"), scope)()
    entry = script("use my caller; let new = 1; update n = n + 1; caller()")
    assert "with L = list[1, 1, 2]" in report_of(program.load_entry(entry, scope))
    assert scope.values == {"n": 1, "new": 1}


def test_a_long_run_shows_what_it_has_kept(root, monkeypatch):
    monkeypatch.setattr("ratlang.compiler.program._LONGEST_REPEATED_RUN", 0)
    outer = "function (L, n); use my inner; inner(L, n + 1)"
    inner = "function (L, n); use my spoil; spoil(L) + n"
    write_files(root, {"my/outer.rat": outer, "my/inner.rat": inner})
    program = Program(Project(root), Console(io.StringIO(), io.StringIO()))
    report = report_of(program.load(script(f"use my outer; {GROWN % 'i'} outer(L, length(L))")))
    shown = [line.partition(" with ")[2] for line in report.splitlines()[-4:-1]]
    assert shown == ["L = (not kept)", "L = (not kept), n = 4", "L = (not kept), n = 3"]


class Debugger(Mode):
    """Looks at the script's variables after an error, and at `watched` before each statement."""

    reads_frames = True

    def __init__(self, watched=None):
        self.watched, self.seen = watched, []

    def covers(self, module):
        return not module.path

    def before(self, site):
        if not (self.watched and site.kind == "statement"):
            return Probe("pass")
        template = "try: note(*variables)\nexcept Exception: pass"
        return Probe(template, [self.watched], note=self._note)

    def _note(self, items):
        self.seen.append(items.at(items.size) if self.watched.is_borrowed else items)

    def failed(self, _, traceback):
        frames = [*frames_in(traceback)]
        self.innermost = frames[0].variables()
        self.variables = {name: str(value) for name, value in frames[-1].variables().items()}


def debugged(code, root, watched=None):
    program = Program(
        Project(root), Console(io.StringIO(), io.StringIO()), mode := Debugger(watched)
    )
    report_of(program.load(script(code)))
    return mode


@pytest.mark.parametrize(
    "failing",
    [
        "update L = replace_element(replace_element(L, 3, 7), 4, 8)",
        "update L = spoil(L)",
        "mutable M = L; update M = M + 1; update M = M + 2; must(0, 'no')",
    ],
)
def test_a_variable_is_as_it_was_after_an_error(failing, root):
    assert debugged(GROWN % "i" + failing, root).variables["L"] == "list[1, 1, 2]"


TABLE = """mutable T = list[list[1, 2]];
    each i in 'ab' { update T = replace_element(T, 1, replace_element(element(T, 1), 1, 5)) };
    """


def test_a_row_that_is_never_read_keeps_its_value(root):
    code = """let row = element(T, 1); let i = length(T);
        update T = replace_element(T, i, replace_element(element(T, i), 1, 6)); must(0, 'no')"""
    assert debugged(TABLE + code, root).variables["row"] == "list[5, 2]"


def test_a_small_function_with_probes_keeps_its_variables(root, monkeypatch):
    monkeypatch.setattr(Debugger, "covers", lambda _, module: not module.bundled)
    write_files(root, {"my/small.rat": "function (a); let b = a + 1; must(0, 'no')"})
    mode = debugged("use my small; each i in list[1] { small(i) }", root)
    assert mode.innermost == {"a": 1, "b": 2}


def test_a_quotient_that_is_only_rounded_keeps_its_value(root):
    code = "let q = length(L) / 2; must(floor(q) == 0, 'no')"
    assert debugged(GROWN % "i" + code, root).variables["q"] == "3/2"


def test_a_probe_that_borrows_a_table_sees_its_rows_as_lists(root):
    seen = debugged(TABLE + "must(0, 'no')", root, Variable("T", is_borrowed=True)).seen
    assert str(seen[-1]) == "list[5, 2]"


@pytest.mark.parametrize(
    ("is_borrowed", "seen"),
    [(True, "[1, 1, 1, 2]"), (False, "[list[1], list[1], list[1, 1], list[1, 1, 2]]")],
)
def test_a_probe_sees_each_version_of_a_list(is_borrowed, seen, root):
    watched = Variable("L", is_borrowed)
    assert str(debugged(GROWN % "i" + "must(0, 'no')", root, watched).seen) == seen

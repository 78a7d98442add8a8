"""The compile mode with probes: what a tool sees, and that the program cannot tell."""

from collections import Counter
from io import StringIO

import pytest

from ratlang import RatError
from ratlang.compiler.mode import Probe
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.run import script
from ratlang.runtime.console import Console
from ratlang.runtime.values import Thunk
from ratlang.syntax.source import Source
from ratlang.tracing.probes import Probes
from ratlang.tracing.sites import sites
from ratlang.tracing.tools.profiler import INLINED
from ratlang.tracing.tools.steps import Stepper
from support import CONFORMANCE, command, write_files


class Recorder(Probes):
    """Has every probe there is, and keeps all that they see."""

    def __init__(self):
        self.events = []

    def _probe(self, moment, site):
        return Probe(
            "note((moment, site, value))", note=self.events.append, moment=moment, site=site
        )

    def before(self, site):
        return self._probe("before", site)

    def after(self, site):
        return self._probe("after", site)

    def leaving(self, site):
        return self._probe("leaving", site)

    def seen(self, moment, kind):
        return [(s, value) for m, s, value in self.events if (m, s.kind) == (moment, kind)]


class InPlace(Recorder):
    def _probe(self, moment, site):
        return Probe("probe_last = 1")


class Everywhere(InPlace):
    def covers(self, module):
        return True


class Stepping(Stepper):
    """The debugger's probes, calling back at every step."""

    def __init__(self):
        super().__init__(lambda _: True, lambda _: None)
        self.select(lambda _: True)


def record(source, probes=None):
    probes = probes or Recorder()
    Program(Project(None), Console(StringIO(), StringIO()), probes).load(Module(Source(source)))()
    return probes


def finished(source):
    return [
        (source[site.node.start : site.node.end], "lazy" if type(value) is Thunk else str(value))
        for site, value in record(source).seen("after", "statement")
    ]


@pytest.mark.parametrize("probes", [InPlace, Everywhere, Stepping])
def test_conformance_cases_give_the_same_results(probes, tmp_path, monkeypatch):
    class Probed(Program):
        def __init__(self, project, console, *_):
            super().__init__(project, console, probes())

    monkeypatch.setattr(script, "Program", Probed)
    cases = [case for case in CONFORMANCE if case["args"] and case["args"][0] != "test"]
    assert len(cases) > len(CONFORMANCE) / 2
    for number, case in enumerate(cases):
        (folder := tmp_path / str(number)).mkdir()
        write_files(folder, case.get("files", {}))
        output, errors = StringIO(), StringIO()
        console = Console(StringIO(case.get("stdin", "")), output)
        status = script.run_script(case["args"], console, errors, folder)
        assert (status, output.getvalue()) == (case["exit"], case["stdout"]), case
        assert case.get("stderr_has", "") in errors.getvalue(), case


def test_an_ordinary_run_loads_nothing_of_this():
    imports = command("rat", "1 + 2", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "ratlang.compiler" in imports
    assert "ratlang.tracing" not in imports


def test_each_statement_finishes_with_its_value():
    assert finished(
        "mutable a = 1; update a = a + 1; let b = lazy a; if b > 1 { 7 }; return b"
    ) == [
        ("mutable a = 1", "1"),
        ("update a = a + 1", "2"),
        ("let b = lazy a", "lazy"),
        ("7", "7"),
        ("if b > 1 { 7 }", "7"),
        ("return b", "2"),
    ]


def test_a_jump_leaves_the_statements_around_it_unfinished():
    assert [text for text, _ in finished("loop { if 1 { break } }")] == [
        "break",
        "loop { if 1 { break } }",
    ]


def test_kept_lists_do_not_change():
    source = "use std range; mutable L = list[]; each k in range(1, 3) { update L = L + k }"
    values = [value for text, value in finished(source) if text.startswith("update")]
    assert values == ["list[1]", "list[1, 2]", "list[1, 2, 3]"]


@pytest.mark.parametrize("start", ["", "use sys parse; parse('1');"])
def test_a_round_has_its_element(start):
    rounds = record(start + "each k in list[4, 5] { k }").seen("before", "round")
    assert [value for _, value in rounds] == [4, 5]


def test_a_missing_else_is_an_arm():
    source = "each k in list[1, 2, 3] { if k == 1 { 0 }; case k { 1 => 0; 2 => 0 } }"
    arms = Counter((type(s.node).__name__, s.arm) for s, _ in record(source).seen("before", "arm"))
    assert arms == {("If", 0): 1, ("If", 1): 2, **{("Choice", arm): 1 for arm in range(3)}}


def test_sites_are_found_without_running():
    source = "let a = lazy 1; each k in list[1, 2] { when { k == a => k } else { loop { break } } }"
    reached = {site for _, site, _ in record(source).events}
    assert reached == set(sites(next(iter(reached)).module))


def test_a_call_is_left_even_by_an_error():
    probes = Recorder()
    with pytest.raises(RatError):
        record("let a = lazy element(list[], 1); a", probes)
    assert [s.kind for moment, s, _ in probes.events if moment == "leaving"] == ["lazy", "function"]


def test_a_probe_can_end_the_run():
    class Enough(BaseException):
        pass

    class Bounded(Probes):
        def before(self, site):
            return Probe("raise stop", stop=Enough) if site.kind == "round" else None

    with pytest.raises(Enough):
        record("use sys attempt; attempt(if 1 { loop { } }, 0)", Bounded())


def test_only_natives_become_primitives_so_no_statement_is_passed_over():
    assert [name for name in INLINED if not Project(None).find(*name.split("/")).doc.native] == []

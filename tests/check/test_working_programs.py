"""A working program gets no error."""

import pytest

from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.source import Source
from ratls.check.checker import check
from support import CONFORMANCE, REPOSITORY, command, write_files

SAMPLES = REPOSITORY / "tests/check/programs"

# These do hold a fault, the unknown name `nope`, in code that their case never evaluates.
NEVER_EVALUATED = {
    "op_and(0, nope)",
    "if 0 { nope } else { 4 }",
    "each x in list[] { nope }",
    "let f = op_or; f(1, nope)",
    "let t = lazy nope; 1",
    "use my pick; pick(0, nope, 4)",
    "function (f, x);\nf(x, nope)\n",
    "use my pick; let p = pick; p(1, 2, nope)",
}


def modules_of(case, project):
    *options, script = case["args"]
    folders = [option[1:] for option in options if option in ("-sys", "-std", "-usr", "-my")]
    if folders:  # the option stands for a `use`
        called = Module(Source(script)).tree.statements[-1].callee.name
        script = f"use {folders[0]} {called}; {script}"
    paths = [project.root / name for name in case.get("files", {}) if name.endswith(".rat")]
    return [Module(Source(script)), *map(project.files.module, paths)]


def test_conformance_programs_that_succeed(tmp_path):
    cases = [case for case in CONFORMANCE if case["exit"] == 0 and case["args"]]
    assert len(cases) > 250
    errors = {}
    for number, case in enumerate(cases):
        project = Project(write_files(tmp_path / str(number), case.get("files", {})))
        for module in modules_of(case, project):
            found = [each.message for each in check(module, project) if each.severity == "error"]
            errors |= {module.source.text: found} if found else {}
    assert errors == {text: ["nope: not a variable or function"] for text in NEVER_EVALUATED}


@pytest.mark.parametrize("folder", ["stdlib", "examples", SAMPLES])
def test_libraries_give_no_finding(folder):
    done = command("ratls", "check", folder, cwd=REPOSITORY)
    assert (done.returncode, done.stdout) == (0, "")


def test_the_sample_programs_work():
    done = command("rat", "test", SAMPLES)
    assert done.returncode == 0, done.stdout
    examples = sum(path.read_text("utf-8").count("@example") for path in SAMPLES.rglob("*.rat"))
    assert f"{examples} passed" in done.stdout

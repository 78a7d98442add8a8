"""The checker's warnings for typed code, and the filter that spares other code their cost."""

import os
import subprocess
import sys

import pytest

from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.run.calculator import calculation
from ratlang.syntax.source import Source
from ratls.check.checker import check_resolved
from ratls.cli.rat import TRAPS
from ratls.cli.trap_filter import may_hold_trap
from support import BIN, CONFORMANCE, REPOSITORY, command

TRAPPED = {
    "10^6/3": "ratio-literal",
    "let x = 12; x/-2/3": "ratio-literal",
    "2/3^2": "ratio-literal",
    "pi(30)": "coarse-eps",
    "let n = 5; sqrt(2, n)": "coarse-eps",
    "'a' + 'b'": "list-append",
    "range(1, 3) + 4 + list[5]": "list-append",
    "if 2 { 1 }": "non-bool-condition",
    "1 < 2 && length('ab') || 0": "non-bool-condition",
    "when { modulo(7, 4) => 1 }": "non-bool-condition",
}


def resolved(script):
    return resolve(calculation(Module(Source(script)), lambda: 0), Project(None))


def on_terminal(*words, stdin="", cwd=None):
    """What `rat` writes to a pipe as its output, and to a terminal as its standard error."""
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    options = {"input": stdin, "stdout": subprocess.PIPE, "stderr": theirs, "cwd": cwd}
    done = subprocess.run([BIN / "rat", *words], text=True, timeout=300, **options)
    os.write(theirs, b"\0")
    errors = b""
    while not errors.endswith(b"\0"):
        errors += os.read(ours, 4096)
    os.close(theirs)
    os.close(ours)
    return done.stdout, errors[:-1].decode()


@pytest.mark.parametrize(("script", "rule"), TRAPPED.items())
def test_a_trap_is_pointed_out_on_a_terminal(script, rule):
    assert f"[{rule}]" in on_terminal(script)[1]


def test_a_pipe_gets_only_the_value():
    done = command("rat", "10^6/3")
    assert (done.stdout, done.stderr) == ("100\n", "")
    assert on_terminal("10^6/3")[0] == "100\n"


def test_only_typed_code_is_warned_of(tmp_path):
    (tmp_path / "f.rat").write_text("10^6/3")
    for words, stdin, count in [
        ([], "10^6/3\n:define f(x) = x/2/3\n:load f.rat", 2),
        (["f.rat", "10^6/3"], "", 1),
        (["-"], "10^6/3", 0),
    ]:
        assert on_terminal(*words, stdin=stdin, cwd=tmp_path)[1].count("ratio-literal") == count


@pytest.mark.parametrize(
    "script",
    ["1/3", "1/3 + 2^10", "sqrt(2) + pi(1e-9)", "if 1 < 2 && is_prime(7) { 1 }", "ans + x"],
)
def test_plain_code_needs_no_checker(script):
    assert not may_hold_trap(resolved(script))


def test_the_checker_is_imported_only_when_needed():
    def imports(script):
        code = (
            "import sys; sys.stderr.isatty = lambda: True; from ratls.cli.rat import main; main()"
        )
        words = [sys.executable, "-X", "importtime", "-c", code, script]
        return subprocess.run(words, capture_output=True, text=True, timeout=300).stderr

    assert "ratls.check.checker" not in imports("1/3")
    assert "ratls.check.checker" in imports("10^6/3")


def test_the_filter_lets_every_trap_through():
    files = (REPOSITORY / "tests/check/programs").rglob("*.rat")
    lines = [line for file in files for line in file.read_text("utf-8").split("\n")]
    scripts = {*TRAPPED, *lines, *(word for case in CONFORMANCE for word in case["args"])}
    every = [resolved(script) for script in scripts]
    passed = [names for names in every if not names.module.tree.errors and not may_hold_trap(names)]
    assert len(passed) > 100
    assert [names.module.source.text for names in passed if check_resolved(names, TRAPS)] == []

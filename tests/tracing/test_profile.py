"""`rat -profile` and `:profile`. The slow line of a test does thousands of times the work of the
others, so that a loaded machine cannot change which is first."""

import re
import signal
import subprocess

import pytest

from support import BIN, command, write_files

SLOW = "3^60000000"
FIB = "function fib(n);\nif n < 2 {\n    return n\n};\nfib(n - 1) + fib(n - 2)"


def rows(report, kind):
    """The rows of the table of a `Function`, `Bundled function` or `Line`, by name, in order."""
    for table in report.split("\n\n"):
        heading, *cells = (re.split(r"\s{2,}", line.strip()) for line in table.splitlines())
        if heading[-1] == kind:
            found = (dict(zip(heading, row, strict=False)) for row in cells)
            return {row[kind]: row for row in found if kind in row}
    return {}


def milliseconds(cell):
    return float(cell.removesuffix(" ms").replace(",", ""))


def profile(folder, script, **functions):
    write_files(folder, {f"my/{name}.rat": code for name, code in functions.items()})
    return command("rat", "-profile", "-my", script, cwd=folder)


def test_counts_with_the_output_unchanged(tmp_path):
    done = profile(tmp_path, "say('hi'); fib(10)", fib=FIB)
    assert (done.returncode, done.stdout) == (0, "hi\n55\n")
    calls = {name: row["Calls"] for name, row in rows(done.stderr, "Function").items()}
    assert calls == {"my/fib": "177", "<script>": "1"}
    runs = {name: row["Runs"] for name, row in rows(done.stderr, "Line").items()}
    assert runs == {
        "my/fib.rat:2": "177",
        "my/fib.rat:3": "89",
        "my/fib.rat:5": "88",
        "<script>:1": "1",
    }
    assert rows(done.stderr, "Bundled function")["auto/say"]["Calls"] == "1"


@pytest.mark.parametrize(
    ("code", "line"),
    [
        (f"1;\nlet x = {SLOW};\n2", 2),
        ("use my one;\nlet x = 3^(one() * 60000000);\n2", 2),
        ("let x = 3^(if 1 {\n60000000\n});\n2", 1),
        ("let x = 3^(60000000 + when {\n0 => 1\n});\n2", 1),
        (f"when {{\n0 => 1;\n{SLOW} < 0 => 2\n}}", 3),
        (f"let x = lazy {SLOW};\nx > 0", 1),
        (f"use my force;\nforce({SLOW})", 2),
        ("use my bad; use sys attempt;\nlet x = 3^attempt(bad(), 60000000);\n2", 2),
        (f"use sys parse;\n1;\nparse('{SLOW}') > 0", 3),
        ("use std factorial;\n1;\nfactorial(3000000);\n2", 3),
    ],
)
def test_time_in_gmp_goes_to_its_line(code, line, tmp_path):
    helpers = {"one": "1", "bad": "absent", "force": "function (lazy x); x > 0"}
    done = profile(tmp_path, "f()", f=code, **helpers)
    assert done.returncode == 0
    assert next(iter(rows(done.stderr, "Line"))) == f"my/f.rat:{line}"
    assert next(iter(rows(done.stderr, "Function"))) == "my/f"


def test_recursion_is_not_counted_twice(tmp_path):
    f = f"function (n); use my g; use sys attempt; if n > 0 {{ return attempt(g(n), 0) }}; {SLOW}"
    report = profile(tmp_path, "f(20)", f=f, g="function (n); use my f; f(n - 1); absent").stderr
    whole = milliseconds(report.splitlines()[0].removeprefix("Profile: "))
    functions, attempt = rows(report, "Function"), rows(report, "Bundled function")["sys/attempt"]
    assert (functions["my/f"]["Calls"], functions["my/g"]["Calls"]) == ("21", "20")
    for time in (functions["my/f"]["With calls"], functions["my/g"]["With calls"], attempt["Time"]):
        assert whole / 2 < milliseconds(time) < whole * 1.5


def test_a_program_that_fails_has_its_profile(tmp_path):
    done = profile(tmp_path, "f()", f=f"1;\n{SLOW};\nabsent")
    assert done.returncode == 1
    report, _, error = done.stderr.partition("error: ")
    assert next(iter(rows(report, "Line"))) == "my/f.rat:2"
    assert error.startswith("absent")


def test_endless_recursion_has_its_profile(tmp_path):
    done = profile(tmp_path, "f(1)", f="function f(n); use sys attempt; 1 + attempt(absent, f(n))")
    assert "error: Recursion is too deep" in done.stderr
    assert "my/f" in rows(done.stderr.partition("error: ")[0], "Function")


def test_a_program_that_never_starts_has_none():
    assert command("rat", "-profile", "1 +").stderr.startswith("error[syntax]")


def test_ctrl_c_gives_the_profile_so_far(tmp_path):
    write_files(tmp_path, {"f.rat": f"{SLOW};\ninput('ready');\nloop {{}}"})
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([BIN / "rat", "-profile", "f.rat"], cwd=tmp_path, **pipes) as rat:
        assert rat.stdout.read(5) == b"ready"
        rat.send_signal(signal.SIGINT)
        report, _, error = rat.communicate(b"\n", timeout=60)[1].decode().partition("error: ")
    assert rat.returncode == 130
    assert error.startswith("Interrupted")
    assert {"f.rat:1", "f.rat:2"} <= rows(report, "Line").keys()


def test_long_tables_are_cut(tmp_path):
    report = profile(tmp_path, "f()", f="1;\n" * 40).stderr
    assert len(rows(report, "Line")) == 15
    assert report.endswith("... and 26 more\n")


def test_a_native_has_a_row_unless_the_compiler_does_its_work(tmp_path):
    code = "use std repeat; length(repeat(0, 3)) + length(repeat(0, 4))"
    functions = rows(profile(tmp_path, "f()", f=code).stderr, "Bundled function")
    assert "std/repeat" in functions
    assert "auto/length" not in functions


def test_the_repl_profiles_an_entry_in_its_scope(tmp_path):
    write_files(tmp_path, {"my/fib.rat": FIB})
    entries = "use my fib; let n = fib(5)\n:profile let m = fib(\nn); m\nans + m\n"
    done = command("rat", stdin=entries, cwd=tmp_path)
    assert done.stderr == ""
    assert done.stdout.startswith("0\n5\nProfile: ")
    assert done.stdout.endswith("\n10\n")
    assert done.stdout.count("Profile: ") == 1
    assert rows(done.stdout, "Function")["my/fib"]["Calls"] == "15"


def test_the_repl_profiles_an_entry_that_fails():
    done = command("rat", stdin=":profile 1 + absent\n:profile\n7")
    assert "<repl>:1" in rows(done.stdout, "Line")
    assert done.stdout.endswith("\n7\n")
    assert "--> <repl>:1:14\n" in done.stderr
    assert "`:profile` needs code" in done.stderr

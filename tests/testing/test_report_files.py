"""What other programs need of the LCOV and JUnit reports."""

import random
from collections import defaultdict
from xml.etree import ElementTree

import pytest

from support import REPOSITORY, command, write_files

FILES = {"my/f.rat": "# @example f(1) => 1\n# @example f(2) => 3\nfunction (n);\nsay('hello'); n"}
SHAPES = [
    "if {n} {{ {a} }}",
    "if {n} {{~{a}~}} else {{~{b}~}}",
    "1 +~(if {n} {{ {a} }} else {{ {b} }})",
    "{n} &&~(if {n} {{ {a} }})",
    "{n} ||~(when {{~{n} => {a};~{n} => {b}~}})",
    "if 1 {{~each x{depth} in {items} {{~if {n} {{ {a} }}~}} }}",
    "list[{a},~case n {{ 0 => {b} }}]",
    "if {n} {{ return {a} }}",
    "1 +~(if must({n}, 'no') {{ 1 }})",
]


def expression(generator, depth):
    """Code with conditionals in all places. A `~` is where a line may break."""
    if not depth:
        return "n"
    holes = {name: f"({expression(generator, depth - 1)})" for name in "ab"}
    condition = generator.choice(["n == 0", "n == 1", "n > 5", "n < 5"])
    items = generator.choice(["list[]", "list[1, 2]"])
    return generator.choice(SHAPES).format(n=condition, items=items, depth=depth, **holes)


def program(generator, name):
    calls = [f"# @example {name}({n}) => 0\n" for n in range(generator.randrange(3))]
    header = generator.choice(["function (n);~", "use std gcd;~function~(n);~", "let n = 1;~"])
    header += "each y in list[] { if y { 1 } };~" * generator.randrange(2)
    first, *pieces = (header + ";~".join(expression(generator, d) for d in (1, 3))).split("~")
    return "".join([*calls, first, *(generator.choice(" \n") + piece for piece in pieces)])


def assert_consistent(report):
    """The rules by which `genhtml` of lcov 2 refuses a file. Gives the number of branches."""
    seen = 0
    for record in report.split("end_of_record\n")[:-1]:
        fields = defaultdict(list)
        for line in record.splitlines():
            key, _, values = line.partition(":")
            fields[key].append(values.split(","))
        lines = {int(line): int(count) for line, count in fields["DA"]}
        assert list(lines) == sorted(lines), record
        assert fields["LF"] == [[str(len(fields["DA"]))]] == [[str(len(lines))]], record
        assert fields["LH"] == [[str(sum(map(bool, lines.values())))]], record
        for (line, _), (calls, _) in zip(fields["FN"], fields["FNDA"], strict=True):
            assert int(line) in lines, record
            assert bool(lines[int(line)]) == bool(int(calls)) == any(lines.values()), record
        for line, _, _, count in fields["BRDA"]:
            assert int(line) in lines, record
            assert (count == "-") == (lines[int(line)] == 0), record
            seen += 1
    return seen


def test_lcov_of_generated_programs(tmp_path):
    generator = random.Random(1)
    write_files(tmp_path, {f"my/f{i}.rat": program(generator, f"f{i}") for i in range(200)})
    done = command("rat", "test", "--lcov", "-", cwd=tmp_path)
    assert "syntax error" not in done.stderr
    assert assert_consistent(done.stdout) > 2000


def test_lcov_of_the_examples():
    assert assert_consistent(command("rat", "test", "--lcov=-", cwd=REPOSITORY / "examples").stdout)


@pytest.mark.parametrize("option", ["--lcov", "--junit"])
def test_a_dash_is_standard_output_and_holds_only_the_report(option, tmp_path):
    write_files(tmp_path, FILES)
    done = command("rat", "test", "--coverage", option, "-", cwd=tmp_path)
    if option == "--junit":
        assert ElementTree.fromstring(done.stdout).get("failures") == "1"
    else:
        command("rat", "test", "--lcov", "file", cwd=tmp_path)
        assert done.stdout == (tmp_path / "file").read_text()
    assert done.returncode == 1
    assert "FAIL my/f.rat:2" in done.stderr
    assert done.stderr.endswith("1 passed, 1 failed\n")
    assert not (tmp_path / "-").exists()


def test_a_file_can_still_be_called_dash(tmp_path):
    done = command("rat", "test", "--lcov", "./-", cwd=write_files(tmp_path, FILES))
    assert (tmp_path / "-").read_text().startswith("SF:")
    assert "SF:" not in done.stdout


@pytest.mark.parametrize("other", ["--json", "--junit=-"])
def test_two_reports_cannot_share_standard_output(other, tmp_path):
    done = command("rat", "test", "--lcov", "-", other, cwd=write_files(tmp_path, FILES))
    assert (done.returncode, done.stdout) == (1, "")
    assert "only one of" in done.stderr

"""`@property` lines, as `rat test` runs them."""

import json
import re
from xml.etree import ElementTree

import pytest

from support import command, write_files


def function(type_, parameters, *properties, body="0"):
    lines = [f"# @type ({type_}) -> Any", *(f"# @property {code}" for code in properties)]
    return "\n".join([*lines, f"function ({parameters});", body, ""])


def results(folder, text, *options, env=None, **others):
    write_files(folder, {"my/f.rat": text, **{f"my/{k}.rat": v for k, v in others.items()}})
    done = command("rat", "test", "--json", "--timeout=200", *options, cwd=folder, env=env)
    report = json.loads(done.stdout)
    assert done.returncode == bool(report["failed"] or report["errors"])
    return report["tests"]


def test_the_report_of_a_counterexample(tmp_path):
    text = function("List[Int]", "L", "f(f(L)) == L", "f(L) == L  # wrong", body="reverse(L)")
    done = command("rat", "test", "--junit=r.xml", cwd=write_files(tmp_path, {"my/f.rat": text}))
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout == (
        "FAIL my/f.rat:3: f(L) == L\n"
        "  Counterexample: L = list[0, 1]\n"
        "  The two sides differ\n"
        "  expected:\n    list[0, 1]\n"
        "  actual:\n    list[1, 0]\n"
        "  To keep it: # @example let L = list[0, 1]; f(L) == L => 1\n"
        "\n1 passed, 1 failed\n"
    )
    [failure] = ElementTree.parse(tmp_path / "r.xml").iter("failure")
    assert failure.get("message") == "Counterexample: L = list[0, 1]"
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["f.rat", "my", "r.xml"]


SMALLEST = [
    ("Int", "x < 37", "37"),
    ("Int", "x >= 0", "-1"),
    ("Int", "x", "0"),
    ("Int", "element(list[1], x) == 1", "0"),
    ("Rat", "denominator(x) == 1", "1/2"),
    ("Bool", "x == 0", "1"),
    ("Char", "x <> 32", "32"),
    ("Text", "length(x) < 2", "'aa'"),
    ("Text", "use std position; position(x, 39) == 0", "list[39]"),
    ("List", "length(x) < 2", "list[0, 0]"),
    ("Any", "use sys is_list; !is_list(x)", "''"),
    ("list[Int, Text]", "element(x, 1) < 3", "list[3, '']"),
    ("List[list[Bool, Rat]]", "x == list[]", "list[list[0, 0]]"),
    ("(Rat) -> Rat", "x(-2) < 0", "op_neg"),
    ("(Rat) -> Int", "x(5) == 5", "sign"),
    ("List[(Int, Int) -> Int]", "x == list[]", "list[op_add]"),
]


def test_the_smallest_case_is_reported_and_fails_as_an_example(tmp_path):
    files = {f"g{i:02}": function(type_, "x", code) for i, (type_, code, _) in enumerate(SMALLEST)}
    found = results(tmp_path, "", **files)
    assert [test.get("counterexample") for test in found] == [f"x = {x}" for *_, x in SMALLEST]
    kept = {name: f"# {test['example']}\n0" for name, test in zip(files, found, strict=True)}
    for test in results(tmp_path, "", **kept):
        assert re.match("The two sides differ|error: `element`", test["message"]), test


@pytest.mark.parametrize(
    ("type_", "law"),
    [
        ("Rat", "use sys is_finite; is_finite(x)"),
        ("Int", "use sys is_int; is_int(x) && -100 <= x && x <= 100"),
        ("List[Text]", "use sys every; use sys all; use sys is_text; all(every(x, is_text))"),
        ("list[Int, Text]", "use sys is_text; length(x) == 2 && is_text(element(x, 2))"),
        ("(Rat) -> Int", "use sys is_int; is_int(x(-7/2))"),
        ("(Text) -> Text", "use sys is_text; is_text(x('ba'))"),
        ("(Int, Int) -> Bool", "use sys is_bool; is_bool(x(2, 3))"),
        ("Function", "use sys is_function; is_function(x)"),
        ("List[" * 20 + "Int" + "]" * 20, "length(x) >= 0"),
    ],
)
def test_what_is_drawn_has_its_type(type_, law, tmp_path):
    assert [test["message"] for test in results(tmp_path, function(type_, "x", law))] == [""]


def line_counts(folder, text, env=None):
    write_files(folder, {"my/f.rat": text})
    report = command("rat", "test", "--lcov=-", "--timeout=200", cwd=folder, env=env).stdout
    return {int(line): int(count) for line, count in re.findall(r"(?m)^DA:(\d+),(\d+)", report)}


def test_the_cases_count_for_coverage_and_depend_on_the_seed_alone(tmp_path):
    body = "if a < b {\n1 };\nif a < 5 {\n1 };\nif b < 0 {\n1 };\n1"
    text = function("Rat, Rat", "a, b", "f(a, b)", body=body)
    first = line_counts(tmp_path, text, {"RAT_SEED": ""})
    assert 50 < first[4] <= 100  # a case that is drawn again does not run again
    write_files(tmp_path, {"a.rati": "--arg use std pi; pi(1)\n"})
    assert line_counts(tmp_path, text, {"RAT_SEED": ""}) == first
    assert line_counts(tmp_path, text, {"RAT_SEED": "other"}) != first


def test_about_half_of_the_tables_are_square(tmp_path):
    body = (
        "use sys every; use std repeat;\n"
        "if M <> list[] && every(M, length) == repeat(length(M), length(M)) {\n1 };\n1"
    )
    counts = line_counts(tmp_path, function("List[List[Rat]]", "M", "f(M)", body=body))
    assert 0.3 < counts[6] / counts[5] < 0.7


def test_a_must_turns_cases_down(tmp_path):
    laws = ["f(n) > 0", "must(n <> 1, ''); f(n) <> 1", "must(n < 13, ''); f(n) < 13", "f(n) < 9"]
    found = results(tmp_path, function("Int", "n", *laws, body="must(n > 0, 'positive'); n"))
    assert [test.get("counterexample") for test in found] == [None, None, None, "n = 9"]
    assert [test["status"] for test in found] == ["passed"] * 3 + ["failed"]


@pytest.mark.parametrize("condition", ["0", "n == 7", "n > 1000"])
def test_too_few_cases_fail(condition, tmp_path):
    [test] = results(tmp_path, function("Int", "n", f"must({condition}, 'not this'); n == n"))
    assert test["message"].startswith("Too few cases are left")
    assert "not this" in test["message"]


def test_a_small_type_has_enough_cases(tmp_path):
    laws = ["must(b, 'true'); b == 1", "1 < 2"]
    assert {test["status"] for test in results(tmp_path, function("Bool", "b", *laws))} == {
        "passed"
    }


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("use my g; g(n - 1)", "helper"),
        ("use std isqrt; isqrt(n - 1)", "isqrt"),
        ("use my f; must(1, ''); f(n) + 1", "Recursion is too deep"),
        ("use std repeat; let t = repeat(97, 10^6); loop { say(t) }", "characters of output"),
    ],
)
def test_any_other_error_fails(body, message, tmp_path):
    text = function("Bool", "n", "f(n) >= 0", body=body)
    [test] = results(tmp_path, text, g="function (n); must(n >= 0, 'helper'); n")
    assert test["counterexample"] == "n = 0"
    assert message in test["message"]


def test_an_endless_case_is_stopped_and_named(tmp_path):
    text = function("Int", "n", "f(n)", "n == n", body="if n < 0 { loop { 1 } }; 1")
    endless, following = results(tmp_path, text, "--timeout=3")
    assert re.match(r"Timed out after 3 s, while trying n = -\d+\n", endless["message"])
    assert following["status"] == "passed"


def test_random_numbers_are_the_same_in_each_run(tmp_path):
    text = function("Int", "n", "use std rand; rand(1, 10^9) == n")
    first, second = (results(tmp_path, text, env={"RAT_SEED": ""})[0]["actual"] for _ in "ab")
    assert first == second is not None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# @property f(n) == n\nfunction (n); n", "needs a `@type`"),
        (function("Int, Int", "n", "n == n"), "needs a `@type` that fits"),
        (function("Int", "n", "f(n) =="), "Expected an expression"),
        (function("Int", "n", "f(m) == 0"), "m: not a variable"),
        (function("(Text, Int, Int) -> Text", "g", "g == g"), "no bundled function of the type"),
    ],
)
def test_a_property_that_cannot_run_fails(text, message, tmp_path):
    [test] = results(tmp_path, text)
    assert message in test["message"]


def test_properties_are_listed_and_chosen_like_other_tests(tmp_path):
    text = "# @type (Int) -> Int\n# @property n == 0\n# @example f(1) => 1\nfunction (n); n\n"
    write_files(tmp_path, {"f.rat": text + "# @property 0"})
    done = command("rat", "test", "--list", cwd=tmp_path)
    assert done.stdout == "f.rat:2: n == 0\nf.rat:3: f(1) => 1\n"
    assert "f.rat:5: this `@property` is not run" in done.stderr
    assert command("rat", "test", "f.rat:2", cwd=tmp_path).stdout.endswith("0 passed, 1 failed\n")


def test_hypothesis_is_imported_only_for_a_property(tmp_path):
    broken = {"PYTHONPATH": str(write_files(tmp_path / "path", {"hypothesis.py": "1 / 0"}))}
    text = "# @type () -> Int\n# @example f() => 0\n# @property f() == 0\n0"
    assert [test["status"] for test in results(tmp_path, text, env=broken)] == ["passed", "failed"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# @property f(n) == n\nfunction (n); n", "has no `@type`"),
        (function("Int", "n", "f(m) == n", body="n"), "This `@property` cannot run: m: not a"),
        (function("Int", "n", "f(n, n)", body="n"), "This `@property` cannot run: `f` takes 1"),
        (function("Int", "n", "", body="n"), "needs code"),
        ("1\n# @property 1", "outside the doc comment"),
        ("# @example f() => 1 within  # soon\n1", "needs a tolerance after `within`"),
        ("# @example f() => 1 within eps\n1", "This `@example` cannot run: eps: not a"),
        (function("Int", "n", "abs(f(n)) >= n", body="use sys abs; n"), None),
        (function("Int", "n", "let n = 2; f(n) == 2", body="n"), None),
    ],
)
def test_the_checker(text, message):
    options = ["--output-format=json", "--stdin-filename=my/f.rat", "-"]
    found = json.loads(command("ratls", "check", *options, stdin=text).stdout)
    assert [each["rule"] for each in found] == ["doc-comment"] * bool(message)
    assert all(message in each["message"] for each in found)

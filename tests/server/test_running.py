"""The commands' contract. What a selection depends on is tested in tests/ide."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from server.client import ResponseError, position, span

FLOOD = "loop { say('all work and no play') }"


def test_the_result_is_exactly_the_contracts(client, root):
    result = client.run(client.open(f"{root}/a.rat", "say('hi'); 1/4"))
    assert result.pop("milliseconds") >= 0
    assert result == {
        "value": "1/4",
        "decimal": "0.25",
        "text": None,
        "output": "hi\n",
        "error": None,
        "needs": [],
        "truncated": False,
    }


def test_details(client, root):
    uri = client.open(f"{root}/a.rat", "1; let a = 5;")
    result = client.run(uri, span(0, 8, 0, 8), details=True)
    assert (result["value"], result["name"], result["range"]) == ("5", "a", span(0, 3, 0, 12))
    assert result["passed"] is None


@pytest.mark.parametrize(
    ("code", "kind", "inline"),
    [
        ("1/3 + 1/4", "value", "7/12 ≈ 0.58333"),
        ("let a = 1/4", "value", "a = 1/4 = 0.25"),
        ("list['a', 'b']", "value", "list['a', 'b']"),
        ("say('hi'); 1 - 1", "value", "0"),
        ("if 0 { 5 }", "value", "0"),
        ("if 0 { say('a') } else { 0 }", "value", "0"),
        ("mutable a = 1; if 1 { update a = 0; a }", "value", "0"),
        ("say('hi')", "output", "hi"),
        ("say()", "output", "↵"),
        ("if 1 { say('a') } else { 5 }", "output", "a"),
        ("each c in 'ab' { say(list[c]) }", "output", "a↵b"),
        ("use my greet; greet(2)", "output", "hello↵hello"),
        ("use my zero; zero()", "value", "0"),
        ("use std range", "output", "done"),
        ("each c in list[] { say('x') }", "output", "done"),
        ("let a = lazy must(0, 'forced')", "changes", "a = (lazy)"),
        (
            "mutable a = 0; mutable L = list[]; mutable b = 1;"
            "each k in list[1, 2] { update a = a + 1/k; update L = L + k; if 0 { update b = 2 } }",
            "changes",
            "a = 3/2 = 1.5, L = list[1, 2]",
        ),
        ("mutable a = 0; loop { update a = 1; say('x'); break }", "changes", "a = 1, output: x"),
        ("must(0, 'no')", "error", "no"),
    ],
)
def test_the_result_in_words(client, root, write, code, kind, inline):
    write(
        {
            "my/greet.rat": "function greet(n); if n > 0 { say('hello'); greet(n - 1) }",
            "my/zero.rat": "if 1 { return 0 }; say('never')",
        }
    )
    result = client.run(client.open(f"{root}/a.rat", code), details=True)
    assert (result["kind"], result["inline"]) == (kind, inline)


@pytest.mark.parametrize(
    "code",
    [
        "use std pi; pi(1e-40)",
        "let a_long_name_for_it = 7^n",
        "use std range; range(1, n)",
        "use std range; each k in range(1, n) { say('line') }",
        "use std range; if 1 { let a = 7^n; let b = range(1, n); let c = 1/a; let d = 2 }",
        f"must(0, '{'long ' * 99}')",
    ],
)
def test_the_line_is_short_and_names_the_bindings(client, root, code):
    uri = client.open(f"{root}/a.rat", f"function (n); {code}")
    inline = client.run(uri, details=True, bindings={"n": "500"})["inline"]
    assert 40 < len(inline) <= 80
    assert inline.endswith("  (n = 500)")


def test_the_bindings_get_the_room_that_a_short_result_leaves(client, root):
    uri = client.open(f"{root}/a.rat", "function (height, width); height * width")
    inline = client.run(uri, details=True, bindings={"height": "3 + 4", "width": "2 * 3"})["inline"]
    assert inline == "42  (height = 3 + 4, width = 2 * 3)"


def test_the_full_form_aligns_a_matrix(client, root):
    uri = client.open(f"{root}/a.rat", "function (n); list[list[1, n], list[1/2, 3]]")
    assert client.run(uri, details=True, bindings={"n": "1000"})["full"].splitlines() == [
        "list[",
        "    list[  1, 1000],",
        "    list[1/2,    3]",
        "]",
        "with n = 1000",
    ]


@pytest.mark.parametrize("code", ["list[1, 4, 9]", "list[list[1, 1], list[2, 4], list[3, 9]]"])
def test_numbers_and_pairs_have_a_chart(client, root, code):
    chart = client.run(client.open(f"{root}/a.rat", code), details=True)["chart"]
    assert chart["text"].startswith("9 ┤")
    labels = ElementTree.fromstring(chart["svg"]).findall(".//{*}text")
    assert [label.text for label in labels] == ["1", "9", "1", "3"]


@pytest.mark.parametrize(
    "code", ["7", "list[1, 2]", "'<b>text</b>'", "list['ab', 'cd', 'ef']", "list[1, 2, 'x']"]
)
def test_other_values_have_no_chart(client, root, code):
    assert client.run(client.open(f"{root}/a.rat", code), details=True)["chart"] is None


def test_the_next_statement(client, root):
    uri = client.open(f"{root}/a.rat", "must(0, 'no');\n\n# two\nif 1 {\n 2 }; 3")
    results = [client.run(uri, span(*at, *at), details=True) for at in [(0, 0), (3, 0), (4, 6)]]
    assert [result["next"] for result in results] == [position(3, 0), position(4, 6), None]


def test_output_is_sent_as_it_is_written_and_before_a_cancel(client, root):
    uri = client.open(f"{root}/a.rat", "1;\nif 1 { say('soon'); loop { } }")
    run = client.start_run(uri, span(1, 2, 1, 2), token=7, timeout=600)
    assert client.notification("rat/output") == {"token": 7, "range": span(1, 0, 1, 30)}
    assert client.notification("rat/output") == {"token": 7, "text": "soon\n"}
    client.notify("$/cancelRequest", {"id": run})
    with pytest.raises(ResponseError):
        client.answer(run)


def test_a_time_out_is_named_and_keeps_the_output(client, root):
    uri = client.open(f"{root}/a.rat", "say('soon'); loop { }")
    result = client.run(uri, details=True, timeout=2)
    assert (result["kind"], result["inline"]) == ("timeout", "Timed out after 2 s")
    assert result["output"] == "soon\n"


def test_the_stream_is_the_output_within_its_limit(client, root):
    code = "use std range; each i in range(1, 50000) { say('many words') }"
    result = client.run(client.open(f"{root}/a.rat", code), token="t", timeout=60)
    batches = [each["params"] for each in client.received if each.get("method") == "rat/output"]
    assert "".join(batch["text"] for batch in batches[1:]) == result["output"]


def test_needs_bindings_and_input(client, root):
    uri = client.open(f"{root}/a.rat", "function (t); catenate(t, inp())")
    assert client.run(uri, bindings=[], stdin=None)["needs"] == ["t"]
    assert client.run(uri, bindings={"t": "'é'"}, stdin="😀\n")["text"] == "é😀"
    assert client.run(uri, bindings={"t": "'é'"})["text"] == "é"


def test_an_error_has_its_place(client, root, write):
    write({"my/f.rat": "1;\nmust(0, 'no')"})
    result = client.run(client.open(f"{root}/a.rat", "use my f; f()"))
    assert result["error"] == {
        "message": "no",
        "uri": f"{root}/my/f.rat",
        "range": span(1, 0, 1, 13),
    }


def test_no_state_is_kept(client, root):
    uri = client.open(f"{root}/a.rat", "let a = 1; a")
    assert [client.run(uri)["value"] for _ in range(2)] == ["1", "1"]
    client.change(uri, "a")
    assert "a: not a variable" in client.run(uri)["error"]["message"]


def test_a_file_that_is_not_open(client, root, write):
    write({"a.rat": "6 * 7"})
    assert client.run(f"{root}/a.rat")["value"] == "42"
    assert "cannot be read" in client.run(f"{root}/missing.rat")["error"]["message"]


def test_arguments_are_not_coerced(client, root):
    uri = client.open(f"{root}/a.rat", "function (n); n")
    for options in [
        {"bindings": {"n": 1}},
        {"stdin": 5},
        {"timeout": "1"},
        {"timeout": 0},
        {"range": {}},
        {"token": []},
    ]:
        with pytest.raises(ResponseError) as caught:
            client.run(uri, **options)
        assert caught.value.code == -32602


@pytest.mark.parametrize(
    "params", [{"command": "rat.runSelection"}, {"command": "other", "arguments": []}]
)
def test_a_bad_command(client, params):
    with pytest.raises(ResponseError) as caught:
        client.request("workspace/executeCommand", params)
    assert caught.value.code == -32602


@pytest.mark.parametrize("code", ["loop { }", "3^(10^8) / 7^(10^7)"])
def test_a_time_out(client, root, code):
    uri = client.open(f"{root}/a.rat", f"{code};\n1 + 2")
    result = client.run(uri, span(0, 0, 0, 0), timeout=0.05)
    assert (result["value"], result["error"]) == (None, {"message": "Timed out after 0.05 s"})
    assert client.run(uri, span(1, 0, 1, 0))["value"] == "3"


def test_a_flood_of_output_is_cut(client, root):
    uri = client.open(
        f"{root}/a.rat", "use std range; each i in range(1, 50000) { say('many words') }"
    )
    result = client.run(uri, timeout=60)
    assert (len(result["output"]), result["truncated"], result["value"]) == (100_000, True, "0")


@pytest.mark.parametrize(
    ("digits", "truncated"), [(100_000, False), (100_001, True), (10**6, True)]
)
def test_a_huge_value_is_cut(client, root, digits, truncated):
    result = client.run(client.open(f"{root}/a.rat", f"10^{digits - 1}"), timeout=60)
    assert (result["value"], result["truncated"]) == ("1".ljust(100_000, "0"), truncated)


@pytest.mark.parametrize("code", ["loop { }", FLOOD, "loop { 3^(10^8) }"])
def test_the_server_answers_during_a_run(client, root, code):
    uri = client.open(f"{root}/a.rat", f"{code};\n1 + 2")
    endless = client.start_run(uri, span(0, 0, 0, 0), timeout=600)
    assert client.run(uri, span(1, 0, 1, 0))["value"] == "3"
    assert client.about("hover", uri, 1, 2)
    client.change(uri, "zz")
    client.await_rules(uri, "unknown-name")
    client.notify("$/cancelRequest", {"id": endless})
    with pytest.raises(ResponseError) as caught:
        client.answer(endless)
    assert caught.value.code == -32800


def test_many_runs_at_once_all_finish(client, root):
    uri = client.open(f"{root}/a.rat", "function (n); n * n")
    runs = [client.start_run(uri, bindings={"n": str(n)}, timeout=60) for n in range(9)]
    assert [client.answer(run)["value"] for run in runs] == [str(n * n) for n in range(9)]


def shown(client, command):
    client.request("workspace/executeCommand", command)
    return client.notification("window/showMessage")["message"]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("1/2 + 1", "3/2 = 1.5"),
        ("out('hi'); 0", "0  (output: hi)"),
        ("say('hi'); say('ho')", "hi↵ho"),
        ("out('hi'); must(0, 'no')", "no  (output: hi)"),
        ("let a = 2", "a = 2"),
        ("must(0, 'no')", "no"),
        ("function (n); n", "This needs a value for n."),
    ],
)
def test_the_code_action_shows_its_result(client, root, code, message):
    uri = client.open(f"{root}/a.rat", code)
    found = client.about("codeAction", uri, range=span(0, 0, 1, 0), context={"diagnostics": []})
    (action,) = [each for each in found if each["title"] == "Run selection"]
    assert action["command"]["command"] in client.capabilities["executeCommandProvider"]["commands"]
    assert shown(client, action["command"]).startswith(message)


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (span(1, 1, 1, 1), {"Run statement": "30"}),
        (span(1, 1, 1, 2), {"Run statement": "30", "Run selection": "5"}),
    ],
)
def test_the_statement_is_offered_for_any_cursor(client, root, asked, expected):
    uri = client.open(f"{root}/a.rat", "1;\n15 * 2")
    context = {"diagnostics": [], "only": ["source.run"]}
    found = client.about("codeAction", uri, range=asked, context=context)
    assert {each["title"]: shown(client, each["command"]) for each in found} == expected


def test_code_lenses(client, root):
    uri = client.open(
        f"{root}/my/f.rat", "# @example f(2) => 4\n# @example f(3) => 9\nfunction (n);\nn * n\n"
    )
    lenses = [
        (lens["range"]["start"]["line"], lens["command"]) for lens in client.about("codeLens", uri)
    ]
    assert [(line, command["title"], shown(client, command)) for line, command in lenses] == [
        (0, "Run example", "Example passed: 4"),
        (1, "Run example", "Example passed: 9"),
        (2, "Run file", "4"),
    ]


def example_lenses(client, uri):
    commands = [lens["command"] for lens in client.about("codeLens", uri)]
    return [command for command in commands if command["title"] == "Run example"]


EXAMPLES = {
    "f(2) => 4": True,
    "f(2) => 8/2": True,
    "f(3) => 11/6": False,
    "f(nan) => nan": True,
    "'a' => list[97]": True,
    "f => f": True,
    "parse('f(2)') => 4": True,
    "f(2) => parse('1 + 3')": True,
    "let a = 2 => 0": True,
    "inp() => ''": True,
    "inp() => 'typed'": False,
    "f('a') => 1": False,
    "f(2) => unknown": False,
    "f(2) => 4 +": False,
    f"let t = '{'x' * 220}'; each a in t {{ each b in t {{ out(t) }} }} => 0": False,
}


@pytest.mark.parametrize("stdin", ["", "typed\n"])
def test_a_verdict_is_that_of_rat_test(client, root, write, tmp_path, stdin):
    lines = "".join(f"# @example {example}\n" for example in EXAMPLES)
    text = f"{lines}function (n); use sys parse; n * n"
    write({"my/f.rat": text})
    uri = client.open(f"{root}/my/f.rat", text)
    ranges = [lens["arguments"][0]["range"] for lens in example_lenses(client, uri)]
    results = [client.run(uri, at, details=True, stdin=stdin, timeout=60) for at in ranges]
    assert [result["passed"] for result in results] == list(EXAMPLES.values())

    command = [sys.executable, "-m", "ratlang", "test", "--json", "--timeout", "60"]
    tested = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    statuses = [test["status"] for test in json.loads(tested.stdout)["tests"]]
    assert [status == "passed" for status in statuses] == list(EXAMPLES.values())


def test_a_failed_example_shows_both_values_of_the_unsaved_text(client, root, write):
    write({"my/f.rat": "# @example f() => 11/6\n11/6"})
    uri = client.open(f"{root}/my/f.rat", "# @example f() => 11/6\n47/6")
    (lens,) = example_lenses(client, uri)
    result = client.request("workspace/executeCommand", lens)
    assert (result["passed"], result["expected"], result["actual"]) == (False, "11/6", "47/6")
    assert (result["value"], result["error"]) == ("47/6", None)
    assert client.notification("window/showMessage") == {
        "type": 1,
        "message": "Example failed: expected 11/6, but got 47/6",
    }


@pytest.mark.parametrize(("body", "timeout"), [("loop { }", 0.05), ("1 +", 60), ("1; }", 60)])
def test_an_example_that_cannot_finish_has_failed(client, root, body, timeout):
    uri = client.open(f"{root}/my/f.rat", f"# @example f() => 0\n{body}")
    result = client.run(uri, span(0, 0, 0, 0), details=True, timeout=timeout)
    assert result["passed"] is False
    assert result["error"]


def test_a_test_file_has_no_selection(client, root, write):
    write({"my/f.ratu": "--par 1\n1\n"})
    with pytest.raises(ResponseError) as caught:
        client.run(f"{root}/my/f.ratu")
    assert caught.value.code == -32602


def test_a_part_of_an_example_has_no_verdict(client, root):
    uri = client.open(f"{root}/my/f.rat", "# @example f(3) => 4\nfunction (n); n")
    for start, value in [(13, "3"), (19, "4")]:
        result = client.run(uri, span(0, start, 0, start + 1), details=True)
        assert (result["value"], result["passed"]) == (value, None)

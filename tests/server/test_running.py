"""The commands' contract. What a selection depends on is tested in tests/ide."""

import pytest

from server.client import ResponseError, span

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
        ("1/2 + 1", "3/2 (1.5)"),
        ("say('hi'); 'text'", "hi\n'text'"),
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


def test_code_lenses(client, root):
    uri = client.open(
        f"{root}/my/f.rat", "# @example f(2) => 4\n# @example f(3) => 9\nfunction (n);\nn * n\n"
    )
    lenses = [
        (lens["range"]["start"]["line"], lens["command"]) for lens in client.about("codeLens", uri)
    ]
    assert [(line, command["title"], shown(client, command)) for line, command in lenses] == [
        (0, "Run example", "4"),
        (1, "Run example", "9"),
        (2, "Run file", "4"),
    ]

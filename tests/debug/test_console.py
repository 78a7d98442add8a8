"""The debug console: its results, its definitions and its completion."""

import pytest

from debug.client import RefusedError

MAIN = """use std range; use my loud; let f = loud; let total = 5; let name = 'Ada Lovelace';
let prime? = 1;
let late = 2;
late"""


@pytest.fixture
def client(session):
    client = session(MAIN, {"my/loud.rat": "function (n);\nsay('loud');\n1 / n"})
    client.start(lines=[3], filters=["nan"])
    client.stop()
    return client


def typed(client, code):
    return client.evaluate(code, "repl")


def completed(client, text, **place):
    place = {"column": len(text) + 1} | place
    targets = client.request("completions", text=text, frameId=1, **place)["targets"]
    return {target["label"]: target["type"] for target in targets}


@pytest.mark.parametrize("code", ["range(1, 200)", "list[range(1, 60), range(1, 60)]", "name + 10"])
def test_a_result_that_can_be_expanded_is_one_line(client, code):
    result = client.request("evaluate", expression=code, context="repl")
    assert result["variablesReference"]
    assert "\n" not in result["result"]
    assert "…" not in result["result"]


def test_text_comes_without_its_code_points(client):
    shown = [client.evaluate("'Ada'", context) for context in ("repl", "watch", "hover")]
    assert shown == ["'Ada'"] * 3
    assert client.values()["name"] == "'Ada Lovelace'"
    assert client.children(client.locals()["name"])["[1]"]["value"] == "65"
    client.set_breakpoints({"line": 4, "logMessage": "{name}, {'ab'}"})
    assert client.finish() == 0
    assert client.output("console") == "'Ada Lovelace', 'ab'\n"


@pytest.mark.parametrize("length", [100, 5000])
@pytest.mark.parametrize("value", ["4242", "'the value'", "list[1, 2]"])
def test_a_long_key_leaves_room_for_its_value(client, length, value):
    code = f"list[list['{'k' * length}', {value}]]"
    result = client.request("evaluate", expression=code, context="repl")
    assert f"', {value}]]" in result["result"]
    assert client.children(result)["[1]"]["value"].endswith(f"…', {value}] (length 2)")


def test_definitions_last_and_show_their_value(client):
    assert [typed(client, code) for code in ("let y = 3", "y + total")] == ["3", "8"]
    assert [typed(client, code) for code in ("mutable y = 1", "update y = y + 1")] == ["1", "2"]
    typed(client, "use std sum; let late = 7")
    assert typed(client, "sum(list[y, late])") == "9"
    client.go("next")
    assert typed(client, "list[y, late]") == "list[2, 2]"
    client.go("stepBack")
    assert typed(client, "list[y, late]") == "list[2, 7]"
    assert client.evaluate("y", "clipboard") == "2"
    assert "y" not in client.values()


def test_a_definition_that_fails_changes_nothing(client):
    typed(client, "let y = 3")
    for code, cause in (
        ("let y = element(list[], 1)", "`element`"),
        ("update y = 4", "is a constant"),
        ("let total = 1", "already defined"),
    ):
        with pytest.raises(RefusedError, match=cause):
            typed(client, code)
    assert typed(client, "list[y, total]") == "list[3, 5]"


def test_a_function_that_is_kept_from_an_earlier_run_does_not_disturb_this_one(client):
    typed(client, "let g = f")
    client.go("stepBack")
    assert typed(client, "g(0)") == "inf"
    client.set_breakpoints()
    assert client.finish() == 0
    assert client.output() == "2\n"


def test_completion_offers_what_is_in_scope(client):
    typed(client, "let tolerance = 1")
    assert completed(client, "1 + to") == {"tolerance": "variable", "total": "variable"}
    assert completed(client, "pri") == {"prime?": "variable"}
    assert completed(client, "ran") == {"range": "function"}
    assert completed(client, "le") == {"length": "function", "let": "keyword"}
    assert "rand" in completed(client, "use std ran")
    assert completed(client, "1;\n'😀'; tot + 1", line=2, column=10) == {"total": "variable"}
    assert completed(client, "'to") == completed(client, ":") == {}


def test_the_debuggers_own_text_starts_on_a_new_line(session):
    client = session("input('Name? ')")
    client.start()
    client.await_output("waiting for input")
    assert client.output() == "Name? "
    assert client.output("console").startswith("\nThe program is waiting")
    assert completed(client, "in") == {}

"""Variables and expressions, through a real adapter."""

import pytest

from debug.client import IN_GMP, RefusedError


@pytest.fixture
def stopped(session):
    """Runs some code up to its last line."""

    def run(main, files=None, **launch):
        client = session(main, files)
        client.start(lines=[main.count("\n") + 1], **launch)
        client.stop()
        return client

    return run


@pytest.mark.parametrize("reflection", ["", "use sys parse; parse('1');"])
def test_values_are_readable(stopped, reflection):
    client = stopped(
        f"use sys abs; {reflection} let name = 'Ada Lovelace'; mutable third = 1/3; let f = abs;"
        "let later = lazy say('forced'); if 0 { let never = 1 }; each k in list[1] { k };\n0"
    )
    found = client.locals()
    assert {name: variable["type"] for name, variable in found.items()} == {
        "name": "Text",
        "third": "Rat",
        "f": "Function",
        "later": "Expression",
    }
    assert found["name"]["value"].startswith("'Ada Lovelace'")
    assert found["third"]["value"] == "1/3 ≈ 0.33333"
    assert found["later"]["value"] == client.evaluate("later", "hover") == "lazy say('forced')"
    assert client.output() == client.output("console") == ""


@pytest.mark.parametrize("reflection", ["", "use sys parse; parse('1');"])
def test_variables_are_in_the_order_of_their_definitions(stopped, reflection):
    client = stopped(
        f"function (n); {reflection} let z = n; let late = lazy z; mutable c = 0; let a = late;"
        "let count = lazy if 1 { update c = 1 }; each k in list[1] {\nk }",
        args=["1"],
    )
    assert list(client.values()) == ["n", "z", "late", "c", "a", "count", "k"]


def test_a_parsed_expression_shows_its_code(stopped):
    client = stopped("use sys parse; let next = parse('x + 1');\n0")
    assert client.values() == {"next": "lazy op_add(x, 1)"}


def test_a_call_shows_each_argument_in_one_way(stopped):
    client = stopped("function (r, t);\n0", args=["7/2", "'ab'"])
    assert client.stack()[0]["name"] == "main(r = 7/2, t = 'ab')"


def test_a_rounded_argument_has_no_equals_sign(stopped):
    client = stopped("function (n);\n0", args=["3^1000"])
    assert client.stack()[0]["name"] == "main(n ≈ 1.3221e+477)"


def test_a_long_list_comes_in_pages(stopped):
    client = stopped("use std range; let L = range(1, 10^6);\n0")
    variable = client.locals()["L"]
    assert variable["indexedVariables"] == 10**6
    page = client.children(variable, filter="indexed", start=999_998, count=100)
    assert [child["value"] for child in page.values()] == ["999999", "1000000"]
    assert client.evaluate(page["[999999]"]["evaluateName"]) == "999999"
    assert client.children(variable, filter="named") == {}
    first = client.children(variable)
    assert len(first) == 1001
    assert next(iter(client.children(first["…"]))) == "[1001]"


def test_a_huge_value_is_abridged_and_can_be_copied_whole(stopped):
    client = stopped("use std repeat; let n = 10^100000; let text = repeat(97, 500);\n0")
    assert all(len(value) <= 80 for value in client.values().values())
    assert client.evaluate("n", "clipboard") == "1" + "0" * 100_000
    assert client.evaluate("text", "clipboard") == f"'{'a' * 500}'"


def test_a_list_that_shares_its_parts_is_shown_at_once(stopped):
    client = stopped(
        "use std range; mutable L = 0; each k in range(1, 99) { update L = list[L, L] };\n0"
    )
    assert client.evaluate("L").startswith("list[list[")
    with pytest.raises(RefusedError, match="Too long to copy"):
        client.evaluate("L", "clipboard")


def test_an_expression_sees_its_frame_and_its_functions(session):
    files = {"my/twice.rat": "use std floor; function (x);\n2 * x"}
    client = session("use my twice as double; let x = 1;\ndouble(5/2)", files)
    client.start(functions=["twice"])
    client.stop()
    assert client.evaluate("floor(x)") == "2"
    assert client.evaluate("double(x)", frame=2) == "2"
    assert client.evaluate("use std sum; let y = 2; sum(list[y, 1])", "repl") == "3"
    for wrong, message in (("y", "not a variable"), ("1 +", ""), ("x(1)", "not a Function")):
        with pytest.raises(RefusedError, match=message or "."):
            client.evaluate(wrong)


def test_an_expression_cannot_change_variables_input_output_or_chance(stopped):
    client = stopped(
        "use std rand; mutable n = 0; let f = say; let r = rand; let i = inp;"
        "let count = lazy if 1 { update n = n + 1; n };\n"
        "let drawn = rand(1, 10^20); say(inp());\nlist[count, rand(1, 10^20)]",
        stdin="one\ntwo\n",
    )
    client.go("stepBack")
    client.go("stepBack")
    assert [client.evaluate("count + 0") for _ in range(2)] == ["1", "1"]
    client.evaluate("list[f('aside'), r(1, 10^20), i(), inp()]", "repl")
    with pytest.raises(RefusedError, match="cannot change the run's `n`"):
        client.evaluate("update n = 5", "repl")
    client.go("continue")
    drawn = client.values()["drawn"]
    client.go("reverseContinue")
    client.go("continue")
    assert client.values()["drawn"] == drawn
    assert client.finish() == 0
    assert client.output().startswith("one\nlist[1, ")
    assert client.output("console") == "aside\n"


def test_an_expression_cannot_disturb_a_list_that_changes_in_place(session):
    client = session(
        "use std range; use std sum; use sys replace_element; mutable L = range(1, 200);"
        "mutable T = list[L, L]; each k in range(1, 200) {\n"
        "update L = replace_element(L, k, 1);"
        "update T = replace_element(T, 1, replace_element(element(T, 1), k, 2))"
        "}; list[sum(L), sum(element(T, 1)), L < list[1, 1, 1], length(element(T, 1))]"
    )
    meddling = "list[L + 1, element(T, 1) + 1, L == range(1, 200), element(L, k)]"
    client.start(lines=[{"line": 2, "condition": f"length({meddling}) == 0 || k == 100"}])
    client.stop()
    client.evaluate(meddling)
    client.children(client.locals()["T"])
    assert client.finish() == 0
    assert client.output() == "list[200, 400, 0, 200]\n"


@pytest.mark.parametrize("slow", ["loop { }", "f()", IN_GMP])
@pytest.mark.every_system
def test_a_slow_expression_is_stopped_and_the_session_goes_on(session, slow):
    main = "use std rand; use my spin; let f = spin; let L = list[rand(1, 10^20), inp()];\n"
    client = session(f"{main}say('once');\nsay('then');\n0", {"my/spin.rat": "loop { }"})
    client.start(lines=[3])
    client.request("evaluate", expression="typed", context="repl")
    client.stop()
    before, variable = client.values(), client.locals()["L"]
    client.evaluate("say('aside')", "repl")
    slowly = client.send("evaluate", {"expression": slow, "context": "watch", "frameId": 1})
    queued = client.send("evaluate", {"expression": "1 + 1", "context": "watch", "frameId": 1})
    with pytest.raises(RefusedError, match="took too long"):
        client.response(slowly)
    assert client.response(queued)["result"] == "2"
    assert client.children(variable)["[2]"]["value"].startswith("'typed'")
    assert client.values() == before
    assert client.go("next") == "step main:4"
    assert client.finish() == 0
    assert client.output() == "once\nthen\n0\n"
    assert client.output("console").count("aside") == 1


def test_a_step_that_waits_behind_a_stuck_expression_is_taken(stopped):
    client = stopped("let a = 1;\nlet b = 2; b")
    stuck = client.send("evaluate", {"expression": IN_GMP, "context": "watch", "frameId": 1})
    assert client.go("next") == "step main:2"
    assert client.values() == {"a": "1", "b": "2"}
    with pytest.raises(RefusedError, match="took too long"):
        client.response(stuck)

"""Stepping forwards and backwards, through a real adapter."""

import random

import pytest

SQUARE = {"my/square.rat": "function (x);\nlet y = x * x;\ny\n"}
CALLS = "use my square;\nlet a = square(2);\nlet b = square(a) + square(1);\nsay('done');\nb\n"
FACTORIAL = "function fact(n);\nwhen {\n    n == 0 => 1\n} else {\n    n * fact(n - 1)\n}\n"


@pytest.mark.every_system
def test_a_run_without_stops_prints_as_rat_does(session):
    client = session(CALLS, SQUARE)
    client.start()
    assert client.exit_status() == 0
    assert client.output() == "done\n17\n"


@pytest.mark.every_system
def test_over_in_and_out(session):
    client = session(CALLS, SQUARE)
    client.start(stopOnEntry=True)
    assert client.stop() == "entry main:2"
    assert client.go("next") == "step main:3"
    assert client.values() == {"a": "4"}
    assert client.go("stepIn") == "step square:2"
    assert [frame["name"] for frame in client.stack()] == ["square(x = 4)", "main"]
    assert client.go("stepOut") == "step main:4"
    assert client.finish() == 0


def test_stepping_over_a_recursion_stays_in_its_call(session):
    client = session("function f(n);\nlet a = if n > 0 { f(n - 1) };\nlet b = n;\nb\n")
    client.start(args=["3"], stopOnEntry=True)
    client.stop()
    assert [client.go("next"), client.go("next")] == ["step main:2", "step main:3"]
    assert client.values()["n"] == "3"


def test_stepping_out_stops_in_a_caller_that_has_nothing_left_to_do(session):
    client = session(FACTORIAL)
    client.start(args=["3"], lines=[3])
    assert client.stop() == "breakpoint main:3"
    for n, result in (("1", "1"), ("2", "2"), ("3", "6")):
        assert client.go("stepOut") == "step main:5"
        assert client.values() == {"(result)": result, "n": n}


@pytest.mark.parametrize(("only_mine", "stop"), [(True, "main:3"), (False, "fact_loop:")])
def test_bundled_functions_are_entered_only_on_request(session, only_mine, stop):
    client = session("use usr fact_loop;\nlet a = fact_loop(3);\na")
    client.start(stopOnEntry=True, justMyCode=only_mine)
    client.stop()
    assert client.go("stepIn").startswith(f"step {stop}")


def test_a_lazy_definition_is_entered_when_it_is_read(session):
    client = session("let a = 2;\nlet b = lazy a + 1;\nb * b")
    client.start(lines=[3])
    client.stop()
    assert client.go("stepIn") == "step main:2"
    assert [frame["name"] for frame in client.stack()] == ["lazy in main", "main"]
    assert client.values() == {"a": "2"}


@pytest.mark.parametrize("main", ["loop { }", "mutable n = 0; loop { update n = n + 1 }"])
@pytest.mark.every_system
def test_pause(session, main):
    client = session(main)
    client.start()
    for _ in range(2):
        assert client.go("pause") == "pause main:1"
        client.request("continue", threadId=1)


@pytest.mark.every_system
def test_stepping_back_undoes_each_kind_of_step(session):
    client = session(CALLS, SQUARE)
    client.start(stopOnEntry=True)
    client.stop()
    for command in ("next", "stepIn", "stepOut"):
        client.go(command)
    back = [client.go("stepBack") for _ in range(4)]
    assert back == ["step square:2", "step main:3", "step main:2", "entry main:2"]


def test_stepping_back_from_a_breakpoint_passes_over_calls(session):
    slow = "use std range; function (n); each k in range(1, n) { k }"
    client = session("use my slow;\nslow(1);\nslow(50000);\n0", {"my/slow.rat": slow})
    client.start(lines=[4])
    client.stop()
    assert [client.go("stepBack"), client.go("stepBack")] == ["step main:3", "step main:2"]


def test_stepping_back_from_the_start_of_a_call_goes_to_its_caller(session):
    client = session(CALLS, SQUARE)
    client.start(functions=["square"])
    client.stop()
    assert client.go("stepBack") == "step main:2"


def test_reverse_continue_visits_breakpoints_backwards(session):
    client = session("use std range;\neach k in range(1, 6) {\n    out(as_text(k))\n};\n0")
    client.start(lines=[{"line": 3, "hitCondition": "% 2"}, {"line": 2, "logMessage": "hi"}, 5])
    for _ in range(3):
        client.stop()
        client.request("continue", threadId=1)
    assert client.stop() == "breakpoint main:5"
    for k in "642":
        assert client.go("reverseContinue") == "breakpoint main:3"
        assert client.values() == {"k": k}
    assert client.go("reverseContinue") == "entry main:2"
    client.go("continue")
    assert client.values() == {"k": "2"}
    client.set_breakpoints({"line": 2, "logMessage": "hi"})
    assert client.finish() == 0
    assert (client.output(), client.output("console")) == ("1234560\n", "hi\n")


def test_going_back_keeps_to_the_text_that_was_launched(session):
    client = session("let a = 1;\nlet b = a + 1;\nb")
    client.start(lines=[3])
    client.stop()
    (client.folder / "main.rat").write_text("\n\n\n\n7")
    assert client.go("stepBack") == "step main:2"
    assert client.set_breakpoints(3)[0]["line"] == 3
    assert client.go("continue") == "breakpoint main:3"
    assert client.values() == {"a": "1", "b": "2"}


PARTS = [
    "update a = a + rand(1, 10^9)",
    "update b = b / rand(1, 5) + 1/3",
    "update L = L + a",
    "update L = replace_element(L, 1, b)",
    "update T = replace_element(T, 1, replace_element(element(T, 1), 2, a))",
    "update text = inp()",
    "say(as_text(a))",
    "update a = down(rand(0, 2)) + later",
    "update b = attempt(element(L, 3), 0)",
]
START = """use std rand; use std range; use sys replace_element; use sys attempt; use my down;
mutable a = 0; mutable b = 1; mutable L = list[0]; mutable text = '';
mutable T = list[list[1, 2], list[3, 4]]; let later = lazy rand(1, 99);
"""
DOWN = "use std rand; function down(n);\nlet r = rand(1, 99);\nif n > 0 {\nr + down(n - 1)\n}"


def random_block(chance, depth):
    def statement():
        kind = chance.randrange(6 if depth else 4)
        if kind < 4:
            return chance.choice(PARTS)
        head = "if rand(0, 2) > 0" if kind == 4 else f"each k{depth} in range(1, 3)"
        return f"{head} {{\n{random_block(chance, depth - 1)}\n}}"

    return ";\n".join(statement() for _ in range(4))


@pytest.mark.parametrize("seed", range(4))
def test_stepping_back_to_any_step_gives_the_variables_that_were_there(session, seed):
    chance = random.Random(seed)
    main = f"{START}loop {{\n{random_block(chance, 2)}\n}}"
    client = session(main, {"my/down.rat": DOWN})
    client.start(stopOnEntry=True, stdin="".join(f"line {n}\n" for n in range(99)))

    def state():
        return [(f["name"], f["line"], f["column"], client.values(f["id"])) for f in client.stack()]

    client.stop()
    commands = chance.choices(["stepIn", "next"], [4, 1], k=40)
    states = [state()]
    for command in commands:
        client.go(command)
        states.append(state())
    assert len(set(map(str, states))) > 30
    written = client.output()
    for expected in reversed(states[:-1]):
        client.go("stepBack")
        assert state() == expected
    for command, expected in zip(commands, states[1:], strict=True):
        client.go(command)
        assert state() == expected
    assert client.output() == written

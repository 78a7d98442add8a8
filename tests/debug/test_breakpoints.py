"""Breakpoints and exception filters, through a real adapter."""

import pytest

from debug.client import RefusedError
from ratlang.project.module import BUNDLED_ROOT

LOOP = """use std range;
mutable total = 0;
each k in range(1, 6) {
    # add it

    update total = total + 1 / k
};
total
"""
HALF = {"my/half.rat": "function (n);\nlet h = n / 2;\nh"}


def values_at_stops(client, name):
    seen = []
    while "exitCode" not in client.event("stopped", "exited"):
        seen.append(client.values()[name])
        client.request("continue", threadId=1)
    return " ".join(seen)


def test_one_on_a_line_with_no_statement_moves_and_says_so(session):
    client = session(LOOP)
    moved, past_the_end = client.start(lines=[4, 9])
    assert (moved["verified"], moved["line"]) == (True, 6)
    assert moved["message"] == "Moved to line 6, since no statement starts on line 4"
    assert not past_the_end["verified"]
    assert client.event("stopped")["hitBreakpointIds"] == [moved["id"]]


@pytest.mark.parametrize(
    ("fields", "rounds"),
    [
        ({}, "1 2 3 4 5 6"),
        ({"condition": "total > 2"}, "5 6"),
        ({"condition": "k"}, "1"),
        ({"hitCondition": "3"}, "3"),
        ({"hitCondition": ">= 5"}, "5 6"),
        ({"hitCondition": "%3"}, "3 6"),
        ({"hitCondition": "< 3"}, "1 2"),
        ({"hitCondition": "<= 1"}, "1"),
        ({"hitCondition": "> 4"}, "5 6"),
        ({"hitCondition": "0"}, ""),
        ({"condition": "k > 2", "hitCondition": "2"}, "4"),
        ({"condition": "length(range(1, k)) == 2"}, "2"),
    ],
)
def test_conditions_and_hit_counts(session, fields, rounds):
    client = session(LOOP)
    client.start(lines=[{"line": 6, **fields}])
    assert values_at_stops(client, "k") == rounds


@pytest.mark.parametrize(
    "fields",
    [
        {"condition": "k = 1"},
        {"hitCondition": "often"},
        {"hitCondition": "% 0"},
        {"logMessage": "{k +}"},
    ],
)
def test_one_that_cannot_be_read_is_not_verified(session, fields):
    client = session(LOOP)
    (report,) = client.start(lines=[{"line": 6, **fields}])
    assert not report["verified"]
    assert report["message"]
    assert client.exit_status() == 0


@pytest.mark.parametrize(
    ("condition", "cause"), [("j > 1", "j: not a variable"), ("loop { }", "took too long")]
)
def test_a_condition_that_fails_stops_and_says_why(session, condition, cause):
    client = session(LOOP)
    client.start(lines=[{"line": 6, "condition": condition}])
    assert client.stop() == "breakpoint main:6"
    assert cause in client.output("console")


def test_a_log_message_does_not_stop(session):
    client = session(LOOP)
    message = "{k}: {if k > 2 { total } else { j }} }"
    client.start(lines=[{"line": 6, "logMessage": message, "condition": "k == 2 || k == 3"}])
    assert client.exit_status() == 0
    assert client.output("console") == "2: <j: not a variable or function> }\n3: 3/2 = 1.5 }\n"


def test_a_column_picks_a_statement_within_a_line(session):
    client = session("let a = '😀'; each k in list[1, 2] { k }")
    source = {"path": str(client.folder / "main.rat")}
    places = client.request("breakpointLocations", source=source, line=1)["breakpoints"]
    assert [place["column"] for place in places] == [1, 15, 38]
    client.start(lines=[{"line": 1, "column": 38}])
    assert values_at_stops(client, "k") == "1 2"


def test_one_in_quoted_code_moves_to_where_it_can_be_hit(session):
    client = session("use sys tree_text; tree_text(if 1 {\n2\n});\n3")
    client.start(lines=[2])
    assert client.stop() == "breakpoint main:4"


def test_an_arm_stops_only_when_it_is_taken(session):
    client = session("each k in list[1, 2, 3] {\ncase k {\n1 => 0;\n2 => 0\n}\n}")
    client.start(lines=[4])
    assert values_at_stops(client, "k") == "2"


def test_they_change_while_the_program_runs(session):
    client = session("mutable n = 0;\nsay('going');\nloop {\nupdate n = n + 1\n}")
    client.start()
    client.await_output("going")
    client.set_breakpoints(4)
    assert client.stop() == "breakpoint main:4"
    client.set_breakpoints()
    client.request("continue", threadId=1)
    assert client.go("pause") == "pause main:4"


def test_one_is_found_through_a_link(session):
    client = session("use my half;\nhalf(1)", HALF)
    (client.folder / "link").symlink_to(client.folder / "my")
    client.set_breakpoints(3, file="link/half.rat")
    client.start()
    assert client.stop() == "breakpoint half:3"


@pytest.mark.parametrize("name", ["half", "my/half"])
def test_a_function_breakpoint_stops_however_it_is_called(session, name):
    client = session("use my half; use sys every;\nhalf(1);\nevery(list[4, 6], half)", HALF)
    found, missing = client.start(functions=[name, "nothing"])
    assert (found["line"], missing["verified"]) == (2, False)
    assert values_at_stops(client, "n") == "1 4 6"


def test_one_on_a_native_function_stops_where_it_is_named(session):
    client = session("let L = list[1];\nif 1 {\nlength(L)\n}")
    (report,) = client.start(functions=["length"])
    assert report["message"] == "Stops before each statement that names `length`"
    assert client.stop() == "function breakpoint main:3"
    assert client.finish() == 0


@pytest.mark.parametrize("only_mine", [True, False])
def test_one_in_a_bundled_function_needs_just_my_code_off(session, only_mine):
    client = session("use usr fact_rec; fact_rec(1)")
    assert client.set_breakpoints(1, file=BUNDLED_ROOT / "usr/fact_rec.rat")[0]["verified"]
    client.start(justMyCode=only_mine)
    if only_mine:
        assert "justMyCode" in client.event("breakpoint")["breakpoint"]["message"]
        assert client.exit_status() == 0
    else:
        assert client.stop().startswith("breakpoint fact_rec:")


def test_an_error_stops_with_its_stack_and_can_be_stepped_back_from(session):
    pick = "function (L);\nlet i = length(L) + 1;\nelement(L, i)"
    client = session("use my pick;\nlet a = 1/2;\npick(list[a])", {"my/pick.rat": pick})
    client.start()
    assert client.stop() == "exception pick:3"
    assert [frame["name"] for frame in client.stack()] == ["pick(L = list[1/2])", "main"]
    assert (client.evaluate("i + 1"), client.values(2)) == ("3", {"a": "1/2 = 0.5"})
    info = client.request("exceptionInfo", threadId=1)
    assert "`element`" in info["description"]
    assert [client.go("stepBack"), client.go("stepBack")] == ["step pick:3", "step pick:2"]
    assert client.go("continue") == "exception pick:3"
    assert client.finish() == 1
    assert client.output("stderr").count("error") == 1


@pytest.mark.parametrize("reflection", ["", "use sys parse; parse('1');"])
def test_an_error_in_a_loop_keeps_the_name_of_the_loop(session, reflection):
    client = session(f"{reflection} each k in list[1, 0] {{ element(list[1], k) }}")
    client.start()
    client.stop()
    assert client.values() == {"k": "0"}


def test_an_error_does_not_stop_if_it_is_caught_or_the_filter_is_off(session):
    client = session("use sys attempt; attempt(element(list[], 1), 0)")
    client.start()
    assert client.exit_status() == 0
    client = session("element(list[], 1)")
    client.start(filters=[])
    assert client.exit_status() == 1


def test_endless_recursion_stops_and_its_stack_comes_in_pages(session):
    client = session("function f(n);\nlet m = n + 1;\n1 + f(m)")
    client.start(args=["0"])
    assert client.event("stopped")["text"] == "Recursion is too deep"
    trace = client.request("stackTrace", threadId=1)
    assert len(trace["stackFrames"]) == 1000 < trace["totalFrames"]
    assert client.stack(startFrame=trace["totalFrames"] - 1)[0]["name"] == "main(n = 0)"
    assert client.go("stepBack").startswith("step")


@pytest.mark.parametrize(
    ("making", "made"),
    [
        ("1 / zero", "inf"),
        ("zero / zero", "nan"),
        ("-1/0", "inf"),
        ("1 / (1 - 1)", "inf"),
        ("zero ^ -1", "inf"),
        ("floor(-1 / zero)", "-inf"),
        ("modulo(1, zero)", "nan"),
        ("exact_pow(zero, -1/2)", "inf"),
        ("op_div(1, zero)", "inf"),
        ("inf - inf", "nan"),
        ("-inf + inf", "nan"),
        ("inf * zero", "nan"),
        ("zero * inf", "nan"),
        ("inf / inf", "nan"),
        ("modulo(inf, 2)", "nan"),
        ("floor(inf / inf)", "nan"),
        ("if 1 { mutable m = inf; each k in list[1, inf] { update m = m - k }; m }", "nan"),
        ("if 1 { use_every(list[inf], bind(op_sub, inf)); nan }", "nan"),
    ],
)
def test_the_nan_filter_stops_where_it_is_made(session, making, made):
    uses = "use std floor; use sys modulo; use std exact_pow; use sys abs;"
    uses += " use sys every as use_every; use sys bind;"
    client = session(
        f"{uses} let zero = 0;\nabs(inf / 2) + inf * 2 - nan;\nlet a = {making};\na / 2 + a"
    )
    client.start(filters=["nan"])
    assert client.stop() == "exception main:3"
    assert f"`{made}`" in client.request("exceptionInfo", threadId=1)["description"]
    assert client.finish() == 0


def test_the_nan_filter_stops_once_a_line_and_also_backwards(session):
    client = session("each k in list[1, 0, 0] {\n1 / k\n};\n0")
    client.start(filters=["nan"], lines=[4])
    assert [client.stop(), client.go("continue")] == ["exception main:2", "breakpoint main:4"]
    with pytest.raises(RefusedError, match="not stopped at an error"):
        client.request("exceptionInfo", threadId=1)
    assert client.go("reverseContinue") == "exception main:2"
    assert client.values() == {"k": "0"}


def test_one_that_is_not_verified_has_its_line(session):
    client = session(LOOP, {"main.ratu": "--par 1\n1\n"})
    reports = client.set_breakpoints(2, {"line": 6, "condition": "k = 3"}, 99)
    reports += client.set_breakpoints(2, file="main.ratu")
    lines = [(report["verified"], report["line"]) for report in reports]
    assert lines == [(True, 2), (False, 6), (False, 99), (False, 2)]


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({"line": 1, "column": 4}, [(1, 4), (1, 7)]),
        ({"line": 1, "endColumn": 4}, [(1, 1), (1, 4)]),
        ({"line": 1, "column": 2, "endColumn": 3}, []),
        ({"line": 1, "column": 5, "endLine": 2, "endColumn": 2}, [(1, 7), (2, 1)]),
        ({"line": 1, "column": 5, "endLine": 2}, [(1, 7), (2, 1), (2, 4)]),
    ],
)
def test_locations_keep_to_their_columns(session, asked, expected):
    client = session("1; 2; 3;\n4; 5")
    source = {"path": str(client.folder / "main.rat")}
    places = client.request("breakpointLocations", source=source, **asked)["breakpoints"]
    assert [(place["line"], place["column"]) for place in places] == expected


@pytest.mark.parametrize("path", ["dap-src://1/1/", "dap-src://2/1/script.rat", "main.rat"])
def test_one_in_a_script_may_name_its_buffer_or_a_file_with_its_text(session, path):
    client = session(LOOP)
    client.request("setBreakpoints", source={"path": path}, breakpoints=[{"line": 6}])
    client.start(script=LOOP)
    assert client.stop() == "breakpoint script:6"

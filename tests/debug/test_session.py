"""Launching, input, bad requests and the end of a session, through a real adapter."""

import os
import signal
import sys

import pytest

from debug.client import IN_GMP, PATIENCE, RefusedError
from processes import descendants, wait_until_ended, workers
from support import command

HALF = "# Half.\n#\n# @example half(1 + 2) => 3/2\n# @example half(2) => 5\nfunction (n);\nn / 2\n"
GOING_IN_GMP = IN_GMP.replace("; ", "; say('going'); ")


@pytest.mark.parametrize(("given", "n"), [({}, "3"), ({"args": ["use sys abs; abs(-8)"]}, "8")])
def test_arguments_are_given_or_come_from_the_first_example(session, given, n):
    client = session(files={"my/half.rat": HALF})
    client.start(program="my/half.rat", stopOnEntry=True, **given)
    assert client.stop() == "entry half:6"
    assert [frame["name"] for frame in client.stack()] == [f"half(n = {n})"]


def test_missing_arguments_are_asked_for(session):
    client = session("function (a, b); a")
    client.start()
    assert client.exit_status() == 1
    assert "takes 2 arguments, but got 0\nhint: Give them as `args`" in client.output("stderr")


@pytest.mark.parametrize("name", ["main.rat", "missing.rat", "uses.rat"])
def test_a_program_that_cannot_load_is_reported_as_rat_reports_it(session, name):
    client = session("let a = ;\n1", {"uses.rat": "use my nothing; 1"})
    client.start(program=name, lines=[1])
    assert client.exit_status() == 1
    assert client.output("stderr") == command("rat", name, cwd=client.folder).stderr


def test_a_script_has_a_source_of_its_own(session):
    client = session(files={"my/half.rat": HALF})
    script = "use my half;\nlet a = half(1);\na"
    client.start(script=script, cwd=str(client.folder), stopOnEntry=True)
    assert client.stop() == "entry script:2"
    source = client.stack()[0]["source"]
    assert client.request("source", sourceReference=source["sourceReference"])["content"] == script
    client.request("setBreakpoints", source=source, breakpoints=[{"line": 3}])
    assert client.go("continue") == "breakpoint script:3"


@pytest.mark.parametrize(
    ("test", "status", "verdict"),
    [("half.rat:3", 0, "PASS"), ("half.rat:4", 1, "FAIL"), ("half.ratu:1", 0, "PASS")],
)
def test_an_example_or_a_test_is_debugged_and_judged(session, test, status, verdict):
    client = session(files={"my/half.rat": HALF, "my/half.ratu": "--par 8\n--out\n4\n"})
    client.set_breakpoints(6, file="my/half.rat")
    client.start(test=f"my/{test}")
    assert client.stop() == "breakpoint half:6"
    assert client.go("stepBack").startswith("step")
    client.go("continue")
    assert client.finish() == status
    assert verdict in client.output() + client.output("stderr")


def test_a_test_has_its_own_input_and_shows_its_output_once(session):
    client = session(files={"echo.rati": "--arg say(inp()); 1\n--in\nhello\n--out\nhello\n1\n"})
    client.start(test="echo.rati:1", stopOnEntry=True)
    client.stop()
    for step in ("next", "stepBack"):
        client.go(step)
    assert client.finish() == 0
    assert client.output().startswith("hello\n1\nPASS")


def test_without_debugging_nothing_stops(session):
    client = session("say(inp());\nelement(list[], 1)")
    client.set_breakpoints(1)
    client.request("launch", program="main.rat", noDebug=True, stopOnEntry=True)
    client.request("evaluate", expression="hi", context="repl")
    assert client.exit_status() == 1
    assert client.output() == "hi\n"


def test_input_is_typed_in_the_console_and_replayed(session):
    client = session(
        "use sys at_end; use sys inkey;\nlet a = inp();\nlet k = inkey(0);\ninp(); at_end()"
    )
    client.start(lines=[4])
    client.await_output("waiting for input")
    assert client.go("pause") == "pause main:2"
    client.request("continue", threadId=1)
    for line in ("Grace Hopper", "y", "^D"):
        if line == "^D":
            client.stop()
            values = client.values()
            assert (values["a"][:14], values["k"]) == ("'Grace Hopper'", "121")
            assert client.go("reverseContinue") == "entry main:2"
            client.go("continue")
            assert client.values() == values
            client.request("continue", threadId=1)
        client.request("evaluate", expression=line, context="repl")
    assert client.exit_status() == 0
    assert client.output() == "1\n"


def test_lines_can_count_from_zero(session):
    client = session("1;\n2")
    client.request("initialize", adapterID="rat", linesStartAt1=False, columnsStartAt1=False)
    client.set_breakpoints(1)
    client.request("launch", program="main.rat")
    client.request("configurationDone")
    client.event("stopped")
    assert [(frame["line"], frame["column"]) for frame in client.stack()] == [(1, 0)]


def test_the_order_and_the_nulls_of_helix(session):
    client = session("1;\n2")
    hello = {"adapterID": "rat", "clientID": "hx", "locale": None}
    client.write({"seq": 0, "type": "request", "command": "initialize", "arguments": hello})
    assert client.response(0)["supportsConfigurationDoneRequest"]
    client.set_breakpoints({"line": 2, "condition": None, "column": None, "logMessage": None})
    client.request("configurationDone")
    client.request("launch", program="main.rat", args=None)
    client.event("stopped")  # the one that it ignores
    assert client.stop() == "breakpoint main:2"
    assert client.request("threads")["threads"] == [{"id": 1, "name": "rat"}]


MALFORMED = [
    ("nonsense", {}),
    ("attach", {}),
    ("threads", [1]),
    ("launch", {}),
    ("launch", {"program": 7}),
    ("launch", {"program": "a\0"}),
    ("launch", {"program": "main.rat", "args": [1]}),
    ("launch", {"program": "main.rat", "script": "1"}),
    ("launch", {"script": "1", "cwd": "nowhere"}),
    ("launch", {"test": "main.rat"}),
    ("setBreakpoints", None),
    ("setBreakpoints", {"source": {}}),
    ("setBreakpoints", {"source": {"path": "a\0"}}),
    ("setBreakpoints", {"source": {"path": "\ud800"}}),
    ("setBreakpoints", {"source": {"path": "main.rat"}, "breakpoints": [{"line": "1"}]}),
    ("setFunctionBreakpoints", {"breakpoints": [{}]}),
    ("setExceptionBreakpoints", {"filters": "nan"}),
    ("source", {"sourceReference": 9}),
    ("scopes", {"frameId": 99}),
    ("scopes", {}),
    ("stackTrace", {"startFrame": -1}),
    ("stackTrace", {"startFrame": 10**30}),
    ("variables", {"variablesReference": 99}),
    ("evaluate", {"expression": 1}),
    ("evaluate", {"expression": "\ud800 \0"}),
]


def test_a_malformed_request_gets_an_error_and_changes_nothing(session):
    client = session("1;\n2")

    def all_are_refused():
        for name, arguments in MALFORMED:
            with pytest.raises(RefusedError):
                client.response(client.send(name, arguments))

    all_are_refused()
    for name in ("next", "stepBack", "pause", "stackTrace"):
        with pytest.raises(RefusedError):
            client.request(name, threadId=1)
    client.write({"seq": 500, "type": "request"})
    with pytest.raises(RefusedError, match="needs"):
        client.response(500)
    for unreadable in (b"{", b"[]", b"\xff", b"[" * 2_000_000):
        client.write(unreadable)
        client.await_output("The message is not")
    client.start(lines=[2])
    client.stop()
    all_are_refused()
    assert client.finish() == 0


def test_requests_are_answered_inside_gmp_and_in_a_flood_of_output(session):
    for main in (GOING_IN_GMP, "loop { say('going') }"):
        client = session(main)
        client.start()
        client.await_output("going")
        assert client.request("threads")
        assert client.set_breakpoints({"line": 1, "condition": "0"})[0]["verified"]
        client.request("pause", threadId=1)
        client.request("terminate")
        client.event("terminated")


def test_output_is_gathered_and_keeps_its_order(session):
    client = session("use std range; each k in range(1, 5000) { say(as_text(k)) }; must(0, 'no')")
    client.start(filters=[])
    assert client.exit_status() == 1
    assert client.output().split() == [str(k) for k in range(1, 5001)]
    categories = [m["body"]["category"] for m in client.received if m.get("event") == "output"]
    assert len(categories) < 4000
    assert categories[-1] == "stderr"


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("ending", ["disconnect", "end of input", "SIGTERM", "SIGKILL"])
def test_no_process_is_left_behind(session, ending):
    client = session(GOING_IN_GMP)
    client.start()
    client.await_output("going")
    pid = client.process.pid
    children = descendants(pid)
    assert children
    if ending == "disconnect":
        client.request("disconnect")
    elif ending == "end of input":
        client.process.stdin.close()
    else:
        os.kill(pid, getattr(signal, ending))
    assert client.process.wait(PATIENCE) == (-9 if ending == "SIGKILL" else 0)
    wait_until_ended(*children)


def test_a_program_whose_process_dies_ends_the_session(session):
    client = session(GOING_IN_GMP)
    client.start()
    client.await_output("going")
    (program,) = workers(client.process.pid)
    program.kill()
    assert client.exit_status() == 1
    assert "The process that ran it ended" in client.output("stderr")

"""Debugging a `@property` runs one case."""

TEXT = """\
# @type (Int) -> Int
# @property main(n) < 37
# @property main(n) == n
# @property main(n) == main(-n)
function (n);
must(n >= 0, 'natural');
say('ran');
n
"""


def test_the_counterexample_is_the_only_case(session, tmp_path):
    client = session(TEXT)
    client.start(test=f"{tmp_path}/main.rat:2", lines=[8])
    assert client.stop() == "breakpoint main:8"
    assert client.values() == client.values(frame=2) == {"n": "37"}
    assert client.go("stepBack") == "step main:7"
    assert client.go("continue") == "breakpoint main:8"
    assert client.finish() == 1
    assert client.output() == "Running the case n = 37\nran\n"
    assert "Counterexample: n = 37" in client.output("stderr")


def test_a_property_that_holds_runs_a_case_that_counts(session, tmp_path):
    client = session(TEXT)
    client.start(test=f"{tmp_path}/main.rat:3", lines=[8])
    assert client.stop() == "breakpoint main:8"
    assert client.finish() == 0


def test_too_few_cases_are_no_pass(session, tmp_path):
    client = session(TEXT)
    client.start(test=f"{tmp_path}/main.rat:4", noDebug=True)
    assert client.exit_status() == 1
    assert "Too few cases" in client.output("stderr")

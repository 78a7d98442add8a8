"""The lenses that start an editor's debugger, and the values that it shows inline."""

import pytest

from server.client import numbers, span

WITH_DEBUGGER = {"experimental": {"commands": {"commands": ["rat.debug"]}}}
SUM = """\
# @example sum(let n = 1) => 1
function (n);
use std range;
mutable total = 0;
each k in range(1, n) {
    update total = total + k * k
};
let late = total
"""


def debug_arguments(client, uri):
    commands = [lens["command"] for lens in client.about("codeLens", uri)]
    return [each["arguments"][0] for each in commands if each["command"] == "rat.debug"]


def test_debug_stands_beside_each_run(start, root):
    client = start().initialize(capabilities=WITH_DEBUGGER)
    uri = client.open(f"{root}/my/sum.rat", SUM)
    titles = [lens["command"]["title"] for lens in client.about("codeLens", uri)]
    assert titles == ["Run example", "Debug", "Run file", "Debug"]
    example, file = debug_arguments(client, uri)
    assert (example["uri"], example["range"]["start"]["line"], file) == (uri, 0, {"uri": uri})

    tests = client.open(f"{root}/my/sum.ratu", "--par 1\n0\n--par 2\n0\n", "rat-test")
    assert [each["range"]["start"]["line"] for each in debug_arguments(client, tests)] == [0, 2]
    assert debug_arguments(client, client.open("untitled:1", SUM)) == []


def test_an_editor_with_no_such_command_gets_no_debug_lens(client, root):
    assert debug_arguments(client, client.open(f"{root}/my/sum.rat", SUM)) == []


@pytest.mark.parametrize(
    ("text", "first_visible", "stopped", "expected"),
    [
        (SUM, 0, 5, [(1, "n"), (3, "total"), (4, "k"), (5, "total"), (5, "k")]),
        (SUM, 4, 4, [(4, "k"), (4, "n")]),
        ("let even? = 1;\nsay(even?, ", 0, 1, [(0, "even?"), (1, "even?")]),
    ],
)
def test_inline_values(client, root, text, first_visible, stopped, expected):
    uri = client.open(f"{root}/my/sum.rat", text)
    context = {"frameId": 1, "stoppedLocation": span(stopped, 0, stopped, 0)}
    found = client.about("inlineValue", uri, range=span(first_visible, 0, 99, 0), context=context)
    assert [(numbers(each["range"])[0], each["variableName"]) for each in found] == expected


HOVERED = """\
# @example f(let prime = 1) => 1
use sys parse; let prime = 7; let prime? = 1;
say('😀 a prime'); prime? + parse('prime') + if prime { 0 } # prime
"""


@pytest.mark.parametrize(
    ("line", "character", "expected"),
    [
        (1, 21, ("prime", 19, 24)),
        (1, 36, ("prime?", 34, 40)),
        (2, 20, ("prime?", 19, 25)),
        (2, 25, ("prime?", 19, 25)),
        (0, 19, None),
        (2, 12, None),
        (2, 26, None),
        (2, 37, None),
        (2, 46, None),
        (2, 64, None),
    ],
)
def test_a_hover_evaluates_a_whole_name_and_only_in_code(client, root, line, character, expected):
    uri = client.open(f"{root}/my/f.rat", HOVERED)
    argument = {"uri": uri, "position": {"line": line, "character": character}}
    command = {"command": "rat.evaluatableExpression", "arguments": [argument]}
    found = client.request("workspace/executeCommand", command)
    assert (found and (found["expression"], *numbers(found["range"])[1::2])) == expected

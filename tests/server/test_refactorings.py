"""Refactorings as code actions, for clients that can do more and less."""

import pytest

from server.client import ResponseError, span
from server.conftest import EDITOR
from support import command

ACTIONS = EDITOR["textDocument"]["codeAction"]
MODERN = EDITOR | {
    "textDocument": {
        "codeAction": ACTIONS
        | {"dataSupport": True, "disabledSupport": True, "resolveSupport": {"properties": ["edit"]}}
    },
    "experimental": {"commands": {"commands": ["rat.startRename"]}},
}
AREA = "function (r);\n\nlet area = 22/7 * r^2;\narea\n"
ON_THE_VALUE = span(2, 11, 2, 21)


def listed(client, uri, range_=ON_THE_VALUE, only="refactor"):
    context = {"diagnostics": [], "only": [only]}
    return {a["kind"]: a for a in client.about("codeAction", uri, range=range_, context=context)}


def new_text(action):
    steps = action["edit"]["documentChanges"]
    return "".join(edit["newText"] for step in steps for edit in step.get("edits", ()))


@pytest.fixture
def modern(start):
    return start().initialize(capabilities=MODERN)


def test_the_edit_comes_on_resolve_with_the_place_to_rename(modern, root):
    uri = modern.open(f"{root}/a.rat", AREA)
    action = listed(modern, uri)["refactor.extract.function"]
    assert "edit" not in action
    resolved = modern.request("codeAction/resolve", action)
    create, *_ = resolved["edit"]["documentChanges"]
    assert (create["kind"], create["uri"]) == ("create", f"{root}/my/compute_area.rat")
    place = {"uri": uri, "position": {"line": 3, "character": 11}}
    assert resolved["command"]["arguments"] == [place]


def test_an_outdated_action_is_refused(modern, root):
    uri = modern.open(f"{root}/a.rat", AREA)
    action = listed(modern, uri)["refactor.extract.variable"]
    modern.change(uri, f"\n{AREA}")
    with pytest.raises(ResponseError, match="has changed"):
        modern.request("codeAction/resolve", action)


def test_other_actions_resolve_to_themselves(modern):
    action = {"title": "Other", "data": {"of": "another server"}}
    assert modern.request("codeAction/resolve", action) == action


def test_a_client_that_cannot_resolve_gets_edits_and_no_command(client, root):
    found = listed(client, client.open(f"{root}/a.rat", AREA))
    assert len(found) == 2
    assert all("edit" in action and "command" not in action for action in found.values())


def test_a_client_that_cannot_create_files_cannot_extract_a_function(start, root):
    client = start().initialize(capabilities={"textDocument": {"codeAction": ACTIONS}})
    assert [*listed(client, client.open(f"{root}/a.rat", AREA))] == ["refactor.extract.variable"]


def test_a_refusal_is_shown_only_where_it_can_be(modern, client, root):
    text, range_ = "loop { if 1 { break } }\n", span(0, 7, 0, 21)
    assert not listed(client, client.open(f"{root}/a.rat", text), range_)
    (action,) = listed(modern, modern.open(f"{root}/a.rat", text), range_).values()
    assert "`break` cannot leave" in action["disabled"]["reason"]


@pytest.mark.parametrize(
    ("text", "bindings", "line"),
    [
        ("function (a, b);\na / b\n", {"a": "1", "b": "1 + 2 # c"}, "f(1, 1 + 2) => 1/3"),
        ("# Twice.\nfunction (t);\ncatenate(t, t)\n", {"t": "'a#b'"}, "f('a#b') => 'a#ba#b'"),
        ("# @example f(1, 2) => 3\nfunction (a, b);\na + b\n", {"b": "5"}, "f(1, 5) => 6"),
        ("function (...);\nreverse(args)\n", {"args": "list[1, 2]"}, "f(1, 2) => list[2, 1]"),
        ("# @example f(1) => 1\nfunction (a);\na\n", {"a": "1"}, None),
        ("function (a);\na + length(inp())\n", {"a": "1"}, None),
        ("function (a);\na\n", {"a": "op_add"}, None),
        ("function (a);\n-a\n", {"a": "'x'"}, None),
    ],
)
def test_keeping_a_result(client, root, write, tmp_path, text, bindings, line):
    write({"my/f.rat": text})
    uri = client.open(f"{root}/my/f.rat", text)
    client.run(uri, bindings=bindings, details=True)
    found = listed(client, uri, only="refactor.rewrite.example")
    assert len(found) == bool(line)
    for action in found.values():
        assert new_text(action).strip("#\n ") == f"@example {line}"
        write({"my/f.rat": f"# @example {line}\n{text}"})
        assert command("rat", "test", cwd=tmp_path).returncode == 0
        client.change(uri, f"{text}+ 1")
        assert not listed(client, uri, only="refactor.rewrite.example")

"""Moves that part code from its functions, and the offers that bring them together again."""

import pytest

from server.client import span
from server.conftest import EDITOR
from server.test_editing import actions, steps, will_rename
from support import command

SQUARE = {"prog.rat": "use my square; square(3)", "my/square.rat": "function (x); x * x"}
BUTTONS = {"window": {"showMessage": {"messageActionItem": {}}}}


def move(folder, old, new):
    (folder / new).parent.mkdir(parents=True, exist_ok=True)
    (folder / old).rename(folder / new)


def warnings(client):
    return [m["params"]["message"] for m in client.received if "window/" in m.get("method", "")]


@pytest.mark.parametrize(
    ("more", "old", "new", "cause", "is_mended"),
    [
        ({}, "prog.rat", "scripts/prog.rat", "`prog.rat` will not find `my/square.rat`", True),
        ({}, "my/square.rat", "lib/square.rat", "one of the five folders", False),
        ({}, "my", "lib", "one of the five folders", False),
        ({}, "my", "lib/my", "outside its project", False),
        ({"rat.toml": ""}, "my", "lib/my", "outside its project", False),
        ({"rat.toml": ""}, "my/square.rat", "lib/square.rat", "of the five folders", False),
        ({"b/rat.toml": ""}, "prog.rat", "b/prog.rat", "outside its project", False),
        ({"a.rati": '--cmd -my "square(2)"'}, "a.rati", "tests/a.rati", "`a.rati` will not", True),
        ({"a.rat": "1 - 1", "auto/op_sub.rat": "7"}, "a.rat", "b/a.rat", "auto/op_sub.rat", True),
        ({"usr/f.rat": "use my square"}, "usr", "lib/usr", "outside its project", False),
        ({"rat.toml": "", "b/a.rat": "use my square"}, "rat.toml", "old.toml", "`a.rat`", True),
    ],
)
def test_a_move_that_breaks_a_use_says_why(client, root, write, more, old, new, cause, is_mended):
    write(SQUARE | more)
    will_rename(client, root, (old, new))
    [message] = warnings(client)
    assert cause in message
    assert ("add an empty `rat.toml`" in message) == is_mended


@pytest.mark.parametrize(
    ("more", "moves"),
    [
        ({"rat.toml": ""}, [("prog.rat", "scripts/prog.rat")]),
        ({}, [("prog.rat", "app/prog.rat"), ("my", "app/my")]),
        ({"a.rat": "use std sum; sum(args)"}, [("a.rat", "scripts/a.rat")]),
        ({"my/idle.rat": "function idle()"}, [("my/idle.rat", "lib/idle.rat")]),
        ({"a/rat.toml": "", "a/my/f.rat": "1", "a/b/c.rat": "use my f"}, [("a", "deep/z")]),
    ],
)
def test_a_harmless_move_has_no_warning(client, root, write, more, moves):
    write(SQUARE | more)
    assert will_rename(client, root, *moves) is None
    assert not warnings(client)


def test_a_test_follows_a_script_that_gets_another_root(client, root, write):
    write({"a.rat": "1", "all.rati": "--cmd a.rat\n1\n"})
    assert steps(will_rename(client, root, ("a.rat", "b/a.rat")), root) == ["all.rati b/a.rat"]


@pytest.mark.parametrize("applies_edits", [False, True])
@pytest.mark.parametrize("accepts", [False, True])
def test_the_warning_offers_a_rat_toml(start, root, write, tmp_path, applies_edits, accepts):
    write(SQUARE)
    workspace = EDITOR["workspace"] | {"applyEdit": applies_edits}
    client = start().initialize([root], EDITOR | BUTTONS | {"workspace": workspace})
    client.answers["window/showMessageRequest"] = {"title": "Add rat.toml"} if accepts else None
    will_rename(client, root, ("prog.rat", "scripts/prog.rat"))
    offer = client.notification("window/showMessageRequest")
    assert offer["actions"] == [{"title": "Add rat.toml"}]
    client.request("workspace/symbol", {"query": "~"})  # by now it has dealt with the answer
    edits = [m["params"] for m in client.received if m.get("method") == "workspace/applyEdit"]
    created = [steps(each["edit"], root) for each in edits]
    assert created == [["create rat.toml"]] * (accepts and applies_edits)
    assert (tmp_path / "rat.toml").exists() == (accepts and not applies_edits)


def fixes(client, uri, column):
    found = actions(client, uri, span(0, column, 0, column), only=["quickfix"])
    return {title: each["edit"] for title, each in found.items() if "Suppress" not in title}


def test_the_error_of_a_moved_script_offers_a_rat_toml(client, root, write, tmp_path):
    write(SQUARE)
    move(tmp_path, "prog.rat", "scripts/prog.rat")
    hint = "`../my/square.rat` is out of reach: with no `rat.toml`"
    assert hint in command("rat", "scripts/prog.rat", cwd=tmp_path).stderr
    uri = client.open(f"{root}/scripts/prog.rat", SQUARE["prog.rat"])
    assert hint in client.diagnostics(uri)[0]["message"]
    [(title, edit)] = fixes(client, uri, 8).items()
    assert (title, steps(edit, root)) == ("Add `rat.toml` beside `my/`", ["create rat.toml"])
    write({"rat.toml": ""})
    client.await_rules(uri)


@pytest.mark.parametrize("new", ["lib/square.rat", "lib/my/square.rat", "my/shapes/square.rat"])
def test_the_error_of_a_moved_function_offers_to_move_it_back(client, root, write, tmp_path, new):
    write(SQUARE)
    uri = client.open(f"{root}/prog.rat", SQUARE["prog.rat"])
    client.await_rules(uri)
    move(tmp_path, "my/square.rat", new)
    assert f"`{new}` is out of reach" in command("rat", "prog.rat", cwd=tmp_path).stderr
    client.await_rules(uri, "unknown-function")
    [(title, edit)] = fixes(client, uri, 8).items()
    assert title == f"Move `{new}` to `my/`"
    assert steps(edit, root) == [f"rename {new} my/square.rat"]


def test_a_function_beside_its_caller_is_offered_a_move(client, root, write):
    write({"cube.rat": "function (x); x^3", "cube.ratu": "--par 2\n8\n"})
    uri = client.open(f"{root}/prog.rat", "cube(2)")
    assert "`cube.rat` is out of reach" in client.diagnostics(uri)[0]["message"]
    [(title, edit)] = fixes(client, uri, 1).items()
    assert title == "Move `cube.rat` to `my/`"
    assert steps(edit, root) == [
        "prog.rat use my cube;\n",
        "rename cube.ratu my/cube.ratu",
        "rename cube.rat my/cube.rat",
    ]


def test_a_script_is_not_offered_to_move_itself(client, root, write):
    write({"cube.rat": "use my cube; cube(2)"})
    uri = client.open(f"{root}/cube.rat", "use my cube; cube(2)")
    assert [*fixes(client, uri, 8)] == ["Create `my/cube.rat`"]

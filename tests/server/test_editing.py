"""Actions, renaming and formatting, in the protocol's terms."""

import pytest

from server.client import ResponseError, span

OPTIONS = {"tabSize": 2, "insertSpaces": True}


def actions(client, uri, range_, **context):
    found = client.about("codeAction", uri, range=range_, context={"diagnostics": [], **context})
    return {action["title"]: action for action in found}


def steps(edit, root):
    """A workspace edit, in short."""

    def short(change):
        if "edits" in change:
            return change["textDocument"]["uri"], *(each["newText"] for each in change["edits"])
        return change["kind"], *(
            change[key] for key in ("uri", "oldUri", "newUri") if key in change
        )

    return [" ".join(short(change)).replace(f"{root}/", "") for change in edit["documentChanges"]]


def test_code_actions(client, root):
    uri = client.open(f"{root}/a.rat", "use sys sign;\nzork(abs(1))\n")
    found = actions(client, uri, span(1, 0, 1, 9))
    assert {action["kind"] for action in found.values()} == {
        "quickfix",
        "refactor.extract.variable",
        "source.fixAll",
        "source.organizeImports",
        "source.run",
        "source.liveValues",
    }
    assert [steps(a["edit"], root) for a in found.values() if a.get("isPreferred")] == [
        ["a.rat \nuse sys abs;"]
    ]
    assert steps(found["Create `my/zork.rat`"]["edit"], root)[:2] == [
        "create my/zork.rat",
        "a.rat \nuse my zork;",
    ]
    (fix_all,) = actions(client, uri, span(0, 0, 0, 0), only=["source.fixAll"]).values()
    assert steps(fix_all["edit"], root) == ["a.rat use sys abs;\n"]
    assert fix_all["edit"]["documentChanges"][0]["textDocument"]["version"] == 1


def test_actions_on_saving_run_nothing(client, root):
    uri = client.open(f"{root}/a.rat", "1")
    assert actions(client, uri, span(0, 0, 0, 1), only=["source"], triggerKind=2) == {}


def test_formatting(client, root):
    uri = client.open(f"{root}/a.rat", "1;\r\n1+2\r\n")
    assert client.about("formatting", uri, options=OPTIONS) == [
        {"range": span(1, 0, 2, 0), "newText": "1 + 2\r\n"}
    ]
    client.change(uri, "1;\n1+")
    assert client.about("formatting", uri, options=OPTIONS) is None
    message = client.notification("window/showMessage")["message"]
    assert message.startswith("a.rat was not formatted: it has a syntax error on line 2. Expected")


@pytest.fixture
def function(client, root, write):
    write({"my/f.rat": "function f()", "my/f.ratu": "--par f\n", "usr/g.rat": "use my f; f()"})
    return client.open(f"{root}/my/f.rat", "function f()")


def will_rename(client, root, *moves):
    files = [{"oldUri": f"{root}/{old}", "newUri": f"{root}/{new}"} for old, new in moves]
    return client.request("workspace/willRenameFiles", {"files": files})


@pytest.mark.every_system
def test_renaming_a_function(client, root, function):
    assert client.about("prepareRename", function, 0, 9) == {
        "range": span(0, 9, 0, 10),
        "placeholder": "f",
    }
    assert steps(client.about("rename", function, 0, 9, newName="h"), root) == [
        "my/f.rat h",
        "usr/g.rat h h",
        "my/f.ratu h",
        "rename my/f.ratu my/h.ratu",
        "rename my/f.rat my/h.rat",
    ]
    client.change(function, "function h()")
    assert will_rename(client, root, ("my/f.rat", "my/h.rat")) is None


def test_an_unsaved_test_file_is_renamed_in_as_it_is(client, root, function):
    client.open(f"{root}/my/f.ratu", "--par f, f\n")
    assert "my/f.ratu h h" in steps(client.about("rename", function, 0, 9, newName="h"), root)


@pytest.mark.usefixtures("function")
@pytest.mark.every_system
def test_moving_files_in_the_editor(client, root):
    assert steps(will_rename(client, root, ("my/f.rat", "std/h.rat")), root) == [
        "my/f.rat h",
        "usr/g.rat std h h",
        "my/f.ratu h",
        "rename my/f.ratu std/h.ratu",
    ]
    together = will_rename(client, root, ("my/f.rat", "std/f.rat"), ("my/f.ratu", "std/f.ratu"))
    assert steps(together, root) == ["usr/g.rat std"]


def test_a_refusal_is_an_error_that_says_why(client, function):
    with pytest.raises(ResponseError, match="`loop` is a keyword") as caught:
        client.about("rename", function, 0, 9, newName="loop")
    assert caught.value.code == -32803


def test_a_client_that_can_do_little(start, root, write):
    write({"my/f.rat": "1"})
    client = start().initialize(
        [root], {"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}
    )
    uri = client.open(f"{root}/a.rat", "use my f; zork(f, 0.5)")
    assert client.about("hover", uri, 0, 18)["contents"] == {
        "kind": "plaintext",
        "value": "1/2 = 0.5",
    }
    assert [*actions(client, uri, span(0, 10, 0, 10))] == ["Run statement", "Show live values"]
    assert not any(
        "$" in item["textEdit"]["newText"]
        for item in client.about("completion", uri, 0, 10)["items"]
    )
    with pytest.raises(ResponseError, match="cannot move"):
        client.about("rename", uri, 0, 7, newName="g")


def test_an_excluded_file_is_neither_formatted_nor_fixed(client, root, write):
    write({"rat.toml": 'exclude = ["vendor"]'})
    uri = client.open(f"{root}/vendor/a.rat", "use sys abs;\n1+2")
    assert not client.about("formatting", uri, options=OPTIONS)
    assert "`rat.toml` excludes it" in client.notification("window/showMessage")["message"]
    assert not actions(client, uri, span(0, 0, 0, 0), only=["source"], triggerKind=2)


@pytest.mark.usefixtures("function")
def test_moving_a_folder_in_the_editor(client, root):
    filters = client.capabilities["workspace"]["fileOperations"]["willRename"]["filters"]
    assert {"glob": "**", "matches": "folder"} in [each["pattern"] for each in filters]
    assert steps(will_rename(client, root, ("my", "std")), root) == ["usr/g.rat std"]


@pytest.mark.usefixtures("function")
def test_a_move_that_cannot_be_followed_is_explained(client, root):
    will_rename(client, root, ("my/f.rat", "my/length.rat"))
    assert "already an `auto` function" in client.notification("window/showMessage")["message"]


def test_a_client_without_literals_gets_commands_that_work(start, root):
    client = start().initialize([root], {"workspace": {"applyEdit": True}})
    uri = client.open(f"{root}/a.rat", "8÷2^2")
    found = actions(client, uri, span(0, 1, 0, 1))
    offered = client.capabilities["executeCommandProvider"]["commands"]
    assert all(action["command"] in offered and "edit" not in action for action in found.values())
    command = {key: found["Replace with `/`"][key] for key in ("command", "arguments")}
    client.request("workspace/executeCommand", command)
    assert client.notification("workspace/applyEdit")["edit"] == {
        "changes": {uri: [{"range": span(0, 1, 0, 2), "newText": " / "}]}
    }
    malformed = {**command["arguments"][0], "edit": {"changes": 1}}
    with pytest.raises(ResponseError, match="malformed"):
        client.request("workspace/executeCommand", {**command, "arguments": [malformed]})
    client.change(uri, "1")
    with pytest.raises(ResponseError, match="has changed"):
        client.request("workspace/executeCommand", command)
    with pytest.raises(ResponseError, match="takes the argument"):
        client.request("workspace/executeCommand", {**command, "arguments": [1]})


def test_a_refusal_to_organise_is_shown_where_the_client_can(start, root):
    literals = {"codeActionKind": {"valueSet": []}}
    can = {"codeActionLiteralSupport": literals, "disabledSupport": True}
    client = start().initialize([root], {"textDocument": {"codeAction": can}})
    uri = client.open(f"{root}/a.rat", "use ;")
    (action,) = actions(client, uri, span(0, 0, 0, 0), only=["source.organizeImports"]).values()
    assert action["disabled"] == {"reason": "Mend the syntax errors first."}

"""Keeping track of buffers, the disk and the settings."""

import pytest

CALLER = "use my f; f(1)"


@pytest.mark.every_system
def test_the_disk_is_followed_without_a_watcher(client, root, write, tmp_path):
    uri = client.open(f"{root}/main.rat", CALLER)
    client.await_rules(uri, "unknown-function")
    write({"my/f.rat": "function (a, b); a + b"})
    client.await_rules(uri, "argument-count")
    write({"my/f.rat": "function (a   ); a + 1"})  # the same size, and perhaps the same time
    client.await_rules(uri)
    (tmp_path / "my/f.rat").unlink()
    client.await_rules(uri, "unknown-function")


def test_the_disk_is_followed_with_a_watcher(start, root, write, tmp_path):
    watching = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
    client = start().initialize([root], watching)
    (registration,) = client.notification("client/registerCapability")["registrations"]
    assert {"globPattern": "**/*.rat"} in registration["registerOptions"]["watchers"]
    uri = client.open(f"{root}/main.rat", CALLER)
    for kind, text, rules in [
        (1, "function (); 1", ["argument-count"]),
        (2, "1", []),
        (3, "", ["unknown-function"]),
    ]:
        write({"my/f.rat": text}) if text else (tmp_path / "my/f.rat").unlink()
        client.notify(
            "workspace/didChangeWatchedFiles",
            {"changes": [{"uri": f"{root}/my/f.rat", "type": kind}]},
        )
        client.await_rules(uri, *rules)


def test_a_request_sees_the_disk_at_once(client, root, write):
    write({"my/f.rat": "# Old.\n1"})
    uri = client.open(f"{root}/main.rat", CALLER)
    assert "Old." in client.about("hover", uri, 0, 10)["contents"]["value"]
    write({"my/f.rat": "# New.\n2"})
    assert "New." in client.about("hover", uri, 0, 10)["contents"]["value"]
    assert client.run(uri)["value"] == "2"


def test_a_change_reaches_the_callers_of_callers(client, root, write):
    write({"my/f.rat": "use my g; g()", "my/g.rat": "list[]"})
    uri = client.open(f"{root}/main.rat", "use my f; length(f())")
    client.await_rules(uri)
    write({"my/g.rat": "1"})
    client.await_rules(uri, "wrong-type")


@pytest.mark.every_system
def test_a_buffer_lies_over_the_disk_until_it_is_closed(client, root, write):
    write({"my/f.rat": "function (a); a"})
    uri = client.open(f"{root}/main.rat", CALLER)
    callee = client.open(f"{root}/my/f.rat", "function (a); a")
    client.await_rules(uri)
    client.change(callee, "function (); zz")
    client.await_rules(uri, "argument-count")
    client.await_rules(callee, "unknown-name")
    client.close(callee)
    client.await_rules(uri)
    client.await_rules(callee)
    assert client.run(uri)["value"] == "1"


def test_a_function_that_is_only_a_buffer(client, root):
    uri = client.open(f"{root}/main.rat", "f() + 1")
    client.await_rules(uri, "unknown-name")
    callee = client.open(f"{root}/auto/f.rat", "41")
    client.await_rules(uri)
    assert client.run(uri)["value"] == "42"
    client.close(callee)
    client.await_rules(uri, "unknown-name")


def test_the_settings_take_effect(client, root, write, tmp_path):
    uri = client.open(f"{root}/scripts/a.rat", "let a = list[1000000, 2000000, 3000000];\n1\n")
    client.await_rules(uri, "unused-name")
    write({"rat.toml": 'line-width = 30\n[rules]\nunused-name = "off"'})
    client.await_rules(uri)
    assert client.about("formatting", uri, options={"tabSize": 4, "insertSpaces": True})
    write({"rat.toml": '\nline-width = "wide"'})
    client.await_rules(uri, "unused-name")
    client.await_rules(f"{root}/rat.toml", None)
    assert (
        "rat.toml:2: `line-width` must be" in client.notification("window/showMessage")["message"]
    )
    write({"rat.toml": 'exclude = ["scripts"]'})
    client.await_rules(f"{root}/rat.toml")
    client.await_rules(uri)
    (tmp_path / "rat.toml").unlink()
    client.await_rules(uri, "unused-name")


def test_a_new_settings_file_moves_the_root(client, root, write):
    write({"my/f.rat": "1"})
    uri = client.open(f"{root}/scripts/a.rat", CALLER)
    client.await_rules(uri, "unknown-function")
    write({"rat.toml": ""})
    client.await_rules(uri)


def test_several_workspace_folders(start, root, write):
    write({"a/my/mine.rat": "1", "b/my/mine.rat": "2", "c/my/mine.rat": "3"})
    client = start().initialize([f"{root}/a", f"{root}/b", "vscode-vfs://somewhere/else"])

    def folders():
        found = client.request("workspace/symbol", {"query": "mine"})
        return [each["location"]["uri"].split("/")[-3] for each in found if each["name"] == "mine"]

    assert folders() == ["a", "b"]
    event = {
        "added": [{"uri": f"{root}/c", "name": "c"}],
        "removed": [{"uri": f"{root}/a", "name": "a"}],
    }
    client.notify("workspace/didChangeWorkspaceFolders", {"event": event})
    assert folders() == ["b", "c"]
    uris = [f"{root}/b/x.rat", f"{root}/c/x.rat", "untitled:1"]
    assert [client.run(client.open(uri, "use my mine; mine()"))["value"] for uri in uris] == [
        "2",
        "3",
        "2",
    ]


def test_closed_files_are_found_with_no_workspace_folder(client, root, write):
    write({"my/f.rat": "1", "usr/g.rat": CALLER})
    uri = client.open(f"{root}/my/h.rat", CALLER)
    found = client.about("references", uri, 0, 7, context={"includeDeclaration": False})
    assert {each["uri"] for each in found} == {uri, f"{root}/usr/g.rat"}


def test_an_unreadable_function_harms_nothing(client, root, write):
    write({"my/f.rat": b"# caf\xe9\n1"})
    uri = client.open(f"{root}/main.rat", CALLER)
    assert client.about("definition", uri, 0, 7)[0]["uri"] == f"{root}/my/f.rat"
    assert "f.rat:1: byte 0xE9" in client.run(uri)["error"]["message"]


def test_an_editor_s_lock_file_is_no_symbol(start, root, write, tmp_path):
    write({"my/f.rat": "1"})
    (tmp_path / "my/.#f.rat").symlink_to("user@host.123")
    for folders in ([root], []):
        client = start().initialize(folders)
        client.open(f"{root}/my/f.rat", "1")
        found = client.request("workspace/symbol", {"query": "f"})
        uris = {each["location"]["uri"] for each in found}
        assert {uri for uri in uris if uri.startswith(root)} == {f"{root}/my/f.rat"}


def test_the_settings_are_not_checked_as_code(client, root):
    other = client.open(f"{root}/rat.toml", "--par [1")
    client.diagnostics(client.open(f"{root}/a.rat", "1"))
    assert other not in client.published


def test_a_moved_file_is_not_found_by_a_buffer_that_is_left_open(client, root, write, tmp_path):
    write({"my/f.rat": "function (a); a"})
    client.open(f"{root}/my/f.rat", "function (a); a")
    uri = client.open(f"{root}/main.rat", CALLER)
    client.await_rules(uri)
    for old, new, rules in [("f", "g", ["unknown-function"]), ("g", "f", [])]:
        (tmp_path / f"my/{old}.rat").rename(tmp_path / f"my/{new}.rat")
        move = {"oldUri": f"{root}/my/{old}.rat", "newUri": f"{root}/my/{new}.rat"}
        client.notify("workspace/didRenameFiles", {"files": [move]})
        client.await_rules(uri, *rules)

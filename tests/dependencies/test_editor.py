"""Dependencies in the real server and the real debugger."""

import shutil

import pytest

from debug.client import Client as DebugClient
from server.client import Client, ResponseError, span
from server.conftest import EDITOR
from server.test_editing import actions, steps, will_rename
from support import BIN, write_files

FILES = {
    "app/rat.toml": '[dependencies]\nmoney = { path = "../money", prefix = "m_" }\n',
    "money/my/fee.rat": "# The fee.\nfunction (x);\nuse my rate;\nx * rate()",
    "money/my/rate.rat": "function ();\n3",
}
MAIN = "use usr m_fee;\nm_fee(2)"


@pytest.fixture
def write(tmp_path, app):
    write_files(tmp_path, FILES)
    return lambda files: write_files(tmp_path, files)


@pytest.fixture
def client(write, app):
    with Client([BIN / "ratls"]) as client:
        yield client.initialize([app.as_uri()], EDITOR | {"window": {"workDoneProgress": True}})
        assert "Traceback" not in client.log


@pytest.fixture
def main(client, app):
    return client.open(f"{app.as_uri()}/main.rat", MAIN)


def test_hover_definition_references_and_running(client, main, tmp_path):
    fee = (tmp_path / "money/my/fee.rat").as_uri()
    assert client.diagnostics(main) == []
    assert "money/my/fee(x)" in client.about("hover", main, 1, 1)["contents"]["value"]
    assert [each["uri"] for each in client.about("definition", main, 1, 1)] == [fee]
    assert client.run(main)["value"] == "6"
    client.open(fee, FILES["money/my/fee.rat"])
    assert client.diagnostics(fee) == []
    assert "\nmy/rate()" in client.about("hover", fee, 3, 5)["contents"]["value"]
    found = client.about("references", fee, 1, 1, context={"includeDeclaration": False})
    assert [each["uri"] for each in found] == [main, main]


def test_completion_brings_its_use_line(client, main):
    client.change(main, "use usr m_fee;\n\nm_")
    items = client.about("completion", main, 2, 2)["items"]
    [fee], [rate] = ([i for i in items if i["label"] == name] for name in ("m_fee", "m_rate"))
    assert "use usr m_rate;" in rate["additionalTextEdits"][0]["newText"]
    assert client.request("completionItem/resolve", fee)["detail"] == "money/my/fee(x)"


def test_edits_show_with_no_restart(client, main, write, tmp_path):
    client.await_rules(main)
    write({"money/my/fee.rat": "function (x, y); x + y"})
    client.await_rules(main, "argument-count")
    fee = client.open((tmp_path / "money/my/fee.rat").as_uri(), "function (x); x")
    client.await_rules(main)
    client.change(fee, "function (); 1")
    client.await_rules(main, "argument-count")
    client.close(fee)
    write({"app/rat.toml": '[dependencies]\nm = { path = "../bank", prefix = "m_" }'})
    client.await_rules(main, "unknown-function")
    write({"bank/my/fee.rat": "function (x); x"})
    client.await_rules(main)


def test_a_missing_dependency_has_an_action_that_fetches_it(client, main, write, repository):
    money = repository("money", {"my/fee.rat": "function (x); x", "my/idle.rat": "use sys abs;1"})
    write({"app/rat.toml": "[dependencies]\n" + money.entry(', prefix = "m_"')})
    client.change(main, "use usr m_fee; use usr m_idle;\nm_fee(m_idle())")
    client.await_rules(main, "unknown-function")
    offered = actions(client, main, span(0, 9, 0, 9), only=["quickfix"])
    assert not any(title.startswith("Create") for title in offered)
    fetch = offered["Fetch the missing dependencies"]["command"]

    shutil.move(money.folder, away := money.folder.with_name("away"))
    assert client.request("workspace/executeCommand", fetch) is False
    assert "`money` cannot be fetched" in client.notification("window/showMessage")["message"]
    shutil.move(away, money.folder)
    assert client.request("workspace/executeCommand", fetch) is True
    client.await_rules(main)
    kinds = [
        m["params"]["value"]["kind"] for m in client.received if m.get("method") == "$/progress"
    ]
    assert kinds.count("begin") == kinds.count("end") > 0

    [place] = client.about("definition", main, 1, 8)
    idle = client.open(place["uri"], "use sys abs;let a = 1;a")
    assert client.diagnostics(idle) == []
    assert not client.about("formatting", idle, options={"tabSize": 2, "insertSpaces": True})
    for uri, *at in [(main, 1, 8), (idle, 0, 16)]:
        with pytest.raises(ResponseError, match="read-only"):
            client.about("rename", uri, *at, newName="other")


def test_renaming_a_librarys_function_edits_its_users(client, main, write, tmp_path):
    write({"app/a.rati": '--cmd -usr "m_fee(1)"\n3\n', "app/b.rat": "use usr m_fee as f; f(1)"})
    fee = client.open((tmp_path / "money/my/fee.rat").as_uri(), FILES["money/my/fee.rat"])
    assert steps(client.about("rename", fee, 1, 1, newName="cost"), tmp_path.as_uri()) == [
        "app/b.rat m_cost",
        "app/main.rat m_cost m_cost",
        "app/a.rati m_cost",
        "rename money/my/fee.rat money/my/cost.rat",
    ]
    with pytest.raises(ResponseError, match="has a prefix"):
        client.about("rename", main, 1, 1, newName="cost")
    write({"app/usr/m_cost.rat": "1"})
    with pytest.raises(ResponseError, match="already has `usr/m_cost`"):
        client.about("rename", fee, 1, 1, newName="cost")


def test_a_rename_may_start_at_a_user(client, main, write, tmp_path):
    write({"app/rat.toml": '[dependencies]\nmoney.path = "../money"'})
    client.change(main, "use usr rate;\nrate()")
    assert steps(client.about("rename", main, 1, 1, newName="share"), tmp_path.as_uri()) == [
        "money/my/fee.rat share share",
        "app/main.rat share share",
        "rename money/my/rate.rat money/my/share.rat",
    ]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("money/my/fee.rat", "money/std/fee.rat", "uses `money/my/fee`, and will not find it"),
        ("money", "cash", "uses `money/my/fee`, and will not find it"),
        ("app", "all/app", "uses `money/my/fee`, and will not find it"),
        ("app/main.rat", "other/main.rat", "its dependencies must be listed"),
        ("app/rat.toml", "app/old.toml", "its dependencies must be listed"),
    ],
)
def test_a_move_that_loses_a_dependency_says_so(client, main, tmp_path, old, new, warning):
    will_rename(client, tmp_path.as_uri(), (old, new))
    assert warning in client.notification("window/showMessage")["message"]


def test_moving_a_library_with_its_user_is_harmless(client, main, tmp_path):
    assert not will_rename(client, tmp_path.as_uri(), ("app", "all/app"), ("money", "all/money"))
    assert not [each for each in client.received if each.get("method") == "window/showMessage"]


def test_the_debugger_stops_in_a_dependency(write, app):
    write({"app/main.rat": MAIN, "app/my/rate.rat": "100"})
    client = DebugClient(app)
    try:
        client.start(functions=["money/my/rate"])
        client.event("stopped")
        frames = client.request("stackTrace", threadId=1)["stackFrames"]
        assert [each["name"] for each in frames] == [
            "money/my/rate()",
            "money/my/fee(x = 2)",
            "main",
        ]
        assert client.evaluate("use my rate as r; x * r()", frame=2) == "6"
    finally:
        client.close()


def test_a_test_file_knows_a_prefixed_function_and_follows_its_edits(client, app, write):
    tests = client.open(f"{app.as_uri()}/a.rati", '--cmd -usr "m_fee(1)"\n3\n', "rat-test")
    assert client.diagnostics(tests) == []
    write({"money/my/fee.rat": "function (x, y); x + y"})
    client.await_rules(tests, "argument-count")

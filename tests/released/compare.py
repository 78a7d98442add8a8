"""Compares what the product does with a recording, and allows for what a release may add."""

import json
import os
import shutil

import pytest

from released.replay import PATIENCE, ask_server, replay
from support import BIN, REPOSITORY


def without_additions(actual, recorded):
    """`actual` without the fields that its objects have gained."""
    if isinstance(actual, dict) and isinstance(recorded, dict):
        kept = actual.keys() & recorded.keys()
        return {key: without_additions(actual[key], recorded[key]) for key in kept}
    if isinstance(actual, list) and isinstance(recorded, list) and len(actual) == len(recorded):
        return list(map(without_additions, actual, recorded))
    return actual


def assert_offers(actual, recorded):
    """Each recorded entry of a catalogue, which may grow, is still in it."""
    for entry in recorded:
        assert entry in [without_additions(each, entry) for each in actual]


def take_rules(sarif):
    """Remove the catalogue of rules from a SARIF log, and with it the indexes into it."""
    [run] = sarif["runs"]
    rules = run["tool"]["driver"].pop("rules")
    for result in run["results"]:
        if "ruleIndex" in result:
            result["ruleIndex"] = rules[result["ruleIndex"]]["id"]
    return rules


def assert_command_line(case, project):
    done = replay(BIN, project, case["run"], case.get("stdin", ""))
    assert done["stderr"] == case.get("stderr", "")
    assert done["written"] == case.get("written", {})
    if "mentions" in case:
        printed = " ".join(done["stdout"].split())
        assert [words for words in case["mentions"] if words not in printed] == []
    elif "json" in case:
        actual, recorded = json.loads(done["stdout"]), json.loads(case["json"])
        if "sarif" in case["run"]:
            assert_offers(take_rules(actual), take_rules(recorded))
        assert without_additions(actual, recorded) == recorded
    else:
        assert done["stdout"] == case.get("stdout", "")
    assert done["status"] == case["status"]


def assert_server(editors, project, opened="*.rat"):
    requests = [exchange["request"] for exchange in editors["exchanges"]]
    recorded = [exchange["result"] for exchange in editors["exchanges"]]
    started, *results = ask_server(BIN, project, requests, opened)
    assert_offers(started["capabilities"], editors["capabilities"])
    assert_offers(
        started["capabilities"]["executeCommandProvider"]["commands"], editors["commands"]
    )
    assert without_additions(results, recorded) == recorded


def assert_vs_code_has(editors, part):
    manifest = json.loads((REPOSITORY / "editors/vscode/package.json").read_text("utf-8"))
    actual, recorded = manifest["contributes"][part], editors["vscode"][part]
    if isinstance(recorded, list):
        assert_offers(actual, recorded)
    else:
        assert without_additions(actual, recorded) == recorded


def assert_neovim_has(editors):
    files = (REPOSITORY / "editors/nvim").rglob("*.lua")
    code = "".join(path.read_text("utf-8") for path in files)
    assert [name for name in editors["nvim"] if name not in code] == []


def assert_recalls(history, back, shown, value, project):
    """The REPL shows the entry that is `back` presses of Up away, and gives its value."""
    pexpect = pytest.importorskip("pexpect")
    (project / "state/rat").mkdir(parents=True)
    shutil.copy(history, project / "state/rat")
    env = {"PATH": os.environ["PATH"], "TERM": "xterm", "XDG_STATE_HOME": str(project / "state")}
    options = {"cwd": project, "env": env, "encoding": "utf-8", "timeout": PATIENCE}
    with pexpect.spawn(str(BIN / "rat"), **options) as repl:
        repl.expect_exact("rat>")
        repl.send("#")  # once this is drawn, the history has loaded
        repl.expect_exact("#")
        repl.send("\x7f" + "\x1b[A" * back)  # Backspace, then Up
        repl.expect_exact(shown)
        repl.send("\r")
        repl.expect_exact(value)

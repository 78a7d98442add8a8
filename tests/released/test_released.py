"""What ratls 0.1.0 offered, with the results that it gave. Every later release must pass this.

A release is free to add JSON fields and notes, to reword its help, and to take other times.
If a test here fails for any other reason, mend the product and leave the recording as it is.
"""

import json
import os
import shutil
import tomllib

import pytest

from released.replay import HERE, PATIENCE, ask_server, copy_project, replay
from support import BIN, REPOSITORY, command

CASES = tomllib.loads((HERE / "commands.toml").read_text("utf-8"))["case"]
EDITORS = json.loads((HERE / "editors.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def notes():
    """The rules whose level is `note`, all of which came later."""
    rules = (line.split() for line in command("ratls", "rule").stdout.splitlines())
    return [words[0] for words in rules if words[1:2] == ["note"]]


@pytest.fixture
def project(tmp_path, notes):
    copy = copy_project(tmp_path)
    with (copy / "rat.toml").open("a") as config:
        config.writelines(f'{name} = "off"\n' for name in notes)
    return copy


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


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"])
def test_command_lines(case, project):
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


def test_the_server(project):
    requests = [exchange["request"] for exchange in EDITORS["exchanges"]]
    recorded = [exchange["result"] for exchange in EDITORS["exchanges"]]
    started, *results = ask_server(BIN, project, requests)
    assert_offers(started["capabilities"], EDITORS["capabilities"])
    assert_offers(
        started["capabilities"]["executeCommandProvider"]["commands"], EDITORS["commands"]
    )
    assert without_additions(results, recorded) == recorded


@pytest.mark.parametrize("part", EDITORS["vscode"])
def test_the_names_in_vs_code(part):
    manifest = json.loads((REPOSITORY / "editors/vscode/package.json").read_text("utf-8"))
    actual, recorded = manifest["contributes"][part], EDITORS["vscode"][part]
    if isinstance(recorded, list):
        assert_offers(actual, recorded)
    else:
        assert without_additions(actual, recorded) == recorded


def test_the_names_in_neovim():
    files = (REPOSITORY / "editors/nvim").rglob("*.lua")
    code = "".join(path.read_text("utf-8") for path in files)
    assert [name for name in EDITORS["nvim"] if name not in code] == []


@pytest.mark.parametrize(
    ("back", "shown", "value"), [(1, "123", "246"), (2, "40", "list[list[233], 42]")]
)
def test_the_history_is_recalled(back, shown, value, project):
    pexpect = pytest.importorskip("pexpect")
    (project / "state/rat").mkdir(parents=True)
    shutil.copy(HERE / "history", project / "state/rat")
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

"""What the second release (25561ed) offered, with the results that it gave, as kept in second/.

A later release is free to add flags, rules, functions, commands and JSON fields.
If a test here fails for any other reason, mend the product and leave the recording as it is.
"""

import json
import re
import tomllib

import pytest

from released import compare
from released.replay import HERE, copy_project, debug, replay
from support import BIN, command

RELEASE = HERE / "second"
CASES = tomllib.loads((RELEASE / "commands.toml").read_text("utf-8"))["case"]
EDITORS = json.loads((RELEASE / "editors.json").read_text("utf-8"))
RULES = json.loads((RELEASE / "rules.json").read_text("utf-8"))
ARITIES = json.loads((RELEASE / "arities.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def levels():
    """The default level of each of today's rules."""
    return dict(line.split()[:2] for line in command("ratls", "rule").stdout.splitlines())


@pytest.fixture
def project(tmp_path, levels):
    copy = copy_project(tmp_path, RELEASE)
    with (copy / "rat.toml").open("a") as config:
        config.writelines(f'{name} = "off"\n' for name in levels.keys() - RULES.keys())
    return copy


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"])
def test_command_lines(case, project):
    compare.assert_command_line(case, project)


def test_the_server(project):
    compare.assert_server(EDITORS, project, opened="*.rat*")


@pytest.mark.parametrize("part", EDITORS["vscode"])
def test_the_names_in_vs_code(part):
    compare.assert_vs_code_has(EDITORS, part)


def test_the_names_in_neovim():
    compare.assert_neovim_has(EDITORS)


@pytest.mark.parametrize(
    ("back", "shown", "value"), [(1, "321", "642"), (2, "50", "list[list[233], 53]")]
)
def test_the_history_is_recalled(back, shown, value, project):
    compare.assert_recalls(RELEASE / "history", back, shown, value, project)


def test_each_rule_keeps_its_name_and_level(levels):
    assert {name: levels.get(name) for name in RULES} == RULES


def test_each_function_takes_as_many_arguments(project):
    """The values that they give are held by library.rati."""
    for function, counts in ARITIES.items():
        folder, name = function.split("/")
        use = "" if folder == "auto" else f"use {folder} {name}; "
        for count in counts:
            call = f"{name}({', '.join(['0'] * count)})"
            (project / f"{folder}_{name}_{count}.rat").write_text(use + call)
    (project / "control.rat").write_text("use my mean; mean(0, 0)")
    findings = json.loads(command("ratls", "check", "--output-format=json", cwd=project).stdout)
    of_calls = {"argument-count", "unknown-function", "unknown-name", "syntax"}
    assert [each["file"] for each in findings if each["rule"] in of_calls] == ["control.rat"]


def test_lcov_keeps_its_records(project):
    """A file may gain line records, which changes their totals, and a function may move to one."""

    def records(report):
        report = re.sub(r"(?m)^(FN|LF|LH):\d+", r"\1:", report)
        return [set(file.split()) for file in report.split("end_of_record")]

    written = replay(BIN, project, "rat test --lcov c.lcov my/mean.rat")["written"]["c.lcov"]
    recorded = (RELEASE / "coverage.lcov").read_text("utf-8")
    for now, then in zip(records(written), records(recorded), strict=True):
        assert now >= then


def test_the_profile_keeps_its_tables(project):
    done = replay(BIN, project, "rat -profile -my 'mean(list[1, 2])'")
    assert (done["status"], done["stdout"]) == (0, "3/2\n")
    table = re.sub(r"\d+\.\d+", "N", done["stderr"])
    assert {" ".join(row.split()) for row in table.splitlines()} >= {
        "Profile: N ms",
        "Own time Share With calls Calls Function",
        "N ms N% N ms 1 my/mean",
        "Own time Share Runs Line",
        "N ms N% 2 my/mean.rat:8 update total = total + number",
    }


@pytest.mark.parametrize("case", EDITORS["launches"], ids=lambda case: " ".join(case["launch"]))
def test_the_debugger(case, project):
    seen = debug(BIN, project, case["launch"], case["breakpoints"])
    compare.assert_offers(seen["filters"], EDITORS["filters"])
    compare.assert_offers(seen["supports"], EDITORS["supports"])
    if "justMyCode" in case["launch"]:  # the lines of a bundled function are no promise
        seen["stops"] = [seen["stops"][0].rpartition(":")[0]]
    assert compare.without_additions(seen, case["result"]) == case["result"]

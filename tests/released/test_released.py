"""What ratls 0.1.0 offered, with the results that it gave. Every later release must pass this.

A release is free to add JSON fields and notes, to reword its help, and to take other times.
If a test here fails for any other reason, mend the product and leave the recording as it is.
"""

import json
import tomllib

import pytest

from released import compare
from released.replay import HERE, copy_project
from support import command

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


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"])
def test_command_lines(case, project):
    compare.assert_command_line(case, project)


def test_the_server(project):
    compare.assert_server(EDITORS, project)


@pytest.mark.parametrize("part", EDITORS["vscode"])
def test_the_names_in_vs_code(part):
    compare.assert_vs_code_has(EDITORS, part)


def test_the_names_in_neovim():
    compare.assert_neovim_has(EDITORS)


@pytest.mark.parametrize(
    ("back", "shown", "value"), [(1, "123", "246"), (2, "40", "list[list[233], 42]")]
)
def test_the_history_is_recalled(back, shown, value, project):
    compare.assert_recalls(HERE / "history", back, shown, value, project)

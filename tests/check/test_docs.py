"""The pages about checking, formatting and CI say what the commands do."""

import re
import shutil
import subprocess
import sys

import pytest

from check.checking import findings_of
from ratlang import RatError
from ratlang.version import VERSION
from ratls.analysis.config import read_config
from ratls.analysis.rules import RULES
from support import BIN, REPOSITORY, command, value_of, write_files


def page(name):
    return (REPOSITORY / name).read_text("utf-8")


def block(text, language):
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_the_rules_page_is_up_to_date():
    made = subprocess.check_output([sys.executable, REPOSITORY / "docs/generate/rules.py"])
    assert page("docs/rules.md") == made.decode(), "run `make docs`"


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_a_rule_s_examples(rule):
    bad, good = block(rule.page, "rat-bad"), block(rule.page, "rat")
    assert [(found.rule, found.severity) for found in findings_of(bad)] == [
        (rule.name, rule.severity)
    ]
    assert not findings_of(good)
    if "function (" not in good:
        value_of(good)
    if rule.severity == "error":
        with pytest.raises(RatError):
            value_of(bad)


def test_the_checking_page(tmp_path):
    text = page("docs/checking.md")
    write_files(tmp_path, {"my/mean.rat": block(text, "rat-bad"), "rat.toml": block(text, "toml")})
    done = command("ratls", "check", cwd=tmp_path)
    assert done.stdout + done.stderr == block(text, "text")
    assert read_config(tmp_path / "rat.toml").excludes(tmp_path / "my/draft_one.rat")
    assert not findings_of(block(text, "rat"))


def test_the_formatting_page():
    text = page("docs/formatting.md")
    assert command("ratls", "format", "-", stdin=block(text, "rat-bad")).stdout == block(
        text, "rat"
    )


@pytest.mark.parametrize(("name", "doc"), [("check", "checking"), ("format", "formatting")])
def test_every_option_is_documented(name, doc):
    options = {*re.findall(r"--[a-z-]+", command("ratls", name, "--help").stdout)} - {"--help"}
    assert options
    assert [option for option in options if f"`{option}" not in page(f"docs/{doc}.md")] == []


def test_the_ci_steps_and_the_hooks_pass_on_the_examples(tmp_path):
    project = shutil.copytree(REPOSITORY / "examples", tmp_path / "examples")
    text, hooks = page("docs/ci.md"), page(".pre-commit-hooks.yaml")
    steps, entries = re.findall(r"run: (rat.*)", text), re.findall(r"entry: (.*)", hooks)
    assert (len(steps), len(entries)) == (4, 2)
    for line in steps + [f"{entry} my/times.rat" for entry in entries]:
        subprocess.run(f"'{BIN}'/{line}", shell=True, cwd=project, check=True, capture_output=True)
    assert re.findall(r"id: (.*)", text) == re.findall(r"id: (.*)", hooks)
    assert {*re.findall(r"v(\d+\.\d+\.\d+)", text)} == {VERSION}

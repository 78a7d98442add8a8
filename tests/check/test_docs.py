"""The pages about checking, formatting and CI say what the commands do."""

import re
import subprocess
import sys

import pytest

from check.checking import findings_of
from ratlang import RatError
from ratls.check.config import read_config
from ratls.check.rules import RULES
from support import REPOSITORY, command, value_of, write_files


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

"""Runs the fenced blocks of the README and the docs, each in a copy of examples/."""

import doctest
import io
import re
import shlex
import shutil
import subprocess
import textwrap

import pytest

from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.syntax.source import Source
from support import BIN, REPOSITORY, command, value_of

PAGES = [*sorted(REPOSITORY.glob("*.md")), *sorted((REPOSITORY / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)(`{3,})([\w-]*)[^\n]*\n(.*?)^\1\2$", re.MULTILINE | re.DOTALL)


def blocks(language):
    found = []
    for page in PAGES:
        text = page.read_text("utf-8")
        for fence in FENCE.finditer(text):
            if fence[3] == language:
                line = text.count("\n", 0, fence.start()) + 1
                place = f"{page.relative_to(REPOSITORY).as_posix()}:{line}"
                found.append(pytest.param(textwrap.dedent(fence[4]), id=place))
    assert found, f"no {language} block in the docs"
    return pytest.mark.parametrize("block", found)


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(REPOSITORY / "examples", tmp_path / "examples")


@blocks("console")
def test_commands_print_what_is_shown(block, project):
    before, *steps = re.split(r"^\$ ", block, flags=re.MULTILINE)
    assert not before, "a console block starts with `$ `"
    for step in steps:
        line, _, shown = step.partition("\n")
        name, *arguments = shlex.split(line)
        assert name in ("rat", "ratls")
        done = command(name, *arguments, cwd=project)
        assert (done.stdout + done.stderr).rstrip("\n") == shown.rstrip("\n"), line


@blocks("rat")
def test_programs_load_and_give_what_is_shown(block, project):
    Program(Project(project), Console(io.StringIO(), io.StringIO())).load(Module(Source(block)))
    if shown := re.fullmatch(r"# => (.*)", block.splitlines()[-1]):
        assert value_of(block, project) == shown[1]


@blocks("rat-repl")
def test_transcripts_are_what_the_repl_prints(block, project):
    typed = re.compile(r"^(?:rat|\.\.\.)> (.*\n)", re.MULTILINE)
    done = subprocess.run(
        [BIN / "rat"],
        input="".join(typed.findall(block)),
        cwd=project,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=300,
    )
    assert done.stdout == typed.sub("", block)


@blocks("rati")
def test_test_files_pass(block, project):
    (project / "shown.rati").write_text(block, "utf-8")
    done = command("rat", "test", "shown.rati", cwd=project)
    assert done.returncode == 0, done.stdout + done.stderr


@blocks("pycon")
def test_python_prints_what_is_shown(block, project, monkeypatch):
    monkeypatch.chdir(project)
    examples = doctest.DocTestParser().get_doctest(block, {}, "block", None, None)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_library_reference_is_up_to_date(tmp_path):
    command("ratls", "doc", "--format", "markdown", "--out", tmp_path, cwd=REPOSITORY / "stdlib")
    made = (tmp_path / "index.md").read_text("utf-8")
    assert made == (REPOSITORY / "docs/library.md").read_text("utf-8"), "run `make docs`"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor

"""What each pass does to a program: the examples in their docstrings, and snapshots of more."""

import re
import sys
from importlib import import_module
from subprocess import run

import pytest

from ratlang.compiler.__main__ import stages
from ratlang.project.project import Project
from support import write_files

PASSES = [
    *("inlining", "simplification", "reordering", "cell_updates"),
    *("ownership", "ranges", "growth"),
]
HELPERS = {
    "my/swap.rat": """function (L, i, j); use sys replace_element;
        replace_element(replace_element(L, i, element(L, j)), j, element(L, i))""",
    "my/clamp.rat": "function (n); if n < 1 { return 1 }; if n > 9 { 9 } else { n }",
    "my/pop.rat": """function (S); loop {
        return list[sublist(S, 1, length(S) - 1), element(S, length(S))] }""",
    "my/count.rat": "function (L); loop { return length(L) }",
}
# Each program, with the pass that it is about.
PROGRAMS = {
    "early returns": ("inlining", "function (x); use my clamp; clamp(x) + clamp(7)"),
    "keys and Text": (
        "simplification",
        """function (D, i); use std lookup; use std max;
        let known = lookup(D, list[i, 1], 0) + lookup(D, 'a', 0);
        each c in catenate('n', as_text(i)) { say(list[max(list[c, known])]) };
        D == list[] || element(D, i + 1) == element(D, i + 1)""",
    ),
    "a swap through a helper": ("reordering", "function (L); use my swap; swap(L, 1, 2)"),
    "a row in a variable": (
        "cell_updates",
        """function (M, i); use sys replace_element; mutable T = M; mutable row = element(T, i);
        update row = replace_element(row, 1, 0); update T = replace_element(T, i, row); T""",
    ),
    "a returned pair": (
        "ownership",
        """function (n); use my pop; use my count; mutable S = list[1, 2]; mutable r = 0;
        loop {
            update r = pop(S + n);
            update S = element(r, 1);
            if count(S) < element(r, 2) { return S }
        }""",
    ),
    "a queue and a dictionary": (
        "ownership",
        """function (n); use std drop; use std store; mutable Q = list[n]; mutable D = list[];
        loop {
            if Q == list[] { return D };
            update D = store(D, element(Q, 1), 1);
            update Q = drop(Q, 1)
        }""",
    ),
    "a table": (
        "ownership",
        """function (M); use sys replace_element; mutable T = M;
        loop {
            update T = replace_element(T, 1, replace_element(element(T, 1), 2, 0));
            say(element(T, 2))
        }""",
    ),
    "bounds round a loop": (
        "ranges",
        """function (L); mutable up = 1; mutable down = 9;
        loop {
            update up = up + 1; update down = down - 1;
            say(element(L, up), element(L, down))
        }""",
    ),
    "sums that double": (
        "growth",
        """function (n); mutable a = 1; mutable b = 1; mutable c = 0; mutable total = 0;
        loop { update c = a + b; update a = b; update b = c; update total = total + n }""",
    ),
}


def stages_of(code, root, others=HELPERS):
    write_files(root, {**others, "my/f.rat": code})
    project = Project(root)
    return stages(project.find("my", "f"), project)


def before_and_after(texts, name):
    order = list(texts)
    return texts[order[order.index(name) - 1]], texts[name]


@pytest.mark.parametrize("name", PASSES)
def test_the_example_in_a_docstring_is_what_the_pass_does(name, tmp_path):
    doc = import_module(f"ratlang.compiler.passes.{name}").__doc__
    *helpers, code = re.findall(r"`(function \(.*?)`", doc)
    others = dict(zip(re.findall(r"`(my/\w+\.rat)`", doc), helpers, strict=True))
    heading, *rows = re.search(r"^ *before +after\n(.+\n)+", doc, re.MULTILINE)[0].splitlines()
    left, right = heading.index("before"), heading.index("after")
    columns = [[row[left:right].rstrip() for row in rows], [row[right:] for row in rows]]
    texts = before_and_after(stages_of(code, tmp_path, others), name)
    bodies = [[line.removeprefix("    ") for line in text.splitlines()[1:]] for text in texts]
    assert bodies == [list(filter(None, column)) for column in columns]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_pass_on_a_program(name, tmp_path, snapshot):
    stage, code = PROGRAMS[name]
    before, after = before_and_after(stages_of(code, tmp_path), stage)
    assert before != after
    assert f"# before\n{before}\n\n# after {stage}\n{after}" == snapshot


def test_the_command_prints_each_stage_that_changes_something(tmp_path):
    write_files(tmp_path, {**HELPERS, "my/bad.rat": "1 +"})

    def printed(file):
        command = [sys.executable, "-m", "ratlang.compiler", file]
        return run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    titles = re.findall(r"^# (\w+)", printed("my/swap.rat").stdout, re.MULTILINE)
    assert titles == ["lowering", "simplification", "reordering", "ranges", "python"]
    for file in ("my/bad.rat", "my/missing.rat"):
        failed = printed(file)
        assert failed.returncode == 1
        assert failed.stderr.startswith("error")


@pytest.mark.parametrize(("keep", "is_owned"), [("length(L)", True), ("L", False)])
def test_a_list_that_is_shared_in_every_round_is_never_owned(keep, is_owned, tmp_path):
    code = f"""function (n); mutable L = list[]; mutable old = 0;
        loop {{ update old = {keep}; update L = L + n; say(old) }}"""
    assert ("may_copy" in stages_of(code, tmp_path)["ownership"]) is is_owned

"""Applies every refactoring that is offered at random places, and runs the program again.

For a longer search, set REFACTORING_SEEDS to a range such as `100-200`.
"""

import os
import re
import shutil
from collections import Counter
from random import Random

import pytest

from ide import projects
from language.random_projects import Generator, with_uses
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import apply_edits
from ratlang.syntax.source import Source, Span
from ratls.check.checker import findings
from ratls.check.config import Config
from ratls.format import format_module
from ratls.ide.core.change import RefusedError
from ratls.ide.core.workspace import Workspace
from ratls.ide.refactor.refactorings import refactorings_at
from ratls.ide.refactor.toolkit.selection import Selection
from support import REPOSITORY, write_files

FIRST, _, LAST = os.environ.get("REFACTORING_SEEDS", "0-3").partition("-")
SEEDS = range(int(FIRST), int(LAST))
PLACES = 8
# A wrong argument too, so that failures are compared.
ARGUMENTS = ("5", "1", "'a b a'", "list[3, 1, 2]", "op_neg")
FORMS = (
    *("E + E", "E - E", "(E - E)", "E * E", "E/E", "(E)^2", "-E", "(E < E)", "(E && E)", "!E"),
    *("length(inp())", "(say('t') + E)", "if E > 1 { E } else { if E == 2 { E } else { E } }"),
    "if E > 1 { if E < 3 { E } } else { E }",
)


def reflective(random):
    """A project full of reflection, input and output."""
    return projects.random_project(random), None


def lists(random):
    """A project full of loops, jumps, updates and lazy code."""
    script, files = Generator(random, [3, 4, 5]).project()
    return with_uses({"main.rat": script, **files}) | {"all.rati": "--cmd main.rat\n"}, None


def arithmetic(random):
    """A project of operators, constants, nested `if`s and functions that are one expression."""

    def expression(names, depth, callees):
        if depth == 0 or random.random() < 0.15:
            return random.choice([*names, *names, "2", "3", "1/2", "-1"])
        form = random.choice([*FORMS, *(f"{name}(E, E)" for name in callees * 3)])
        return re.sub("E", lambda _: expression(names, depth - 1, callees), form)

    def function(parameters, callees):
        return f"function ({parameters});\n{expression(['a', 'b'], 2, callees)}\n"

    names, lines = ["a", "m"], ["function (a);", "use my f;", "use my g;", "mutable m = 2;"]
    for name in "xyz":
        lines += [f"let {name} = {expression(names, 2, ['f', 'g'])};  # {name}"]
        names.append(name)
        lines += [random.choice(["", "", "say('s');", f"update m = {name};"])]
    return {
        "my/f.rat": function("a, b", []),
        "my/g.rat": "use my f;\n" + function(random.choice(["a, b", "a, lazy b"]), ["f"]),
        "main.rat": "\n".join([*lines, f"list[{expression(names, 2, ['f', 'g'])}, x, y, z]\n"]),
        "all.rati": "".join(f'--cmd main.rat "{each}"\n' for each in ARGUMENTS),
    }, "main.rat"


def function_from(folder, random):
    """One function of a real project, with a test file that calls it in several ways."""
    files = {f"my/{path.name}": path.read_text("utf-8") for path in sorted(folder.glob("my/*.rat"))}
    name = random.choice(sorted(files))
    used = {name}
    for _ in files:
        used |= {f"my/{n}.rat" for f in used for n in re.findall(r"use my (\w+)", files[f])}
    count = len(Module(Source(files[name])).signature.named)
    calls = [[first] * count for first in ARGUMENTS[:2]]
    calls += [[random.choice(ARGUMENTS) for _ in range(count)] for _ in range(4)]
    tests = "".join(f"--par {', '.join(call)}\n" for call in calls if _ends(name, call))
    return {each: files[each] for each in sorted(used)} | {f"{name}u": tests}, name


def _ends(name, arguments):
    """Whether the call surely ends. Every number is below a List, so a count never reaches one."""
    is_counting = "loop" in name or not re.search("words|checksum|msort|heap|number_or", name)
    return not is_counting or all(each in ("5", "1") for each in arguments)


def examples(random):
    return function_from(REPOSITORY / "examples", random)


def benchmarks(random):
    return function_from(REPOSITORY / "benchmarks/workloads", random)


def random_span(random, tree):
    """A cursor, a node, or a run of statements. Rare kinds of node are as likely as others."""
    kinds = [kind for kind, nodes in tree.nodes.items() if nodes and kind is not t.Use]
    node = random.choice(tree.find_all(random.choice([*kinds, t.Assignment, t.Call])) or [tree])
    if random.random() < 0.3:
        statements = random.choice([tree, *tree.find_all(t.Block)]).statements or [node]
        first = random.randrange(len(statements))
        return Span(statements[first].start, random.choice(statements[first:][:4]).end)
    if random.random() < 0.3:
        offset = random.choice([node.start, random.randint(node.start, node.end)])
        return Span(offset, offset)
    return Span(node.start, node.end)


def problems(root, files):
    workspace = Workspace([root])
    analyses = (workspace.analysis(root / name) for name in files if name.endswith(".rat"))
    found = (each for analysis in analyses for each in findings(analysis, Config()))
    return Counter(each.rule for each in found if each.severity != "note")


def comments(files):
    trees = (Module(Source(text)).tree for name, text in files.items() if name.endswith(".rat"))
    return {each.text for tree in trees for each in tree.comments if "@" not in each.text}


def is_formatted(text):
    return format_module(Module(Source(text)), Config().line_width) == text


def after(change, root, files):
    texts = {source.path: apply_edits(source.text, e) for source, e in change.edits.items()}
    changed = texts | change.new_files
    return files | {path.relative_to(root).as_posix(): text for path, text in changed.items()}


def try_project(folder, make, seed, counts):
    random = Random(seed)
    files, only = make(random)
    root = write_files(folder / "before", files)
    workspace, tested = Workspace([root]), [*files]
    behaviour, known = projects.behaviour(root, tested), problems(root, files)
    for _ in range(PLACES * (4 if make is arithmetic else 1)):
        name = random.choice([name for name in files if name.endswith(".rat")])
        name = only if only and random.random() < 0.8 else name
        analysis = workspace.analysis(root / name)
        span = random_span(random, analysis.tree)
        for each in refactorings_at(Selection(workspace, analysis, span)):
            if each.refusal():
                continue
            marked = (
                f"{files[name][: span.start]}«{analysis.source[span]}»{files[name][span.end :]}"
            )
            try:
                new = after(each.change(), root, files)
            except RefusedError as error:
                counts["refused late"] += 1
                print(f"{seed}: {each.title}: {error}", marked[max(span.start - 150, 0) :][:400])
                continue
            counts[each.kind] += 1
            changed = {name: text for name, text in new.items() if files.get(name) != text}
            story = "\n".join([f"{seed}: {each.title}", marked, *changed.values()])
            shutil.rmtree(folder / "after", ignore_errors=True)
            new_root = write_files(folder / "after", new)
            assert projects.behaviour(new_root, tested) == behaviour, story
            assert not problems(new_root, new) - known, story
            assert comments(files) <= comments(new), story
            for path, text in changed.items():
                if path.endswith(".rat") and is_formatted(files.get(path, "")):
                    assert is_formatted(text), story


@pytest.mark.usefixtures("deep_recursion")
@pytest.mark.parametrize("make", [reflective, lists, arithmetic, examples, benchmarks])
def test_a_refactoring_keeps_value_output_and_failure(tmp_path, monkeypatch, make):
    monkeypatch.chdir(tmp_path)  # running an example changes the working folder
    counts = Counter()
    for seed in SEEDS:
        try_project(tmp_path / str(seed), make, seed, counts)
    print(counts)
    assert counts["refactor.extract.function"]
    assert counts["refused late"] * 10 < counts.total(), "what is listed can nearly always be made"

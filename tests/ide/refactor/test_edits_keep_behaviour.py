"""Runs random projects and their tests before and after each kind of edit."""

import re
from collections import Counter
from random import Random

import pytest

from ide.projects import VARIABLES, behaviour, random_project
from ratlang.syntax.diagnostic import apply_edits
from ratls.check.checker import findings
from ratls.check.config import Config
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.core.occurrences import occurrences
from ratls.ide.core.workspace import Workspace
from ratls.ide.refactor.organising import organise_uses
from ratls.ide.refactor.quick_fixes import fix_everything, quick_fixes
from ratls.ide.refactor.rename.files import follow_moves
from ratls.ide.refactor.rename.names import rename
from support import write_files

PROJECTS = 6
EDITS_A_PROJECT = 3
NEW_NAMES = (*VARIABLES, "new", "new", "new", "z", "f", "g", "g2", "sign", "abs")


class Trial:
    """A random project on the disk, whose edited copies can be run."""

    def __init__(self, folder, seed):
        self.random = Random(seed)
        self.files = random_project(self.random)
        self.root = write_files(folder / "before", self.files)
        self.workspace = Workspace([self.root])
        self.before = behaviour(self.root, self.files)

    def some_file(self):
        names = [name for name in self.files if name.endswith(".rat")]
        return self.workspace.analysis(self.root / self.random.choice(names))

    def after(self, change, number):
        texts = {self.root / name: text for name, text in self.files.items()}
        texts |= {source.path: apply_edits(source.text, e) for source, e in change.edits.items()}
        moves = dict(change.moves)
        files = {str(moves.get(p, p).relative_to(self.root)): text for p, text in texts.items()}
        return behaviour(write_files(self.root.with_name(f"after{number}"), files), files)


def rename_of(trial, is_function):
    analysis = trial.some_file()
    own = [each for each in occurrences(analysis) if each.role != "operator"]
    own = [each for each in own if (each.symbol is each.function) == is_function]
    own = [each for each in own if not (is_function and each.function.bundled)]
    if not own:
        return Change()
    offset = trial.random.choice(own).span.start
    return rename(trial.workspace, analysis, offset, trial.random.choice(NEW_NAMES))


def variable_rename(trial):
    return rename_of(trial, is_function=False)


def function_rename(trial):
    return rename_of(trial, is_function=True)


def move(trial):
    if any("show_used" in text for text in trial.files.values()):
        return Change()  # it prints each function's folder
    old = trial.random.choice(["my/f.rat", "usr/g.rat", "auto/h.rat", "my", "usr", "auto"])
    folder = trial.random.choice(["my", "usr", "std", "auto"])
    new = f"{folder}/{trial.random.choice([old[-5], 'new'])}.rat" if "/" in old else "std"
    change = follow_moves(trial.workspace, {trial.root / old: trial.root / new})
    if change.warnings:
        return Change()
    moved = [name for name in trial.files if name == old or name.startswith(f"{old}/")]
    change.moves += [(trial.root / name, trial.root / name.replace(old, new, 1)) for name in moved]
    return change


def fix(trial):
    analysis = trial.some_file()
    edits = fix_everything(analysis, Config())
    return Change({analysis.source: edits} if edits else {})


def removal(trial):
    analysis = trial.some_file()
    unused = [found for found in findings(analysis, Config()) if found.rule == "unused-name"]
    fixes = [each for found in unused for each in quick_fixes(analysis, found)]
    return next((each.change for each in fixes if each.title.startswith("Remove")), Change())


def organising(trial):
    analysis = trial.some_file()
    edits, text = organise_uses(analysis), analysis.source.text
    comments = [Counter(re.findall("# n.*", each)) for each in (text, apply_edits(text, edits))]
    assert comments[0] == comments[1]
    return Change({analysis.source: edits} if edits else {})


def check_edits(folder, seed, make_edit):
    """Check some edits of one project, and give the number that were offered."""
    trial, count = Trial(folder, seed), 0
    for number in range(EDITS_A_PROJECT):
        try:
            change = make_edit(trial)
        except RefusedError:
            continue
        if change.edits or change.moves:
            count += 1
            for before, after in zip(trial.before, trial.after(change, number), strict=True):
                may_mend = make_edit in (fix, removal) and not before[0]
                assert may_mend or before == after, f"{folder}/after{number}"
    return count


@pytest.mark.usefixtures("deep_recursion")
@pytest.mark.parametrize(
    "make_edit", [variable_rename, function_rename, move, fix, removal, organising]
)
def test_an_edit_keeps_every_result(tmp_path, monkeypatch, make_edit):
    monkeypatch.chdir(tmp_path)  # running an example changes the working folder
    offered = sum(check_edits(tmp_path / str(seed), seed, make_edit) for seed in range(PROJECTS))
    assert offered, "no edit was tried"

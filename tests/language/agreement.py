"""Runs random projects in three ways that must agree: on the plain model, and compiled with the
optimising passes and without. Some also run with probes, which must see the same in both cases.

Usage: PYTHONPATH=tests python -m language.agreement [--seed N] [--seconds N]

It stops at the first project on which they differ, and prints it whole and then shrunk.
"""

import argparse
import io
import random
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from unittest import mock

from language import model
from language.random_projects import Generator, with_uses
from ratlang.compiler.frames import frames_from, frames_in
from ratlang.compiler.ir import lowering
from ratlang.compiler.mode import Mode, Probe, Variable
from ratlang.compiler.passes import inlining, ownership, ranges, reordering
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime import dictionary, persistent, values
from ratlang.runtime.console import Console
from ratlang.runtime.errors import LoadError, RatError
from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source

SCRIPT = "main.rat"
# With these, short Lists take the paths of long ones.
TINY_THRESHOLDS = {
    (persistent, "SHARED_FROM"): 4,
    (persistent, "ELEMENTS_PER_RECORD"): 2,
    (persistent, "ELEMENTS_PER_CHANGE"): 5,
    (persistent, "INDEXED_ELEMENTS_PER_CHANGE"): 3,
    (persistent, "VIEW_FROM"): 4,
    (dictionary, "RECORD_BELOW"): 4,
    (dictionary, "COPIED_BELOW"): 7,
    (values, "_TUPLE_ELEMENTS"): 8,
}
# With these, short programs take the paths of long ones.
TINY_COMPILER_THRESHOLDS = {
    (inlining, "GROWTH_ALLOWANCE"): 0,
    (lowering, "_GROUP"): 2,
    (ownership, "_LONGEST_CONSTANT"): 3,
    (ranges, "_MOST_ROUNDS"): 2,
    (ranges, "_MOST_VARIABLES"): 2,
    (reordering, "_REACH"): 4,
}
TINY_LENGTHS = [3, 3, 4, 5, 6, 7, 9, 12, 20, 40]
# Just below a real threshold, a List crosses it as it grows.
REAL_LENGTHS = [3, 5, 15, 16, 127, 128, 128, 130, 150, 190, 255, 258]

_MODEL_STEPS = 15_000
_MODEL_SIZE = 200_000
_HANG_SECONDS = 60
_STEPS_PER_LOOK = 7


class Unoptimised(Mode):
    optimises = False


class Probed(Mode):
    """Notes what a tool would see. The `seed` chooses the tool, and which modules have probes."""

    def __init__(self, seed, *, optimises):
        chance = random.Random(seed)
        self.optimises, self.seen, self._steps = optimises, [], count()
        self._tool = chance.choice(["coverage", "values", "debugger", "debugger", "conditions"])
        self._covers_helpers = chance.random() < 0.5
        self.reads_frames = self._tool in ("debugger", "conditions")

    def covers(self, module):
        return not module.bundled and (self._covers_helpers or not module.path)

    def before(self, site):
        if site.kind != "statement":
            return None
        if self._tool == "debugger":
            return Probe("step()", step=self._step)
        if self._tool == "conditions" and type(site.node) is t.Assignment:
            variable = Variable(site.node.name.name, is_borrowed=site.node.start % 4 > 0)
            template = "try: look(*variables)\nexcept Exception: pass"
            return Probe(template, [variable], look=self._look)
        return Probe("note(start)", note=self.seen.append, start=site.node.start)

    def after(self, site):
        is_shown = self._tool == "values" and site.node.start % 3 == 0
        return Probe("note(value)", note=self._keep) if is_shown else None

    def failed(self, error, traceback):
        if self.reads_frames:
            self._note_variables(frames_in(traceback))

    def _keep(self, value):
        if type(value) is not values.Thunk and next(self._steps) % _STEPS_PER_LOOK == 0:
            self.seen.append(value)

    def _look(self, value):
        if type(value) is values.List:
            self.seen.append((value.size, value.size and value.at(value.size)))

    def _step(self):
        if next(self._steps) % _STEPS_PER_LOOK == 0:
            self._note_variables(frames_from(sys._getframe()))

    def _note_variables(self, frames):
        for frame in frames:
            if self.covers(frame.place.module) and not frame.is_lazy:
                found = frame.variables()
                self.seen += [(k, found[k]) for k in sorted(found) if type(found[k]) is values.List]


@dataclass(frozen=True)
class Case:
    """A project by path, with no `use` yet. `seed` also fixes when the runtime copies a List."""

    seed: int
    files: dict

    @classmethod
    def random(cls, seed):
        lengths = TINY_LENGTHS if seed % 2 else REAL_LENGTHS
        script, files = Generator(random.Random(seed), lengths).project()
        return cls(seed, {SCRIPT: script, **files})

    def __str__(self):
        files = with_uses(self.files)
        title = f"Seed {self.seed}, with {'tiny' if self.seed % 2 else 'the real'} thresholds"
        return "\n".join([title, *(f"--- {path}\n{code}" for path, code in files.items())])


@dataclass(frozen=True)
class Verdict:
    """How a case went: `finished`, `failed` or `skipped` if all agree, or else what differs."""

    kind: str
    difference: str = ""


@contextmanager
def _runtime_for(case):
    with ExitStack() as stack:
        randomness = random.Random(case.seed).randbytes
        stack.enter_context(mock.patch.object(persistent, "urandom", randomness))
        tiny = TINY_THRESHOLDS | (TINY_COMPILER_THRESHOLDS if case.seed % 8 == 1 else {})
        for (module, name), value in tiny.items() if case.seed % 2 else ():
            stack.enter_context(mock.patch.object(module, name, value))
        yield


def _compiled_run(case, root, mode):
    """The printed value or None, the output, and the error's report."""
    output = io.StringIO()
    with _runtime_for(case):
        program = Program(Project(root), Console(io.StringIO(), output), mode)
        run = program.load(Module(Source((root / SCRIPT).read_text("utf-8"))))
        try:
            return str(run()), output.getvalue(), ""
        except RatError as error:
            return None, output.getvalue(), error.report()


def _probed_run(case, root, *, optimises):
    """The printed value or None, the output, and what the probes have seen."""
    mode = Probed(case.seed, optimises=optimises)
    value, output, _ = _compiled_run(case, root, mode)
    with _runtime_for(case):
        return value, output, "\n".join(map(str, mode.seen))


def _difference(names, ours, theirs):
    """Where two runs first differ."""
    what, a, b = next(
        (what, str(a), str(b))
        for what, a, b in zip(("value", "output", "report"), ours, theirs, strict=False)
        if a != b
    )
    same = next((at for at, pair in enumerate(zip(a, b, strict=False)) if len(set(pair)) > 1), 0)
    start = max(same - (1000 if what == "report" else 200), 0)
    sides = [
        f"{name}: {text[start : start + 1500]}\n{run[2] if what == 'value' and run[2:] else ''}"
        for name, text, run in zip(names, (a, b), (ours, theirs), strict=True)
    ]
    return Verdict(f"{what} of {names[1]}", f"From character {start}:\n" + "".join(sides))


def check(case):
    """Run a case in all three ways."""
    try:
        expected = model.run_project(case.files[SCRIPT], case.files, _MODEL_STEPS, _MODEL_SIZE)
    except (model.TooBigError, RecursionError):
        return Verdict("skipped")
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder).resolve()
        (root / "my").mkdir()
        for path, code in with_uses(case.files).items():
            (root / path).write_text(code, "utf-8")
        try:
            plain, optimised = (_compiled_run(case, root, mode) for mode in (Unoptimised(), Mode()))
            ways = (False, True) if case.seed % 3 == 0 else ()
            probed = [_probed_run(case, root, optimises=way) for way in ways]
        except LoadError as error:
            return Verdict("not loaded", error.report())
        except Exception as error:
            return Verdict(type(error).__name__, traceback.format_exc())
    if plain[:2] != expected:
        return _difference(("model", "passes off"), expected, plain)
    if optimised != plain:
        return _difference(("passes off", "passes on"), plain, optimised)
    if probed and probed[0][:2] != expected:
        return _difference(("model", "probes"), expected, probed[0])
    if probed and probed[0] != probed[1]:
        return _difference(("probes", "probes and passes"), *probed)
    return Verdict("failed" if plain[0] is None else "finished")


def _edits(code):
    """Shorter versions of a file, the shortest first: each lacks a statement or part of a node."""
    edits = []
    for node in t.walk(parse(code)):
        if isinstance(node, t.Block):
            for inner in node.statements:
                edits.append(
                    (inner.start, inner.end + (code[inner.end : inner.end + 1] == ";"), "")
                )
        elif type(node) is not t.Header:
            blocks = [inner for inner in node.children() if isinstance(inner, t.Block)]
            parts = [code[inner.start : inner.end] for inner in node.children()]
            parts += [code[block.start + 1 : block.end - 1].strip() for block in blocks]
            edits += [(node.start, node.end, part) for part in ("1", *parts)]
    shorter = {code[:start] + new + code[end:] for start, end, new in edits}
    return sorted((new for new in shorter if len(new) < len(code)), key=lambda c: (len(c), c))


def shrunk(case, seconds):
    """A smaller case that goes wrong in the same way, or the smallest found in so many seconds."""
    kind, deadline = check(case).kind, time.monotonic() + seconds

    def goes_wrong(files):
        if time.monotonic() > deadline or any(parse(code).errors for code in files.values()):
            return False
        try:
            return check(replace(case, files=files)).kind == kind
        except (AttributeError, TypeError):  # the model knows only well-formed programs
            return False

    files, before = case.files, None
    while files != before:
        before = files
        for path in before:
            if path != SCRIPT and goes_wrong(fewer := {p: files[p] for p in files if p != path}):
                files = fewer
                continue
            edits, tried = _edits(files[path]), 0
            while tried < len(edits):
                if goes_wrong(files | {path: edits[tried]}):
                    files = files | {path: edits[tried]}
                    edits = _edits(files[path])
                else:
                    tried += 1
    return replace(case, files=files)


class _Hang(BaseException):
    """Raised by a timer. Compiled code catches some Exceptions, so this is none."""


def _hang(*_):
    raise _Hang


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n\n")[0])
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="the first")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--shrink-seconds", type=float, default=60)
    options = parser.parse_args()
    signal.signal(signal.SIGALRM, _hang)
    kinds, deadline = Counter(), time.monotonic() + options.seconds
    for seed in count(options.seed):
        case = Case.random(seed)
        signal.alarm(_HANG_SECONDS)
        try:
            verdict = check(case)
            if verdict.difference:
                print(case, verdict.kind, verdict.difference, sep="\n", flush=True)
                signal.alarm(_HANG_SECONDS + int(options.shrink_seconds))
                case = shrunk(case, options.shrink_seconds)
                sys.exit(f"\n=== Shrunk\n{case}\n{check(case).difference}")
        except _Hang:
            sys.exit(f"{case}\nThis project, or a shorter one, does not end.")
        kinds[verdict.kind] += 1
        if time.monotonic() > deadline:
            print(f"Seeds {options.seed} to {seed} agree: {dict(kinds)}")
            return


if __name__ == "__main__":
    main()

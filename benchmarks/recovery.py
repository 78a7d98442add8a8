"""How the parser recovers from one deleted bracket or `;`. docs/performance.md has the method.

Usage: python benchmarks/recovery.py [--sample N]
"""

import argparse
import json
import random
import re
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ratlang.base.limits import deep_recursion
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.source import Source
from ratlang.syntax.tree import Block, Tree, walk
from ratls.check.checker import check
from ratls.format import format_module

REPOSITORY = Path(__file__).resolve().parent.parent
LIBRARIES = ("stdlib", "examples", "tests/check/programs")
DELETED = frozenset("()[]{};")
# Two faults: an unknown name, and a wrong count of arguments, which needs a sound tree.
PLANT = "length(planted, 2); "
PLANTED_RULES = ("unknown-name", "argument-count")
MEASURES = ("One syntax error", "Later faults found", "No new finding")


@dataclass(frozen=True)
class Program:
    source: Source
    project: Project

    @cached_property
    def module(self) -> Module:
        return Module(self.source)

    @property
    def tree(self) -> Tree:
        return self.module.tree

    @cached_property
    def findings(self) -> list[tuple[str, int]]:
        return [(found.rule, found.span.start) for found in check(self.module, self.project)]

    def with_text(self, text: str) -> "Program":
        return replace(self, source=Source(text, self.source.path))

    def spliced(self, start: int, end: int, text: str) -> "Program":
        return self.with_text(self.source.text[:start] + text + self.source.text[end:])


def function_files() -> list[Program]:
    programs = []
    for root in (REPOSITORY / name for name in LIBRARIES):
        project = Project(root)
        paths = sorted(root.glob("*/*.rat"))
        programs += [Program(Source(path.read_text("utf-8"), path), project) for path in paths]
    return [program for program in programs if not program.module.doc.native]


def conformance_programs(folder: Path) -> list[Program]:
    """Those that parse. The files that they use are written into `folder`."""
    found = {}
    lines = (REPOSITORY / "tests/conformance.jsonl").read_text("utf-8").rstrip("\n").split("\n")
    for number, case in enumerate(map(json.loads, lines)):
        root = folder / str(number)
        sources = [Source(script) for script in case["args"][-1:]]
        for name, text in case.get("files", {}).items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text, "utf-8")
            sources += [Source(text, root / name)] * name.endswith(".rat")
        found |= {source.text: Program(source, Project(root)) for source in sources}
    return [program for program in found.values() if not program.tree.errors]


def on_three_lines(program: Program) -> Program:
    """Without comments or indentation, broken after a `;` at any depth."""
    tokens, text = program.tree.tokens[:-1], ""
    breaks = [len(tokens) // 3, 2 * len(tokens) // 3]
    for index, token in enumerate(tokens):
        text += token.text
        if token.kind == ";" and breaks and index >= breaks[0]:
            text += "\n"
            del breaks[0]
        elif program.source.text[token.end : token.end + 1].isspace():
            text += " "
    return program.with_text(text)


def corpora(folder: Path) -> dict[str, list[Program]]:
    files, scripts = function_files(), conformance_programs(folder)
    return {
        "Function files": files,
        "Function files, on three long lines": [on_three_lines(program) for program in files],
        "Function files, not indented": [
            program.with_text(re.sub(r"(?m)^ +", "", program.source.text)) for program in files
        ],
        "Conformance programs, on long lines": scripts,
        "Conformance programs, formatted": [
            program.with_text(format_module(program.module, 100)) for program in scripts
        ],
    }


def deletions(programs: list[Program], sample: int) -> list[tuple[Program, int, str]]:
    """Each with what is left in its place: nothing, which may join two words, or a space."""
    chance = random.Random(0)
    every = [
        (program, token.start, chance.choice(["", " "]))
        for program in programs
        for token in program.tree.tokens
        if token.kind in DELETED
    ]
    return chance.sample(every, min(sample, len(every)))


def plant(program: Program, offset: int) -> tuple[Program, int]:
    """Put faults before the first statement on a line after `offset`, or on a new last line."""
    source, tree = program.source, program.tree
    blocks = (node for node in walk(tree) if isinstance(node, Block))
    starts = (statement.start for block in blocks for statement in block.statements)
    if later := [start for start in starts if source.line_of(start) > source.line_of(offset)]:
        return program.spliced(min(later), min(later), PLANT), min(later)
    last = tree.tokens[-2]
    before = source.text[: last.end] + ";" * (last.kind != ";") + "\n"
    return program.with_text(before + PLANT), len(before)


def outcomes(program: Program, offset: int, left: str) -> Iterator[str]:
    """The names of the counts that one deletion adds to."""
    found = Counter(rule for rule, _ in program.spliced(offset, offset + 1, left).findings)
    errors = found.pop("syntax", 0)
    if not errors:
        yield "Still valid"
        return
    yield "Broken"
    if errors == 1:
        yield "One syntax error"
    if not found - Counter(rule for rule, _ in program.findings):
        yield "No new finding"
    faulty, at = plant(program, offset)
    planted = range(at + len(left) - 1, at + len(PLANT))
    after = faulty.spliced(offset, offset + 1, left).findings
    if {rule for rule, start in after if start in planted} >= {*PLANTED_RULES}:
        yield "Later faults found"


def measure(programs: list[Program], sample: int) -> Counter[str]:
    with deep_recursion():
        return Counter(name for case in deletions(programs, sample) for name in outcomes(*case))


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure recovery from one deleted token.")
    parser.add_argument("--sample", type=int, default=1000, help="deletions from each corpus")
    sample = parser.parse_args().sample
    print(f"| Programs | Still valid | Broken | {' | '.join(MEASURES)} |\n|---|{'--:|' * 5}")
    with tempfile.TemporaryDirectory() as folder:
        for name, programs in corpora(Path(folder)).items():
            counts = measure(programs, sample)
            rates = " | ".join(f"{counts[label] / counts['Broken']:.1%}" for label in MEASURES)
            print(f"| {name} | {counts['Still valid']:,} | {counts['Broken']:,} | {rates} |")


if __name__ == "__main__":
    main()

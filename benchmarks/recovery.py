"""Measure how the parser recovers from one deleted bracket or `;`. docs/recovery.md has the method.

Usage: python benchmarks/recovery.py [--sample N]
"""

import argparse
import json
import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ratlang.library.module import BUNDLED_ROOT, Module
from ratlang.library.project import Project
from ratlang.limits import deep_recursion
from ratlang.syntax.source import Source
from ratlang.syntax.tree import Block, walk
from ratls.analysis.checker import check
from ratls.format import format_module

CONFORMANCE = Path(__file__).parent.parent / "tests/conformance.jsonl"
DELETED = frozenset("()[]{};")
# Two faults: an unknown name, and a wrong count of arguments, which needs a sound tree.
PLANT = "length(planted, 2); "
PLANTED_RULES = ("unknown-name", "argument-count")


@dataclass(frozen=True)
class Program:
    source: Source
    project: Project

    def with_text(self, text: str) -> "Program":
        return replace(self, source=Source(text, self.source.path))

    def without(self, offset: int) -> "Program":
        return self.with_text(self.source.text[:offset] + self.source.text[offset + 1 :])

    def findings(self) -> list[tuple[str, int]]:
        return [(found.rule, found.span.start) for found in check(self.module(), self.project)]

    def module(self) -> Module:
        return Module(self.source)


def corpora(folder: Path) -> dict[str, list[Program]]:
    """The valid programs to delete from. Files that they use are written into `folder`."""
    written = {}
    for number, line in enumerate(CONFORMANCE.read_text("utf-8").rstrip("\n").split("\n")):
        case, root = json.loads(line), folder / str(number)
        sources = [Source(script) for script in case["args"][-1:]]
        for name, text in case.get("files", {}).items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text, "utf-8")
            sources += [Source(text, root / name)] * name.endswith(".rat")
        written |= {source.text: Program(source, Project(root)) for source in sources}
    valid = [program for program in written.values() if not program.module().tree.errors]
    paths = sorted(BUNDLED_ROOT.glob("*/*.rat"))
    return {
        "conformance, long lines": valid,
        "conformance, formatted": [p.with_text(format_module(p.module(), 100)) for p in valid],
        "bundled library": [Program(Source(p.read_text("utf-8"), p), Project(None)) for p in paths],
    }


def deletions(programs: list[Program], sample: int | None) -> list[tuple[Program, int]]:
    every = [
        (program, token.start)
        for program in programs
        for token in program.module().tree.tokens
        if token.kind in DELETED
    ]
    return random.Random(0).sample(every, min(sample, len(every))) if sample else every


def plant(program: Program, offset: int) -> tuple[Program, int]:
    """Put faults before the first statement on a line after `offset`, or else on a new last line."""
    source, tree = program.source, program.module().tree
    blocks = (node for node in walk(tree) if isinstance(node, Block))
    starts = (statement.start for block in blocks for statement in block.statements)
    later = [start for start in starts if source.line_of(start) > source.line_of(offset)]
    if later:
        at = min(later)
        return program.with_text(source.text[:at] + PLANT + source.text[at:]), at
    last = tree.tokens[-2]
    before = source.text[: last.end] + ";" * (last.kind != ";") + "\n"
    return program.with_text(before + PLANT), len(before)


def outcomes(program: Program, offset: int) -> Iterator[str]:
    """The names of the counts that one deletion adds to."""
    yield "deletions"
    found = Counter(rule for rule, _ in program.without(offset).findings())
    errors = found.pop("syntax", 0)
    if not errors:
        yield "still valid"
        return
    yield "broken"
    if errors == 1:
        yield "one error"
    if not found - Counter(rule for rule, _ in program.findings()):
        yield "no false finding"
    faulty, at = plant(program, offset)
    before, after = faulty.findings(), faulty.without(offset).findings()
    for rule, start in before:
        if rule in PLANTED_RULES and at <= start < at + len(PLANT):
            yield f"{rule} planted"
            if (rule, start - 1) in after:
                yield f"{rule} found"


def measure(programs: list[Program], sample: int | None = None) -> Counter[str]:
    with deep_recursion():
        return Counter(name for case in deletions(programs, sample) for name in outcomes(*case))


def rates(counts: Counter[str]) -> dict[str, float]:
    return {
        "one error": counts["one error"] / counts["broken"],
        **{rule: counts[f"{rule} found"] / counts[f"{rule} planted"] for rule in PLANTED_RULES},
        "no false finding": counts["no false finding"] / counts["broken"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure recovery from one deleted token.")
    parser.add_argument("--sample", type=int, help="deletions from each corpus (default: all)")
    sample = parser.parse_args().sample
    with tempfile.TemporaryDirectory() as folder:
        for name, programs in corpora(Path(folder)).items():
            counts = measure(programs, sample)
            print(f"{name}: {counts['deletions']} deletions, {counts['still valid']} still valid")
            for label, rate in rates(counts).items():
                print(f"  {label:<18}{rate:7.1%}")


if __name__ == "__main__":
    main()

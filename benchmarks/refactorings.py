"""Count the statements of the benchmark programs that can be extracted into a function.

Each statement, at any depth, is selected by itself, and the edit is made in full.
Those that hold a `return`, a `break` or a `use` are left out, and so is `function`.

Usage: python benchmarks/refactorings.py
"""

import time
from pathlib import Path
from statistics import median

from ratlang.syntax import tree as t
from ratls.ide.core.change import RefusedError
from ratls.ide.core.workspace import Workspace
from ratls.ide.refactor.refactorings.extract_function import ExtractFunction
from ratls.ide.refactor.toolkit.selection import Selection

ROOT = Path(__file__).resolve().parent / "workloads"


def statements(tree: t.Tree) -> list[t.Node]:
    found = [node for block in (tree, *tree.find_all(t.Block)) for node in block.executable]
    found += [arm.body for arm in tree.find_all(t.Arm) if not isinstance(arm.body, t.Block)]
    return [each for each in found if not any(type(n) in (t.Return, t.Break) for n in t.walk(each))]


def main() -> None:
    workspace, count, seconds = Workspace([ROOT]), 0, []
    for path in sorted(ROOT.glob("my/*.rat")):
        analysis = workspace.analysis(path)
        for node in statements(analysis.tree):
            count += 1
            started = time.process_time()
            try:
                next(ExtractFunction.at(Selection(workspace, analysis, node))).change()
                seconds.append(time.process_time() - started)
            except RefusedError as error:
                print(f"{path.name}:{analysis.source.line_of(node.start) + 1}: {error}")
    print(f"{len(seconds)} of {count} statements: {len(seconds) / count:.1%}")
    print(f"Making the edit takes {median(seconds) * 1e3:.0f} ms of CPU time, as a median.")


if __name__ == "__main__":
    main()

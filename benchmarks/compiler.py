"""Times the compiler's own promises: that spelling hardly matters, and what loading costs.

Times are the least CPU time of several rounds.
"""

from collections.abc import Callable
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

from interpreter import ROUNDS, heading, row
from ratlang.base.garbage import collect_garbage_rarely
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.syntax.source import Source

HELPERS = {
    "set": "function (L, k, a); use sys replace_element; replace_element(L, k, a)",
    "put": "function (L, k, a); use my set; set(L, k, a)",
    "exchange": "function (L, k, a); use my set; list[set(L, k, a), element(L, k)]",
}
LOOP = """use std range; use sys modulo; use sys replace_element; use my put; use my exchange;
mutable L = range(1, 1000); mutable k = 0; mutable other = 0;
each i in range(1, 2000000) {{ update k = modulo(i, 1000) + 1; {} }};
element(L, 1)"""
CHANGED = "replace_element(L, k, i)"
SPELLINGS = {
    "plain": f"update L = {CHANGED}",
    "`if`": f"update L = if i > 0 {{ {CHANGED} }} else {{ L }}",
    "`when`": f"update L = when {{ i < 0 => L; i > 0 => {CHANGED} }} else {{ L }}",
    "a temporary": f"update other = {CHANGED}; update L = other",
    "two nested helpers": "update L = put(L, k, i)",
    "a returned pair": "update other = exchange(L, k, i); update L = element(other, 1)",
}
LONG_START = """function (n); use std floor; use std lookup; use std range; use std store;
use sys modulo; use my put; mutable L = range(1, n); mutable D = list[]; mutable total = 0;
"""
TEN_LINES = """mutable x# = #;
each i# in range(1, n) {
    update x# = modulo(x# * 3 + element(L, i#), 97);
    if x# > 5 && element(L, 1) < x# {
        update L = put(L, 1, i#)
    } else {
        update D = store(D, x#, lookup(D, x#, 0) + 1)
    }
};
update total = total + floor(x# / 2);
"""


def load(root: Path, script: str) -> Callable[[], object]:
    return Program(Project(root), Console(StringIO(), StringIO())).load(Module(Source(script)))


def milliseconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        started = process_time()
        work()
        times.append(process_time() - started)
    return min(times) * 1000


def main() -> None:
    collect_garbage_rarely()
    long = LONG_START + "".join(TEN_LINES.replace("#", str(n)) for n in range(100)) + "total"
    with TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "my").mkdir()
        for name, code in {**HELPERS, "long": long}.items():
            (root / "my" / f"{name}.rat").write_text(code, "utf-8")
        heading("An update, spelled with", "ms", "Beside the plain one")
        times = {name: milliseconds(load(root, LOOP.format(s))) for name, s in SPELLINGS.items()}
        for name, time in times.items():
            row(name, f"{time:.0f}", f"{time / times['plain']:.2f}")
        loading = milliseconds(partial(load, root, "use my long"))
        print(f"\nLoading a function of 1,000 lines: {loading:.0f} ms.")


if __name__ == "__main__":
    main()

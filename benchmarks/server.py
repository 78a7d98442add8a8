"""Time the language server beside `ruff server` and jedi-language-server.

The peers get Python files of the same length. Each figure is a median over round trips through
standard I/O, and the servers take turns, so that noise falls on all alike.

Usage: python benchmarks/server.py
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/server"))

from client import Client, span

BIN = Path(sys.executable).parent
COMMANDS = {
    "ratls": [BIN / "ratls"],
    "ruff": [BIN / "ruff", "server"],
    "jedi": [BIN / "jedi-language-server"],
}
LINES, FILES, EDITS = 200, 1000, 10_000

RAT_HEAD = "mutable total = 1;\nuse sys modulo;\nuse my helper;\n"
RAT_PART = """\
# Step {n}: add up the remainders.
let limit{n} = total + {n}/7;
mutable sum{n} = 0;
each item in list[1, 2, 3, limit{n}] {{
  if modulo(item, 2) == 0 {{
    update sum{n} = sum{n} + helper(item, limit{n})
  }}
}};
update total = total + sum{n} * 2;

"""
PYTHON_HEAD = "total = 1\nfrom math import fmod\nfrom helper import helper\n"
PYTHON_PART = """\
# Step {n}: add up the remainders.
limit{n} = total + {n} / 7
sum{n} = 0
for item in [1, 2, 3, limit{n}]:
    if fmod(item, 2) == 0:
        sum{n} = sum{n} + helper(item, limit{n})


total = total + sum{n} * 2

"""
HELPERS = {
    "my/helper.rat": "# Scales `a`.\nfunction (a, b);\na * b\n",
    "helper.py": 'def helper(a, b):\n    """Scales `a`."""\n    return a * b\n',
}

Row = tuple[str, str, str, str, bool]


class Editor:
    """A server with one file open."""

    def __init__(self, stack: ExitStack, server: str, lines: int, other_files: int = 0) -> None:
        root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (root / "my").mkdir()
        others = {f"my/f{n}.rat": f"use my helper;\nhelper({n}, 2)\n" for n in range(other_files)}
        for name, text in (HELPERS | others).items():
            (root / name).write_text(text)
        is_rat = server == "ratls"
        head, part = (RAT_HEAD, RAT_PART) if is_rat else (PYTHON_HEAD, PYTHON_PART)
        text = head + "".join(part.format(n=n) for n in range(lines // 10))
        path = root / ("my/main.rat" if is_rat else "main.py")
        path.write_text(text)
        self.client = stack.enter_context(Client(COMMANDS[server])).initialize([root.as_uri()])
        self.uri = self.client.open(path.as_uri(), text, "rat" if is_rat else "python")
        self._digit = (0, head.index("1"), 0, head.index("1") + 1)
        self._calls = [
            (number, line.index("helper(") + 1)
            for number, line in enumerate(text.split("\n"))
            if "helper(" in line
        ]
        self._hovers = 0

    def edit(self) -> None:
        """Change a digit, and wait for the diagnostics of that version."""
        self.client.change(self.uri, str(self.client.versions[self.uri] % 10), span(*self._digit))
        self.client.diagnostics(self.uri)

    def hover(self) -> None:
        self._hovers += 1
        found = self.client.about("hover", self.uri, *self._calls[self._hovers % len(self._calls)])
        assert "Scales" in str(found)

    def complete(self) -> None:
        assert self.client.about("completion", self.uri, *self._calls[-1])["items"]

    def megabytes(self) -> float:
        status = Path(f"/proc/{self.client.process.pid}/status").read_text()
        return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def milliseconds(rounds: int, *actions: Callable[[], object]) -> list[float]:
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(rounds + 1):
        for action, own in zip(actions, times, strict=True):
            started = time.perf_counter()
            action()
            own.append((time.perf_counter() - started) * 1000)
    return [median(own[1:]) for own in times]


def compared(what: str, ours: float, whose: str, theirs: float, most: float) -> Row:
    ratio = ours / theirs
    beside = f"{whose}: {theirs:.2f} ms"
    return what, f"{ours:.2f} ms", beside, f"{ratio:.2f}x, at most {most:g}x", ratio <= most


def starting() -> Iterator[Row]:
    def start(server: str) -> None:
        with Client(COMMANDS[server]) as client:
            client.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})

    ours, jedi = milliseconds(9, lambda: start("ratls"), lambda: start("jedi"))
    yield compared("Start, to the answer to `initialize`", ours, "jedi", jedi, 1)


def editing(stack: ExitStack) -> Iterator[Row]:
    rat, ruff, jedi = (Editor(stack, server, LINES) for server in COMMANDS)
    long, crowded = Editor(stack, "ratls", 10 * LINES), Editor(stack, "ratls", LINES, FILES)
    # So that the server has read and analysed every file, and must keep track of them all.
    context = {"includeDeclaration": False}
    assert len(crowded.client.about("references", crowded.uri, 2, 8, context=context)) > 2 * FILES

    ours, theirs = milliseconds(200, rat.edit, ruff.edit)
    yield compared(f"Edit to diagnostics, {LINES} lines", ours, "ruff", theirs, 25)
    ours, theirs = milliseconds(100, rat.hover, jedi.hover)
    yield compared(f"Hover, {LINES} lines", ours, "jedi", theirs, 0.25)
    ours, short = milliseconds(60, long.edit, rat.edit)
    yield compared(f"Edit to diagnostics, {10 * LINES:,} lines", ours, f"{LINES} lines", short, 10)
    ours, short = milliseconds(100, long.hover, rat.hover)
    yield compared(f"Hover, {10 * LINES:,} lines", ours, f"{LINES} lines", short, 10)
    ours, alone = milliseconds(200, crowded.edit, rat.edit)
    yield compared(f"Edit to diagnostics, among {FILES:,} files", ours, "2 files", alone, 1.1)

    uri = rat.client.open("untitled:sum", "1 + 2")
    assert rat.client.run(uri)["value"] == "3"
    (ours,) = milliseconds(100, lambda: rat.client.run(uri))
    yield "A warm run of `1 + 2`", f"{ours:.2f} ms", "", "under 20 ms", ours < 20


def memory(stack: ExitStack) -> Iterator[Row]:
    """Peaks are compared, since the collector makes a saw's teeth of any one reading."""
    editor, sizes = Editor(stack, "ratls", 30), []
    for _ in range(EDITS // 10):
        for _ in range(10):
            editor.edit()
        editor.hover()
        sizes.append(editor.megabytes())
    first, last = max(sizes[: len(sizes) // 5]), max(sizes[-len(sizes) // 5 :])
    what = f"Peak memory in the last fifth of {EDITS:,} edits, 30 lines"
    target = f"{last / first:.2f}x, at most 1.05x"
    yield what, f"{last:.0f} MB", f"the first fifth: {first:.0f} MB", target, last <= 1.05 * first


def main() -> None:
    print("| Measure | ratls | Beside | Target | Met |\n|---|---|---|---|---|")
    for measure in (lambda _: starting(), editing, memory):
        with ExitStack() as stack:
            for *cells, is_met in measure(stack):
                print(f"| {' | '.join(cells)} | {'yes' if is_met else 'NO'} |", flush=True)


if __name__ == "__main__":
    main()

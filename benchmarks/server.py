"""Time the language server beside `ruff server` and jedi-language-server.

The peers get Python files of the same length, and the same edits. Each figure is a median over
round trips through standard I/O, and the servers take turns, so that noise falls on all alike.

Usage: python benchmarks/server.py [starting|editing|hovering|acting|huge|scaling|memory ...]
"""

import sys
import tempfile
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/server"))

from client import Client, span

BIN = Path(sys.executable).parent
COMMANDS = {
    "ratls": [BIN / "ratls"],
    "ruff": [BIN / "ruff", "server"],
    "jedi": [BIN / "jedi-language-server"],
}
LINES, FILES, EDITS = 200, 1000, 10_000
REST_SECONDS = 0.2  # for the hand to get to the mouse
PART_LINES = 10
PART_STRIDE = 37  # shares no factor with a file's number of parts, so that all get their turn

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


class Rewrite(NamedTuple):
    """A piece of one part of the file, and the texts that stand in its place one after another."""

    piece: str
    versions: list[str]


def typed_before(piece: str, line: str) -> Rewrite:
    """The typing of `line`, key by key, in an editor that does not close brackets."""
    return Rewrite(piece, [f"{line[:keys]}\n    {piece}" for keys in range(1, len(line) + 1)])


# Each kind of edit, in rat and in Python. The last edit of a rewrite puts the piece back.
REWRITES = {
    "a number": (Rewrite("7;", ["17;"]), Rewrite("/ 7", ["/ 17"])),
    "an operator in a block": (Rewrite("==", [">="]), Rewrite("==", [">="])),
    "a definition's name": (Rewrite("limit", ["limits"]), Rewrite("limit", ["limits"])),
    "a variable's type": (Rewrite(" = 0;", [" = list[];"]), Rewrite(" = 0\n", [" = []\n"])),
    "a line typed key by key": (
        typed_before("if modulo", "if item > 2 { update total = helper(item, 2) };"),
        typed_before("if fmod", "if item > 2: total = helper(item, 2)"),
    ),
}

RESOLVING = {
    "workspace": {"workspaceEdit": {"resourceOperations": ["create"]}},
    "textDocument": {
        "codeAction": {
            "codeActionLiteralSupport": {},
            "dataSupport": True,
            "disabledSupport": True,
            "resolveSupport": {"properties": ["edit"]},
        }
    },
}

Row = tuple[str, str, str, str]


class Editor:
    """A server with one file open."""

    def __init__(
        self,
        stack: ExitStack,
        server: str,
        lines: int,
        other_files: int = 0,
        capabilities: object = None,
    ) -> None:
        self.root = root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (root / "my").mkdir()
        others = {f"my/f{n}.rat": f"use my helper;\nhelper({n}, 2)\n" for n in range(other_files)}
        for name, text in (HELPERS | others).items():
            (root / name).write_text(text)
        self._is_rat = is_rat = server == "ratls"
        head, part = (RAT_HEAD, RAT_PART) if is_rat else (PYTHON_HEAD, PYTHON_PART)
        parts = lines // PART_LINES
        self.text = self._saved = head + "".join(part.format(n=n) for n in range(parts))
        self._parts = (step * PART_STRIDE % parts for step in count())
        self._part_start = 0
        self._numbers = self._edits("a number")
        path = root / ("my/main.rat" if is_rat else "main.py")
        path.write_text(self.text)
        self.client = stack.enter_context(Client(COMMANDS[server]))
        self.client.initialize([root.as_uri()], capabilities)
        self.uri = self.client.open(path.as_uri(), self.text, "rat" if is_rat else "python")

    def _edits(self, kind: str) -> Iterator[str]:
        """The file's texts, as one part after another is rewritten and put back."""
        piece, versions = REWRITES[kind][0 if self._is_rat else 1]
        for part in self._parts:
            self._part_start = self._saved.index(f"# Step {part}:")
            start = self._saved.index(piece, self._part_start)
            for version in (*versions, piece):
                yield self._saved[:start] + version + self._saved[start + len(piece) :]

    def _position(self, offset: int) -> tuple[int, int]:
        return self.text.count("\n", 0, offset), offset - self.text.rfind("\n", 0, offset) - 1

    def change(self, text: str | None = None) -> float:
        """Send what differs in `text`, by default the next number, and give the time of sending."""
        text = text or next(self._numbers)
        start = shared_length(self.text, text)
        kept = shared_length(self.text[start:][::-1], text[start:][::-1])
        replaced = span(*self._position(start), *self._position(len(self.text) - kept))
        self.text = text
        sent = time.perf_counter()
        self.client.change(self.uri, text[start : len(text) - kept], replaced)
        return sent

    def edit(self, text: str | None = None) -> float:
        """The seconds from a change to the diagnostics of that version."""
        sent = self.change(text)
        self.client.diagnostics(self.uri)
        return time.perf_counter() - sent

    def editing(self, kind: str) -> Callable[[], float]:
        """A measure that makes the next edit of this kind."""
        texts = self._edits(kind)
        return lambda: self.edit(next(texts))

    def hover(self) -> float:
        """The seconds for a hover on the call in the part that was last edited."""
        place = self._position(self.text.index("helper(", self._part_start) + 1)
        return seconds(lambda: self.describe_helper(self.uri, *place))

    def list_actions(self, piece: str) -> float:
        """The seconds for the code actions at `piece`, in the part that was last edited."""
        place = self._position(self.text.index(piece, self._part_start))
        asked = {"range": span(*place, *place), "context": {"diagnostics": []}}
        started = time.perf_counter()
        actions = self.client.about("codeAction", self.uri, **asked)
        assert any("data" in action for action in actions)
        return time.perf_counter() - started

    def describe_helper(self, uri: str, line: int, column: int) -> None:
        assert "Scales" in str(self.client.about("hover", uri, line, column))

    def megabytes(self) -> float:
        status = Path(f"/proc/{self.client.process.pid}/status").read_text()
        return int(status.partition("VmRSS:")[2].split()[0]) / 1024


def shared_length(one: str, other: str) -> int:
    """How many characters both texts start with."""
    sizes = range(1, len(one) + 1)
    return bisect_left(sizes, True, key=lambda size: not other.startswith(one[:size]))


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def medians(rounds: int, *measures: Callable[[], float]) -> list[float]:
    """The median of each measure, after a round to warm up."""
    results = [[measure() for measure in measures] for _ in range(rounds + 1)]
    return [median(column) for column in zip(*results[1:], strict=True)]


def compared(what: str, ours: float, whose: str, theirs: float) -> Row:
    return what, f"{ours * 1e3:,.2f} ms", f"{whose}: {theirs * 1e3:,.2f} ms", f"{ours / theirs:.2f}"


def starting(_: ExitStack) -> Iterator[Row]:
    def start(server: str) -> float:
        params = {"processId": None, "rootUri": None, "capabilities": {}}
        started = time.perf_counter()
        with Client(COMMANDS[server]) as client:
            client.request("initialize", params)
            return time.perf_counter() - started

    ours, jedi = medians(9, lambda: start("ratls"), lambda: start("jedi"))
    yield compared("Start, to the answer to `initialize`", ours, "jedi", jedi)


def editing(stack: ExitStack) -> Iterator[Row]:
    for lines in (LINES, 10 * LINES):
        rat, ruff = Editor(stack, "ratls", lines), Editor(stack, "ruff", lines)
        for kind in REWRITES:
            ours, theirs = medians(199, rat.editing(kind), ruff.editing(kind))
            yield compared(f"Edit to diagnostics, {lines:,} lines: {kind}", ours, "ruff", theirs)


def hovering(stack: ExitStack) -> Iterator[Row]:
    def after_a_rest(editor: Editor) -> float:
        editor.change()
        time.sleep(REST_SECONDS)
        return editor.hover()

    def with_the_edit(editor: Editor) -> float:
        sent = editor.change()
        editor.hover()
        return time.perf_counter() - sent

    measures = {
        f"The first hover, {REST_SECONDS} s after an edit": after_a_rest,
        "An edit and a hover, sent together": with_the_edit,
        "A repeated hover": Editor.hover,
    }
    for lines in (LINES, 10 * LINES):
        editors = Editor(stack, "ratls", lines), Editor(stack, "jedi", lines)
        for what, measure in measures.items():
            ours, theirs = medians(30, *(partial(measure, editor) for editor in editors))
            yield compared(f"{what}, {lines:,} lines", ours, "jedi", theirs)


def acting(stack: ExitStack) -> Iterator[Row]:
    """Listing the code actions after an edit's diagnostics, as for an editor's light bulb."""
    for lines, others in ((LINES, 0), (10 * LINES, 0), (LINES, FILES)):
        editor = Editor(stack, "ratls", lines, others, RESOLVING)
        size = f"{lines:,} lines" + f" among {others:,} files" * bool(others)
        for piece in ("each item", "helper(", "limit", "7;"):
            edit, ours = medians(29, editor.edit, partial(editor.list_actions, piece))
            yield compared(f"Code actions on `{piece}`, {size}", ours, "the edit", edit)
        # In a function, a constant could become a parameter, so its callers are searched for.
        editor.edit(f"{editor.text}function ()")
        (ours,) = medians(19, partial(editor.list_actions, "7;"))
        yield compared(f"Code actions on a function's constant, {size}", ours, "the edit", edit)


def huge(stack: ExitStack) -> Iterator[Row]:
    """How long a huge file's analysis takes, during which every request waits."""
    editor = Editor(stack, "ratls", 100 * LINES)
    client, uri = editor.client, editor.uri

    def reopen() -> float:
        client.close(uri)
        client.await_rules(uri)
        client.open(uri, editor.text)
        return seconds(lambda: client.diagnostics(uri))

    client.diagnostics(uri)
    for what, measure in {"Opening": reopen, "Edit": editor.edit}.items():
        (ours,) = medians(9, measure)
        yield f"{what} to diagnostics, {100 * LINES:,} lines", f"{ours * 1e3:,.2f} ms", "", ""


def scaling(stack: ExitStack) -> Iterator[Row]:
    rat, crowded = Editor(stack, "ratls", LINES), Editor(stack, "ratls", LINES, FILES)
    # So that the server has read and analysed every file, and must keep track of them all.
    context = {"includeDeclaration": False}
    assert len(crowded.client.about("references", crowded.uri, 2, 8, context=context)) > 2 * FILES
    ours, alone = medians(200, crowded.edit, rat.edit)
    yield compared(f"Edit to diagnostics, among {FILES:,} files", ours, "2 files", alone)

    uri = rat.client.open("untitled:sum", "1 + 2")
    assert rat.client.run(uri)["value"] == "3"
    (ours,) = medians(100, lambda: seconds(lambda: rat.client.run(uri)))
    yield "A warm run of `1 + 2`", f"{ours * 1e3:.2f} ms", "", ""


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
    yield what, f"{last:.0f} MB", f"the first fifth: {first:.0f} MB", f"{last / first:.2f}"


def main() -> None:
    every = (starting, editing, hovering, acting, huge, scaling, memory)
    groups = {group.__name__: group for group in every}
    if not groups.keys() >= {*sys.argv[1:]}:
        sys.exit(__doc__)
    print("| Measure | ratls | Beside | Ratio |\n|---|--:|--:|--:|")
    for name in sys.argv[1:] or groups:
        with ExitStack() as stack:
            for row in groups[name](stack):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

"""After any series of edits, the tree and the findings are those of a fresh start."""

import pytest
from hypothesis import given, settings

from ratlang.project.module import Module
from ratlang.syntax.source import Source
from ratls.check.checker import findings
from ratls.check.config import Config
from ratls.ide.core.workspace import Workspace
from support import REPOSITORY
from syntax.grammar import FOREIGN, KINDS, SLIPS, random_program, randoms, spell

pytestmark = pytest.mark.usefixtures("deep_recursion")

FOLDER = REPOSITORY / "tests/check/programs/my"
SAMPLES = [path.read_text("utf-8") for path in sorted(FOLDER.glob("*.rat"))]
PHRASES = [
    *("x = 1;", "let in = 2;", "a < n < b", "x => x", "fn(n) {", "1,000", "*/", "'it's'", "\ufeff"),
    *("if n {", "} else {", "};", "when { 1 => ", "\n", "\r\n", "\n    ", "{", "}", ";"),
]


def outcome(workspace, text):
    """The tree, its index of nodes and the findings, once a buffer has this text."""
    key = FOLDER / "edited.rat"
    workspace.set_buffer(key, text)
    analysis = workspace.analysis(key)
    tree = analysis.tree
    index = {kind: [(n.start, n.end) for n in nodes] for kind, nodes in tree.nodes.items() if nodes}
    return repr(tree), index, repr(findings(analysis, Config()))


def check_edits(texts):
    edited = Workspace()
    for text in texts:
        assert outcome(edited, text) == outcome(Workspace(), text), text


def edited_texts(random):
    """A program, and what it is after each edit: typed, cut, pasted, or undone."""
    pieces = [*random.sample(SAMPLES, 2), *(random_program(random) for _ in range(2))]
    history = [";\n".join(piece.rstrip("; \n") for piece in pieces[: random.randint(1, 4)])]
    for _ in range(8):
        text = history[-1]
        start = end = random.randint(0, len(text))
        if random.random() < 0.5:
            start = end = text.rfind("\n", 0, start) + 1
        match random.randrange(6):
            case 0:
                line = random.choice(random.choice(SAMPLES).split("\n"))
                new = [f"{line[:keys]}\n" for keys in range(0, len(line) + 1, 5)] + [f"{line}\n"]
            case 1:
                new, end = [""], end + random.choice([1, 1, 2, 10, 100])
            case 2:
                new = spell(random, [random.choice(KINDS + SLIPS + FOREIGN)])
            case 3:
                new = [random.choice(PHRASES)]
            case _:
                new, start, end = [random.choice(history[:1] + history[-2:])], 0, len(text)
        history += [text[:start] + each + text[end:] for each in new]
    return history


@settings(max_examples=40)
@given(randoms)
def test_any_series_of_edits(random):
    check_edits(edited_texts(random))


STEPS = "".join(f"let a{n} = {n};\n" for n in range(4))
# Text before, in and after the place of an edit, whose reading hangs on what is far from it.
FAR_REACHING = {
    "a comment": ("", "/* ", "# */\n"),
    "an earlier definition": ("mutable x = 0;\n", "x = 1;\n", ""),
    "a keyword as a name": ("", "let in = 1;\n", "in + 1"),
    "a lazy name": ("", "1 < a0 < 2;\n", "let b = lazy 1"),
    "a lost opening brace": ("when { 1 => when { 2 => 3 }; 4 => 5 };\n", "};\n", ""),
    "an open block": ("", "loop {\n", "break"),
    "an anonymous function": ("", "let f = x => (;\n", "x"),
}


@pytest.mark.parametrize("name", FAR_REACHING)
def test_an_edit_that_reaches_far(name):
    before, edit, after = FAR_REACHING[name]
    sound, broken = (before + STEPS + middle + STEPS + after for middle in ("", edit))
    check_edits([sound, broken, sound, broken, f"1;\n{broken}", f"1;\n{broken} ", sound])


@pytest.mark.parametrize("line", ["let b = 1;", "let b = ", "if a0 {\n    f(", "'", "a0 != 1;"])
def test_statements_far_from_an_edit_are_kept(line):
    module = Module(Source(STEPS + STEPS))
    first, *_, last = module.tree.statements
    text = f"{STEPS}{line}\n{STEPS}"
    tree = module.edited(f"{STEPS}\n{STEPS}").edited(text).tree
    assert tree.statements[0] is first
    assert tree.statements[-1] is last
    assert text[last.start : last.end] == "let a3 = 3"


def test_an_edit_reaches_a_file_whose_example_alone_calls_it(tmp_path):
    workspace, one, user = Workspace(), tmp_path / "auto/one.rat", tmp_path / "my/f.rat"
    workspace.set_buffer(one, "function (); 1")
    workspace.set_buffer(user, "# @example f() => one()\nfunction (); 1")
    assert findings(workspace.analysis(user), Config()) == []
    workspace.set_buffer(one, "function (n); n")
    assert [found.rule for found in findings(workspace.analysis(user), Config())] == ["doc-comment"]

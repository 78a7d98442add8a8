"""The tree-sitter grammar reads what our parser reads, in the same way."""

import ctypes
import shutil
import subprocess
from itertools import pairwise

import pytest
import tree_sitter
from hypothesis import given, settings

from programs import require, require_from_system
from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse
from ratlang.syntax.tokens import KEYWORDS
from support import REPOSITORY
from syntax.grammar import conformance_sources, mutated_program, programs, randoms

GRAMMAR = REPOSITORY / "editors/tree-sitter"

# Our class for each kind of node. The other kinds only group their parents' parts.
CLASSES = {
    "arm": t.Arm,
    "assignment": t.Assignment,
    "binary_expression": t.Infix,
    "block": t.Block,
    "break_statement": t.Break,
    "call_expression": t.Call,
    "case_expression": t.Choice,
    "comparison_expression": t.Infix,
    "each_statement": t.Each,
    "function_statement": t.Header,
    "identifier": t.Name,
    "if_expression": t.If,
    "list_expression": t.ListLiteral,
    "logical_expression": t.Infix,
    "loop_statement": t.Loop,
    "number": t.Number,
    "parameter": t.Parameter,
    "parenthesized_expression": t.Parenthesized,
    "rest_parameter": t.Parameter,
    "return_statement": t.Return,
    "switch_expression": t.Choice,
    "text": t.Text,
    "unary_expression": t.Prefix,
    "use_statement": t.Use,
    "when_expression": t.Choice,
}


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    library = tmp_path_factory.mktemp("grammar") / "rat.so"
    compiler = require_from_system("cc", "gcc")
    subprocess.run(
        [compiler, "-shared", "-fPIC", "-o", library, GRAMMAR / "src/parser.c"], check=True
    )
    language = ctypes.CDLL(str(library)).tree_sitter_rat
    language.restype = ctypes.c_void_p
    signature = ctypes.PYFUNCTYPE(
        ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p
    )
    new_capsule = signature(("PyCapsule_New", ctypes.pythonapi))
    capsule = new_capsule(language(), b"tree_sitter.Language", None)
    return tree_sitter.Parser(tree_sitter.Language(capsule))


def descendants(node):
    for child in node.named_children:
        yield child
        yield from descendants(child)


def our_nodes(tree, text):
    """The class and the text of each node, with `a + b + c` nested as tree-sitter has it."""
    for node in list(t.walk(tree))[1:]:
        lasts = node.operands[:0:-1] if isinstance(node, t.Infix) else [node]
        yield from ((type(node), text[node.start : last.end]) for last in lasts)


def lacks_a_semicolon(root):
    """Whether two statements or arms touch. This is the one error that the grammar lets pass."""
    return any(
        left.is_named and right.is_named
        for node in (root, *descendants(root))
        if node.type in ("source_file", "block", "arms")
        for left, right in pairwise(child for child in node.children if not child.is_extra)
    )


def check_agreement(parser, text):
    ours, theirs = parse(text), parser.parse(text.encode()).root_node
    assert (theirs.has_error or lacks_a_semicolon(theirs)) == bool(ours.errors), text
    if not ours.errors:
        nodes = [(node.type, node.text.decode()) for node in descendants(theirs)]
        code = [(CLASSES[kind], part) for kind, part in nodes if kind in CLASSES]
        assert code == list(our_nodes(ours, text))
        comments = [part for kind, part in nodes if kind == "comment"]
        assert comments == [comment.text for comment in ours.comments]


@pytest.mark.parametrize("folder", ["stdlib", "examples", "benchmarks"])
def test_our_own_files(parser, folder):
    paths = sorted((REPOSITORY / folder).rglob("*.rat"))
    assert paths
    for path in paths:
        check_agreement(parser, path.read_text("utf-8"))


def test_the_conformance_programs(parser):
    for text in conformance_sources():
        check_agreement(parser, text)


@settings(max_examples=500)
@given(programs | randoms.map(mutated_program))
def test_random_programs_with_and_without_errors(parser, text):
    check_agreement(parser, text)


def test_no_keyword_is_a_name(parser):
    for keyword in KEYWORDS:
        check_agreement(parser, f"let {keyword} = 1")
        check_agreement(parser, f"let {keyword}? = {keyword}_1")


@pytest.mark.parametrize(
    "text",
    [
        "# @example f(1) => 2\r\n## @type (Rat) -> Rat\r\n1",
        "# @example \n1",
        "# @example\n1",
        "# @examples f\n1 # @type ",
        "1 + # @example # '\n2",
        "\ufeff1",
    ],
)
def test_doc_tags_and_file_edges(parser, text):
    check_agreement(parser, text)


def test_the_generated_parser_is_up_to_date(tmp_path):
    generator = require("tree-sitter-cli", "tree-sitter", "0.26.7")
    fresh = shutil.copytree(GRAMMAR, tmp_path / "grammar", ignore=shutil.ignore_patterns("src"))
    subprocess.run([generator, "generate", "--js-runtime", "native"], cwd=fresh, check=True)
    for path in fresh.rglob("*.*"):
        is_same = path.read_bytes() == (GRAMMAR / path.relative_to(fresh)).read_bytes()
        assert is_same, f"{path.name} is stale: run `make grammar`"

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratlang.base.limits import MAX_NESTING
from ratlang.project.module import BUNDLED_ROOT, Module
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source
from ratlang.syntax.tree import walk
from ratls.format import format_module
from syntax.grammar import conformance_sources, programs, shape

pytestmark = pytest.mark.usefixtures("deep_recursion")


def formatted(text, width=100):
    return format_module(Module(Source(text)), width)


def code_of(tree):
    return [token for token in tree.tokens if token.kind not in (",", ";", "end")]


def comments_in_place(text):
    """Each comment, with how many tokens come before it and whether it is beside the last."""
    tree, line_of = parse(text), Source(text).line_of
    found = []
    for comment in tree.comments:
        before = [token for token in code_of(tree) if token.start < comment.start]
        beside = [token for token in before if line_of(token.start) == line_of(comment.start)]
        is_suppression = "ratls: ignore" in comment.text
        found.append(
            (comment.text.rstrip(), len(before), len(beside) if is_suppression else bool(beside))
        )
    return found


def check(text, width):
    result = formatted(text, width)
    assert not parse(result).errors
    assert shape(parse(result).statements) == shape(parse(text).statements)
    assert comments_in_place(result) == comments_in_place(text)
    assert formatted(result, width) == result
    assert "\n\n\n" not in result
    assert not re.search(r"(?m)^[^#\n]*[ \t]$", result)
    return result


@settings(max_examples=500)
@given(programs, st.sampled_from([1, 20, 40, 60, 100]))
def test_only_the_layout_changes_and_only_once(text, width):
    check(text, width)


@given(programs, st.sampled_from(["\r\n", "\r"]))
def test_line_endings_are_kept(text, ending):
    text += "\n"
    assert formatted(text.replace("\n", ending)) == formatted(text).replace("\n", ending)


@given(programs)
def test_the_doc_comment_is_kept(text):
    doc = "#!/usr/bin/env rat\n#Two spaces end a line.  \n#\n#     code\n# @example 1+1=>2\n"
    result = formatted(doc + text)
    assert result.startswith(doc)
    assert Module(Source(result)).doc.description == Module(Source(doc + text)).doc.description


@given(programs)
def test_spacing_within_a_line_does_not_matter(text):
    words = [token.text for token in parse(text).tokens]
    assert formatted(" ".join(words)) == formatted("\n".join(words).replace("[\n", "["))


@pytest.mark.parametrize(
    "around", ["f({})", "f(g({}), 1)", "f(x, g({})); 1", "x + {}; 1", "f(x + {}) / 2", "({}) / 2"]
)
def test_rows_that_the_formatter_breaks_stay_as_they_are(around):
    for width in range(10, 70):
        check(around.format("list[list[1, 2], list[3, 4]]"), width)


@pytest.mark.parametrize("width", [30, 100])
def test_conformance_programs(width):
    valid = [text for text in conformance_sources() if not parse(text).errors]
    assert len(valid) > 300
    for text in valid:
        result = check(text, width)
        if width == 100:
            assert all(len(line) <= width or "#" in line for line in result.split("\n"))


def test_the_bundled_library_keeps_its_meaning():
    for path in BUNDLED_ROOT.glob("*/*.rat"):
        check(path.read_text("utf-8"), 40)


DEPTH = MAX_NESTING - 1
LARGE = {
    "sum": " + ".join(["1"] * 10_000),
    "sum of calls": " + ".join(["f(x)"] * 10_000),
    "literal": f"list[{', '.join(['12'] * 200_000)}]",
    "arms": f"case x {{ {'; '.join(f'{n} => {n}' for n in range(3000))} }}",
    "comments": "1; # one\n" * 10_000,
    "parentheses": "(" * DEPTH + "1" + ")" * DEPTH,
    "calls": "f(" * DEPTH + "1" + ")" * DEPTH,
    "lists": "list[" * DEPTH + "1" + "]" * DEPTH,
    "prefixes": "-" * DEPTH + "1",
    "powers": "2^" * DEPTH + "1",
    "ifs": "if 1 {" * DEPTH + "1" + "}" * DEPTH,
    "loops": "loop {" * DEPTH + "1" + "}" * DEPTH,
    "whens": "when { 1 => " * DEPTH + "1" + "}" * DEPTH,
    "every precedence": "(1 || 1 && 1 < 1 + 1 * " * DEPTH + "1" + ")" * DEPTH,
}


@pytest.mark.parametrize("name", LARGE)
def test_large_programs(name):
    before = Module(Source(LARGE[name]))
    after = Module(Source(format_module(before, 100)))
    assert [type(node) for node in walk(after.tree)] == [type(node) for node in walk(before.tree)]
    if name in ("sum", "literal"):
        assert all(90 < len(line) <= 100 for line in after.source.text.split("\n")[1:-3])


def test_a_module_with_a_syntax_error_is_refused():
    with pytest.raises(ValueError, match="syntax errors"):
        formatted("f(1")

"""What holds of `parse` for any text at all."""

import sys
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratlang.base.limits import MAX_FILE_BYTES, MAX_NESTING
from ratlang.render import render
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import apply_edits
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source, Span
from syntax.grammar import (
    is_grammatical,
    mutated_kinds,
    mutated_program,
    programs,
    randoms,
    soup,
    spell,
)


def check_invariants(text):
    tree = parse(text)
    whole = Span(0, len(text))
    for node in t.walk(tree):
        assert node.start <= node.end
        assert all(node.covers(child) for child in node.children())
        assert all(left.end <= right.start for left, right in pairwise(node.children()))
    assert all(left.end <= right.start for left, right in pairwise(tree.tokens))
    assert all(whole.covers(span) and span.start <= span.end for span in tree.damaged)
    for error in tree.errors:
        assert whole.covers(error.span)
        assert error.message in render(error, Source(text)) or not error.message.isprintable()
        for fix in error.fixes:
            assert all(left.end <= right.start for left, right in pairwise(fix.edits))
            assert apply_edits(text, fix.edits) != text
    if not tree.errors:
        assert not tree.damaged
        assert not tree.find_all(t.Invalid)
        assert all(node.name for kind in (t.Assignment, t.Each) for node in tree.find_all(kind))
        assert all(use.folder and use.name for use in tree.find_all(t.Use))
        assert is_grammatical([token.kind for token in tree.tokens[:-1]])
    return tree


@settings(max_examples=500)
@given(st.one_of(st.text(), randoms.map(soup), randoms.map(mutated_program)))
def test_any_text_gives_a_sound_tree(text):
    check_invariants(text)


@settings(max_examples=300)
@given(programs)
def test_valid_programs_are_accepted(text):
    assert not check_invariants(text).errors


@settings(max_examples=1000)
@given(randoms)
def test_exactly_the_grammar_is_accepted(random):
    kinds = mutated_kinds(random)
    text = "".join(word + random.choice(" \n") for word in spell(random, kinds))
    assert (not parse(text).errors) == is_grammatical(kinds)


@given(randoms.map(soup), st.text(), st.text())
def test_a_part_is_read_on_its_own(text, before, after):
    alone, start = parse(text), len(before)
    part = parse(before + text + after, start, start + len(text))
    assert [(k.kind, k.start - start) for k in part.tokens] == [
        (k.kind, k.start) for k in alone.tokens
    ]
    assert bool(part.errors) == bool(alone.errors)


@pytest.mark.parametrize(
    "opening",
    [
        *("(", "f(", "list[", "[", "{", "-", "!", "2^", "not ", "if ", "if 1 {", "loop "),
        *("loop {", "each x in ", "each x in L {", "when {", "when {1 => ", "when {1 => {"),
        *(
            "case ",
            "switch (",
            "if 1 {} else {",
            "if 1 {} else ",
            "while x {",
            "let x = if 1 {",
            "1 + (",
        ),
    ],
)
def test_absurd_nesting_gets_one_refusal(opening):
    [error] = parse(opening * (4 * MAX_NESTING) + "1").errors
    assert error.message == f"This is nested too deeply: the limit is {MAX_NESTING} levels"


def test_the_deepest_nesting_needs_no_help_from_the_caller():
    depth = MAX_NESTING - 1
    assert not parse("when { 1 => " * depth + "1" + "}" * depth).errors


def test_an_oversized_source_is_refused():
    [error] = parse(" " * (MAX_FILE_BYTES + 1)).errors
    assert "too large" in error.message


def steps(text):
    """How many lines of Python it takes to parse `text`, which unlike a time does not vary."""
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        count += 1
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        parse(text)
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize(
    "piece",
    [
        *(")", "]", "}", "};", ";", ",", "(;", "{}", "$ ", "x ", "x\n", "x)", "f(x\n", "if x\n"),
        *("if x {\n", "a < ", "=> ", "else ", "let if = 1;", "use\n", "'a'b '\n", "é ", "x = 1;"),
        *("1,000;", "1_0 ", "f(x => x);", "x => x;", "lambda ", "L[1] = 1;", "7 // "),
    ],
)
def test_work_grows_in_step_with_the_errors(piece):
    parse(piece)  # so that no import is counted
    assert steps(piece * 800) < 4.2 * steps(piece * 200)


@pytest.mark.parametrize("piece", [")", "}", "„a", "$ "])
def test_a_hundred_thousand_strays(piece):
    assert parse(piece * 100_000).errors

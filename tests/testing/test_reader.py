"""The places that the reader gives to tools: of rat code, of directives and of problems."""

import shlex
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import Source, Span
from ratlang.testing.reader import parse_tests
from ratlang.testing.words import SplitError, split_words


def read(name, text):
    return parse_tests(Source(text, Path("/unsaved", name)))


def span_of(part, text):
    return Span(text.index(part), text.index(part) + len(part))


def words_of(text):
    return split_words(Source(text), Span(0, len(text)))


@pytest.mark.parametrize(
    ("name", "text", "code", "renamed"),
    [
        ("my/f.ratu", "--// é\r\n--par  old(1) \r\n2", "f(old(1))", "--par  new(1) "),
        ("f.ratu", "--arg (1) + old", "f(1) + old", "--arg (1) + new"),
        ("f.ratu", "--cmd '(old)' -dec2", "f(old)", "--cmd '(new)' -dec2"),
        ("a.rati", r'--cmd -text "\"\\ old"', '"\\ old', r'--cmd -text "\"\\ new"'),
        ("a.rati", "--cmd 1+o'l'\"d\"", "1+old", "--cmd 1+new''\"\""),
        ("a.rati", "--cmd -dec2 my/f.rat 'old + 1'", "old + 1", "my/f.rat 'new + 1'"),
        ("a.rati", "--cmd -\r\n--in\r\n1 +\r\n--// no\r\nold", "1 +\nold\n", "no\r\nnew"),
        ("a.rati", "\ufeff--arg old", "old", "--arg new"),
        ("a.rati", "--arg old\n--bogus", "old", "--arg new"),
    ],
)
def test_code_is_found_and_edited_where_it_stands(name, text, code, renamed):
    [invocation] = read(name, text).invocations
    [word] = invocation.code
    assert word.text == code
    span = span_of("old", code)
    assert word.offset_at(word.span_in_file(span).start) == span.start
    assert word.offset_at(0) is None
    assert renamed in apply_edits(text, word.edits_in_file(Edit(span.start, span.end, "new")))


def test_implied_text_has_an_empty_place_and_cannot_be_edited():
    [invocation] = read("my/half.ratu", "--par 3").invocations
    script = invocation.script
    place = script.span_in_file(Span(0, 4))
    assert (script.text, place.start, place.end) == ("half(3)", 6, 6)
    assert not script.is_written(Span(0, 4))
    assert script.edits_in_file(Edit(0, 4, "third")) is None
    assert script.edits_in_file(Edit(0, 0, "use std pi; ")) is None
    assert apply_edits("--par 3", script.edits_in_file(Edit(6, 6, ", 4"))) == "--par 3, 4"


def test_folders_and_files():
    text = "--cmd -std 'pi(1)'\n--cmd my/f.rat 1 -3\n--arg my/f.rat\n--cmd --nope\n--cmd -v\n"
    script, file, bare = read("a.rati", text).invocations
    assert (script.folder, script.folder_option.is_written(Span(0, 4))) == ("std", True)
    assert (file.file.text, [word.text for word in file.code]) == ("my/f.rat", ["1", "-3"])
    assert (bare.file.text, bare.code) == ("my/f.rat", ())
    [own] = read("my/a.rati", "--arg f(1)").invocations
    assert (own.folder, own.folder_option.is_written(Span(0, 3))) == ("my", False)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("stray\n--arg 1", "stray"),
        ("--arg 1\n--bogus 1", "--bogus"),
        ("--arg 1\n--rv  one ", "one"),
        ("--arg 1\n--rv", "--rv"),
        ("--arg 1\n--out all", "all"),
        ("--arg 1\n--in text", "text"),
        ("--arg 1\n--out re\na(", "a("),
        ("--cmd 1 'open", "'open"),
    ],
)
def test_a_problem_covers_the_text_at_fault(text, fault):
    [problem] = read("a.rati", text).problems
    assert Source(text)[problem.span] == fault


def test_directives():
    source = Source("--arg  1 \n--// no\n1\n--err\n", Path("a.rati"))
    found = [(source[d.span], source[d.argument]) for d in parse_tests(source).directives]
    assert found == [("--arg", "1"), ("--err", "")]


LINES = st.text("ab \t'\"\\#$", max_size=12)


@given(LINES)
def test_words_are_split_as_shlex_does(text):
    try:
        expected = shlex.split(text)
    except ValueError:
        with pytest.raises(SplitError):
            words_of(text)
    else:
        assert [word.text for word in words_of(text)] == expected


@given(st.lists(st.sampled_from(["a", "'b c'", r'"\"d\e"', r"\ ", "''"]), min_size=1), st.data())
def test_an_edit_of_a_word_survives_its_quoting(parts, data):
    text = "".join(parts)
    [word] = words_of(text)
    start = data.draw(st.integers(0, len(word.text)))
    edit = Edit(start, data.draw(st.integers(start, len(word.text))), data.draw(LINES))
    edited = apply_edits(text, word.edits_in_file(edit))
    assert "".join(shlex.split(edited)) == apply_edits(word.text, [edit])


@pytest.mark.parametrize("new", ['"', "\\", "", "x"])
@pytest.mark.parametrize("end", [1, 2])
def test_an_edit_after_a_literal_backslash_in_double_quotes(new, end):
    text, edit = r'"\e"', Edit(1, end, new)
    [word] = words_of(text)
    assert shlex.split(apply_edits(text, word.edits_in_file(edit))) == [apply_edits(r"\e", [edit])]

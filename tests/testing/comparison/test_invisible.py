"""A failure names a difference that cannot be seen."""

import json

import pytest

from support import command, write_files

CASES = [
    ("has", "one ", "one", "the expected line ends in a space"),
    ("has", "one ", "x one.", "the expected line ends in a space"),
    ("has", "one\t", "one two", "the expected line ends in a tab"),
    ("has", " one", "one", "the expected line starts with a space"),
    ("has", "a\xa0b", "x a b", "has U+00A0 NO-BREAK SPACE at column 2, where the actual one has a"),
    ("has", "ab", "a\u200bb", "where the actual one has U+200B ZERO WIDTH SPACE"),
    ("has", "caf\xe9", "a cafe\u0301", "has U+00E9 LATIN SMALL LETTER E WITH ACUTE at column 4"),
    ("exact", "one ", "one", "the expected line ends in a space"),
    ("exact", "one", "one\r", "the actual line ends in a carriage return"),
    ("exact", "a  b", "a b", "has a space at column 3, where the actual one has `b`"),
    ("exact", "\ufeffa", "a", "U+FEFF"),
    ("re", r"^\d+$ ", "12", "the expected line ends in a space"),
    ("re", r"^\d+$", "12 ", "the actual line ends in a space"),
    ("re", "a b", "a\xa0b", "where the actual one has U+00A0"),
]


def messages(folder, tests):
    write_files(folder, {"a.rati": "".join(tests)})
    done = command("rat", "test", "--json", cwd=folder)
    return [test["message"] for test in json.loads(done.stdout)["tests"]]


def writing(mode, expected, actual):
    return f'--cmd -quiet "say(list{[*map(ord, actual)]})"\n--out {mode}\n{expected}\n'


def test_the_character_is_named(tmp_path):
    found = messages(tmp_path, [writing(*case[:3]) for case in CASES])
    assert [(case, got) for case, got in zip(CASES, found, strict=True) if case[3] not in got] == []


def test_standard_error(tmp_path):
    assert messages(tmp_path, ["--arg 'a' * 2\n--rv 1\n--err\nis not a Rat \n"]) == [
        "Standard error lacks `is not a Rat `: the expected line ends in a space"
    ]


@pytest.mark.parametrize("mode", ["exact", "has", "re"])
def test_a_difference_that_shows_needs_no_words(mode, tmp_path):
    [message] = messages(tmp_path, [writing(mode, "two ", "one")])
    assert message
    assert ":" not in message

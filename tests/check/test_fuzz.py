"""The fuzzer's properties, on generated text and on what fuzzing has found."""

import runpy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import REPOSITORY
from syntax.grammar import mutated_program, programs, randoms, soup

check_pipeline = runpy.run_path(REPOSITORY / "fuzz/properties.py")["check_pipeline"]

FINDS = [
    "1 < 2 < !x",  # the third operand had no type
    "case:0:0}",  # an unreadable arm was its own guard and body
]


@pytest.mark.parametrize("text", FINDS)
def test_find(text):
    check_pipeline(text)


@settings(max_examples=400)
@given(st.one_of(programs, randoms.map(soup), randoms.map(mutated_program)))
def test_any_text_passes_through(text):
    check_pipeline(text)

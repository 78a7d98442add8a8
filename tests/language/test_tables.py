"""The rows of a table are values too: a row that is copied to another place goes its own way."""

import pytest

from support import value_of

COPIED_ROW = """use std repeat; use sys replace_element;
mutable T = repeat(repeat(0, WIDTH), 2);
each j in list[1, 2, 3, 4] {
    update T = replace_element(T, 1, replace_element(element(T, 1), j, 7));
    if j == 3 { update T = replace_element(T, 2, replace_element(element(T, 1), 9, 1)) };
    LAST
};
list[sublist(element(T, 1), 1, 4), sublist(element(T, 2), 1, 4)]"""


@pytest.mark.parametrize("width", [10, 127, 128, 129, 1000])
@pytest.mark.parametrize("last", ["element(element(T, 1), 1)", "0"])
def test_a_copied_row_misses_later_changes_of_its_source(width, last):
    script = COPIED_ROW.replace("WIDTH", str(width)).replace("LAST", last)
    assert value_of(script) == "list[list[7, 7, 7, 7], list[7, 7, 7, 0]]"

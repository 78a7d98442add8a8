"""What the manual says that Lists cost. These tests count work, and never read a clock."""

import gmpy2
import pytest

from ratlang.runtime import dictionary, keys
from ratlang.runtime.errors import RatError
from ratlang.runtime.natives.lists import drop, sublist, take
from ratlang.runtime.values import List, from_string
from support import error_of, value_of


class CountedCells:
    """The cells of `range(1, size)`, which count the elements that are read."""

    def __init__(self, size):
        self.numbers, self.reads = range(1, size + 1), 0

    def __len__(self):
        return len(self.numbers)

    def __getitem__(self, where):
        found = self.numbers[where]
        self.reads += len(found) if type(found) is range else 1
        return list(found) if type(found) is range else found


def counted(monkeypatch, module, name):
    """A list that gets an entry at each call of a module's function."""
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(1) or function(*given))
    return calls


SLICES = {
    "drop": lambda items, i: drop(items, i).at(1),
    "take": lambda items, i: take(items, i + 1).at(i + 1),
    "sublist": lambda items, i: sublist(items, i + 1, (items.size - i + 1) // 2).at(1),
    "nested": lambda items, i: take(drop(drop(items, i // 2), i - i // 2), 3).at(1),
}


@pytest.mark.parametrize("read", SLICES)
def test_reading_many_long_slices_is_linear(read, monkeypatch):
    make = List.__init__

    def copied(size):
        items, sizes = List([*range(1, size + 1)]), []
        with monkeypatch.context() as patch:
            patch.setattr(List, "__init__", lambda new, c: sizes.append(len(c)) or make(new, c))
            assert [SLICES[read](items, i) for i in range(size)] == [*range(1, size + 1)]
        return sum(sizes)

    assert copied(40_000) < 12 * copied(4_000)


def test_a_slice_of_a_list_that_is_seldom_sliced_does_not_keep_it():
    whole = List([*range(5000)])
    assert take(whole, 1000).cells == [*range(1000)]


def test_a_slice_that_is_a_view_is_like_any_list():
    whole = List([*range(2000)])
    views = [sublist(whole, 501, 1000) for _ in range(100)][-4:]
    assert all(view.cells is None for view in views)
    newer, plain = whole.replaced(501, -1).replaced(502, -1), [*range(500, 1500)]
    assert [views[0].at(p) for p in range(1, 1001)] == plain
    assert views[0].cells == plain
    assert views[1].appended(7).replaced(1, 8).items() == [8, *plain[1:], 7]
    assert (list(views[2]), views[2].items(990, 2000), newer.at(501)) == (plain, plain[990:], -1)
    with pytest.raises(IndexError):
        views[3].at(1001)


@pytest.mark.parametrize(
    "change",
    [
        "replace_element(D, i, list[i, 1])",
        "replace_element(D, i, list[-i, 1])",
        "replace_element(D, i, list[as_text(i), 1])",
        "replace_element(replace_element(D, 1, element(D, i)), i, element(D, 1))",
        "D + list[-i, 1]",
    ],
)
def test_a_lookup_after_a_pair_was_put_in_reads_few_keys(change, monkeypatch):
    calls = counted(monkeypatch, dictionary, "hashable")
    script = f"""use std range; use std lookup; use sys replace_element; use sys every;
        use sys bind; mutable D = every(range(1, 1000), bind(op_add, list[]));
        each i in range(1, 1000) {{ update D = replace_element(D, i, element(D, i) + 5) }};
        mutable total = 0;
        each i in range(1, 999) {{
            update D = {change}; update total = total + lookup(D, 1000, 0)
        }};
        total"""
    assert value_of(script) == "4995"
    assert 1000 <= len(calls) < 20_000


def test_a_record_has_no_pairs_until_they_are_read():
    record = dictionary.store(dictionary.store(List([]), from_string("a"), 1), 2, 3)
    assert (dictionary.lookup(record, List([97]), 0), record.size, record.cells) == (1, 2, None)
    assert str(record) == "list[list[list[97], 1], list[2, 3]]"
    assert keys.hashable(record) == (((97,), 1), (2, 3))


def test_an_error_message_reads_only_the_start_of_a_list():
    cells = CountedCells(1_000_000)
    with pytest.raises(RatError, match=r"`\*`: list\[1, 2, 3, "):
        List(cells) * 2
    assert cells.reads < 1000


def test_a_long_list_that_only_starts_as_text_is_not_shown_as_text_when_text_is_wanted():
    message = error_of("use std repeat; say(catenate(repeat(97, 999) + -1, repeat(97, 999)))")
    assert message.startswith("`say`: list[97, 97, ")


def test_a_number_that_is_too_large_to_factor_is_refused_after_few_divisions(monkeypatch):
    calls = counted(monkeypatch, gmpy2, "next_prime")
    assert "too large to test" in error_of("use std factors; factors(10^200000 + 1)")
    assert len(calls) < 100_000

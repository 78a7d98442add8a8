"""Lists are values: whatever is done to a newer version, every older one is what it was."""

import gc
import random
import tracemalloc

import pytest

import ratlang
from ratlang.runtime import dictionary, persistent
from ratlang.runtime.keys import hashable, unhashed
from ratlang.runtime.values import List, adopt
from support import error_of, value_of

MAKERS = {
    "list": lambda plain: List(list(plain)),
    "tuple": lambda plain: List(tuple(plain)),
    "bytes": lambda plain: List(bytes(plain)),
    "adopted": lambda plain: adopt([None, *plain]),
}


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("size", [persistent.SHARED_FROM - 5, 400])
def test_any_version_can_be_read_and_changed(make, size):
    chance, first = random.Random(make), [n % 256 for n in range(size)]
    versions = [(MAKERS[make](first), first)]
    for step in range(1500):
        items, plain = versions[-1] if chance.random() < 0.7 else chance.choice(versions)
        if len(plain) < 10 or chance.random() < 0.02:
            items, plain = MAKERS[make](first), first
        size = len(plain)
        start = chance.choice([0, size, size - 1, chance.randrange(size)])
        stop, new = min(size, start + chance.randrange(3)), [step] * chance.randrange(3)
        position, cut = chance.randrange(size), chance.randrange(3)
        changed = [*plain[:position], step, *plain[position + 1 :]]
        change, expected = chance.choice(
            [
                (("replaced", position + 1, step), changed),
                (("rewritten", {position + 1: step}), changed),
                (("appended", step), [*plain, step]),
                (("spliced", start, stop, new), [*plain[:start], *new, *plain[stop:]]),
                (("joined", MAKERS[make](first[:cut])), plain + first[:cut]),
                (("sliced", cut, size - cut % 2), plain[cut : size - cut % 2]),
            ]
        )
        versions.append((getattr(items, change[0])(*change[1:]), expected))
        items, plain = chance.choice(versions)
        assert (items.size, items[items.size]) == (len(plain), plain[-1])
        with pytest.raises(IndexError):
            items[items.size + 1]
    for items, plain in versions:
        assert list(items) == plain


@pytest.mark.parametrize("size", [2, 14, 30, 126, 300])
@pytest.mark.parametrize("keys_per_pair", [2, 1000])
def test_any_version_of_a_dictionary_can_be_searched_and_changed(size, keys_per_pair):
    chance, first = random.Random(size), [(key, 0) for key in range(size)]
    versions = [(List([List(pair) for pair in first]), first)]
    for step in range(2000):
        items, pairs = versions[-1] if chance.random() < 0.8 else chance.choice(versions[-20:])
        if not pairs or chance.random() < 0.02:
            items, pairs = dictionary.from_dict(dict(first)), first
        keys = [key for key, _ in pairs]
        key = chance.choice([chance.choice(keys), chance.randrange(size * keys_per_pair)])
        assert dictionary.lookup(items, key, -1) == dict(reversed(pairs)).get(key, -1)
        i, j, pairs = chance.randrange(len(pairs)), chance.randrange(len(pairs)), pairs.copy()
        match chance.randrange(12):
            case 0:
                items = items.appended(List([key + 1, step]))
                pairs.append((key + 1, step))
            case 1:
                items, pairs = items.sliced(0, items.size - 1), pairs[:-1]
            case 2 | 3:
                items, pairs = dictionary.without_key(items, key), [p for p in pairs if p[0] != key]
            case 4:
                pairs[i] = (chance.choice([keys[i], key]), step)
                items = items.replaced(i + 1, List(pairs[i]))
            case 5:
                pairs[i], pairs[j] = pairs[j], pairs[i]
                items = items.replaced(i + 1, List(pairs[i])).replaced(j + 1, List(pairs[j]))
            case 6:
                entries = dictionary.to_dict(items)
                assert (entries and [*entries.items()]) == (
                    pairs if len(set(keys)) == len(keys) else None
                )
            case _:
                items, at = dictionary.store(items, key, step), [*keys, key].index(key)
                pairs[at : at + 1] = [(key, step)]
        versions.append((items, pairs))
    for items, pairs in versions[::7]:
        assert [tuple(pair) for pair in items] == pairs


@pytest.mark.parametrize("script", ["7", "list[1]", "list[list[1, 2], 'abc']", "list['ab', 'ac']"])
def test_only_pairs_with_different_keys_become_a_dict(script):
    assert dictionary.to_dict(ratlang.evaluate(script)) is None


@pytest.mark.parametrize(
    "script",
    ["1/2", "nan", "''", "'aé€'", "list[1, list[inf, '']]", "range(1, 300)", "list[range(1, 300)]"],
)
def test_a_hashed_key_gives_its_value_back(script):
    for source in (script, f"bind(op_add, {script})"):
        value = ratlang.evaluate(DICTIONARY + source)
        back = unhashed(hashable(value))
        assert (back, {hashable(back)}) == (value, {hashable(value)})


@pytest.mark.parametrize("keeps_the_copy", [False, True])
def test_copies_are_paid_for_by_updates(keeps_the_copy):
    items, copies = List([0] * 5000), 0
    for step in range(1000):
        if items.charge_update():
            copies += 1
            items = List(items.items()) if keeps_the_copy else items
        items = items.replaced(1, step)
    paid_for = 1000 * persistent.ELEMENTS_PER_CHANGE / 5000
    assert 0.9 * paid_for <= copies <= 2 * paid_for
    assert List([0]).charge_update()


def kept_bytes(make):
    """The memory that the result of `make` keeps alive."""
    tracemalloc.start()
    try:
        kept = make()
        gc.collect()
        return tracemalloc.get_traced_memory()[0] if kept is not None else 0
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("discarded", [0, 1, 2])
def test_an_old_version_keeps_no_long_chain(discarded):
    def make():
        first = newest = List([0] * 1000)
        for step in range(20_000):
            for _ in range(discarded):
                newest.replaced(1, 1)
            newest = newest.replaced(step % 1000 + 1, 2)
        return first, newest

    assert kept_bytes(make) < 500_000


@pytest.mark.parametrize("keep", ["sublist(L, 2, length(L) - 1)", "sublist(L, 1, length(L) - 1)"])
def test_a_short_remainder_keeps_no_long_buffer(keep):
    script = f"""use std repeat; mutable L = repeat(0, 50000);
        loop {{ if length(L) == 200 {{ return L }}; update L = {keep} }}"""
    ratlang.evaluate(script)  # so that imports are not counted
    assert kept_bytes(lambda: ratlang.evaluate(script)) < 100_000


DICTIONARY = "use std lookup; use std store; use std range; use std without_key; use sys bind;"


@pytest.mark.parametrize(
    ("stored", "sought"),
    [
        ("1", "1/2 + 1/2"),
        ("1", "10^400 - (10^400 - 1)"),
        ("nan", "0 / 0"),
        ("list[1, list[inf]]", "list[1/3 + 2/3, list[1 / 0]]"),
        ("range(1, 500)", "range(1, 499) + (499 + 1/2 + 1/2)"),
        ("list[range(1, 500)]", "list[range(1, 499) + 500]"),
        ("bind(op_add, 'a')", "bind(op_add, list[97])"),
        ("list[]", "''"),
    ],
)
def test_equal_keys_are_one_key(stored, sought):
    script = f"let D = store(store(list[], {stored}, 4), 7, 5);"
    found = "list[lookup(D, K, 0), length(store(D, K, 6)), lookup(D, list[K], 0)]"
    found = found.replace("K", sought)
    assert value_of(DICTIONARY + script + found) == "list[4, 2, 0]"


@pytest.mark.parametrize(("grow", "rounds"), [("list[K]", 50_000), ("list[K, K]", 80)])
def test_a_key_may_be_deep_or_share_its_parts(grow, rounds):
    script = f"""mutable K = 0; each i in range(1, {rounds}) {{ update K = {grow} }};
        let D = store(list[], K, 1); list[lookup(D, K, 0), lookup(D, list[K], 0)]"""
    assert value_of(DICTIONARY + script) == "list[1, 0]"


def test_lists_that_share_their_parts_are_compared_but_not_written_out():
    script = """use std range; mutable L = 0; mutable M = 0;
        each i in range(1, 80) { update L = list[L, L]; update M = list[M, M] };"""
    assert value_of(script + "list[L == M, L < M, L + 1 < M + 2]") == "list[1, 0, 1]"
    assert error_of(script + "as_text(L)") == "This List is too large to write as Text"


def test_a_dictionary_may_be_its_own_key():
    script = """mutable D = list[]; each i in range(1, 300) { update D = store(D, i, i) };
        let old = D; update D = store(D, 0, 0); update D = store(D, old, 9);
        list[lookup(D, old, 0), lookup(old, D, 0), lookup(D, 0, 1), lookup(old, 0, 1)]"""
    assert value_of(DICTIONARY + script) == "list[9, 0, 0, 1]"


def test_the_first_match_wins_and_only_pairs_before_it_must_be_pairs():
    pairs = "list[list[1, 2], list[1, 3], 4]"
    assert value_of(f"{DICTIONARY} lookup({pairs}, 1, 0)") == "2"
    assert value_of(f"{DICTIONARY} store({pairs}, 1, 0)") == "list[list[1, 0], list[1, 3], 4]"
    assert error_of(f"{DICTIONARY} lookup({pairs}, 2, 0)") == "`lookup`: an element is not a pair"

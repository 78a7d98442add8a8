"""Element types: what is inferred, and that it holds when the program runs."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from check.checking import analysed, findings_of
from ratlang import RatError
from ratlang.project.project import Project
from ratls.analysis.type_system import types as ty
from support import value_of

BUNDLED = Project(None)


def with_uses(code):
    """`code`, after a `use` for each bundled function that it mentions."""
    words = dict.fromkeys("".join(c if c.isalnum() or c == "_" else " " for c in code).split())
    homes = {word: BUNDLED.folders_with(word) for word in words}
    return "".join(f"use {home[0]} {word}; " for word, home in homes.items() if home) + code


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("list[]", "List"),
        ("list[72]", "List[Int]"),
        ("list[1/2, 'a']", "List[Rat or Text]"),
        ("list[list[list[1]]]", "List[List[List[Int]]]"),
        ("list[list[list[list[list[1]]]]]", "List[List[List[List]]]"),
        ("list[] + 'a'", "List[Text]"),
        ("'a' + 98", "Text"),
        ("mutable L = list[]; each k in range(1, 9) { update L = L + k^2 }; L", "List[Int]"),
        ("mutable L = list[]; each k in range(1, 9) { update L = L + 1 / k }; L", "List[Rat]"),
        ("element(list['ab'], 1)", "Text"),
        ("element(inp(), 1)", "Char"),
        ("element(args, 1)", "Any"),
        ("max(range(1, 3))", "Int"),
        ("sum(range(1, 3))", "Int"),
        ("sort(inp())", "Text"),
        ("take(drop(list['a'], 1), 1)", "List[Text]"),
        ("repeat(repeat(0, 3), 3)", "List[List[Int]]"),
        ("transpose(list[list[1/2]])", "List[List[Rat]]"),
        ("sort_by(split(inp(), ' '), length)", "List[Text]"),
        ("join(list['a'], ', ')", "Text"),
        ("heap_pop(heap_push(list[], 'a'))", "List[Text]"),
        ("lookup(store(list[], 1, 2), 1, 0)", "Int"),
        ("every(range(1, 3), as_text)", "List[Text]"),
        ("every(list[list['a']], reverse)", "List[List[Text]]"),
        ("filter(range(1, 9), is_prime)", "List[Int]"),
        ("replace_element(range(1, 2), 1, 1/2)", "List[Rat]"),
        ("use my f; f()\n--- my/f.rat\nlist[inp()]", "List[Text]"),
        ("use my f; f()\n--- my/f.rat\n# @type () -> List[ List[Rat] ]\nargs", "List[List[Rat]]"),
        ("# @type (List[Text]) -> Any\nfunction (L); element(L, 1)", "Text"),
        ("# @type (List[Char]) -> Any\nfunction (L); L", "Text"),
    ],
)
def test_the_inferred_type(code, name):
    analysis = analysed(code if "@type" in code else with_uses(code))
    assert ty.name_of(ty.believed(analysis.inference.result)) == name


@pytest.mark.parametrize(
    "code",
    [
        "range(1, 3) + list[4]",
        "mutable L = list[]; update L = L + 1; L + list[2]",
        "'a' + element(list['b'], 1)",
        "each k in range(0, 1) { if k { say('on') } }",
        "let pair = list[7, 1]; if element(pair, 2) { 1 }",
        "if element(list[7], 1) { 1 }",
        "if lookup(store(list[], 5, 1), 5, 0) { 1 }",
        "use my f; f(element(list[1], 1))\n--- my/f.rat\n# @type (Text) -> Any\nfunction (t); t",
        "use my f; f(list[1/2])\n--- my/f.rat\n# @type (Text) -> Any\nfunction (t); t",
        "use my f; f(1 / 2)\n--- my/f.rat\n# @type (Int) -> Any\nfunction (n); n",
        "# @type () -> Text\nfunction (); element('ab', 1)",
        "# @type () -> Text\nfunction (); list[] + 'a'",
    ],
)
def test_an_inferred_element_type_gives_working_code_no_more_than_a_note(code):
    assert {found.severity for found in findings_of(code if "@" in code else with_uses(code))} <= {
        "note"
    }


ATOMS = ["0", "1", "2", "1/2", "'x'", "''", "'a b'", "list[]", "list[1]", "list[2, 'y']", "length"]
NESTED = ["list[list[1, 2], list[3, 4]]", "list['ab', 'c']", "list[list[]]", "list[list['k', 1]]"]
SHAPES = """
    (X+X) (X+X) (X+X) (X-X) (X*X) (X/X) (-X) (X^2) (X<X) (1&&X) (0||X) list[X] list[X,X] length(X)
    reverse(X) as_text(X) catenate(X,X) round(X) eval(X) out(X) element(X,1) element(X,2)
    element(X,X) sublist(X,1,X) sublist(X,2,1) sum(X) prod(X) min(X) max(X) sort(X) abs(X)
    floor(X) range(X,X) modulo(X,X) lookup(X,X,X) store(X,X,X) without_key(X,X) take(X,1)
    drop(X,1) repeat(X,2) steps(X,2,X) heap_push(X,X) heap_pop(X) split(X,X) join(X,X)
    transpose(X) every(X,length) every(X,reverse) every(X,as_text) every(X,op_neg)
    filter(X,is_list) reduce(X,catenate,X) reduce(X,op_add,X) sort_by(X,length) attempt(X,1)
    replace_element(X,1,X) insert_sublist(X,X,X) replace_sublist(X,1,1,X) without_sublist(X,1,1)
    zip(X,X) keys(X) values(X) flatten(X) unique(X) swap(X,1,2) shuffle(X)
"""


def careless(random, depth, variables=("a", "b")):
    if not depth or random.random() < 0.25:
        return random.choice([*ATOMS, *NESTED, *variables * 5])
    shape = random.choice(SHAPES.split())
    return "".join(careless(random, depth - 1, variables) if c == "X" else c for c in shape)


def program(random):
    """Types are mixed at random, in a program that evaluates all of its code."""
    first, second = random.choices([*ATOMS, *NESTED], k=2)
    updates = [
        f"if turn == {n} {{ update {random.choice('ab')} = {careless(random, 1)} }};"
        for n in random.sample(range(2), random.randint(0, 2))
    ]
    loop = f"each turn in list[0, 1] {{ {' '.join(updates)} }};"
    return with_uses(f"mutable a = {first}; mutable b = {second}; {loop} {careless(random, 2)}")


@settings(max_examples=1000)
@given(st.randoms(use_true_random=True))
def test_errors_and_proven_types_agree_with_a_run(random):
    text = program(random)
    try:
        printed = value_of(text)
    except RatError:
        return
    assert [found.message for found in findings_of(text) if found.severity == "error"] == []
    if "_fn" not in printed:
        assert covers(ty.proven(analysed(text).inference.result), read(printed)), printed


def read(printed):
    """A printed value as nested Python lists, with the text of each number."""
    stack = [[]]
    for word in printed.replace("list[", " [ ").replace("]", " ] ").replace(",", " ").split():
        if word == "[":
            stack.append([])
        else:
            done = stack.pop() if word == "]" else word
            stack[-1].append(done)
    return stack[0][0]


def covers(kinds, value):
    if isinstance(value, str):
        return bool(kinds & (ty.INT if value.lstrip("-").isdigit() else ty.OTHER_RAT))
    is_nested = any(isinstance(item, list) for item in value)
    shapes = ty.OTHER_LIST | (ty.NESTED if is_nested else ty.FLAT) if value else ty.EMPTY
    return bool(kinds & shapes) and all(covers(ty.elements(kinds), item) for item in value)

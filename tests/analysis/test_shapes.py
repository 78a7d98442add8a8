"""Shapes: what is inferred, and that it holds when the program runs."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.test_elements import ATOMS, NESTED, SHAPES, read, with_uses
from check.checking import analysed
from ratlang import RatError
from ratls.analysis.type_system import shapes
from ratls.analysis.type_system import types as ty
from support import value_of


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("list[1, 'a']", "list[Int, Text]"),
        ("list[1, 2]", "list[Int, Int]"),
        ("list[1, 2, 3]", "List[Int]"),
        ("list['a'] + 1/2", "list[Text, Rat]"),
        ("element(list[1, 'a'], 2)", "Text"),
        ("reverse(list[1, 'a'])", "list[Text, Int]"),
        ("if inp() == '' { list[1, 'a'] }", "Int or list[Int, Text]"),
        ("if inp() == '' { list[1, 'a'] } else { list[1] }", "List[Int or Text]"),
        (
            "mutable L = list[]; each n in args { update L = L + list[2, ''] }; L",
            "List[list[Int, Text]]",
        ),
        ("zip(range(1, 3), split(inp(), ' '))", "List[list[Int, Text]]"),
        ("keys(store(list[], 'a', 2))", "List[Text]"),
        ("values(store(list[], 'a', 2))", "List[Int]"),
        ("lookup(store(list[], 'a', 2), 'a', 0)", "Int"),
        ("flatten(list[list[list[1, 'a']]])", "List[list[Int, Text]]"),
        ("every(zip(args, 'ab'), bind_last(element, 2))", "Text"),
        ("take", "(List, Int) -> List"),
        ("bind(take, 'abc')", "(Int) -> List"),
        ("bind_last(take, 2)", "(List) -> List"),
        ("(bind_last(take, 2))(list[list[1, 'a']])", "List[list[Int, Text]]"),
        ("bind(say, 'a')", "(Text...) -> Int"),
        ("compose(as_text, op_mul)", "(Rat, Rat) -> Text"),
        ("if inp() == '' { floor } else { ceil }", "(Rat) -> Rat"),
        ("if inp() == '' { floor } else { op_mul }", "Function"),
        ("# @type ((Int) -> list[Int, Text]) -> Any\nfunction (f); element(f(1), 2)", "Text"),
        ("# @type (list[Int, Int, Int]) -> Any\nfunction (p); p", "list[Int, Int, Int]"),
        ("# @type (list[Int, Text]...) -> Any\nfunction (...); args", "List[list[Int, Text]]"),
    ],
)
def test_the_inferred_shape(code, name):
    assert str(analysed(code if "@type" in code else with_uses(code)).shapes.result) == name


FORMS = f"""{SHAPES}
    list[X,X] list[X,X] list[X,X,X] element(X,2) replace_element(X,2,X) (bind(catenate,X))(X)
    (if(X==X){{X}}) (if(X<X){{X}}else{{X}}) (case(X){{1=>X}}) (bind_last(element,2))(X)
    every(X,bind_last(take,1)) (compose(reverse,bind(op_add,X)))(X) every(X,bind(op_add,X))
    reduce(X,op_add,list[])
""".split()


def careless(random, depth):
    if not depth or random.random() < 0.2:
        return random.choice([*ATOMS[:-1], *NESTED, *"ab" * 5])
    return "".join(careless(random, depth - 1) if c == "X" else c for c in random.choice(FORMS))


@settings(max_examples=400)
@given(st.randoms(use_true_random=True))
def test_a_shape_covers_the_value_of_a_run(random):
    first, second = random.choices([*ATOMS[:-1], *NESTED, f"list[{'1, ' * 11}'a']"], k=2)
    update = f"update {random.choice('ab')} = {careless(random, 1)}"
    loop = f"each turn in list[0, 1] {{ if turn >= {random.randint(0, 2)} {{ {update} }} }};"
    text = with_uses(f"mutable a = {first}; mutable b = {second}; {loop} {careless(random, 2)}")
    try:
        value = read(value_of(text))
    except RatError:
        return
    analysis = analysed(text)
    if is_covered(value, shapes.plain(ty.believed(analysis.inference.result))):
        assert is_covered(value, analysis.shapes.result), text


def is_covered(value, shape):
    if isinstance(value, str):
        return bool(shape.kinds & (ty.INT if value.lstrip("-").isdigit() else ty.OTHER_RAT))
    if not shape.kinds & ty.LIST or (shape.items is not None and len(shape.items) != len(value)):
        return False
    return all(is_covered(item, shapes.element_of(shape, p)) for p, item in enumerate(value, 1))

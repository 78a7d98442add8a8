"""The notation of `@type`."""

import pytest

from ratlang.project.type_notation import FixedListType, FunctionType, ListType, parse_type
from support import command


@pytest.mark.parametrize(
    ("written", "usual"),
    [
        ("List [ List[Int ]]", "List[List[Int]]"),
        ("list[Int,Text]", "list[Int, Text]"),
        ("list[]", "list[]"),
        ("()->Rat", "() -> Rat"),
        ("(...) -> Int", "(Any...) -> Int"),
        ("(Int, ...) -> Int", "(Int, Any...) -> Int"),
        ("(Text ...) -> Int", "(Text...) -> Int"),
        (
            "((Rat)->Rat,Int)->(Rat)->list[Rat,Int]",
            "((Rat) -> Rat, Int) -> (Rat) -> list[Rat, Int]",
        ),
    ],
)
def test_spellings(written, usual):
    assert str(parse_type(written)) == usual


def test_the_terms():
    match parse_type("(List[list[Int, Text]], (Rat) -> Bool) -> Int"):
        case FunctionType(parameters=(ListType(element=FixedListType() as pair), FunctionType())):
            assert [each.name for each in pair.elements] == ["Int", "Text"]
        case other:
            pytest.fail(repr(other))


@pytest.mark.parametrize(
    "written",
    [
        *("", "int", "list", "List[]", "List[Int, Int]", "list[Int,]", "list[Int...]", "Int[Int]"),
        *("(Int)", "(Int) ->", "(Int,) -> Int", "(..., Int) -> Int", "Int Int", "list[", "("),
        pytest.param("List[" * 5000 + "Int" + "]" * 5000, id="deep"),
    ],
)
def test_what_is_no_type(written):
    with pytest.raises(ValueError):  # noqa: PT011
        parse_type(written)


def test_the_checker_takes_pairs_and_functions():
    code = (
        "# @type (list[Int, Text], (Rat) -> Rat) -> list[Rat, Text]\n"
        "function (pair, f);\nlist[f(element(pair, 1)), element(pair, 2)]"
    )
    done = command("ratls", "check", "-", stdin=code)
    assert (done.returncode, done.stdout) == (0, "")

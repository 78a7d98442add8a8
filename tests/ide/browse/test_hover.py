import pytest

from ratlang.project.project import Project
from ratlang.syntax.tokens import INFIX_FUNCTIONS, KEYWORDS
from ratls.ide.browse.hover import hover


@pytest.fixture
def shown(project):
    def shown(text):
        found = hover(*project(text).at)
        return found and found.markdown

    return shown


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("$00.25", "1/4 = 0.25"),
        ("$02/6", "1/3 ≈ 0.3333333333333333333333333333333333333333"),
        ("$01e3", "1000"),
        ("0.25$0", "1/4 = 0.25"),
        ("$01/0", "inf"),
        ("$0'ab'", "list[97, 98]"),
        ("let a = 1/2 + 1; $0a", "let a: Rat = 3/2 = 1.5"),
        ("let $0a = 'x'", "let a: Text"),
        ("use my f; let $0r = f()\n--- my/f.rat\nlist[2, 'name']", "let r: list[Int, Text]"),
        (
            "use my f; $0f()\n--- my/f.rat\nfunction (); list[2, 'a']",
            "my/f()\n# () -> list[Int, Text]",
        ),
        ("use sys bind; let $0twice = bind(op_mul, 2)", "let twice: (Rat) -> Rat"),
        ("function (L, $0f); each x in L { say(f(x, 2)) }", "f: (Any, Int) -> Text"),
        ("# @type (list[Int, Text]) -> Any\nfunction (p); $0p", "p: list[Int, Text]"),
        ("mutable a = 1; update a = list[a]; $0a", "mutable a: Int or List[Int]"),
        ("mutable $0L = list[]; update L = L + 'a'; L", "mutable L: List[Text]"),
        ("mutable r = 0; say(as_text($0r)); update r = r + 1/2", "mutable r: Rat"),
        ("use std range; function (n); each $0k in range(1, n) { k }", "each k: Int"),
        ("function ($0L); length(L)", "L: List"),
        ("each c in 'ab' { $0c }", "each c: Char"),
        ("# @type (Int) -> Int\nfunction (n); $0n", "n: Int"),
        ("let a = length(''); if ($0a +", "let a: Int"),
        ("use my f; $0f(1)\n--- my/f.rat\nfunction (L); length(L)", "my/f(L)\n# (List) -> Int"),
        ("use std root as r; $0r", "std/root(r, degree, eps)\n# (Rat, Int, Rat) -> Rat"),
        (
            "1 $0- 2\n--- auto/op_sub.rat\nfunction (x, lazy y); ''",
            "auto/op_sub(x, lazy y)\n# (Any, Any) -> Text",
        ),
    ],
)
def test_the_code_shown(shown, text, code):
    assert shown(text).startswith(f"```rat\n{code}\n```")


def test_a_functions_doc_comment(shown):
    text = """
        use my $0f
        --- my/f.rat
        # Twice `n`.
        # @type (Rat) -> Rat
        # @example f(1) => 2
        function (n); 2 * n
    """
    assert (
        shown(text)
        == "```rat\nmy/f(n)\n# (Rat) -> Rat\n```\n\nTwice `n`.\n\n```rat\nf(1) => 2\n```"
    )


def test_an_int_that_is_written_as_it_prints(shown):
    assert shown("$042") == "The Int literal `42`."


def test_a_lazy_name_says_so(shown):
    assert "evaluated at every read" in shown("function (lazy a); $0a")


def test_every_bundled_function(shown):
    bundled = Project(None)
    for folder in ("auto", "sys", "std", "usr", "my"):
        for name in bundled.names_in(folder):
            page = shown(f"use {folder} {name};" * (folder != "auto") + f"$0{name}")
            assert f"{folder}/{name}(" in page
            assert bundled.find(folder, name).doc.description in page


@pytest.mark.parametrize(("operator", "function"), INFIX_FUNCTIONS.items())
def test_every_operator(shown, operator, function):
    assert f"auto/{function}(" in shown(f"1 $0{operator} 2")


def test_every_keyword(shown):
    assert all(keyword in shown(f"$0{keyword}") for keyword in KEYWORDS)


@pytest.mark.parametrize("number", ["1e9999999", "1e-99999", "9" * 10_000], ids=len)
def test_a_huge_number_is_not_worked_out(shown, number):
    assert "too long" in shown(f"$0{number}")


@pytest.mark.parametrize("text", ["$0zz", "1; $0 2", "# a $0comment", "$0"])
def test_nothing(shown, text):
    assert shown(text) is None


def test_backticks_cannot_close_the_fence(shown):
    assert "````rat\n'```' => 1\n````" in shown(
        "use my $0f\n--- my/f.rat\n# @example '```' => 1\n1"
    )

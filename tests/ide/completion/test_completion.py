import pytest

from ratlang.syntax.diagnostic import Edit
from ratls.ide.completion.call_snippets import CallSnippets
from ratls.ide.completion.candidates import complete, narrowed
from ratls.ide.completion.signatures import active_call


@pytest.fixture
def labels(project):
    return lambda text: [each.label for each in complete(*project(text).at)[1]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("use $0", ["sys", "std", "usr", "my"]),
        ("use s$0;\n1", ["sys", "std", "usr", "my"]),
        ("use my $0\n--- my/f.rat\n--- my/not a name.rat\n", ["f", "liaber", "pi_approx"]),
        ("use my li$0\nlet a = 1", ["liaber", "pi_approx"]),
        ("use sys abs $0", ["as"]),
        ("function (p); let a = 1; mutable b = 1; update $0", ["b"]),
        ("mutable b = 1; loop { update b$0", ["b"]),
        ("each i $0", ["in"]),
        ("if 1 { } e$0", ["else"]),
        ("function (a, $0", ["lazy"]),
        ("let $0", []),
        ("let a$0 = 1", []),
        ("use sys abs as $0", []),
        ("1 $0", []),
        ("'te$0xt'", []),
        ("say('te$0", []),
        ("12$0", []),
        ("# some wo$0rds", []),
        ("# @$0", ["@type", "@example", "@property"]),
    ],
)
def test_exactly(labels, text, expected):
    assert labels(text) == expected


@pytest.mark.parametrize(
    ("text", "present", "absent"),
    [
        ("$0", "let use function if length root", "break else lazy in"),
        ("function (p); let a = 1; $0; let z = 2", "p a", "z function args"),
        ("let a = $0", "lazy if list length", "a let use"),
        ("1 + $0", "if length args", "let lazy"),
        ("each i in 'a' { $0 }", "i break let", "use function"),
        ("each i in 'a' { };\n$0", "use", "i break"),
        ("each i in 'a' {\n  say($0", "i", "break"),
        ("loop {\n  $0", "break", "use"),
        ("let a = 1\n$0", "a let", ""),
        ("say('a', $0)", "args length", "let"),
        ("say('a'$0", "", "length"),
        ("function ();\n$0", "let", "function"),
        ("function (a); let b = 1; (b + $0", "a b", ""),
        ("switch (op_lt) $0", "length", ""),
        ("use sys abs as size; $0", "size", "abs"),
        ("function go(); $0", "go", ""),
        ("# @example ma$0 => 1\nfunction (n)", "main length", "n"),
        ("# @type (R$0", "Rat Text", "length"),
        ("1 # ratls: ignore[un$0", "unused-name", "syntax"),
    ],
)
def test_what_fits_the_place(labels, text, present, absent):
    found = labels(text)
    assert set(present.split()) <= set(found)
    assert not set(absent.split()) & set(found)
    assert len(found) == len(set(found))


@pytest.mark.parametrize(
    ("text", "label", "expected"),
    [
        ("ro$0", "root", "use std root;\nroot"),
        (
            "# Doc.\nfunction (n);\n\n1 + ro$0",
            "root",
            "# Doc.\nfunction (n);\nuse std root;\n\n1 + root",
        ),
        ("use std root;\nro$0", "root", "use std root;\nroot"),
        ("use sys abs;\n$0\n--- my/f.rat\n", "f", "use sys abs;\nuse my f;\nf\n"),
        ("# Doc.\n\n$0", "root", "# Doc.\n\nuse std root;\nroot"),
        ("use sys abs; $0", "root", "use sys abs; use std root; root"),
        ("len$0", "length", "length"),
        ("$0\n\n1", "root", "use std root;\nroot\n\n1"),
        ("# @example ro$0 => 1\n1", "root", "# @example use std root; root => 1\n1"),
    ],
)
def test_a_library_function_adds_its_use(project, text, label, expected):
    fixture = project(text)
    word, found = complete(*fixture.at)
    (choice,) = [each for each in found if each.label == label]
    edits = [*filter(None, [choice.also]), Edit(word.start, word.end, label)]
    assert fixture.edited(edits) == expected


FUNCTIONS = """
--- auto/add.rat
function (first, lazy second, ...); first + second
--- auto/now.rat
function (); 1
--- auto/show_all.rat
function (...); args
--- auto/twice.rat
function (step, start); step(step(start))
--- auto/adder.rat
# @type (Rat) -> Function
function (amount); add
"""


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("1 + ad$0", "add", "add(${1:first}, ${2:second})$0"),
        ("$0", "now", "now()$0"),
        ("$0", "show_all", "show_all($1)$0"),
        ("no$0\n(1 + 2)", "now", "now()$0"),
        ("ad$0(1, 2)", "add", ""),
        ("a$0dd (1, 2)", "add", ""),
        ("use my $0", "add", ""),
        ("switch (ad$0", "add", ""),
        ("use sys every; every('a', no$0)", "now", ""),
        ("use sys every; every(no$0", "now", "now()$0"),
        ("use sys every; every('a', ad$0)", "adder", "adder(${1:amount})$0"),
        ("use sys every; every('a', adder(no$0))", "now", "now()$0"),
        ("twice($0", "now", ""),
        ("twice(now, $0", "now", "now()$0"),
    ],
)
def test_a_function_gets_parentheses_where_it_is_called(project, text, name, expected):
    analysis, offset = project(text + FUNCTIONS).at
    word, _ = complete(analysis, offset)
    assert CallSnippets(analysis, word).of(name, analysis.project.find("auto", name)) == expected


def test_a_large_project_is_narrowed_by_what_is_typed(project):
    fixture = project("f29$0" + "".join(f"\n--- my/f{n}.rat\n" for n in range(300)))
    every = complete(*fixture.at)[1]
    unused = [each.label for each in narrowed(every, "f29") if each.also]
    assert (unused[0], "f219" in unused, "f30" in unused) == ("f29", True, False)
    assert "length" in [each.label for each in narrowed(every, "")]


def test_keywords_have_snippets_and_variables_come_first(project):
    found = {each.label: each for each in complete(*project("let zz = 'a'; $0").at)[1]}
    assert found["each"].snippet == "each ${1:item} in ${2:items} {\n\t$0\n}"
    assert found["zz"].detail == "Text"
    assert found["zz"].rank < found["length"].rank < found["root"].rank


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("element($0", ("element", 0)),
        ("element(list[1, 2], $0)", ("element", 1)),
        ("element(list[1, $0", ("element", 0)),
        ("element('a,b'$0, 1)", ("element", 0)),
        ("element(reverse($0), 1)", ("reverse", 0)),
        ("element(reverse('a'), (1 + $0", ("element", 1)),
        ("element(if 1 { 2; 3 }, $0", ("element", 1)),
        ("element(1, 2, $0", ("element", None)),
        ("say(1, 2, $0", ("say", 0)),
        ("use std root as r; r(1, $0", ("root", 1)),
        ("let f = element; f(1, $0", ("element", 1)),
        ("root($0", ("root", 0)),
        ("# @example main(1, $0) => 1\nfunction (a, b)", ("main", 1)),
        ("element(1, 2)$0", None),
        ("function f($0", None),
        ("zz($0", None),
    ],
)
def test_the_active_call(project, text, expected):
    call = active_call(*project(text).at)
    assert (call and (call.function.name, call.parameter)) == expected


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("lookup(p, '$0', 0)", ["price", "stock", "name"]),
        ("lookup(p, 'st$0", ["price", "stock", "name"]),
        ("store(p, 'st$0', 1)", ["price", "stock", "name"]),
        ("store(p, 'price', '$0')", []),
        ("say('a', '$0')", []),
        ("lookup(p, 'stock'$0", []),
    ],
)
def test_the_keys_of_this_file_and_of_the_functions_that_it_uses(labels, call, expected):
    product = "use std store; store(list[list['name', 'nail']], 'stock', 4)"
    start = "use std lookup; use std store; use my product; let p = store(product(), 'price', 2);"
    assert labels(f"{start}\n{call}\n--- my/product.rat\n{product}") == expected

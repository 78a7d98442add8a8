"""Mistakes with fixed Lists, Functions and counters. «» marks where each is reported."""

import pytest

from analysis.test_elements import with_uses
from check.checking import findings_of, marked_spans, unmarked
from ratlang.syntax.diagnostic import apply_edits
from support import value_of

PAIR = "\n--- my/pair.rat\nfunction (n); list[length(n), 'name']"
STATED_PAIR = "\n--- my/pair.rat\n# @type (Any) -> list[Int, Text]\nfunction (n); eval(n)"
VAGUE_PAIR = "\n--- my/pair.rat\n# @type (Int) -> List\nfunction (n); list[n, 'name']"
COMBINE = (
    "\n--- my/combine.rat\nfunction (A, B, f); mutable both = list[];"
    " each a in A { each b in B { update both = both + f(a, b) } }; both"
)
RELAY = "\n--- my/relay.rat\nfunction (L, g); use my combine; combine(L, L, g)"
APPLY = "\n--- my/apply.rat\n# @type ((Rat) -> Rat, Rat) -> Rat\nfunction (f, r); f(r)"
LABEL = "\n--- my/label.rat\n# @type (list[Int, Text]) -> Text\nfunction (p); element(p, 2)"
DOUBLE = "\n--- my/double.rat\nfunction (p); element(p, 2) * 2"
ROWS = "mutable rows = list[]; each n in args { update rows = rows + list[1, 'a'] }; "

NOTES = {
    "out-of-range": [
        "let r = pair(args); element(r, «3»)" + PAIR,
        "element(pair(1), «3»)" + VAGUE_PAIR,
        "sublist(pair(args), «2», 2)" + PAIR,
        "each r in every(args, pair) { say(element(r, «3»)) }" + PAIR,
        ROWS + "each r in sort(rows) { say(element(r, «3»)) }",
        ROWS + "element(max(reverse(rows)), «3»)",
        "each p in zip(args, args) { say(element(p, «3»)) }",
        "each p in store(list[], 1, 2) { must(element(p, «3») > 0, 'no') }",
        "element(lookup(store(list[], 1, list[2, 3]), 1, 0), «3»)",
        "let f = bind(pair, args); element(f(), «3»)" + PAIR,
        "each t in range(0, length(args) - 1) { say(element(args, «t»)) }",
        "each t in reverse(range(0, length(args) - 1)) { say(element(args, «t»)) }",
        "each t in steps(length(args), 0, -1) { say(element(args, «t»)) }",
        "each t in steps(0, length(args), 2) { say(element(args, «t»)) }",
        "each t in range(1, length(args)) { say(element(args, «t - 1»)) }",
        "let n = length(args); each t in range(1, n) { say(element(args, «t + 1»)) }",
        "let n = length(args); each t in range(1, n) { say(element(args, «n - t»)) }",
        "each t in range(1, 4) { say(element(list['a', 'b', 'c'], «t»)) }",
        "each i in range(0, 2) { each j in range(0, 2) { say(element(args, «3 * i + j»)) } }",
        "mutable i = 0; loop { if i >= length(args) { break };"
        " say(element(args, «i»)); update i = i + 1 }",
    ],
    "wrong-type": [
        "let r = pair(args); «element(r, 2)» * 2" + PAIR,
        "let name = element(pair(args), 2); 1 + «name»" + PAIR,
        "say(«element(pair(args), 1)»)" + PAIR,
        "each x in «element(pair(args), 1)» { must(x > 0, inp()) }" + PAIR,
        "sum(«every(every(args, pair), bind_last(element, 2))»)" + PAIR,
        "every(list['abc'], bind(take, «2»))",
        "every(list['abc'], bind_last(take, «'a'»))",
        "every(list[1, 2], «bind_last(take, 2)»)",
        "let f = bind(op_mul, 2); f(«'a'»)",
        "let f = bind_last(take, 2); «f(args)» * 2",
        "compose(«op_neg», as_text)",
        "let f = compose(as_text, length); «f(args)» * 2",
        "combine(args, args, «'max'»)" + COMBINE,
        "double(«list[1, 'a']»)" + DOUBLE,
        "double(«list[1]»)" + DOUBLE,
        "every(list[list[1, 'a']], «double»)" + DOUBLE,
        "say(«repeat('-', 20)»)",
        "say(«catenate(repeat(' ', 2), inp())»)",
        "say(«indent(inp())»)\n--- my/indent.rat\n"
        "function (t); use std repeat; catenate(repeat(' ', 2), t)",
        "mutable s = ''; each n in args { update s = catenate(s, repeat('*', n)) }; say(«s»)",
        "# @type (Text) -> Text\nfunction (t); use std repeat; «catenate(repeat(' ', 2), t)»",
        "say(«every(args, as_text)»)",
        "join(«list['a', 2]», '')",
    ],
    "argument-count": [
        "«bind(length, args, 2)»",
        "«bind_last(bind(op_add, 1), 2, 3)»",
        "every(args, «bind(op_add, 1, 2)»)",
        "reduce(args, «bind(op_add, 1)», 0)",
        "let f = bind(op_add, 1); «f(1, 2)»",
        "compose(«op_add», length)",
        "switch «(bind(op_lt, 1))» 2 { 1 => 1 }",
        "combine(args, args, «max»)" + COMBINE,
        "relay(args, «max»)" + RELAY + COMBINE,
        "keep(«op_lt»)\n--- my/keep.rat\nfunction (f); use sys filter; filter(list[1], f)",
        "«(adder(1))(2, 3)»\n--- my/adder.rat\nfunction (n); use sys bind; bind(op_add, n)",
    ],
}
WARNINGS = {
    "out-of-range": [
        "element(pair(1), «3»)" + STATED_PAIR,
        "# @type (List[list[Int, Int]]) -> Any\nfunction (L); element(element(L, 1), «3»)",
    ],
    "wrong-type": [
        "«element(pair(1), 2)» * 2" + STATED_PAIR,
        "say(label(«list['a', 1]»), label(«list[1, 'a', 2]»), label(«list[]»))" + LABEL,
        "apply(«as_text», 1)" + APPLY,
        "apply(«length», 1)" + APPLY,
        "apply(«3», 1)" + APPLY,
        "# @type () -> list[Int, Text]\nfunction (); «list['a', 1]»",
        "# @type () -> (Rat) -> Rat\nfunction (); «op_add»",
        "# @type ((Rat) -> Rat) -> Any\nfunction (f); f(«'a'»)",
        "# @type ((Rat) -> Rat) -> Any\nfunction (f); say(«f(1)»)",
    ],
    "argument-count": [
        "apply(«op_add», 1)" + APPLY,
        "# @type ((Rat) -> Rat) -> Any\nfunction (f); «f(1, 2)»",
    ],
}
SOUND = [
    "let r = pair(args); say(element(r, 2)); element(r, 1) * 2" + PAIR,
    "let r = pair(args); if length(r) > 2 { element(r, 3) }" + PAIR,
    "let r = pair(args); if is_rat(element(r, 2)) { element(r, 2) * 2 }" + PAIR,
    "mutable r = pair(args); each n in args { update r = r + n }; element(r, 3)" + PAIR,
    "element(replace_element(list[1, 'a'], 2, 5), 2) * 2",
    "let r = if inp() == '' { list[1, 'a'] } else { list['a', 1, 2] };"
    " element(r, 3) * element(r, 2)",
    "attempt(element(pair(args), 3), 0)" + PAIR,
    "every(list['abc'], bind_last(take, 2))",
    "every(args, bind(bind_last(sublist, 1), 'abc'))",
    "every(args, bind_last(text, 1, 2))",
    "combine(args, args, op_add) == combine(args, args, text)" + COMBINE,
    "combine(args, list[], 0)" + COMBINE,
    "f(max)\n--- my/f.rat\nfunction (g); if inp() == '' { g(list[1]) } else { g(1, 2) }",
    "f(list[1])\n--- my/f.rat\nfunction (p); if length(p) < 2 { return 0 }; element(p, 2)",
    "apply(bind(op_add, 1), 1) + apply(floor, 1)" + APPLY,
    "label(list[1, 'a']) == label(args)" + LABEL,
    "say(repeat(45, 20), join(repeat('-', 20), ''), join('', ''))",
    "catenate(list['a'], args)",
    "each t in range(0, length(args) - 1) { say(element(args, t + 1)) }",
    "each t in range(0, length(args)) { if t > 0 { say(element(args, t)) } }",
    "each t in range(1, length(args)) { if t == length(args) { break };"
    " say(element(args, t + 1)) }",
    "mutable seen = 0; each t in range(1, 9) { if seen { say(element(args, t - 1)) };"
    " update seen = 1 }",
    "each i in range(1, 9) { each j in range(1, i - 1) { say(element(args, i - j)) } }",
    "mutable i = 0; loop { update i = i + 1; if element(args, i) { break } }",
    "mutable L = list[1]; each t in range(1, length(L)) { update L = L + 1; element(L, t + 1) }",
]
RULES = {*NOTES}


def completed(case):
    """`case`, with a `use` for each function that its first file calls."""
    first, separator, rest = case.partition("\n--- ")
    if first.startswith("#"):
        return case
    files = [line[7:-4] for line in case.splitlines() if line.startswith("--- my/")]
    uses = "".join(f"use my {name}; " for name in files if name in first)
    return uses + with_uses(first) + separator + rest


def cases(table, level):
    return [(rule, level, case) for rule, listed in table.items() for case in listed]


@pytest.mark.parametrize(
    ("rule", "level", "case"), cases(NOTES, "note") + cases(WARNINGS, "warning")
)
def test_a_mistake_is_found_once(rule, level, case):
    case = completed(case)
    found = [each for each in findings_of(unmarked(case)) if each.rule in RULES]
    places = [(each.rule, each.severity, each.span.start, each.span.end) for each in found]
    assert places == [(rule, level, *span) for span in marked_spans(case)]


@pytest.mark.parametrize("case", SOUND)
def test_sound_code_gets_no_finding(case):
    found = findings_of(completed(case))
    assert [each.message for each in found if each.rule in RULES or each.severity == "error"] == []


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ("every(list['abc'], bind(take, 2)) == list['ab']", "1"),
        ("rat(repeat('1', 3))", "111"),
    ],
)
def test_the_fix_mends_the_program(code, value):
    text = with_uses(code)
    [found] = findings_of(text)
    assert value_of(apply_edits(text, found.fixes[0].edits)) == value


def test_types_that_grow_in_a_loop_or_by_doubling_are_cut_off():
    doubling = "".join(f"let a{n + 1} = list[{f'a{n}, ' * 12}]; " for n in range(40))
    growing = "mutable f = op_neg; mutable L = list[]; each n in args { update L = list[f, L] + n;"
    text = with_uses(f"let a0 = 'a'; {doubling}{growing} update f = bind(eval, L) }}; list[a40, L]")
    assert [found.message for found in findings_of(text) if found.rule in RULES] == []


def test_an_example_that_gets_a_note_can_still_run():
    text = "# @example use sys bind; main(list[], bind(length, 1, 2)) => 0\nfunction (L, f); f(L)"
    assert findings_of(text) == []

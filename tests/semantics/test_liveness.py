"""What the «marked» statements read, write and leave live."""

from random import Random

import pytest

from check.checking import analysed, marked_spans, unmarked
from ratlang import evaluate
from ratlang.semantics.liveness import jumps_out_of
from ratlang.syntax import tree as t

USES = "use sys attempt; use sys parse; use sys gbye; use sys show_vars; "


def stretch(case):
    """The analysis, and the outermost nodes that are marked."""
    analysis, [(start, end)] = analysed(unmarked(USES + case)), marked_spans(USES + case)
    nodes = []
    for node in t.walk(analysis.tree):
        if start <= node.start and node.end <= end and not (nodes and nodes[-1].covers(node)):
            nodes.append(node)
    return analysis, nodes


def variables(names):
    return "".join(sorted(name for name in names if len(name) == 1))


@pytest.mark.parametrize(
    ("case", "live"),
    [
        ("«let a = 1; let b = 2»; a", "a"),
        ("«mutable a = 1»; update a = 2; a", ""),
        ("«mutable a = 1»; if c { update a = 2 }; a", "ac"),
        ("«mutable a = 1»; if c { update a = 2 } else { update a = 3 }; a", "c"),
        ("«mutable a = 1»; when { c => update a = 2; 1 => update a = 3 }; a", "c"),
        ("«mutable a = 1»; case c { 1 => update a = 3 }; a", "ac"),
        ("«mutable a = 1»; c && if 1 { update a = 2 }; a", "ac"),
        ("if c { «update a = 1» } else { b }; d", "d"),
        ("a + «b» * c", "c"),
        # The next round.
        ("loop { say(a); «update a = 1» }", "a"),
        ("loop { «update a = 1»; update a = 2; say(a) }", ""),
        ("each x in L { say(a); «update a = x» }; b", "ab"),
        ("each x in L { «update a = 1»; x }", "x"),
        ("«mutable a = 1»; each x in L { update a = x }; a", "La"),
        ("«mutable a = 1»; loop { update a = 2; break }; a", ""),
        ("loop { say(a); each x in L { «update a = 1» } }", "La"),
        # Jumps.
        ("loop { say(a); «update a = 1»; break }; b", "b"),
        ("loop { «update a = 1»; if c { break }; update a = 2 }; a", "ac"),
        ("loop { say(a); loop { «1»; break }; return b }; c", "b"),
        ("if c { «update a = 1»; return b }; a", "b"),
        ("if c { «update a = 1»; gbye(b) }; a", "b"),
        # Lazy code runs where it is read.
        ("let b = lazy a; «update a = 1»; b", "ab"),
        ("let b = lazy a; let c = lazy b; «update a = 1»; c", "abc"),
        ("«update a = 1»; let b = lazy a; 0", ""),
        ("«update a = 1»; let b = lazy a; update a = 2; b", ""),
        ("let b = lazy if 1 { say(a); «update a = 1» }; b; c", "abc"),
        ("«mutable a = 1»; attempt(if 1 { f(); update a = 2 }, 0); a", "af"),
        ("attempt(if 1 { «update a = 1»; f(); update a = 2 }, 0); a", "af"),
        ("f(if 1 { say(a); «update a = 1» })", "a"),
        ("«1»; attempt(if 1 { let a = 1; a } else { 0 }, 0)", ""),
        ("a + «b»\n--- auto/op_add.rat\nfunction (lazy a, lazy b); b; a", "ab"),
        # Reflection.
        ("«let a = 1; let b = 2»; parse('a') + 1", "a"),
        ("let e = parse('a'); «update a = 1»; e", "ae"),
        ("let s = 'a'; «let a = 1»; parse(s) + 1", "as"),
    ],
)
def test_the_values_that_are_live_afterwards(case, live):
    analysis, nodes = stretch(case)
    after = analysis.liveness.after(nodes[-1])
    assert (variables(after.values), after.any_name) == (live, False)


@pytest.mark.parametrize(
    ("case", "is_any_live"),
    [
        ("«let a = 1»; parse(inp())", True),
        ("«let a = 1»; show_vars()", True),
        ("loop { show_vars(); «update a = 1» }", True),
        ("show_vars(); «let a = 1»", False),
    ],
)
def test_reflection_keeps_every_name_live(case, is_any_live):
    analysis, nodes = stretch(case)
    assert analysis.liveness.after(nodes[-1]).needs("a") == is_any_live


def test_a_later_update_needs_the_binding_but_not_the_value():
    analysis, nodes = stretch("«mutable a = 1; let b = 2»; update a = 2")
    after = analysis.liveness.after(nodes[-1])
    assert (after.values, after.bindings) == (set(), {"a"})


@pytest.mark.parametrize(
    ("case", "inputs", "defines", "updates"),
    [
        ("«let b = a; update c = b + c»", "ac", "b", "c"),
        ("«update a = 1; a»", "", "", "a"),
        ("«each x in L { update s = s + x }»", "Ls", "", "s"),
        ("let b = lazy if 1 { update n = n + a }; «b»", "abn", "", "n"),
        ("«parse('update a = b')»", "b", "", "a"),
        ("«let b = lazy a»", "", "b", ""),
    ],
)
def test_what_a_stretch_needs_and_writes(case, inputs, defines, updates):
    analysis, nodes = stretch(f"0; {case}")
    code, before = analysis.accesses.of(*nodes), analysis.liveness.before(nodes)
    assert [*map(variables, (before.values, code.defines, code.updates))] == [
        inputs,
        defines,
        updates,
    ]


def test_a_break_of_an_inner_loop_is_no_jump_out():
    _, [node] = stretch("loop { «if c { loop { break }; break } else { return }» }")
    assert [type(jump) for jump in jumps_out_of(node)] == [t.Break, t.Return]


def test_nested_loops_take_no_exponential_time():
    analysis, nodes = stretch("loop { say(a); " * 40 + "«update a = 1»" + "}" * 40)
    assert "a" in analysis.liveness.after(nodes[-1]).values


def random_statements(random, depth=0, in_loop=False):
    """Statements over the mutables `a` to `d` and the lazy `z`, whose loops all end."""

    def value():
        name = random.choice("abcd")
        return random.choice([name, f"{name} + {random.choice('abcd')}", "1", "2", "z"])

    def block(in_loop=in_loop):
        return f"{{ {random_statements(random, depth + 1, in_loop)} }}"

    def update():
        return f"update {random.choice('abcd')} = {value()}"

    def test():
        return f"{value()} < {random.randint(1, 5)}"

    forms = [update] * 5 + [
        lambda: f"update log = log + ({value()})",
        lambda: f"if {test()} {{ {'break' if in_loop else 'return log'} }}",
        lambda: f"parse('{update()}')",
    ]
    if depth < 3:
        forms += [
            lambda: f"if {test()} {block()} else {block()}",
            lambda: f"when {{ {test()} => {block()}; 1 => {block()} }}",
            lambda: f"{test()} && if 1 {block()}",
            lambda: f"each i{depth} in list[{random.choice(['', '1, 2'])}] {block(True)}",
            lambda: f"loop {{ if 1 {block(True)}; update n = n + 1; if n > 3 {{ break }} }}",
            lambda: f"attempt(if 1 {{ {update()}; must({test()}, ''); {update()} }}, 0)",
        ]
    return "; ".join(random.choice(forms)() for _ in range(random.randint(1, 3)))


@pytest.mark.parametrize("seed", range(4))
def test_overwriting_the_variables_that_are_not_live_changes_nothing(seed):
    random, overwritten = Random(seed), 0
    start = USES + "".join(f"mutable {name} = {i}; " for i, name in enumerate("abcdn"))
    start += "mutable log = list[]; let z = lazy a; "
    for _ in range(25):
        text = f"{start}{random_statements(random)}; {random_statements(random)}; log + b"
        analysis, expected = analysed(text), evaluate(text)
        updates = [node for node in analysis.tree.find_all(t.Assignment) if node.start > len(start)]
        for node in random.sample(updates, min(len(updates), 3)):
            dead = sorted({*"abcd"} - analysis.liveness.after(node).values)
            noise = "".join(f"; update {name} = 99" for name in dead)
            assert evaluate(text[: node.end] + noise + text[node.end :]) == expected, (text, dead)
            overwritten += len(dead)
    assert overwritten > 30

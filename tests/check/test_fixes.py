import pytest
from hypothesis import given
from hypothesis import strategies as st

from check.checking import analysed, faults_of, findings_of
from ratlang.project.module import Module
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Source
from ratls.check.checker import fix_all
from ratls.check.config import Config
from ratls.check.fixes.token_boundaries import keep_tokens_apart


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("abs(1) + abs(2)", "use sys abs;\nabs(1) + abs(2)"),
        ("# Doc.\nabs(1)", "# Doc.\nuse sys abs;\nabs(1)"),
        ("# Doc.\n\n# Why.\nabs(1)", "# Doc.\n\nuse sys abs;\n# Why.\nabs(1)"),
        (
            "#!/bin/rat\n\n# @example 1 => 1\nabs(1)",
            "#!/bin/rat\n\n# @example 1 => 1\nuse sys abs;\nabs(1)",
        ),
        ("function (r);\r\n\r\nabs(r)\r\n", "function (r);\r\nuse sys abs;\r\n\r\nabs(r)\r\n"),
        ("function (r); abs(floor(r))", "function (r); use std floor; use sys abs; abs(floor(r))"),
        ("function (n); n > 0 && main(n - 1)", "function main(n); n > 0 && main(n - 1)"),
        ("function(n); n > 0 && main(n - 1)", "function main(n); n > 0 && main(n - 1)"),
        ("use sys sum;\nsum(args)", "use std sum;\nsum(args)"),
        ("use sys abs;\nuse sys sign;\n1\n", "1\n"),
        ("use sys abs; use sys sign; sign(1)", "use sys sign; sign(1)"),
        ("use sys abs; # why\n1", "# why\n1"),
        ("8÷2^2", "8 / 2^2"),
        ("1÷2÷3", "1 / 2 / 3"),
        ("(8)÷2", "(8)/2"),
        ("8/.5^2", "8 / 0.5^2"),
        ("1 + .5", "1 + 0.5"),
        ("# @example 8÷2^2 => 2\n1", "# @example 8 / 2^2 => 2\n1"),
        ("mutable a = 1; a", "let a = 1; a"),
        (
            "let a = 1; update a = 2; update a = 3; a",
            "mutable a = 1; update a = 2; update a = 3; a",
        ),
        ("1  # ratls: ignore[unused-name]\n", "1\n"),
        ("1 # ratls: ignore[unused-name] a reason", "1 # a reason"),
        (
            "let a = 1 # ratls: ignore[unreachable, unused-name]",
            "let a = 1 # ratls: ignore[unused-name]",
        ),
        (
            "mutable n = 1\nn = abs(n)\nn != 2",
            "use sys abs;\nmutable n = 1;\nupdate n = abs(n);\nn <> 2",
        ),
        (
            "function (n); if n < 0 { 1 } else if n < 1 { 2 } else if n < 2 { 3 }",
            "function (n); if n < 0 { 1 } else { if n < 1 { 2 } else { if n < 2 { 3 } } }",
        ),
    ],
)
def test_certain_fixes_leave_nothing_to_find(before, after):
    assert fix_all(analysed(before), Config())[0] == after
    assert not findings_of(after)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("let speed = 1; sped", "let speed = 1; speed"),
        ("use sys modolo; 1", "use sys modulo; 1"),
        ("modolo(1, 2)", "modulo(1, 2)"),
        ("pi", "use std pi;\npi"),
        ("say(1 + 2)", "say(as_text(1 + 2))"),
        ("'a' + 'b'", "catenate('a', 'b')"),
        ("12/(2)/2/3", "12/(2)/2 / 3"),
        ("if length(args) { 1 }", "if length(args) <> 0 { 1 }"),
        ("!length(args)", "!(length(args) <> 0)"),
        ("let a = list[1 + 2];\n1", "1"),
        ("let a = inp(); let b = inp(); b", "inp(); let b = inp(); b"),
        ("let a = lazy inp(); 1", "1"),
        ("let b = lazy inp(); let a = b; inp()", "let b = lazy inp(); b; inp()"),
        ("inp(); let a = 1", "inp(); 0"),
        ("let a = inp()", "inp(); 0"),
        ("function (f); mutable a = 1; f(a)", "function (f); let a = 1; f(a)"),
        (
            "each x in args { let a = x; say(a) }",
            "mutable a = 0;\neach x in args { update a = x; say(a) }",
        ),
    ],
)
def test_guesses_are_only_offered(before, after):
    [found] = findings_of(before)
    assert apply_edits(before, found.fixes[0].edits) == after
    assert fix_all(analysed(before), Config()) == (before, 0)


@pytest.mark.parametrize(
    "text",
    [
        "use sys abs; # ratls: ignore[unused-use]\n1",
        "use sys abs; mutable a = 1; say(a",
        "use sys abs; abz(1)",
        "use sys is_mutable; let x = 1; if is_mutable(x) { update x = 2 }; x",
        "use sys is_mutable; let f = is_mutable; mutable x = 1; f(x)",
        "use sys show_vars; let x = 1; show_vars(); if 0 { update x = 2 }; x",
        "use sys attempt; let x = 1; attempt(if 1 { update x = 2 }, 0); if 0 { update x = 3 }; x",
        "use sys attempt; if 0 { abs(2) }; attempt(abs(1), 5)",
        "use sys show_used; if 0 { abs(2) }; show_used()",
        "# @example let abs = 1; abs => 1\nif 0 { abs(2) }",
        "if 0 { f() }\n--- my/f.rat\nuse my g; g()\n--- my/g.rat\n1 +",
        "use sys abs; use sys attempt; attempt(if 1 { let abs = 1 }, 5)",
        "# @example parse('abs(1)') => 1\nuse sys abs; use sys parse; 1",
        "use sys abs;\n# @example 1 => 2\n1",
        "use sys # why\n  abs;\n1",
        "# ratls: ignore[unused-name] why\n\n# @example 1 => 1\n1",
        "mutable total = 1; update totl = 2; total",
    ],
)
def test_nothing_is_fixed_that_may_be_wanted(text):
    analysis = analysed(text)
    assert fix_all(analysis, Config()) == (analysis.source.text, 0)


def test_a_note_is_not_fixed():
    config = Config(levels={"unused-use": "note"})
    assert fix_all(analysed("use sys abs; mutable a = 1; a"), config) == (
        "use sys abs; let a = 1; a",
        1,
    )


def test_a_rule_that_is_off_is_not_fixed():
    config = Config(levels={"unused-use": "off"})
    assert fix_all(analysed("use sys abs; 1"), config) == ("use sys abs; 1", 0)


TOKENS = st.sampled_from(["8", "2/3", "1e2", "e", "x", "if", "/", "-", "<", ">", "=", "*", "'a'"])


@given(st.lists(st.tuples(TOKENS, st.just("") | TOKENS), max_size=6))
def test_an_edit_never_joins_tokens(pairs):
    """Each `;` after a token is replaced by another token, or by nothing."""
    text, edits = "", []
    for token, replacement in pairs:
        text += f"{token};"
        edits.append(Edit(len(text) - 1, len(text), replacement))
    lexed = lex(apply_edits(text, keep_tokens_apart(Module(Source(text)), edits)))
    assert [token.text for token in lexed.tokens[:-1]] == [t for pair in pairs for t in pair if t]


@pytest.mark.parametrize(
    "text",
    [
        "use std store; mutable D = list[]; each k in list[1, 2] { store(D, k, 1) }; D",
        "use std store; mutable D = list[]; store(D, inp(), 1); D",
        "use std store; mutable D = list[]; (if args == D { (store(D, 1, 1)) }); D",
        "mutable L = list[]; catenate(args, L); L",
        "mutable n = 0; n + 1; n",
        "mutable n = 0; n == n + 1; n",
        "function (f); mutable L = list[]; f(L); 1",
        "use my step; mutable n = 0; step(n); n\n--- my/step.rat\nfunction (n); say('.'); n + 1",
        "mutable n = 0; let next = n + 1; n",
        "mutable n = 0; loop { if n > length(args) { break }; say('.') }",
        "mutable count = 0; each x in args { say(x) }; count",
        "let limit = 9; mutable count = 0; update limit = count + 1; count < limit",
        "mutable count = 0; update tally = count + 1; count",
        "use my sum2; sum(args)\n--- my/sum2.rat\n1",
        "function (n); main(n)\n--- usr/main.rat\nfunction (n); n",
        "factorial(3)\n--- factorial.rat\nfunction (n); n",
        "use my sum; sum(args)\n--- sum.rat\nfunction (L); 1",
    ],
)
def test_no_fix_sets_a_bug_in(text):
    analysis = analysed(text)
    assert fix_all(analysis, Config()) == (analysis.source.text, 0)
    assert faults_of(text)


def test_a_forgotten_update_is_named():
    [found] = faults_of("use std store; mutable D = list[]; each k in args { store(D, k, 1) }; D")
    assert "`update D = store(D, k, 1)`" in found.hint


@pytest.mark.parametrize(
    "rest", ["say(as_text(a)); a", "each x in args { say(as_text(x * a)) }", "must(a > 0, ''); 1"]
)
def test_a_mutable_that_is_only_read_becomes_a_constant(rest):
    assert fix_all(analysed(f"mutable a = 1; {rest}"), Config())[0] == f"let a = 1; {rest}"

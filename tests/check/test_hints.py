"""Each hint names what to write."""

import pytest

from check.checking import faults_of


@pytest.mark.parametrize(
    ("text", "rule", "advice"),
    [
        ("each c in 'ab' { say(c) }", "wrong-type", "`list[c]`. `as_text` gives its number"),
        ("element(args, 3 / 2)", "wrong-type", "`floor(3 / 2)`"),
        ("use std max; max(1, 2)", "argument-count", "`max(list[1, 2])`"),
        ("as_text(1,000)", "argument-count", "`1000`"),
        ("log10(2)", "unknown-name", "`log_base(r, 10, eps)`"),
        ("say(1/2)", "wrong-type", "`text('x = ', x)`"),
        ("round(1/3, 2)", "argument-count", "`round_half_up(r, places)`"),
        ("str(1)", "unknown-name", "`as_text`"),
        ("int(1)", "unknown-name", "`round`, or `floor`"),
        ("append(1, 2)", "unknown-name", "`L + e`"),
        ("function (a); a^2/4", "wrong-type", "`2/4` is one number"),
        ("function (a); a^-2/4", "wrong-type", "write `2 / 4`"),
        ("function (a); a^2/4^2", "wrong-type", "write `2 / 4`"),
        ("function (a); a^1/2", "wrong-type", "`exact_pow`"),
        ("function (a); a^4/2", "ratio-literal", "Write `4 / 2`"),
        ("each c in '12' { c - '0' }", "wrong-type", "`element('0', 1)`"),
        ("each c in '12' { c - '10' }", "wrong-type", "call `rat`"),
        ("function (n);\nlet a = n\n(a + 1) * 2", "unknown-name", "`;` may be missing"),
        ("function (n);\nlet a = n\n(n + 1) * a", "unknown-name", "`;` may be missing"),
        ("function (n);\nlet a = n(a + 1)", "unknown-name", "Define it earlier"),
        ("function (n);\nn\n(1);\nlet a = a", "unknown-name", "Define it earlier"),
        ("let n = 2;\nn\n(n + 1) * 2", "wrong-type", "`;` may be missing"),
        ("let n = 2;\nn(n + 1)", "wrong-type", "To multiply"),
        ("each i in 1..3 { i }", "syntax", "`range("),
        ("function (n); each i in 1..n { i }", "syntax", "`range("),
        ("function (n); each i in n .. 9 { i }", "syntax", "`range("),
        ("import std sum; sum(args)", "syntax", "Write `use`"),
        ("use std range, sum; sum(range(1, 2))", "syntax", "`use std range; use std sum`"),
        ("function (n); n > 0 ? 1 : 2", "syntax", "`if "),
        ("function (n); let a = n>0?1:2; a", "syntax", "`if "),
        ("function (n); length(n > 0 ? 'a' : 'bc')", "syntax", "`if "),
        ("function (n); n > 0\n? 1\n: 2", "syntax", "`if "),
    ],
)
def test_one_finding_gives_the_advice(text, rule, advice):
    [found] = faults_of(text)
    assert found.rule == rule
    assert advice in found.hint

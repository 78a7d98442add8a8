"""Each hint names what to write."""

import pytest

from check.checking import findings_of


@pytest.mark.parametrize(
    ("text", "rule", "advice"),
    [
        ("sqrt(2)", "unknown-name", "`root(r, 2, eps)`"),
        ("str(1)", "unknown-name", "`as_text`"),
        ("int(1)", "unknown-name", "`round`, or `floor`"),
        ("append(1, 2)", "unknown-name", "`L + e`"),
    ],
)
def test_one_finding_gives_the_advice(text, rule, advice):
    [found] = findings_of(text)
    assert found.rule == rule
    assert advice in found.hint

import pytest

from ratls.check.config import Config
from ratls.ide.core.change import RefusedError
from ratls.ide.core.diagnostics import diagnostics
from ratls.ide.refactor.organising import organise_uses
from ratls.ide.refactor.quick_fixes import fix_everything, quick_fixes


@pytest.fixture
def fixes(project):
    def fixes(text):
        fixture = project(text)
        found = [
            d for d in diagnostics(fixture.analysis, Config()) if d.span.touches(fixture.offset)
        ]
        offered = [fix for each in found for fix in quick_fixes(fixture.analysis, each)]
        return {fix.title: fixture.changed(fix.change) for fix in offered}

    return fixes


@pytest.mark.parametrize(
    ("text", "after"),
    [
        ("$0abs(1)", "use sys abs;\nabs(1)"),
        ("1 $0!= 2", "1 <> 2"),
        ("use std $0abs; abs(1)", "use sys abs; abs(1)"),
        ("let count = 1; $0cuont", "let count = 1; count"),
        ("8$0÷2^2", "8 / 2^2"),
        ("let $0a = inp(); let b = inp(); b", "inp(); let b = inp(); b"),
        ("$0zz", "zz  # ratls: ignore[unknown-name]"),
        (
            "let $0a = zz # ratls: ignore[unknown-name]\n; 1",
            "let a = zz # ratls: ignore[unknown-name, unused-name]\n; 1",
        ),
    ],
)
def test_a_quick_fix(fixes, text, after):
    assert {"main.rat": after} in fixes(text).values()


def test_a_syntax_error_cannot_be_suppressed(fixes):
    assert not any("Suppress" in title for title in fixes("1 $0!= 2"))


def test_create_the_file_of_a_use(fixes):
    changed = fixes("use usr $0f as g; let n = 1; g(n, 2, n)")["Create `usr/f.rat`"]
    assert changed == {"usr/f.rat": "function (n, a2, n3);\nuse sys nyi;\n\nnyi('f')\n"}


def test_create_the_file_of_a_call(fixes):
    assert fixes("$0zork()")["Create `my/zork.rat`"] == {
        "main.rat": "use my zork;\nzork()",
        "my/zork.rat": "function ();\nuse sys nyi;\n\nnyi('zork')\n",
    }


def test_fix_all(project):
    fixture = project("use sys sign;\nif abs(1) != 2 { 3 }")
    assert (
        fixture.edited(fix_everything(fixture.analysis, Config()))
        == "use sys abs;\nif abs(1) <> 2 { 3 }"
    )


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("use std sum;\nuse sys abs;\nabs(sum)", "use sys abs;\nuse std sum;\nabs(sum)"),
        ("use sys abs;\nuse sys abs;\nuse std sum;\nabs", "use sys abs;\nabs"),
        ("use sys sign;\nabs(sign);\nuse sys abs", "use sys abs;\nuse sys sign;\nabs(sign);\n"),
        (
            "use sys sign;  # why\nuse sys abs;\nabs(sign)",
            "use sys abs;\nuse sys sign;  # why\nabs(sign)",
        ),
        ("use sys sign; use sys abs; abs(sign)", "use sys abs;\nuse sys sign;\nabs(sign)"),
        (
            "use sys sign;\r\nuse sys abs as a;\r\na(sign)",
            "use sys abs as a;\r\nuse sys sign;\r\na(sign)",
        ),
        ("use sys abs;\n1", "1"),
        ("# @example abs(1) => 1\nuse sys abs;\n1", "# @example abs(1) => 1\nuse sys abs;\n1"),
        (
            "# sum\nuse std sum;\n# abs\n# too\nuse sys abs;  # beside\nabs(sum)",
            "# abs\n# too\nuse sys abs;  # beside\n# sum\nuse std sum;\nabs(sum)",
        ),
        (
            "function ();\n# sum\nuse std sum;\n# abs\nuse sys abs;\n# code\nabs(sum)",
            "function ();\n# abs\nuse sys abs;\n# sum\nuse std sum;\n# code\nabs(sum)",
        ),
        (
            "# Doc.\n\n# sum\nuse std sum;\nuse sys abs;\nabs(sum)",
            "# Doc.\n\nuse sys abs;\n# sum\nuse std sum;\nabs(sum)",
        ),
        (
            "# Doc.\nuse std sum;\nuse sys abs;\nabs(sum)",
            "# Doc.\nuse sys abs;\nuse std sum;\nabs(sum)",
        ),
        (
            "# @example 1 => 1\nuse std sum;\n# abs\nuse sys abs;\nabs(sum)",
            "# @example 1 => 1\n\n# abs\nuse sys abs;\nuse std sum;\nabs(sum)",
        ),
        (
            "1;\n# one\nuse sys abs;\n# two\nuse sys abs;\n# unused\nuse sys sign;\nabs",
            "1;\n# one\n# two\nuse sys abs;\n# unused\nuse sys sign;\nabs",
        ),
        (
            "use std sum;\n1;  # of 1\nuse sys abs;\nabs(sum)",
            "use sys abs;\nuse std sum;\n1;  # of 1\nabs(sum)",
        ),
        (
            "# @example parse('abs(1)') => 1\nuse sys parse;\nuse sys abs;\n1",
            "# @example parse('abs(1)') => 1\nuse sys abs;\nuse sys parse;\n1",
        ),
    ],
)
def test_organise_uses(project, before, after):
    fixture = project(before)
    assert fixture.edited(organise_uses(fixture.analysis)) == after


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("use sys sign;\nuse ;\nuse sys abs;", "syntax errors"),
        ("use std sum;\n# @example 1 => 2\nuse sys abs;\nabs(sum)", "doc comment"),
    ],
)
def test_organising_is_refused_with_its_reason(project, text, reason):
    with pytest.raises(RefusedError, match=reason):
        organise_uses(project(text).analysis)


def test_a_start_up_file_keeps_what_it_leaves_for_the_repl(project):
    fixture = project("--- my/start.repl\nuse std sum;\nuse sys abs;\nmutable n = 1; n != 2")
    assert fixture.edited(organise_uses(fixture.analysis)).startswith("use sys abs;\nuse std sum;")
    fixed = fixture.edited(fix_everything(fixture.analysis, Config()))
    assert fixed == "use std sum;\nuse sys abs;\nmutable n = 1; n <> 2"

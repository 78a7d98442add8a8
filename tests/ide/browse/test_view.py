import pytest

from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Span
from ratls.ide.browse.decorations import inlay_hints, name_styles
from ratls.ide.browse.structure import enclosing_spans, folds


def test_name_styles(project):
    analysis = project(
        "function (p, lazy q); use sys abs; use my f; let c = p; mutable m = lazy q; abs(f(c, m, zz"
        "\n--- my/f.rat\n"
    ).analysis
    styles = [
        " ".join([analysis.source[s.span], s.kind, *sorted(s.modifiers)])
        for s in name_styles(analysis)
    ]
    assert styles == [
        "p parameter constant declaration",
        "q parameter constant declaration lazy",
        "abs function bundled",
        "f function",
        "c variable constant declaration",
        "p parameter constant",
        "m variable declaration lazy mutable",
        "q parameter constant lazy",
        "abs function bundled",
        "f function",
        "c variable constant",
        "m variable lazy mutable",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "use my f; f(1, 2, «eps:»1e-5, 4)\n--- my/f.rat\nfunction (n, L2, eps, ...)",
        "use my f; f(row, «col:»row); f(last_row, col())\n--- my/f.rat\nfunction (row, col)",
        "use my f; f(«width:»80)\n--- my/f.rat\nfunction (width)",
        "use my set_width; set_width(80)\n--- my/set_width.rat\nfunction (width)",
        "length('a'); say(1, 2)",
        "use my f; f(«first:»'a', \n--- my/f.rat\nfunction (first, last)",
        "let a = 1/2 + 1/3«= 5/6 ≈ 0.83333»; let b = a * 6«= 5»; -(b + 1)«= -6»",
        "let a = 0.5; let b = -3; mutable m = 1; m + 1",
        "9^9^9; 1e999999999 + 1",
        "1 - 2\n--- auto/op_sub.rat\n0",
    ],
)
def test_inlay_hints(project, text):
    fixture = project("".join(part.rpartition("»")[2] for part in text.split("«")))
    hints = inlay_hints(fixture.analysis, Span(0, 1000))
    shown = fixture.edited(Edit(hint.offset, hint.offset, f"«{hint.label}»") for hint in hints)
    assert shown.strip() == text.partition("\n---")[0].strip()


def test_folds(project):
    module = project("""
        # One,
        # two.
        use sys abs;
        use sys sign;
        if 1 {
          list[1,
            2]
        } else {
          when {
            1 => 2
          }
        };
        loop {
          1
    """).analysis.module
    assert [(fold.first_line, fold.last_line, fold.kind) for fold in folds(module)] == [
        (0, 1, "comment"),
        (2, 3, "imports"),
        (4, 6, None),
        (5, 6, None),
        (7, 10, None),
        (8, 9, None),
        (12, 13, None),
    ]


def test_selection_ranges(project):
    fixture = project("1; if 1 { say(2 * a$0b + 3) }")
    module = fixture.analysis.module
    assert [module.source[span] for span in enclosing_spans(module, fixture.offset)] == [
        "1; if 1 { say(2 * ab + 3) }",
        "if 1 { say(2 * ab + 3) }",
        "{ say(2 * ab + 3) }",
        "say(2 * ab + 3)",
        "2 * ab + 3",
        "2 * ab",
        "ab",
    ]

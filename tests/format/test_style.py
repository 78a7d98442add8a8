"""The style, at a width of 40. After a change, run `pytest --snapshot-update`, and read it."""

import pytest

from ratlang.project.module import Module
from ratlang.syntax.source import Source
from ratls.format import format_module

CASES = {
    "spacing": "let  a=-b^2+f( 1,2, )*list [ ] ; ! a",
    "ratios stay as they are": "1/2; 1 / 2; 1 /2; x/2; x/2/3; 1/x; 1.50e+3",
    "signs": "- -a; a- -b; !!a; 2^-1",
    "declarations": "function f ( a,lazy  b,... ) ;use  sys abs  as size",
    "final semicolons": "if a { b; }; c;",
    "blank lines": "\n\na;\n\n\n\nb;\nif c {\n\nd;\n\ne\n\n}\n\n",
    "short blocks": "if a {\nb\n} else {\nc\n}; loop {\n}",
    "nested blocks": "each x in L { if x { break } }",
    "arms": "switch < x { 1 => a; 2 => { b; c } } else { d }",
    "long call": "some_function(first_argument, second_argument, third)",
    "last argument hugs": "say(catenate(first_argument, second_argument))",
    "short items fill": f"list[{', '.join(map(str, range(25)))}]",
    "long chain": "let total = first_long_term * 2 + second_long_term - third_long_term",
    "long numerator": "let r = (first_long_term + second_long_term + third_long_term) / 2",
    "numerator that just fits": "let r = (first_long_term + second_term) / 2",
    "signed numerator": "-(first_long_term + second_long_term + third_long_term) / 2 + 1",
    "call as denominator": "(first_long_term + second_long_term + third_long_term) / length(L)",
    "rows": "let m = list[\nlist[1, 0], list[0, 1]]; f(list[\nlist[1],\nlist[2]])",
    "not rows": "list[list[1],\nlist[2]]; list[\nlist[1]]; list[\nlist[1], 2]",
    "long condition": "if first_condition(x) && second_condition(x) { go() }",
    "trailing spaces": "# a \n#  \n# line break    \na; # b  \nc  \n",
    "comments": "# doc\n\na;   # beside\n  # above\nf(1, # one\n2);\nif a { # why\n}\n# last",
    "a suppression keeps its line": (
        "let a = first_long_term/2/3 + second_long_term # ratls: ignore[x]"
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_style(name, snapshot):
    text = CASES[name]
    assert f"{text}\n{'=' * 40}\n{format_module(Module(Source(text)), 40)}" == snapshot

"""What the user reads. After a change, run `pytest --snapshot-update`, and read the difference."""

import pytest

from check.checking import analysed, findings_of
from ratlang.render import render
from ratls.check.rules import RULES

CASES = {
    "missing semicolon": "if length(args) > 0 { say('some') }\nsay('done')",
    "missing parenthesis": "say(as_text(1 + 2);\nsay('done')",
    "missing brace": "each x in args {\n    if x > 0 {\n        say('up');\n    say('next')\n}",
    "else if": "function (n);\nif n < 0 { -1 } else if n > 0 { 1 }",
    "double quotes": 'say("hello")',
    "keyword as a name": "let list = 'abc';\nlength(list)",
    "wide characters": "say('日本語', 'e\u0301',\t\"x\")",
    "control characters": "say('\x1b[2J') \x07",
    "long line": f"list[{'1, ' * 50}nope, {'2, ' * 50}]",
    "break outside a loop": "if length(args) == 0 { break }",
    "second function": "function (a);\nfunction (b);\na + b",
    "return from lazy": "let z = lazy if 1 { return 1 };\nz",
    "missing use": "sum(args)",
    "misspelt name": "let speed = 12;\nsped * 2",
    "name of an each": "each x in args { say(x) };\nx",
    "defined later": "say(greeting);\nlet greeting = 'hello'",
    "unnamed recursion": "function (n);\nn * main(n - 1)",
    "word of another language": "if true { print('yes') }",
    "wrong folder": "use sys sum;\nsum(args)",
    "no such function": "use my area;\narea(2)",
    "defined twice": "let total = 0;\nlet total = 1;\ntotal",
    "name of an auto function": "let length = 3;\nlength",
    "update of a let": "let count = 0;\nupdate count = count + 1",
    "update of a parameter": "function (n);\nupdate n = n - 1",
    "arguments of a bundled function": "sublist('abc', 2)",
    "arguments of an own function": (
        "use my area;\narea(2)\n--- my/area.rat\nfunction (w, h);\nw * h"
    ),
    "arguments of a callback": "use sys reduce;\nreduce(args, length, 0)",
    "number as Text": "let total = 7/12;\nsay(total)",
    "Text as a number": "let age = input('Age? ');\nage * 12",
    "arguments swapped": "element(1, args)",
    "fractional exponent": "9^(1/2)",
    "each over a number": "each i in 10 { say(as_text(i)) }",
    "type from a body": "use my half;\nhalf('ten')\n--- my/half.rat\nfunction (r);\nr / 2",
    "type from a comment": (
        "use my f;\nf('ten')\n--- my/f.rat\n# @type (Int) -> Int\nfunction (n);\nn"
    ),
    "result against its type": "# @type (Rat) -> Text\nfunction (r);\nr * 2",
    "defined on one path": "if length(args) > 0 { let first = element(args, 1) };\nfirst",
    "defined in a loop": "each n in args {\n    let square = n^2;\n    say(as_text(square))\n}",
    "ratio as a divisor": "function (x);\nx/2/3",
    "count as a condition": "if length(args) { say('some') }",
    "Text added to Text": "say('Hello, ' + inp())",
    "unused things": "use sys abs;\nlet width = 3;\nmutable height = 4;\nheight * height",
    "code after return": "return 1;\nsay('done')",
    "same arm twice": "case inp() {\n    'y' => 1;\n    'y' => 0\n}",
    "no way out": "loop { say('again') }",
    "type that does not fit": "# @type (Rat, Rat) -> Rat\nfunction (r);\nr",
    "example that cannot run": "# @example main(1, 2) => 1\nfunction (r);\nr",
    "element as Text": "use std range;\neach i in range(1, 3) { say(i) }",
    "Char as Text": "each c in inp() { say(c) }",
    "fraction as a position": "element(args, 3 / 2)",
    "values in place of a List": "use std max;\nmax(1, 2)",
    "text that cannot be parsed": "use sys parse;\nparse('1 +')",
    "position 0": "element(args, 0)",
    "position past the end": "let sides = list[3, 4, 5];\nelement(sides, 4)",
    "no base case": "function main(n);\nn * main(n - 1)",
    "lazy name that reads itself": "mutable n = 1;\nupdate n = lazy n + 1;\nn",
    "sorted for nothing": "use std sort;\nlet L = list[2, 1];\nsort(L);\nL",
    "Char against Text": "each c in inp() {\n    if c == ' ' { say('gap') }\n}",
    "sum after a List": "function (i);\nlist[] + i^2 + 1",
    "no result": "# @type (Rat) -> Rat\nfunction (r);\nmutable x = r;\nupdate x = x * 2",
    "digits as eps": "use std pi;\npi(30)",
    "line that carries on": "function (n);\nsay('down')\n-n",
    "idle parameter": "function (width, height);\nwidth * width",
    "half a length": "function (L);\nlet middle = length(L) / 2;\nelement(L, middle)",
    "misspelt key": "use std lookup;\nlookup(list[list['stock', 4]], 'stok', 0)",
    "counting from 0": "use std range;\neach t in range(0, 2) { say(element(args, t)) }",
    "wrong end bound": "use std take;\nuse sys bind;\nbind(take, 2)",
    "misspelt suppression": "1  # ratls: ignore[unused-names]",
}


@pytest.mark.parametrize("name", CASES)
def test_message(name, snapshot):
    text = CASES[name]
    rendered = [render(found, analysed(text).source) for found in findings_of(text)]
    shown = text.replace("\x1b", "<escape>").replace("\x07", "<bell>")
    assert "\n\n".join([shown, "=" * 20, *rendered]) == snapshot


def test_every_rule_is_shown_and_says_what_to_do():
    found = [each for text in CASES.values() for each in findings_of(text)]
    assert {each.rule for each in found} == {*RULES}
    assert all(each.hint for each in found)

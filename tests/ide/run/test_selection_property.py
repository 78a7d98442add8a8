"""A selection has the value that the whole program has at that place.

Each random program is run whole, with a call that reports the value around one of its expressions.
If it gets there, that expression as a selection must give the same value.
"""

import io
import re
from contextlib import suppress
from random import Random

import pytest

import ratlang
from ratlang.syntax.source import Span
from ratls.ide.run.selection.messages import Run
from ratls.ide.run.selection.running import run_selection
from support import write_files

FILES = {
    "my/spy.rat": "function (a); say('seen', as_text(a)); a",
    "my/line.rat": "length(inp())",
    "my/pick.rat": "use my line; line",
    "my/one.rat": "1",
    "my/apply.rat": "function (f); f()",
    "my/swap.rat": "function (lazy a, lazy b); b + length(inp()) + a",
    "my/first.rat": "function (lazy a, b); a",
}
USES = "".join(f"use my {name[3:-4]}; " for name in FILES) + "".join(
    f"use {name}; "
    for name in (
        *("sys at_end", "sys attempt", "sys bind", "sys every", "sys is_var", "sys parse"),
        *("sys variable", "std rand"),
    )
)
START = "mutable a = 1; mutable b = 0; mutable c = 2; mutable z = lazy a; mutable f = one; "
START += "mutable g = op_add; "
STDIN = "".join("x" * length + "\n" for length in range(1, 13))

# A capital letter is a hole: an Expression, a Statement, a Variable, a Function, a loop's Index,
# or a New name.
LEAVES = [
    *("V", "V", "1", "z", "length(inp())", "rand(1, 99)", "at_end()", "f()", "apply(f)"),
    *("attempt(N, 7)", "is_var(N)", "variable('V')", "parse('z + V')"),
]
EXPRESSIONS = [
    *LEAVES,
    *("(E + E)", "(E && E)", "if E { S; E }", "g(E, E)", "swap(E, E)", "first(E, E)"),
    *("attempt(E, E)", "attempt(E + '', E)", "(F)()", "length(every(list[F], apply))"),
]
STATEMENTS = [
    *("update V = 0 + E", "update V = V + 1", "E", "update f = F", "update V = 5"),
    *("update g = swap", "update g = first", "update g = attempt"),
    "update z = lazy if 1 { update V = V + length(inp()); V }",
    "update z = parse('V + f()')",
    "parse('update V = V + 2')",
    "parse('update z = lazy rand(1, 99)')",
    "attempt(parse('if 1 { let N = V }'), 0)",
    "attempt(if 1 { let N = 0 + E }, E)",
    "if E { S } else { S }",
    "case E { E => S; 1 => { S } }",
    "each I in list[1, 2] { S; if E { S; break }; update V = V + I }",
]
# These make nearly everything run, so only some programs have them.
COMPUTED = [
    "parse(catenate('update V', ' = V + 3'))",
    "parse(catenate('update z', ' = lazy line()'))",
    "attempt(parse(catenate('if 1 { let N', ' = 4 }')), 0)",
    "update V = 0 + variable(reverse('V'))",
]
FUNCTIONS = ["one", "line", "pick()", "f", "bind(rand, 1, 99)", "bind(apply, line)"]


def random_program(random):
    """A program with `«` and `»` around each expression that can be selected."""
    statements = STATEMENTS + COMPUTED * (random.random() < 0.25)

    def fill(form, depth, in_loop):
        in_loop |= form.startswith("each")  # where only the first round could be compared

        def expression():
            code = fill(random.choice(EXPRESSIONS if depth < 2 else LEAVES), depth + 1, in_loop)
            return code if in_loop else f"«{code}»"

        holes = {
            "E": expression,
            "S": lambda: fill(
                random.choice(statements[: 99 if depth < 2 else 5]), depth + 1, in_loop
            ),
            "V": lambda: random.choice("abc"),
            "N": lambda: random.choice("xy"),
            "F": lambda: random.choice(FUNCTIONS),
            "I": lambda: f"i{depth}",
        }
        return re.sub("[ESVNFI]", lambda found: holes[found[0]](), form)

    return USES + START + fill("S; " * random.randrange(2, 8) + "E; 0", 0, False)


def random_selection(random, program):
    """The text before, in and after one of the marked expressions."""
    spans, opened = [], []
    for mark in re.finditer("[«»]", program):
        if mark[0] == "«":
            opened.append(mark.start())
        else:
            spans.append((opened.pop(), mark.end()))
    start, end = random.choice(spans[len(spans) // 3 :])
    parts = program[:start], program[start:end], program[end:]
    return [re.sub("[«»]", "", part) for part in parts]


@pytest.mark.parametrize("seed", range(4))
def test_a_selection_has_the_value_that_the_program_has_there(tmp_path, monkeypatch, seed):
    monkeypatch.setenv("RAT_SEED", "1")
    write_files(tmp_path, FILES)
    random, key, compared = Random(seed), tmp_path / "main.rat", 0
    for _ in range(60):
        before, code, after = random_selection(random, random_program(random))
        output = io.StringIO()
        with suppress(ratlang.RatError):
            watched = f"{before}spy({code}){after}"
            ratlang.evaluate(watched, root=tmp_path, stdin=io.StringIO(STDIN), stdout=output)
        if seen := re.match(r"seen (.*)", output.getvalue()):
            span = Span(len(before), len(before + code))
            run = Run(key, span, {key: before + code + after}, [tmp_path], stdin=STDIN)
            outcome = run_selection(run, lambda _: None)
            assert (outcome.error, outcome.value) == (None, seen[1]), f"{before}«{code}»{after}"
            compared += 1
    assert compared > 30

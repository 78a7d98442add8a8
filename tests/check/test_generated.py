"""Generated programs, with the interpreter as the judge of which ones work."""

from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from check.checking import faults_of
from ratlang.syntax.source import Source
from support import value_of

randoms = st.randoms(use_true_random=True)

# Ways to make each type. N, T, L and B stand for an Int, Text, a List and a Bool.
FORMS = {
    "N": ["2", "7", "(N + N)", "(N - N)", "modulo(N * N, 9)", "length(L)", "if B { N } else { N }"],
    "T": [
        "'a'",
        "''",
        "as_text(N)",
        "catenate(T, T)",
        "reverse(T)",
        "case N { 2 => T } else { T }",
    ],
    "L": ["list[]", "args", "list[N, T]", "(reverse(L) + N)", "every(L, as_text)"],
    "B": ["1", "0", "(N < N)", "(T == L)", "(B && B)", "(B || B)", "!B"],
}
# One line each. What they define starts with `p`, as nothing generated does.
FAULTS = [
    ("syntax", "N != N"),
    ("misplaced", "let p = lazy if B { return N }; p"),
    ("unknown-name", "N + nowhere"),
    ("redefinition", "let length = N; length"),
    ("update-constant", "update args = L"),
    ("argument-count", "catenate(T)"),
    ("wrong-type", "T * N"),
    ("wrong-type", "say(N)"),
    ("out-of-range", "element(L, 0)"),
    ("maybe-undefined", "loop { if B { break }; let p = N; break }; p"),
    ("definition-in-loop", "each p in L { let p2 = p; p2 }"),
    ("ratio-literal", "(N)/2/3"),
    ("non-bool-condition", "if length(L) { N }"),
    ("list-append", "as_text(N) + T"),
    ("unused-name", "loop { if B { let p = N; return 1 }; break }"),
    ("never-updated", "loop { if B { mutable p = N; return p }; break }"),
    ("unreachable", "loop { break; N }"),
    ("duplicate-arm", "case N { 3 => T; 3 => T }"),
    ("endless-loop", "if B { loop { N } }"),
    ("unused-suppression", "N; # ratls: ignore[wrong-type]"),
]


class Writer:
    """Writes a program that works and is tidy, a statement on each line."""

    def __init__(self, random):
        self.random = random
        self.lines = ["use sys every; use sys modulo; every(args, as_text); modulo(1, 2);"]
        self.places = []  # where a line could go: its index, the variables, whether in a loop
        self.numbers = count()
        self.block({}, 3, in_loop=False)

    def fill(self, form, variables, depth=2):
        def one(kind):
            names = [name for name, (its, _) in variables.items() if its == kind]
            if names and self.random.random() < 0.5:
                return self.random.choice(names)
            forms = FORMS[kind] if depth else FORMS[kind][:2]
            return self.fill(self.random.choice(forms), variables, max(depth - 1, 0))

        return "".join(one(letter) if letter in FORMS else letter for letter in form)

    def block(self, outer, depth, in_loop):
        variables = dict(outer)
        for _ in range(self.random.randint(1, 4)):
            self.places.append((len(self.lines), dict(variables), in_loop))
            self.statement(variables, depth, in_loop)

    def statement(self, variables, depth, in_loop):
        def add(form):
            self.lines.append(self.fill(form, variables))

        name, kind = f"v{next(self.numbers)}", self.random.choice("NTLB")
        mutables = [name for name, (_, is_mutable) in variables.items() if is_mutable]
        match self.random.randrange(9 if depth else 5):
            case 0 if not in_loop:
                add(f"let {name} = {self.random.choice(['', 'lazy '])}{kind}; {name};")
                variables[name] = (kind, False)
            case 1 if not in_loop:  # a variable may change its type
                add(f"mutable {name} = T; update {name} = {kind}; {name};")
                variables[name] = (kind, True)
            case 2 if not in_loop:
                add(f"if B {{ let {name} = {kind} }} else {{ let {name} = {kind} }}; {name};")
                variables[name] = (kind, False)
            case 3 if mutables:
                name = self.random.choice(mutables)
                # A fresh value, so that nothing grows from round to round.
                self.lines.append(self.fill(f"update {name} = {variables[name][0]};", {}))
            case 4:
                add(f"if B {{ {'break' if in_loop else 'return N'} }};")
            case 5 | 6:
                add(self.random.choice(["if B {", "when { N > N => {"]))
                is_arm = self.lines[-1].startswith("when")
                self.block(variables, depth - 1, in_loop)
                add("} } else {" if is_arm else "} else {")
                self.block(variables, depth - 1, in_loop)
                add("};")
            case 7:
                add(f"each {name} in list[N, N] {{")
                self.block(variables | {name: ("N", False)}, depth - 1, in_loop=True)
                add("};")
            case 8 if not in_loop:
                add(f"mutable {name} = 0; loop {{ update {name} = {name} + 1;")
                self.block(variables, depth - 1, in_loop=True)
                add(f"if {name} == 3 {{ break }} }};")
            case _:
                add("say(T);")


@settings(max_examples=100)
@given(randoms)
def test_a_tidy_program_runs_and_gives_no_error_or_warning(random):
    text = "\n".join(Writer(random).lines)
    value_of(text)
    assert [found.message for found in faults_of(text)] == []


@pytest.mark.parametrize(("rule", "fault"), FAULTS)
@settings(max_examples=15)
@given(randoms)
def test_a_planted_fault_is_found_once_on_its_line(rule, fault, random):
    writer = Writer(random)
    defines = "let p " in fault and rule != "unused-name"
    line, variables, _ = random.choice([p for p in writer.places if not (defines and p[2])])
    writer.lines.insert(line, writer.fill(fault, variables) + ";")
    source = Source("\n".join(writer.lines))
    found = [(each.rule, source.line_of(each.span.start)) for each in faults_of(source.text)]
    assert found == [(rule, line)]

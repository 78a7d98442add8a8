"""Small random projects that use all that makes an edit risky, and what they do when run.

Names come from a small pool, so that they often meet. Every program ends, though some fail.
"""

import io

from ratlang.project.project import Files
from ratlang.run.script import run_script
from ratlang.runtime.console import Console
from ratlang.testing.execute import execute
from ratlang.testing.model import Command
from ratlang.testing.reader import read_tests

VARIABLES = ("a", "b", "c", "i", "j")
INPUT = "1\n22\na\n4444\nb + 1\n"

# In these, E is an expression, S some statements, V a variable and F a function.
PLAIN = ("E + E", "E * 2", "F(E)", "F(E)", "length(inp())", "if E > 2 { S; E } else { E }")
REFLECTIVE = {
    "attempt": ("attempt(E, E)", "attempt(U, 7)", "attempt(if 1 { update V = 9 }, 8)"),
    "is_var": ("is_var(U)",),
    "is_mutable": ("is_mutable(V)", "if is_mutable(V) { update V = 5 }", "call(is_mutable, 1)"),
    "parse": ("parse('V + 1')", "parse('F(2)')", "attempt(parse(inp()), 3)"),
    "variable": ("variable('V')", "attempt(variable('U'), 6)", "length(as_text(variable('U')))"),
    "var_name": ("element(var_name(U), 1)", "call(var_name, 1)"),
    "tree_text": ("say(tree_text(F(U)))",),
    "show_vars": ("show_vars()",),
    "show_used": ("show_used()",),
}
LIBRARY = {"f": "my", "g": "usr", "h": "auto", "abs": "sys", "floor": "std"}


class Code:
    """The code of one scope, which may call the `functions`."""

    def __init__(self, random, functions, variables=(), given=()):
        self.random = random
        self.bound = dict.fromkeys(variables, "let")
        self.lazy = set()
        self.uses = []
        self.functions = [name for name in given if name in functions]
        for name in (name for name in functions if name not in given):
            alias = random.choice([name, name, f"{name}2"]) if name != "h" else name
            self.functions.append(alias)
            if name != "h":
                self.uses.append(f"use {LIBRARY[name]} {name}" + f" as {alias}" * (alias != name))
        reflective = random.sample(sorted(REFLECTIVE), random.choice([0, 0, 1, 1, 2]))
        self.forms = [*PLAIN, *(form for name in reflective for form in REFLECTIVE[name] * 2)]
        self.uses += [f"use sys {name}" for name in sorted({*reflective, "attempt"})]
        if {"var_name", "is_mutable"} & {*reflective}:
            self.uses.append("use usr call")
        random.shuffle(self.uses)

    def expression(self, depth=2):
        random = self.random
        if depth == 0 or random.random() < 0.2:
            return random.choice([*self.bound, *self.bound, "1", "3"])
        variable = random.choice([*self.bound] or VARIABLES)
        holes = {
            "E": lambda: self.expression(depth - 1),
            "S": lambda: self.block(depth - 1),
            "V": lambda: variable,
            "U": lambda: random.choice([*VARIABLES, "sign"]),
            "F": lambda: random.choice(self.functions),
        }
        return f"({''.join(holes.get(c, lambda c=c: c)() for c in random.choice(self.forms))})"

    def block(self, depth, **more):
        """Statements that may run twice, and so define nothing."""
        outer, self.bound = self.bound, self.bound | more
        text = self.statement(depth)
        self.bound = outer
        return text

    def statement(self, depth):
        random = self.random
        free = [name for name in VARIABLES if name not in self.bound]
        mutables = [name for name, keyword in self.bound.items() if keyword == "mutable"]
        choice = random.randrange(6)
        if choice < 2 and free and depth:
            name = random.choice(free)
            return f"each {name} in list[1, 2] {{ {self.block(depth - 1, **{name: 'each'})} }}"
        if choice == 2 and mutables:
            return f"update {random.choice(mutables)} = {self.expression(depth)}"
        if choice == 3:  # what certain fixes mend, where it does no harm
            name = random.choice([*self.bound, "1"])
            return f"if 0 {{ {'sign(1)' if name == '1' else f'update {name} = 2'} }}"
        if self.lazy and random.random() < 0.5:
            return f"say(as_text(attempt({random.choice(sorted(self.lazy))}, 0)))"
        return f"say(as_text({self.expression(depth)}))"

    def definition(self):
        random = self.random
        if random.random() < 0.3 and "z" not in self.lazy:
            self.lazy.add("z")
            return f"let z = lazy {random.choice(VARIABLES)} * 2"
        name = random.choice([name for name in VARIABLES if name not in self.bound])
        keyword = random.choice(["let", "mutable"])
        text = f"{keyword} {name} = {self.expression()}"
        self.bound[name] = keyword
        return text

    def statements(self, count):
        definitions = [self.definition() for _ in range(min(count, 2))]
        return [*definitions, *(self.statement(2) for _ in range(count))]

    def script(self, last):
        """One line that ends in a call of `last`."""
        return "; ".join([*self.uses, *self.statements(1), f"{last}({self.expression(1)})"])

    def file(self):
        random = self.random
        uses = [
            random.choice(["{0};", "{0};", "{0};  # {1}", "# {1}\n{0};"]).format(use, f"n{index}")
            for index, use in enumerate(self.uses)
        ]
        body = [f"{statement};" for statement in self.statements(3)]
        return "\n".join([*uses, *body, self.expression(), ""])


def random_project(random):
    """The files of a project, by their paths."""

    def function(name, callees):
        code = Code(random, callees, ["a"])
        local = random.choice([*VARIABLES, "new"])
        example = f"let {local} = 1; {name}({random.choice(code.functions)}({local}))"
        return f"# @example {example} => 0\nfunction (a);\n{code.file()}"

    def script(last, given=()):
        return Code(random, ["f", "g", "h", "abs"], given=[*given, last]).script(last)

    return {
        "rat.toml": "",
        "usr/call.rat": "function (fn, c);\nmutable b = c;\nlength(as_text(list[fn(b), b]))\n"
        if random.random() < 0.5
        else "function (fn, c);\nmutable b = c;\nsay(as_text(fn(b)))\n",
        "auto/h.rat": function("h", ["abs", "floor"]),
        "usr/g.rat": function("g", ["h", "abs"]),
        "my/f.rat": function("f", ["g", "h", "floor"]),
        "main.rat": Code(random, ["f", "g", "h"]).file(),
        "my/f.ratu": f"--par 2\n--par f(h(1))\n--arg (1); {script('f')}\n--cmd (3) -dec1\n",
        "usr/g.ratu": "--par 1\n",
        "my/all.rati": f"--arg {script('f')}\n",
        "all.rati": (
            f'--cmd -usr "{script("g")}"\n'
            f"--arg {script('h')}\n"
            "--cmd main.rat\n"
            "--cmd my/f.rat 'h(1)'\n"
        ),
    }


def behaviour(root, names):
    """What each test in these files does, in order: whether it runs to its end, and its output."""
    files = Files()
    tests = (test for name in names if name != "rat.toml" for test in read_tests(root / name).tests)
    return [_outcome(test, root, files) for test in tests]


def _outcome(test, root, files):
    if isinstance(test.subject, Command):
        console = Console(io.StringIO(INPUT), io.StringIO())
        status = run_script(test.subject.words, console, io.StringIO(), root, files)
        return status == 0, console.stdout.getvalue()
    failure = execute(test, files)  # an example shows its value where that is not the expected one
    return (failure.actual is not None, failure.actual) if failure else (True, None)

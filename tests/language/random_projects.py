"""Random projects of several functions, which pass Lists around, update them and read them again.

A program is expanded from templates. Every value has a *kind*, such as TABLE, so that most programs
run to their end. In a template:

- A word in capitals stands for one of its templates in `GRAMMAR`. A kind may also be a variable.
- `KIND: ` in front picks a variable as the subject `@`, and `KIND= ` picks a mutable one. ANY
  there is any kind of List. Otherwise the subject is that of the enclosing template.
- CHANGE is an updated copy of the subject, SAME any value of its kind, and OTHER a mutable variable
  of its kind. `$` is the subject, or now and then a CHANGE of it.
- `#` is one position in the subject, the same throughout the template, and `%` is a new name.
- COUNT is a number of rounds, COUNTER is a mutable NUM, and JUMP is a `break` or a `return`.
  `lazily` marks a template that passes a `lazy` argument, which cannot jump.

Each project uses a random part of the grammar. With all of it, nearly every List would be shared,
and few updates would be made in place.
"""

import re
from dataclasses import dataclass, field, replace

# The first template of each word ends an expansion, and every project has it.
GRAMMAR = {
    "NUM": [
        "DIGIT",
        *("(NUM + NUM)", "(NUM - NUM)", "modulo(NUM * 7, 11)", "floor(NUM / 2)", "abs(NUM)"),
        *("-3", "(4/3 + 2/3)", "(NUM * 10^20)", "max(list[NUM, NUM])", "ANY: length(@)"),
        *["LIST: element(@, AT)", "TABLE: element(element(@, AT), COLUMN)"] * 2,
        *["DICT: lookup(@, KEY, -1)"] * 2,
        *("LIST: sum(@)", "LIST: min(@)", "element(LIST, 1)", "TABLE: length(element(@, AT))"),
        *("HEAP: element(element(@, 1), 1)", "TEXT: element(@, AT)"),
        *("GROUPS: length(lookup(@, KEY, ''))", "DICT: element(element(@, AT), 2)"),
        *("if TEST { NUM } else { NUM }", "if 1 { STEP; NUM }", "attempt(NUM, NUM)"),
        *("ceil(NUM / 3)", "ceil(NUM / -2)", "floor(NUM / -3)", "min(list[NUM, NUM, NUM])"),
        *("(-NUM)", "(NUM * 4 / 2)", "is_int(NUM / 2)", "modulo(NUM, -3)", "modulo(NUM, 5)^2"),
        *("QUEUE: element(@, 1)", "QUEUE: element(@, 2)", "TEXT: lookup(list[list[@, 1]], @, 0)"),
        "LIST: attempt(element(@, WILD), -1)",
        "LIST= element(@, if 1 { update @ = CHANGE; 1 })",
        "DICT= lookup(@, if 1 { update @ = store(@, 1, NUM); 1 }, 0)",
        "TABLE= element(element(@, 1), if 1 { update @ = CHANGE; 1 })",
    ],
    "DIGIT": list("1023579"),
    "LIST": [
        "range(1, LENGTH)",
        *("repeat(NUM, LENGTH)", "list[NUM, NUM, NUM]", "LIST: reverse(@)", "LIST: sort(@)"),
        *["TABLE: element(@, AT)", "LIST: CHANGE"] * 2,
        *("GROUPS: lookup(@, KEY, LIST)", "if TEST { LIST } else { LIST }", "TEXT"),
        *("attempt(LIST, LIST)", "every(LIST, bind(op_add, NUM))", "filter(LIST, is_int)"),
    ],
    "TABLE": [
        *["repeat(range(1, LENGTH), 3)"] * 3,
        *("repeat(LIST, 3)", "list[LIST, LIST, LIST]", "repeat(list[1, 2, 3], LENGTH)"),
        "TABLE: CHANGE",
    ],
    "DICT": [
        "numbered(LENGTH)",
        *("list[list['a', NUM], list['bc', NUM], list[KEY, NUM]]", "DICT: CHANGE"),
        "every(range(1, LENGTH), bind(op_add, list[KEY]))",
    ],
    "GROUPS": ["list[list[1, range(1, LENGTH)]]", "store(list[], KEY, LIST)", "GROUPS: CHANGE"],
    "HEAP": [
        "every(range(1, LENGTH), bind(op_add, list[2]))",
        *("heap_push(list[], list[NUM, NUM])", "HEAP: CHANGE"),
    ],
    "TEXT": [
        "'a,bc,d'",
        *("'é,€,z'", "join(repeat('x', LENGTH), ',')", "as_text(1000 + abs(NUM))", "TEXT: CHANGE"),
    ],
    "QUEUE": ["range(1, LENGTH)", "list[1, 2, 3]", "list[NUM, NUM, NUM]", "QUEUE: CHANGE"],
    "BAG": ["list[0]"],
    "ITEM": ["NUM", "ANY: @", "ANY: @", "ANY: CHANGE", "ANY: element(@, AT)", "ANY: list[@, @]"],
    "KEY": [
        "DIGIT",
        *("NUM", "NUM", "'a'", "'bc'", "TEXT", "list[97]", "1/2", "nan", "list[]", "ANY: @"),
        *("list[NUM, 1]", "list[NUM, 1]", "list[list[DIGIT]]", "catenate('k', as_text(NUM))"),
    ],
    "AT": ["1 + modulo(NUM, length(@))", "1", "1", "length(@)", "length(@)", "(1/3 + 2/3)"],
    "COLUMN": ["1 + modulo(NUM, 3)", "1", "2"],
    "WILD": ["NUM", "0", "-1", "length(@) + 1", "1/2", "'a'"],
    "TEST": [
        "modulo(NUM, 2) == 0",
        *("NUM < NUM", "NUM == DIGIT", "ANY: @ == SAME", "ANY: @ < SAME", "ANY: @ <> list[]"),
        *("(TEST) && (TEST)", "(TEST) || (TEST)", "ANY: is_list(@)"),
        *("ANY: @ == list[]", "!(TEST)"),
    ],
    "LIST CHANGE": [
        *["replace_element($, AT, NUM)"] * 3,
        "replace_element($, #, element(@, #) + 1)",
        "replace_element(replace_element(@, 1, element(@, #)), #, element(@, 1))",
        *("$ + NUM", "$ + NUM", "$ - NUM", "catenate($, list[NUM, NUM])", "catenate(list[NUM], $)"),
        *(
            "catenate($, take(LIST, 2))",
            "catenate(@, take(@, 1))",
            "drop($ + NUM, 1)",
            "reverse($)",
        ),
        *("take($ + NUM, length(@))", "insert_sublist(without_sublist($, 1, 1), AT, 'x')"),
    ],
    "TABLE CHANGE": [
        *["CELL", "CELL", "COPY"] * 4,
        "replace_element(replace_element(@, 1, element(@, #)), #, element(@, 1))",
        "replace_element($, AT, LIST)",
        *("replace_element($, #, element(@, #) + NUM)", "$ + element(@, AT)", "$ + (LIST)"),
        *("catenate(list[LIST], $)", "drop($ + element(@, 1), 1)"),
    ],
    "CELL": [
        "replace_element(@, 1, replace_element(element(@, 1), COLUMN, NUM))",
        "replace_element(@, #, replace_element(element(@, #), COLUMN, NUM))",
    ],
    "COPY": [
        "replace_element(@, 2, replace_element(element(@, 1), COLUMN, NUM))",
        "replace_element(@, AT, replace_element(element(@, AT), COLUMN, NUM))",
        "replace_element($, AT, element(@, AT))",
    ],
    "DICT CHANGE": [
        *["store($, KEY, NUM)"] * 3,
        *("store($, 'a', lookup(@, 'a', 0) + 1)", "$ + list[KEY, NUM]", "reverse($)"),
        *("catenate(list[list[KEY, NUM]], $)", "replace_element($, AT, list[KEY, NUM])"),
        *("store(without_key($, KEY), KEY, NUM)", "drop($ + list[NUM, 0], 1)"),
    ],
    "GROUPS CHANGE": [
        *("store($, KEY, LIST)", "store($, 1, lookup(@, 1, 'abc') + NUM)"),
        "store($, DIGIT, replace_element(lookup(@, DIGIT, LIST), 1, NUM))",
    ],
    "HEAP CHANGE": [
        *["heap_push($, list[NUM, NUM])"] * 2,
        *("heap_pop(heap_push($, list[NUM, 1]))", "sort($ + list[NUM, 0])"),
    ],
    "TEXT CHANGE": [
        *("catenate($, 'ab')", "catenate($, as_text(NUM))", "$ + 44", "catenate('é', $)"),
        *("replace_element($, AT, 8364)", "join(split($, ','), ';,')", "drop($ + 120, 1)"),
    ],
    "QUEUE CHANGE": [
        *("drop($ + NUM, 1)", "$ + NUM", "catenate(list[NUM], $)", "catenate($, list[NUM, 2])"),
        *("sublist(@, 2, length(@) - 1) + NUM", "sublist(@ + NUM, 2, length(@))"),
        *("take(@, length(@) - 1) + NUM", "take($ + NUM, 3)", "without_sublist($ + NUM, 1, 1)"),
        "catenate($, take(LIST, 2))",
    ],
    "BAG CHANGE": ["$ + (ITEM)", "replace_element($, AT, ITEM)"],
    "STEP": [
        *["ANY= update @ = CHANGE"] * 9,
        *["NUM= update @ = modulo(@ * 3 + NUM, 101)", "BAG= update @ = @ + (ITEM)"] * 2,
        *("ANY= update @ = SAME", "ANY= update OTHER = @", "ANY= update OTHER = CHANGE"),
        "ANY= update @ = if TEST { CHANGE } else { @ }",
        "ANY= update @ = when { TEST => CHANGE; TEST => SAME } else { CHANGE }",
        "ANY= update temp = CHANGE; update @ = temp",
        "ANY= update temp = CHANGE; if TEST { update @ = temp }",
        "ANY= update temp = @; update @ = CHANGE; update OTHER = temp",
        "ANY= update @ = attempt(CHANGE, @)",
        "ANY= attempt(if 1 { update @ = CHANGE; must(TEST, 'no'); STEP }, 0)",
        "ANY= update temp = list[@, if 1 { update @ = CHANGE; @ }];"
        " update OTHER = element(temp, 1)",
        "LIST= update @ = replace_element(@, AT, if 1 { update @ = CHANGE; NUM })",
        "LIST= attempt(if 1 { update @ = replace_element(CHANGE, WILD, NUM) }, 0)",
        "TABLE= attempt(if 1 { update @ = replace_element(@, #, ROW) }, 0)",
        "TABLE= update temp = element(@, #); update temp = replace_element(temp, COLUMN, NUM);"
        " update @ = replace_element(@, #, temp)",
        "TABLE= update temp = element(@, AT); update @ = CHANGE; update @ = @ + temp",
        "ANY= if length(@) > 3 { update @ = take(@, length(@) - 1) }",
        "LIST= if length(@) > 3 { update @ = sublist(@, 1, length(@) - 1) }",
        "LIST= if length(@) > 3 { update @ = sublist(@, 2, length(@) - 1) }",
        "LIST= if length(@) < 300 { update @ = catenate(@, @) }",
        "TABLE= if length(@) > 3 { update @ = drop(@, 1) }",
        *(
            "LIST= update @ = sublist(@ + NUM + NUM, 3, length(@))",
            "LIST= update @ = list[7, 8, 9]",
        ),
        *("ANY: update later = lazy @", "ANY: attempt(if 1 { update later = lazy @ }, 0)"),
        *("TABLE: update later = lazy row", "say(as_text(later))"),
        "each % in catenate(list[NUM], as_text(NUM)) { say(as_text(%)) }",
        "if TEST { let once% = NUM }; say(as_text(attempt(once%, 0)))",
        *["HEAP= if length(@) > 1 { update @ = heap_pop(@) }"] * 2,
        *["LIST= attempt(if 1 { SCAN }, 0)"] * 3,
        *("if TEST { BODY }", "if TEST { BODY } else { BODY }", "if TEST { JUMP }"),
        *("when { TEST => { BODY }; TEST => { BODY } }", "case NUM { 1 => { BODY }; 2 => JUMP }"),
        *("say(as_text(NUM))", "ANY: say(as_text(take(@, 1)))", "ROUNDS", "RISK"),
    ],
    # Positions that are near the ends, under tests that nearly prove them to be in range.
    "SCAN": [
        "each % in range(NEAR, length(@) + NEAR - 1) { update @ = replace_element(@, %, %) }",
        "each % in reverse(range(NEAR, 3)) { say(as_text(element(@, % + NEAR - 1))) }",
        "each % in range(-1, 3) { if % ORDER NEAR { update @ = replace_element(@, %, NUM) } }",
        "each % in range(1, length(@)) { say(as_text(element(@, %))); update @ = drop(@, 1) + 1 }",
        "each % in range(1, 3) { say(as_text(element(@, modulo(NUM, 3) + NEAR - %))) }",
        "update temp = 3; loop { say(as_text(element(@, temp))); update temp = temp - 1;"
        " if temp ORDER NEAR { break } }",
    ],
    "NEAR": ["1", "0", "2", "-1"],
    # A row in a variable, read before and after its table changes.
    "ROWS": [
        "update row = element(@, #); update row = replace_element(row, COLUMN, NUM);"
        " update @ = replace_element(@, #, row)",
        "update row = element(@, AT); update @ = CELL; say(as_text(element(row, COLUMN)))",
        "update row = element(@, 1); say(as_text(length(row) + NUM)); update @ = CHANGE",
        "update row = element(@, 1); update OTHER = @; update @ = CELL;"
        " say(as_text(element(row, 1)))",
        "update row = element(@, #); update @ = replace_element(@, AT, replace_element(row, 1, 4));"
        " if TEST { say(as_text(element(row, 1))) }",
    ],
    # Two Lists in one, which is taken apart in several ways.
    "PAIRS": [
        "update pair = list[CHANGE, NUM]; update @ = element(pair, 1)",
        "update pair = list[$, $]; update @ = element(pair, 2); update OTHER = element(pair, 1)",
        "update pair = list[CHANGE, 0]; update @ = element(pair, 1); update @ = CHANGE;"
        " say(as_text(length(element(pair, 1))))",
    ],
    "ORDER": [">", ">=", "<", "<=", "<>"],
    "ROW": ["replace_element(element(@, 1), WILD, NUM)"],
    "RISK": [
        *("must(modulo(NUM, 7) <> 5, 'five')", "LIST= SCAN"),
        "LIST= update @ = replace_element(CHANGE, WILD, NUM)",
        "TABLE= update @ = replace_element(@, 1, ROW)",
        *("ANY= update @ = drop(@, 2)", "ANY= update @ = @ + 0", "ANY= update @ = NUM"),
        "ANY= update @ = store(@, KEY, NUM)",
    ],
    "BODY": ["STEP", "STEP; STEP", "STEP; STEP; STEP", "STEP; STEP; STEP; STEP"],
    "UPDATE": [
        *["update @ = CHANGE"] * 6,
        *["if TEST { update @ = CHANGE }"] * 2,
        *("if TEST { JUMP }", "STEP", "say(as_text(NUM))"),
        "say(as_text(element(@, if 1 { update @ = CHANGE; 1 })))",
    ],
    "ROUNDS": [
        *["ANY= each % in range(1, COUNT) { UPDATE; UPDATE; UPDATE; UPDATE }"] * 4,
        *["TABLE= each % in range(1, 9) { update @ = CELL; if % > DIGIT { update @ = COPY } }"] * 3,
        *["TABLE= each % in range(1, COUNT) { update @ = CELL; ROWS; ROWS }"] * 3,
        "ANY= each % in range(1, COUNT) { UPDATE; PAIRS; UPDATE }",
        *["each % in range(1, COUNT) { STEP; BODY }"] * 2,
        "each % in reverse(range(1, COUNT)) { BODY }",
        "LIST: each % in take(@, COUNT) { BODY }",
        "LIST= each % in @ { update @ = CHANGE; BODY; if modulo(%, 7) == 6 { break } }",
        "ANY= each item% in @ { update @ = CHANGE; update temp = item%; if TEST { break } }",
        "NUM= update @ = 0; loop { BODY; update @ = @ + 1; if @ > COUNT { break } }",
    ],
}
KINDS = ["LIST", "TABLE", "DICT", "GROUPS", "HEAP", "TEXT", "QUEUE"]
# The share of the larger words' templates that a project has, its kinds, and its range of helpers.
MIXES = [
    *[(0.05, 1, (0, 0)), (0.05, 1, (1, 2))] * 2,
    *[(0.2, 1, (1, 3)), (0.2, 2, (0, 3)), (0.5, 2, (1, 3)), (0.5, 3, (0, 4))],
]
# By what a helper gives: a step that calls it, and a word with a template that does.
_APART = "update temp = %s; update {} = element(temp, 1); update {} = element(temp, 2)"
RESULTS = {
    "CHANGE": ("update @ = %s", "CHANGE", "%s"),
    "$": ("update @ = %s", "CHANGE", "%s"),
    "if TEST { CHANGE } else { @ }": ("update OTHER = %s", "CHANGE", "%s"),
    "NUM": ("update COUNTER = modulo(%s, 101)", "NUM", "%s"),
    "list[$, NUM]": (_APART.format("@", "COUNTER"), "CHANGE", "element(%s, 1)"),
    "list[NUM, CHANGE]": (_APART.format("COUNTER", "@"), "CHANGE", "element(%s, 2)"),
    "list[$, SAME]": (_APART.format("OTHER", "@"), "CHANGE", "element(%s, 2)"),
}
SCRATCH = ["temp", "row", "pair", "later"]  # the mutables that templates name
NUMBERED = """function (n);
mutable pairs = list[]; each k in range(1, n) { update pairs = store(pairs, k, k) }; pairs"""
USES = {
    "sys": "abs attempt bind every filter insert_sublist is_int is_list modulo reduce"
    " replace_element without_sublist",
    "std": "ceil drop floor heap_pop heap_push join lookup max min range repeat sort split store"
    " sum take without_key",
}
_TEMPLATE = re.compile(r"(?:([A-Z]+)([:=]) )?(.*)", re.DOTALL)
_HOLE = re.compile(r"[A-Z]{2,}|[$#@%]")


def with_uses(files):
    """The files, each with a `use` for every function that it mentions."""
    offered = {name: folder for folder, names in USES.items() for name in names.split()}
    offered |= {path[3:-4]: "my" for path in files if path.startswith("my/")}

    def uses(path):
        mentioned = sorted(offered.keys() & set(re.findall(r"\w+", files[path])) - {path[3:-4]})
        return " ".join(f"use {offered[name]} {name};" for name in mentioned)

    return {path: f"{uses(path)}\n{code}" for path, code in files.items()}


@dataclass(frozen=True)
class Variable:
    name: str
    kind: str
    is_mutable: bool = False


@dataclass(frozen=True)
class Context:
    """Where a template is expanded. `jumps` has the templates that may leave that place."""

    variables: tuple = ()
    subject: Variable | None = None
    jumps: tuple = ()
    depth: int = 7
    counts: tuple = (3, 7, 12, 20)  # for COUNT, the rounds of a loop

    def find(self, kind, is_mutable=False):
        return [
            variable
            for variable in self.variables
            if (variable.kind in KINDS if kind == "ANY" else variable.kind == kind)
            and variable.is_mutable >= is_mutable
        ]


@dataclass
class Generator:
    """Makes one project, whose Lists start with one of `lengths`."""

    chance: object
    lengths: list
    files: dict = field(default_factory=lambda: {"my/numbered.rat": NUMBERED})
    names: int = 0
    binders: list = field(default_factory=list)  # helpers for `bind`: name, kind, other arguments

    def project(self):
        """The script, and the other files by path. They lack their `use` statements."""
        chance = self.chance
        share, kinds, helpers = chance.choice(MIXES)
        self.kinds = chance.choices(KINDS, [5, 7, 4, 1, 2, 1, 2], k=kinds)
        absent = set(KINDS) - {"LIST", *self.kinds}
        self.grammar = {
            word: [first]
            + [
                template
                for template in others
                if chance.random() < (share if word in ("NUM", "LIST", "STEP", "TEST") else 0.6)
                and absent.isdisjoint(_HOLE.findall(template))
            ]
            for word, (first, *others) in GRAMMAR.items()
        }
        self.grammar["LENGTH"] = [str(length) for length in chance.sample(self.lengths, 2)]
        for _ in range(chance.randint(*helpers)):
            self._add_helper()
        kinds = ["NUM", "BAG", *self.kinds, *chance.choices([*self.kinds, "LIST"], k=kinds)]
        script = self._body([], kinds, "", self._parts(2, 3))
        return script, self.files

    def _name(self, stem):
        self.names += 1
        return f"{stem.lower()}{self.names}"

    def _add_helper(self):
        """Add a function of a List, and the templates that call it."""
        chance, name, kind = self.chance, self._name("f"), self.chance.choice(self.kinds)
        more = chance.choice([[], ["NUM"], ["NUM"], ["NUM", "NUM"], [kind], ["NUM", "LIST"]])
        parameters = [Variable(self._name(each), each) for each in (kind, *more)]
        written = ["lazy " * (chance.random() < 0.1) + each.name for each in parameters]
        mark = "lazily " * any(" " in each for each in written)
        arguments = [chance.choice(["@", "SAME"]) if each == kind else each for each in more]
        result = chance.choice(list(RESULTS))

        def call(*last):
            return f"{mark}{name}({', '.join(['$', *arguments, *last])})"

        step, word, use = RESULTS[result]
        style = chance.choice(["expression", "statements", "recursive"])
        if style == "expression":
            code = self.expand(f"{kind}: {result}", Context(tuple(parameters), depth=4))
        elif style == "statements":
            code = self._body(parameters, ["NUM", kind], result, self._parts(1, 2))
        else:
            parts = [*self._parts(1, 1), f"{kind}= if fuel > 0 {{ {step % call('fuel - 1')} }}"]
            code = self._body(parameters, ["NUM", kind], result, chance.sample(parts, 2))
            written.append("fuel")
            arguments.append(chance.choice("123"))
        header = f"function {name}({', '.join(written)});\n"
        self.files[f"my/{name}.rat"] = header + code

        self._learn("STEP", [f"{kind}= {step % call()}"] * 3)
        if word == "NUM":
            self._learn(word, [f"{kind}: {call()}"])
        else:
            self._learn(f"{kind} CHANGE", [use % call()])
        if use == "%s" and word == "CHANGE" and chance.random() < 0.5:
            self.binders.append((name, kind, ", ".join(arguments)))
            indirect = [f"lazily (bind({name}, $))({', '.join(arguments)})"]
            indirect += [f"reduce(take(LIST, 5), {name}, $)"] * (arguments == ["NUM"])
            self._learn(f"{kind} CHANGE", indirect)

    def _learn(self, word, templates):
        self.grammar[word] = self.grammar[word] + templates

    def _parts(self, fewest, most):
        """The templates for a function's top level."""
        count = self.chance.randint(fewest, most)
        return self.chance.choices(["ROUNDS", "ROUNDS", "BODY"], k=count)

    def _body(self, parameters, kinds, result, parts):
        """The code of a function that gives `result`, or of a script that gives its variables."""
        chance, lines, bound = self.chance, [], []
        context = Context(tuple(parameters), depth=5, counts=(2, 3, 4)) if result else Context()

        def define(keyword, kind, template):
            nonlocal context
            variable = Variable(self._name(kind), kind, keyword == "mutable")
            code = self.expand(template, replace(context, depth=3, jumps=()))
            lines.append(f"{keyword} {variable.name} = {code}")
            context = replace(context, variables=(*context.variables, variable))

        def value():
            shown = [each.name for each in context.variables if each.kind != "FUNCTION"]
            kept = [name for name in shown if chance.random() < 0.9]
            kept += ["temp"] * (chance.random() < 0.3)
            kept += ["later"] * any("later" in line for line in lines)
            return (
                (f"{parameters[0].kind}: ", result) if result else ("", f"list[{', '.join(kept)}]")
            )

        for kind in kinds:
            define("mutable", kind, parameters[0].name if parameters and kind != "NUM" else kind)
        if parameters and chance.random() < 0.7:  # the copy is then its last use
            context = replace(context, variables=context.variables[1:])
        if result or chance.random() < 0.2:
            context = replace(context, jumps=("{}return {}".format(*value()),))
        for part in parts:
            kind = chance.choice([each for each in kinds if each in KINDS])
            match chance.randrange(10):
                case 0 | 1:
                    define("let", kind, kind)
                case 2:
                    define("let", kind, f"lazy {kind}")
                case 3 | 4 if binders := [each for each in self.binders if each[1] == kind]:
                    name, _, arguments = chance.choice(binders)
                    define("let", "FUNCTION", f"{kind}: bind({name}, @)")
                    bound.append((kind, f"{kind}: {context.variables[-1].name}({arguments})"))
            lines.append(self.expand(part, context))
        for kind, call in bound:
            define("let", kind, call)
        lines.append(self.expand("".join(value()), replace(context, jumps=())))
        mentioned = [name for name in SCRATCH if any(name in line for line in lines)]
        return ";\n".join([*(f"mutable {name} = 0" for name in mentioned), *lines])

    def _usable(self, templates, context):
        """The templates for whose subject there is a variable."""
        parsed = map(_TEMPLATE.match, templates)
        return [m[0] for m in parsed if not m[1] or context.find(m[1], m[2] == "=")]

    def expand(self, template, context):
        """Code for a template."""
        chance = self.chance
        kind, mode, code = _TEMPLATE.match(template).groups()
        if kind:
            context = replace(context, subject=chance.choice(context.find(kind, mode == "=")))
        if any(word in code for word in ("attempt(", "lazily ", "lazy ")):
            code, context = code.replace("lazily ", ""), replace(context, jumps=())
        name = self._name("i") if "%" in code else ""
        if not ("each " in code or "loop {" in code):
            return self._fill(code, context, name)
        head, brace, body = code.partition("{")
        variables = context.variables + (Variable(name, "NUM"),) * head.startswith("each %")
        inside = replace(context, variables=variables, jumps=(*context.jumps, "break"))
        inside = replace(inside, counts=(1, 2, 2))
        return self._fill(head, context, name) + brace + self._fill(body, inside, name)

    def _fill(self, code, context, name):
        inner = replace(context, depth=context.depth - 1)
        fixed = {"%": name, "@": context.subject and context.subject.name}
        if "#" in code:
            fixed["#"] = self._word("AT", replace(inner, depth=min(inner.depth, 1)))
        return _HOLE.sub(lambda hole: fixed.get(hole[0]) or self._word(hole[0], inner), code)

    def _word(self, word, context):
        """Code for one hole."""
        chance, subject = self.chance, context.subject
        match word:
            case "$" if context.depth <= 0 or chance.random() < 0.85:
                return subject.name
            case "$" | "CHANGE":
                word = f"{subject.kind} CHANGE"
            case "COUNT":
                return str(chance.choice(context.counts))
            case "SAME":
                word = subject.kind
            case "OTHER" | "COUNTER":
                kind = subject.kind if word == "OTHER" else "NUM"
                return chance.choice(context.find(kind, is_mutable=True)).name
            case "JUMP":
                return self.expand(
                    chance.choice(context.jumps or ["0"]), replace(context, jumps=())
                )
        variables = context.find(word)
        if variables and chance.random() < (0.9 if context.depth <= 0 else 0.5):
            return chance.choice(variables).name
        templates = self.grammar[word]
        if context.depth < 0 and word not in ("LENGTH", "DIGIT"):
            templates = templates[:1]
        return self.expand(chance.choice(self._usable(templates, context) or ["0"]), context)

"""Generates the Python function for a function of the IR.

Each statement fills in a template. A temporary that is read once, right after it is set, is folded
into the expression that reads it, as a person would write it.
"""

import _ast as ast
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby
from typing import Any, Literal, NamedTuple

from ratlang.base.record import Record
from ratlang.compiler.frames import DEBUG_INFO, DebugInfo
from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.nodes import Const, Operand, Var
from ratlang.compiler.ir.usage import Usage
from ratlang.compiler.python.emitter import Code, Emitter, Hole, is_expression, names_in
from ratlang.compiler.python.owned_templates import owned_template
from ratlang.compiler.python.templates import LETTERS, shared_template
from ratlang.project.module import Module
from ratlang.runtime.calling import MAX_PLAIN_ARGUMENTS
from ratlang.runtime.errors import Place
from ratlang.runtime.values import Value

# What a global stands for: a rat Function, its public entry, or its body for a direct call.
Link = tuple[Module, Literal["value", "entry", "body"]]

_HOLES = {*LETTERS, "operands", "rest", "last"}
_DEEPEST_EXPRESSION = 16  # CPython compiles expressions recursively


class Compiled(Record):
    """A module as Python code, which can run once the `links` have been put into its `globals`.

    `entry` takes and gives only shared values. `body` may also take and give owned Lists.
    """

    entry: Callable[..., Value]
    body: Callable[..., Value]
    globals: dict[str, Any]
    links: dict[str, Link]


class _Pending(NamedTuple):
    """The expression for a temporary, which has not been emitted in the hope of folding it."""

    place: Place
    code: Code
    depth: int


def generate(function: ir.Function, helpers: dict[str, Any]) -> Compiled:
    """Compile a function, whose globals start as `helpers`."""
    generator = _Generator(function, helpers)
    with warnings.catch_warnings(action="ignore"):  # such as "int is not subscriptable"
        code = compile(generator.tree, "<rat>", "exec", dont_inherit=True)
    made = generator.globals
    exec(code, made)
    return Compiled(made.get("%entry", made["%body"]), made["%body"], made, generator.links)


def python_source(function: ir.Function) -> str:
    """The generated code as text, for reading only: its names are not valid Python."""
    from ast import unparse

    return unparse(_Generator(function, {}).tree)


class _Generator:
    def __init__(self, function: ir.Function, helpers: dict[str, Any]) -> None:
        self._out = out = Emitter(helpers)
        self._names: dict[Var, str] = {}
        self._pending: dict[Operand, _Pending] = {}  # in the order of evaluation
        self._usage = Usage(function)  # of the function or closure being generated
        self.links: dict[str, Link] = {}
        self._function("%body", function)
        if function.returns_owned:
            names = [*map(self._name, function.parameters)]
            with out.nested() as body:
                arguments: list[Code] = [*names]
                call = out.expression(None, "run(*names)", run="%body", names=arguments)
                out.emit(None, "return shared(call)", call=call)
            out.define(None, "%entry", names, body)
        self.tree = ast.Module(out.block, [])
        self.globals = out.globals
        self.globals[DEBUG_INFO] = DebugInfo(
            out.places, self._names, function.parameters, function.borrowed
        )

    def _function(self, name: str, function: ir.Function) -> None:
        parameters = [*map(self._name, function.parameters)]
        if function.has_rest:
            parameters[-1] = f"*{parameters[-1]}"
        self._out.define(function.place, name, parameters, self._block(function.body))

    def _block(self, block: ir.Block) -> list[ast.stmt]:
        with self._out.nested() as code:
            for skipped, statements in groupby(block, lambda each: getattr(each, "skipped", ())):
                if skipped:
                    self._hoisted([*statements], skipped)
                else:
                    for statement in statements:
                        self._statement(statement)
            self._flush()
        return code

    def _statement(self, statement: ir.Statement) -> None:
        match statement:
            case ir.Prim():
                self._prim(statement)
            case ir.Assign():
                self._fill(statement, "a")
            case ir.Call():
                run = self._link(statement.function, "body" if statement.callee else "entry")
                is_wide = len(statement.operands) > MAX_PLAIN_ARGUMENTS
                call = "host.spreader.call(run, [*operands])" if is_wide else "run(*operands)"
                self._fill(statement, call, run=run)
            case ir.Closure(target=Var() as target):
                self._flush()
                outer, self._usage = self._usage, Usage(statement.function)
                self._function(self._name(target), statement.function)
                self._usage = outer
            case ir.Mark():
                self._mark(statement)
            case ir.Return():
                self._compound(statement, "return a")
            case ir.Break():
                self._compound(statement, "break")
            case ir.If(then=[], otherwise=[_, *_]):
                self._compound(statement, "if not a: second")
            case ir.If():
                otherwise = "\nelse: second" if statement.otherwise else ""
                self._compound(statement, f"if a: first{otherwise}")
            case ir.Loop():
                loop = "for result in a: first" if statement.target else "while True: first"
                self._compound(statement, loop)
            case ir.Finally():
                self._compound(statement, "try: first\nfinally: second")

    def _compound(self, statement: ir.Statement, template: str) -> None:
        """Emit a statement that reads its operand once, before any of its blocks."""
        codes, _ = self._operands(statement, is_linear=True)
        self._flush()
        holes: dict[str, Hole] = dict(zip("a", codes, strict=False))
        holes |= zip(("first", "second"), map(self._block, statement.blocks()), strict=False)
        if statement.target:
            holes["result"] = self._name(statement.target)
        self._out.emit(statement.place, template, **holes)

    def _prim(self, prim: ir.Prim) -> None:
        holes: dict[str, Hole] = {}
        if prim.function:
            how: Literal["value", "entry"] = "value" if prim.op == "function" else "entry"
            holes["general"] = self._link(prim.function, how)
        if type(prim) is ir.CellUpdate:
            self._cell_update(prim, holes)
        elif prim.op == "call" and len(prim.operands) > MAX_PLAIN_ARGUMENTS + 1:
            self._fill(prim, "host.spreader.call(a, [*rest])")
        else:
            may_own = prim.kind and "shared" not in prim.facts
            self._fill(prim, owned_template(prim) if may_own else shared_template(prim), **holes)

    def _cell_update(self, update: ir.CellUpdate, holes: dict[str, Hole]) -> None:
        self._flush()
        inner = ir.copied(update)
        inner.place = update.row_place or update.place
        first, second = ("general(d, e, f)", "general(a, b, row)")
        if update.kind:
            first, second = ("changed_row(a, b, c, e, f)", "with_row(a, b, row)")
        with self._out.nested() as slow:
            self._fill(inner, f"row = {first}", **holes)
            self._fill(update, f"result = {second}", **holes)
        if not update.kind:
            self._out.block += slow
            return
        table, to, source, *_ = update.operands
        tests = ["b == c"] * (to is not source) + ["e > 0"] * ("positive" not in update.facts)
        index = f"e if {' and '.join(tests)} else None" if tests else "e"
        done = "" if update.target is table else "\nelse: result = a"
        self._fill(update, f"try: d[{index}] = f\nexcept Exception: slow{done}", slow=slow)

    def _hoisted(self, statements: ir.Block, skipped: Sequence[ir.Prim]) -> None:
        """Emit statements so that, if one fails, those that they have skipped fail first."""
        self._flush()
        with self._out.nested() as body:
            for statement in statements:
                self._statement(statement)
            self._flush()
        handler: ir.Block = []
        for prim in map(ir.copied, skipped):  # on copies, as they know nothing of ownership
            for index, operand in enumerate(prim.operands):
                if type(operand) is Var:
                    prim.operands[index] = copy = Var()
                    handler.append(ir.Prim(prim.place, copy, [operand], "snapshot"))
            prim.facts = {"rare"}
            handler.append(prim)
        template = "try: body\nexcept RatError:\n handler\n raise"
        self._out.emit(statements[0].place, template, body=body, handler=self._block(handler))

    def _mark(self, mark: ir.Mark) -> None:
        self._flush()
        value, *variables = mark.operands
        reads: list[Code] = []
        for variable in variables:
            read = "fail('unbound') if a is None else a"
            if variable in mark.viewed:  # an array that is no table, and is read at once
                read = f"adopt(a) if type(a) is list else {read}"
            template = "scope.values[a]" if type(variable) is Const else read
            reads.append(self._out.expression(mark.place, template, a=self._atom(variable)))
        holes = {name: Const(thing) for name, thing in mark.probe.objects.items()}
        template = mark.probe.template
        self._out.emit(mark.place, template, value=self._atom(value), variables=reads, **holes)

    def _fill(self, statement: ir.Statement, template: str, **holes: Hole) -> None:
        """Emit a template with a statement's operands, or keep its expression for folding."""
        out, place, target = self._out, statement.place, statement.target
        gives_value = is_expression(template)
        is_linear = gives_value and _is_linear(template, len(statement.operands))
        codes, depth = self._operands(statement, is_linear=is_linear)
        holes |= zip(LETTERS, codes, strict=False)
        holes |= {"operands": codes, "rest": codes[1:], "last": codes[-1] if codes else ""}
        if not gives_value:
            self._flush()
            out.emit(place, template, result=self._name(target) if target else "", **holes)
            return
        code = out.expression(place, template, **holes)
        if target and self._usage.is_private(target) and depth < _DEEPEST_EXPRESSION:
            self._pending[target] = _Pending(place, code, depth + 1)
            return
        self._flush()
        result = self._name(target) if target else ""
        out.emit(place, "result = a" if result else "a", result=result, a=code)

    def _operands(self, statement: ir.Statement, *, is_linear: bool) -> tuple[list[Code], int]:
        """Code for each operand, with the latest pending ones folded in, and its depth."""
        pending, folded = self._pending, {}
        for operand in reversed(statement.operands if is_linear else ()):
            if operand in pending:
                if operand is not next(reversed(pending)):
                    break
                folded[operand] = pending.pop(operand)
        if pending and any(operand in pending for operand in statement.operands):
            self._flush()
        codes = [folded[o].code if o in folded else self._atom(o) for o in statement.operands]
        return codes, max([each.depth for each in folded.values()], default=0)

    def _flush(self) -> None:
        """Emit the assignments of the pending temporaries."""
        for target, (place, code, _) in self._pending.items():
            self._out.emit(place, "result = a", result=self._atom(target), a=code)
        self._pending.clear()

    def _atom(self, operand: Operand) -> Code:
        return self._name(operand) if isinstance(operand, Var) else operand

    def _name(self, variable: Var) -> str:
        """A variable's Python name. A closure's variable has that of the one which it captures."""
        if variable not in self._names:
            self._names[variable] = f"${variable.name}" if variable.name else self._out.temporary()
        return self._names[variable]

    def _link(self, module: Module, how: Literal["value", "entry", "body"]) -> str:
        """The name of a global that the linker will set."""
        name = f"{how}:{module.qualified_name}"
        while self.links.setdefault(name, (module, how)) != (module, how):
            name += "'"
        return name


@cache
def _is_linear(template: str, count: int) -> bool:
    """Whether a template evaluates each of `count` operands exactly once and in order.

    Only then can an operand be an expression, and not just a name or a constant.
    """
    holes = [(name, is_reached) for name, is_reached in names_in(template) if name in _HOLES]
    order = [name for name, is_reached in holes if is_reached]
    in_order = order in (["operands"], ["a", "rest"], [*LETTERS[:count]])
    return in_order and len(order) == len(holes)

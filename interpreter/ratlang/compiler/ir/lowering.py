"""Lowers the tree of a module to the IR.

`when`, `case`, `switch`, `&&` and `||` become `If`; a replaced operator becomes a `Call`; lazy code
becomes a `Closure`; a tool's probes become `Mark`s. The result runs as it is, with no pass.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import partial
from typing import Literal, TypeAlias

from ratlang.base.limits import MAX_NESTING
from ratlang.compiler.ir import nodes as ir
from ratlang.compiler.ir.builder import NOTHING, ONE, ZERO, Builder
from ratlang.compiler.ir.nodes import Block, Const, Operand, Var
from ratlang.compiler.ir.variables import Variables
from ratlang.compiler.mode import Mode, Probe, Site, SiteKind
from ratlang.names import bindings
from ratlang.names.bindings import Names
from ratlang.names.short_forms import Calculation
from ratlang.project.bundled import TREE_MAKERS
from ratlang.project.module import Module
from ratlang.runtime.arithmetic import fold, read_number
from ratlang.runtime.code import literal_value
from ratlang.runtime.errors import LoadError
from ratlang.runtime.natives import find_native
from ratlang.runtime.values import List, is_rat
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS, Token

# What a module is compiled as. An `entry` of the REPL and an `expression` from `parse` take the
# Scope that they run in as their one argument.
Role = Literal["function", "script", "entry", "expression"]

COMPARISONS = ("==", "<>", "<", "<=", ">", ">=")
# The natives whose call is not made, if it only gives an `each` its elements.
ITERATED = ("std/range", "auto/reverse")
# CPython nests 20 blocks at most, and an `each` can take two. Deeper loops get a closure.
_LOOPS_PER_FUNCTION = 8
# CPython compiles nested `if`s recursively, so many arms or conditions are cut into groups.
_GROUP = 8
# Jumps out of arguments to calls through variables can double the code at each level.
_MAX_CLOSURES_PER_TOKEN = 50


class To(Enum):
    """Where the value of a statement goes, if not into a variable."""

    NOWHERE = auto()
    CALLER = auto()


# Where a statement's value goes: a `To`, a variable, or a function that lowers what takes it.
Target: TypeAlias = To | Var | Callable[[Operand], None]
# Lowers a test, given the blocks to run if it holds and if it does not.
Test: TypeAlias = Callable[[Block, Block], None]
# Lowers the statements of one arm.
Body: TypeAlias = Callable[[], None]


class _Lowered(t.Invalid):
    """Stands in the tree for code that has been lowered already."""

    operand: Operand


def lower(names: Names, role: Role, mode: Mode) -> ir.Function:
    """The IR of a module whose names have been resolved without an error."""
    return _Lowering(names, role, mode).function()


class _Lowering:
    """One walk over a module's tree, in the order of evaluation."""

    def __init__(self, names: Names, role: Role, mode: Mode) -> None:
        tree = names.module.tree
        self._names = names
        self._role = role
        self._has_probes = mode.covers(names.module)
        self._probes = mode if self._has_probes else None
        self._out = Builder(names.module)
        self._is_given_scope = role in ("entry", "expression")
        is_deep = _loop_depth(tree) > _LOOPS_PER_FUNCTION
        all_in_scope = self._is_given_scope or names.reflects or is_deep
        self._variables = Variables(names, self._out, all_in_scope=all_in_scope)
        self._is_lazy = role == "expression"  # whether this code is in a `lazy` expression
        self._loops = 0  # how many are open in the function or closure being lowered
        self._depth = 0  # how deep that closure is nested
        self._closures = 0  # how many have been made
        self._onward: dict[Target, Target] = {}  # where a value goes once a probe has seen it

    # Functions

    def function(self) -> ir.Function:
        out, tree = self._out, self._names.module.tree
        with out.nested() as body:
            self._body(tree, "function")
        with out.nested() as start:
            parameters, has_rest = self._parameters()
            self._variables.declare(tree)
        has_scope = self._variables.needs_scope
        place = out.place(tree)
        return ir.Function(place, parameters, start + body, has_rest, has_scope, self._has_probes)

    def _parameters(self) -> tuple[list[Var], bool]:
        """Bind the parameters. Give them, and whether the last gathers the rest."""
        out, names, variables = self._out, self._names, self._variables
        tree, signature = names.module.tree, names.module.signature
        if self._is_given_scope:
            out.effect(tree, "enter_scope", scope := Var())
            return [scope], False
        for found in names.definitions:
            if found.kind in ("parameter", "self") and found.previous is not bindings.NOTHING:
                out.effect(found.place or tree, "fail_bound", Const(found.name), Const(""))
                return [Var()], True
        named = [*signature.names, "args"] if signature.rest else signature.names
        if signature.rest:
            op, rest = "gather_lazy" if signature.rest.lazy else "gather", variables.local("args")
            out.add(ir.Prim(out.place(tree), rest, [rest], op))
        if variables.needs_scope:
            bound = names.file_scope.values()
            functions = {d.name: d.function for d in bound if d.function and d.kind != "auto"}
            scope = out.prim(tree, "new_scope", Const(names.project), Const(functions))
            out.effect(tree, "enter_scope", scope)
        for name in named:
            variables.bind_parameter(tree, name)
        return [variables.local(name) for name in named], bool(signature.rest)

    def _body(self, node: t.Tree | t.Expression, kind: SiteKind) -> None:
        """Lower all that a function, or a lazy expression, does."""
        out, site = self._out, self._before(kind, node)
        leaving = self._probes and self._probes.leaving(site)
        with out.nested() as body:
            self._statement(node, To.CALLER)
        if not leaving:
            out.block += body
            return
        with out.nested() as cleanup:
            self._mark(node, leaving)
        out.add(ir.Finally(out.place(node), None, [], body, cleanup))

    def _closure(self, node: t.Node, lifetime: Span, parameters: list[Var], body: Body) -> Var:
        """A nested function that may be called during `lifetime`. Too deep a one is a LoadError."""
        out, module = self._out, self._names.module
        self._closures += 1
        budget = _MAX_CLOSURES_PER_TOKEN * len(module.tree.tokens)
        if self._depth > MAX_NESTING or self._closures > budget:
            raise LoadError(module, [Diagnostic("syntax", node, "This is nested too deeply")])
        loops, self._loops = self._loops, 0
        self._depth += 1
        with out.nested() as block, self._variables.closure(lifetime) as captured:
            body()
        self._depth -= 1
        self._loops = loops
        function = ir.Function(out.place(node), parameters, block, has_probes=self._has_probes)
        out.add(ir.Closure(function.place, result := Var(), captured, function))
        return result

    def _lazily(self, node: t.Expression, lifetime: Span, kind: SiteKind) -> Var:
        """A closure that evaluates `node`."""
        was_lazy, self._is_lazy = self._is_lazy, True
        closure = self._closure(node, lifetime, [], partial(self._body, node, kind))
        self._is_lazy = was_lazy
        return closure

    # Probes

    def _before(self, kind: SiteKind, node: t.Node, arm: int = 0) -> Site:
        """Add the probe that runs on reaching a Site, if there is one, and give the Site."""
        site = Site(self._names.module, kind, node, arm)
        if probe := self._probes and self._probes.before(site):
            name = node.name if kind == "round" and type(node) is t.Each else None
            self._mark(node, probe, self._variables.peek(name) if name else ZERO)
        return site

    def _mark(self, node: t.Node, probe: Probe, value: Operand = ZERO) -> None:
        variables = [self._variables.for_probe(variable.name) for variable in probe.variables]
        operands = [value if "value" in probe.template else ZERO, *variables]
        self._out.add(ir.Mark(self._out.place(node), None, operands, probe))

    def _step(self, node: t.Statement, target: Target) -> None:
        """Lower a statement of a block or of an arm, with its probes."""
        after = self._probes and self._probes.after(self._before("statement", node))
        if not after:
            self._statement(node, target)
        elif type(node) is t.Return and not self._is_lazy:
            self._statement(_returned(node), self._through(node, after, To.CALLER))
        elif type(node) is t.Break:
            self._mark(node, after)
            self._statement(node, target)
        elif type(node) is t.Assignment and node.name:
            self._assignment(node)
            self._mark(node, after, self._variables.peek(node.name))
            self._send(node, ZERO, target)
        else:
            self._statement(node, self._through(node, after, target))

    def _through(self, node: t.Node, probe: Probe, target: Target) -> Target:
        """A target that shows a value to `probe`, and then sends it on."""

        def show(value: Operand) -> None:
            self._mark(node, probe, value)
            self._send(node, value, target)

        self._onward[show] = self._onward.get(target, target)
        return show

    # Statements

    def _statement(self, node: t.Statement | t.Block, target: Target) -> None:
        """Lower any node that can stand as a statement, with its value going to `target`."""
        out = self._out
        match node := t.unwrap(node):
            case t.Block():
                statements = node.executable
                for statement in statements[:-1]:
                    self._step(statement, To.NOWHERE)
                if statements:
                    self._step(statements[-1], target)
                else:
                    self._send(node, ZERO, target)
            case t.If() | t.Choice():
                self._conditional(node, target)
            case t.Break() if self._loops:
                out.add(ir.Break(out.place(node), None, []))
            case t.Return() if not self._is_lazy:
                self._statement(_returned(node), To.CALLER)
            case t.Break() | t.Return():
                word = "break" if type(node) is t.Break else "return"
                out.effect(node, "fail", Const(f"`{word}` cannot leave a `lazy` expression"))
                self._send(node, ZERO, target)
            case t.Assignment():
                self._assignment(node)
                self._send(node, ZERO, target)
            case t.Loop() | t.Each():
                self._loop(node)
                self._send(node, ZERO, target)
            case _:
                assert not isinstance(node, t.Use | t.Header)
                tree = self._tree(node) if self._takes_tree(target) else None
                self._send(node, tree or self._value(node), target)

    def _takes_tree(self, target: Target) -> bool:
        """Whether a `parse(...)` that goes to `target` stays unevaluated, as a script's result."""
        is_result = self._onward.get(target, target) is To.CALLER and not self._is_lazy
        return is_result and self._role in ("script", "entry")

    def _send(self, span: Span, value: Operand, target: Target) -> None:
        if isinstance(target, Var):
            self._out.assign(span, target, value)
        elif target is To.CALLER:
            self._out.add(ir.Return(self._out.place(span), None, [value]))
        elif callable(target):
            target(value)

    def _assignment(self, node: t.Assignment) -> None:
        assert node.name
        value: Operand
        if node.lazy:
            force = self._lazily(node.value, self._names.module.tree, "lazy")
            value = self._out.prim(node, "thunk", force)
        elif tree := self._tree(node.value):
            value = self._out.prim(node, "scope_defer", tree)
        else:
            value = self._value(node.value)
        self._variables.assign(node.name, value)

    def _loop(self, node: t.Loop | t.Each) -> None:
        out = self._out
        items = self._iterable(node.items) if type(node) is t.Each else NOTHING
        if self._loops < _LOOPS_PER_FUNCTION:
            self._plain_loop(node, items)
            return

        def body() -> None:
            self._plain_loop(node, parameter)
            self._send(node, NOTHING, To.CALLER)

        closure = self._closure(node, node, [parameter := Var()], body)
        result = out.prim(node, "call", closure, items)
        with out.nested() as returning:
            self._send(node, result, To.CALLER)
        out.branch(node, out.prim(node, "is_bound", result), returning, [])

    def _plain_loop(self, node: t.Loop | t.Each, items: Operand) -> None:
        self._loops += 1
        with self._out.nested() as body:
            self._before("round", node)
            self._statement(node.body, To.NOWHERE)
        self._loops -= 1
        if type(node) is t.Each and node.name:
            self._variables.each(node.name, items, body)
        else:
            self._out.add(ir.Loop(self._out.place(node), None, [], body))

    def _iterable(self, node: t.Expression) -> Operand:
        """What an `each` goes through. A range is not made into a List, so it has no size limit."""
        call = t.unwrap(node)
        match self._names.bundled_callee(call), call:
            case "std/range", t.Call(arguments=ends):
                return self._out.prim(call, "range", *self._values(call, ends))
            case "auto/reverse", t.Call(arguments=[inner]):
                if self._names.bundled_callee(inner) == "std/range":
                    return self._out.prim(call, "reversed", self._iterable(inner))
        return self._out.prim(node, "iterable", self._value(node))

    # Branches

    def _conditional(self, node: t.If | t.Choice, target: Target) -> None:
        tests: list[Test]
        if isinstance(node, t.If):
            tests = [partial(self._test, node.condition)]
        else:
            test = self._guard_test(node)
            tests = [partial(self._guard, test, arm.guard) for arm in node.arms]
        *arms, otherwise = (
            partial(self._arm, node, *arm, target) for arm in enumerate(t.arm_bodies(node))
        )
        self._choose(node, list(zip(tests, arms, strict=True)), otherwise)

    def _arm(self, node: t.If | t.Choice, index: int, body: t.ArmBody, target: Target) -> None:
        self._before("arm", node, index)
        if body is None:
            self._send(node, ZERO, target)
        elif isinstance(body, t.Block):
            self._statement(body, target)
        else:
            self._step(body, target)

    def _guard(self, test: Callable[..., None], guard: t.Expression, *blocks: Block) -> None:
        self._before("guard", guard)
        test(guard, *blocks)

    def _guard_test(self, node: t.Choice) -> Callable[[t.Expression, Block, Block], None]:
        """Evaluate the subject, and give what lowers the test of one guard against it."""
        if node.subject is None:
            return self._test
        out, comparison = self._out, node.comparison
        function: Operand | None = None
        if isinstance(node.test, t.Parenthesized):
            function = self._stable(node, self._value(node.test))
        elif comparison and (replacement := self._replacement(comparison)):
            function = self._function_value(node, replacement)
        subject = self._stable(node, self._value(node.subject))

        def test(guard: t.Expression, then: Block, otherwise: Block) -> None:
            value = self._value(guard)
            if function:
                flag = out.prim(guard, "switch_test", function, value, subject)
            else:
                assert comparison
                flag = out.prim(guard, comparison.kind, value, subject)
            out.branch(guard, flag, then, otherwise)

        return test

    def _choose(self, span: Span, arms: list[tuple[Test, Body]], otherwise: Body) -> None:
        """Lower a choice of the first arm whose test holds, however many there are."""
        if len(arms) <= _GROUP:
            self._if_chain(arms, otherwise)
            return
        out, searching = self._out, Var()
        proceed = partial(out.assign, span, searching, Const(True))
        proceed()
        for first in range(0, len(arms), _GROUP):
            after = first + _GROUP
            with out.nested() as group:
                out.assign(span, searching, Const(False))
                self._if_chain(arms[first:after], proceed if after < len(arms) else otherwise)
            out.branch(span, searching, group, [])

    def _if_chain(self, arms: list[tuple[Test, Body]], otherwise: Body) -> None:
        if not arms:
            otherwise()
            return
        (test, body), *others = arms
        with self._out.nested() as then:
            body()
        with self._out.nested() as rest:
            self._if_chain(others, otherwise)
        test(then, rest)

    def _test(self, node: t.Expression, then: Block, otherwise: Block) -> None:
        """Lower a branch on whether `node` is 1."""
        out, node = self._out, t.unwrap(node)
        symbol = self._builtin_operator(node)
        if type(node) is t.Prefix and symbol == "!":
            self._test(node.operand, otherwise, then)
        elif type(node) is t.Infix and symbol in ("&&", "||"):
            self._test_chain(node, node.operands, then, otherwise)
        elif type(node) is t.Infix and symbol in COMPARISONS:
            flag = out.prim(node, symbol, *self._values(node, node.operands))
            out.branch(node, flag, then, otherwise)
        else:
            out.branch(node, out.prim(node, "==", self._value(node), ONE), then, otherwise)

    def _test_chain(
        self, node: t.Infix, operands: list[t.Expression], then: Block, otherwise: Block
    ) -> None:
        """Lower a branch on whether all `operands` are 1, for `&&`, or any is, for `||`."""
        out, is_and = self._out, node.operators[0].kind == "&&"
        decided = otherwise if is_and else then  # where each of the operands may lead
        if len(operands) == 1:
            self._test(operands[0], then, otherwise)
        elif len(operands) <= _GROUP and _is_trivial(decided):
            with out.nested() as rest:
                self._test_chain(node, operands[1:], then, otherwise)
            copy = [*map(ir.copied, decided)]
            self._test(operands[0], *((rest, copy) if is_and else (copy, rest)))
        else:
            flag = Var()
            for first in range(0, len(operands), _GROUP):
                with out.nested() as group:
                    outcomes = self._setting(node, flag, Const(True), Const(False))
                    self._test_chain(node, operands[first : first + _GROUP], *outcomes)
                if first:
                    out.branch(node, flag, *((group, []) if is_and else ([], group)))
                else:
                    out.block += group
            out.branch(node, flag, then, otherwise)

    def _setting(self, span: Span, target: Var, yes: Const, no: Const) -> tuple[Block, Block]:
        """Two blocks that each set `target` to a constant."""
        place = self._out.place(span)
        return [ir.Assign(place, target, [yes])], [ir.Assign(place, target, [no])]

    # Expressions

    def _value(self, node: t.Expression) -> Operand:
        match node := t.unwrap(node):
            case t.Number() if "/" in node.text:  # `1/0` is worked out when it is reached
                a, b = (Const(read_number(part)) for part in node.text.split("/"))
                return Const(literal_value(node)) if b.value else self._out.prim(node, "/", a, b)
            case t.Number() | t.Text():
                return Const(literal_value(node))
            case t.Name():
                if function := self._names.function(node.name):
                    return self._function_value(node, function)
                if function := self._names.library_reads.get(node):
                    return self._library_value(node, function)
                return self._variables.read(node)
            case t.ListLiteral():
                items = self._values(node, node.items)
                known = [item.value for item in items if type(item) is Const]
                if len(known) == len(items):
                    return Const(List(known))
                return self._out.prim(node, "list", *items)
            case t.Call():
                return self._call(node)
            case t.Prefix():
                return self._prefix(node)
            case _Lowered():
                return node.operand
            case t.Infix():
                return self._infix(node)
        assert isinstance(node, t.If | t.Choice)
        self._conditional(node, result := Var())
        return result

    def _values(self, span: Span, nodes: Iterable[t.Expression]) -> list[Operand]:
        """The value of each node, evaluated from left to right."""
        return [self._stable(span, self._value(node)) for node in nodes]

    def _stable(self, span: Span, value: Operand) -> Operand:
        """`value`, copied if it is a variable that the code in `span` may assign to."""
        if type(value) is Var and value.name and self._variables.is_assigned_in(value.name, span):
            self._out.assign(span, copy := Var(), value)
            return copy
        return value

    def _function_value(self, span: Span, function: Module) -> Var:
        self._out.add(ir.Prim(self._out.place(span), result := Var(), [], "function", function))
        return result

    def _library_value(self, node: t.Name, function: Module) -> Var:
        """A library function. By the time `lazy` code runs, an entry may have bound its name."""
        out, result = self._out, self._function_value(node, function)
        if self._is_given_scope and self._is_lazy:
            with out.nested() as reading:
                out.assign(node, result, self._variables.read(node))
            is_unbound = out.prim(node, "==", self._variables.facts(node), Const(bindings.UNBOUND))
            out.branch(node, is_unbound, [], reading)
        return result

    def _replacement(self, operator: Token) -> Module | None:
        """The function with which the project overrides an infix operator, if it does."""
        return self._names.project.replacement(INFIX_FUNCTIONS[operator.kind])

    def _prefix_replacement(self, node: t.Prefix) -> Module | None:
        return self._names.project.replacement(PREFIX_FUNCTIONS[node.operator.kind])

    def _builtin_operator(self, node: t.Expression) -> str:
        """The first operator of `node`, if it has operators and the project replaces none."""
        if type(node) is t.Prefix and not self._prefix_replacement(node):
            return node.operator.kind
        if type(node) is t.Infix and not any(map(self._replacement, node.operators)):
            return node.operators[0].kind
        return ""

    def _prefix(self, node: t.Prefix) -> Operand:
        if function := self._prefix_replacement(node):
            return self._call_function(node, function, [node.operand])
        if node.operator.kind == "!":
            result = Var()
            self._test(node.operand, *self._setting(node, result, ZERO, ONE))
            return result
        value = self._value(node.operand)
        if type(value) is Const and is_rat(value.value):
            return Const(-value.value)
        return self._out.prim(node, "negate", value)

    def _infix(self, node: t.Infix) -> Operand:
        out, symbol = self._out, self._builtin_operator(node)
        if not symbol:
            return self._replaced_infix(node)
        if symbol in ("&&", "||"):
            return self._logical(node)
        if symbol in COMPARISONS:
            flag = out.prim(node, symbol, *self._values(node, node.operands))
            return out.prim(node, "as_bool", flag)
        a = self._stable(node, self._value(node.operands[0]))
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            b, span = self._value(operand), Span(node.start, operand.end)
            are_known = type(a) is Const and type(b) is Const
            value = fold(operator.kind, a.value, b.value) if are_known else None  # type: ignore[union-attr]
            a = out.prim(span, operator.kind, a, b) if value is None else Const(value)
        return a

    def _logical(self, node: t.Infix) -> Var:
        """The value of `a && b` or `a || b`."""
        out, result = self._out, Var()
        *conditions, last = node.operands
        with out.nested() as undecided:
            self._statement(last, result)
        one, zero = self._setting(node, result, ONE, ZERO)
        is_and = node.operators[0].kind == "&&"
        self._test_chain(node, conditions, *((undecided, zero) if is_and else (one, undecided)))
        return result

    def _replaced_infix(self, node: t.Infix) -> Operand:
        """A chain with an overridden operator: one step at a time, from the left."""
        operands, operators = node.operands, node.operators
        functions = [self._replacement(operator) for operator in operators]
        # All that comes before an operator with a lazy left side is its argument.
        first = max((i for i, f in enumerate(functions) if f and f.signature.is_lazy(0)), default=0)
        left = operands[0]
        if first:
            end = operands[first].end
            left = t.Infix(node.start, end, operands[: first + 1], operators[:first])
        for index in range(first, len(operators)):
            pair = [left, operands[index + 1]]
            step = t.Infix(node.start, pair[1].end, pair, [operators[index]])
            function = functions[index]
            value = self._call_function(step, function, pair) if function else self._infix(step)
            left = _Lowered(step.start, step.end, [], value)
        return value

    # Calls

    def _call(self, node: t.Call) -> Operand:
        function = self._names.callee(node)
        if function is None:
            return self._call_value(node)
        if node in self._names.calls_without_eps:
            code = self._names.module
            assert isinstance(code, Calculation)
            operands = [self._function_value(node, function), *self._values(node, node.arguments)]
            return self._out.prim(node, "call", Const(code.approximate), *operands)
        result = self._call_function(node, function, node.arguments)
        is_tree = function.traits.makes_tree
        return self._out.prim(node, "scope_evaluate", result) if is_tree else result

    def _tree(self, node: t.Expression) -> Operand | None:
        """The unevaluated Expression, if `node` is a call of `parse` or `variable`.

        Such a call is usually evaluated at once. This is for the places that take the code itself.
        """
        call = self._names.as_call_of(node, TREE_MAKERS)
        function = call and self._names.callee(call)
        return self._call_function(call, function, call.arguments) if call and function else None

    def _thunk(self, call: Span, node: t.Expression) -> Var:
        """`node` as a lazy argument of `call`."""
        out, name = self._out, t.unwrap(node)
        parameter = self._variables.lazy_parameter(name)
        if parameter:
            force = out.prim(node, "force_of", parameter)
        else:
            force = self._lazily(node, call, "argument")
        return out.prim(node, "thunk", force, Const(node), self._variables.facts(name))

    def _call_function(self, span: Span, function: Module, nodes: Sequence[t.Expression]) -> Var:
        """A call of a function that is known when compiling."""
        out = self._out
        if not function.signature.accepts(len(nodes)):
            self._function_value(span, function)  # so that it is loaded all the same
            return out.prim(span, "fail_count", Const(function), Const(len(nodes)))
        arguments = [
            self._stable(span, self._argument(span, function, *pair)) for pair in enumerate(nodes)
        ]
        if function.traits.reflects:
            native = Const(find_native(function.qualified_name).run)
            return out.prim(span, "call_in_scope", native, *arguments)
        out.add(ir.Call(out.place(span), result := Var(), arguments, function))
        return result

    def _argument(self, call: Span, function: Module, index: int, node: t.Expression) -> Operand:
        is_lazy = function.signature.is_lazy(index)
        if function.traits.takes_tree and (tree := self._tree(node)):
            return self._out.prim(node, "scope_defer", tree) if is_lazy else tree
        return self._thunk(call, node) if is_lazy else self._value(node)

    def _call_value(self, node: t.Call) -> Var:
        """A call through a variable, whose lazy parameters are known only at run time."""
        out = self._out
        function = self._stable(node, self._value(node.callee))
        out.effect(node, "check_callee", function, Const(len(node.arguments)))
        arguments = [self._thunk_or_value(node, function, i) for i in range(len(node.arguments))]
        return out.prim(node, "call", out.prim(node, "code_of", function), *arguments)

    def _thunk_or_value(self, call: t.Call, function: Operand, index: int) -> Var:
        """An argument as a Thunk or as a value, whichever `function` wants."""
        out, node = self._out, call.arguments[index]
        inner = [*t.walk(node)]
        calls_values = any(type(n) is t.Call and not self._names.callee(n) for n in inner)
        is_tree = self._names.as_call_of(node, TREE_MAKERS)
        if calls_values and not is_tree and not any(map(self._jumps, inner)):
            # Lowering it both ways would double the code at each level of nesting.
            return out.prim(node, "take", function, Const(index), self._thunk(call, node))
        result = Var()
        with out.nested() as lazily:
            out.assign(node, result, self._thunk(call, node))
        with out.nested() as now:
            tree = self._tree(node)
            value = out.prim(node, "tree_for", function, tree) if tree else self._value(node)
            out.assign(node, result, value)
        flag = out.prim(node, "defers_tree" if is_tree else "is_lazy", function, Const(1 << index))
        out.branch(node, flag, lazily, now)
        return result

    def _jumps(self, node: t.Node) -> bool:
        """Whether `node` is a `return` or a `break` that can take effect here."""
        is_return = type(node) is t.Return and not self._is_lazy
        return is_return or (type(node) is t.Break and self._loops > 0)


def _returned(node: t.Return) -> t.Expression | t.Block:
    return node.value or t.Block(node.start, node.end, [])


def _is_trivial(block: Block) -> bool:
    """Whether a block is so short that a copy of it is cheaper than a flag."""
    return len(block) <= 2 and all(type(s) in (ir.Assign, ir.Break, ir.Return) for s in block)


def _loop_depth(tree: t.Tree) -> int:
    """The deepest nesting of loops in a function."""
    bodies = [loop.body for loop in tree.loops]
    edges = sorted(edge for body in bodies for edge in ((body.start, 1), (body.end, -1)))
    depth = deepest = 0
    for _, step in edges:
        depth += step
        deepest = max(deepest, depth)
    return deepest

"""Lowers expressions. A rat expression may hold statements, which are emitted ahead of its code."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import TypeAlias

from ratlang.compiler import fast_paths
from ratlang.compiler.emitter import Code, Emitter, Known, is_positive_int
from ratlang.compiler.growth import Growth
from ratlang.compiler.ownership import tested_for_emptiness
from ratlang.compiler.variables import Variables
from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.runtime.arithmetic import OPERATIONS, fold
from ratlang.runtime.code import literal_value
from ratlang.runtime.values import List, is_rat
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS, Token

# Lowers one expression when called: emits its statements, and gives the code for its value.
Lower: TypeAlias = Callable[[], Code]

# CPython compiles recursively, so a long chain is cut into statements of this many operators.
_OPERATORS_PER_STATEMENT = 8
# In a List literal this long, inline code would take far more time to compile than it saves.
_LONG_LITERAL = 1000


class _Lowered(t.Invalid):
    """Stands in the tree for code that has been emitted already."""

    code: Code


class ExpressionLowering(ABC):
    """The part of the lowering that handles literals, names and operators.

    `links` gathers the functions that the code refers to, for the linker. While `inlines` is off,
    arithmetic and natives are compiled as plain calls.
    """

    def __init__(self, names: Names, out: Emitter, variables: Variables) -> None:
        self.names = names
        self.out = out
        self.variables = variables
        self.links: dict[str, tuple[Module, bool]] = {}
        self.inlines = True
        self._growth = Growth(names)

    @abstractmethod
    def call(self, node: t.Call) -> Code:
        """Code for the value of a call."""

    @abstractmethod
    def call_function(
        self, span: Span, function: Module, arguments: Sequence[t.Expression]
    ) -> Code:
        """Code for a call of a function that is known when compiling."""

    @abstractmethod
    def branching(self, node: t.If | t.Choice | t.Infix) -> Code:
        """Code for the value of an expression that evaluates only some of its parts."""

    def link(self, function: Module, *, as_value: bool = False) -> str:
        """The name of a global that the linker will set to the Python code of `function`.

        With `as_value`, it is set to the rat Function instead.
        """
        name = f"{'@' if as_value else '&'}{id(function)}"
        self.links[name] = (function, as_value)
        return name

    def value(self, node: t.Expression) -> Code:
        """Code for the value of `node`."""
        match node := t.unwrap(node):
            case t.Number() | t.Text():
                return Known(literal_value(node))
            case t.Name():
                function = self.names.function(node.name)
                return self.link(function, as_value=True) if function else self.variables.read(node)
            case t.ListLiteral():
                return self._list(node)
            case t.Call():
                return self.call(node)
            case t.Prefix():
                return self._prefix(node)
            case _Lowered():
                return node.code
            case t.Infix():
                return self._infix(node)
        assert isinstance(node, t.If | t.Choice)
        return self.branching(node)

    def in_order(self, span: Span, parts: Iterable[Lower]) -> list[Code]:
        """Code for each part, saving earlier ones if a later one has statements to run first."""
        codes: list[Code] = []
        block, safe = self.out.block, 0
        for lower in parts:
            before = len(block)
            code = lower()
            if len(block) > before:
                statements = block[before:]
                del block[before:]
                codes[safe:] = [self._protected(span, earlier) for earlier in codes[safe:]]
                safe = len(codes)
                block += statements
            codes.append(code)
        return codes

    def _protected(self, span: Span, code: Code) -> Code:
        """`code`, saved from later statements. A variable stays, if `span` assigns to none."""
        assignments = self.names.module.tree.find_all(t.Assignment)
        first = bisect_left(assignments, span.start, key=attrgetter("start"))
        assigns = first < len(assignments) and assignments[first].start < span.end
        return code if type(code) is str and not assigns else self.out.saved(span, code)

    def values(self, span: Span, nodes: Iterable[t.Expression]) -> list[Code]:
        """Code for the value of each node, evaluated from left to right."""
        return self.in_order(span, (partial(self.value, node) for node in nodes))

    def atoms(self, span: Span, nodes: Iterable[t.Expression]) -> list[Code]:
        """Like `values`, as code that a template may mention twice."""
        return [self.out.atom(span, code) for code in self.values(span, nodes)]

    def test(self, node: t.Expression) -> Code:
        """Code for a Python truth value: whether `node` is 1."""
        node = t.unwrap(node)
        if type(node) is t.Prefix and node.operator.kind == "!" and not self._prefix_function(node):
            return self.out.expression(node, "not a", a=self.test(node.operand))
        if type(node) is t.Infix and not self.replacement(node.operators[0]):
            symbol = node.operators[0].kind
            if symbol in ("&&", "||"):
                return self.short_circuit(node, node.operands)
            if tested := tested_for_emptiness(self.names, node):
                (a,) = self.atoms(node, [tested])
                return self.out.expression(node, fast_paths.EMPTINESS[symbol], a=a)
            if symbol in fast_paths.COMPARISONS:
                a, b = self.values(node, node.operands)
                return self.out.expression(node, fast_paths.COMPARISONS[symbol], a=a, b=b)
        return self.out.expression(node, "a == 1", a=self.value(node))

    def short_circuit(self, node: t.Infix, operands: list[t.Expression]) -> Code:
        """Code that tests whether all `operands` are 1, for `&&`, or any is, for `

        `.
        """
        out, is_and = self.out, node.operators[0].kind == "&&"
        first = self.test(operands[0])
        later = []
        for operand in operands[1:]:
            with out.nested() as statements:
                later.append((statements, self.test(operand)))
        if not any(statements for statements, _ in later):
            return out.joined(node, is_and, [first, *(code for _, code in later)])
        result = out.temporary()
        # Python runs a comparison quickest where it jumps on it.
        undecided = "so_far" if is_and else "not so_far"
        go_on = f"if {undecided}:\n statements\n result = True if code else False"
        so_far, template = first, f"{go_on}\nelse: result = {not is_and}"
        for statements, code in later:
            out.emit(node, template, so_far=so_far, result=result, statements=statements, code=code)
            so_far, template = result, go_on
        return result

    def replacement(self, operator: Token) -> Module | None:
        """The function with which the project overrides an infix operator, if it does."""
        return self.names.project.replacement(INFIX_FUNCTIONS[operator.kind])

    def _prefix_function(self, node: t.Prefix) -> Module | None:
        return self.names.project.replacement(PREFIX_FUNCTIONS[node.operator.kind])

    def _list(self, node: t.ListLiteral) -> Code:
        inlines = self.inlines
        self.inlines &= len(node.items) < _LONG_LITERAL
        codes = self.values(node, node.items)
        self.inlines = inlines
        known = [code.value for code in codes if isinstance(code, Known)]
        if len(known) == len(codes):
            return Known(List(known))
        return self.out.expression(node, "List([*items])", items=codes)

    def _prefix(self, node: t.Prefix) -> Code:
        if function := self._prefix_function(node):
            return self.call_function(node, function, [node.operand])
        if node.operator.kind == "!":
            return self.out.expression(node, "0 if a else 1", a=self.test(node.operand))
        operand = self.value(node.operand)
        if isinstance(operand, Known) and is_rat(operand.value):
            return Known(-operand.value)
        return self.out.expression(node, "-a", a=operand)

    def _infix(self, node: t.Infix) -> Code:
        if any(map(self.replacement, node.operators)):
            return self._replaced_infix(node)
        symbol = node.operators[0].kind
        if symbol in ("&&", "||"):
            return self.branching(node)
        if symbol in fast_paths.COMPARISONS:
            return self.out.expression(node, "1 if a else 0", a=self.test(node))
        result, may_grow = self.value(node.operands[0]), self._growth.may_grow(node)
        for index, operator in enumerate(node.operators, 1):
            span = Span(node.start, node.operands[index].end)
            a, b = self._operand_pair(span, result, node.operands[index])
            result = self._arithmetic(span, operator.kind, a, b, may_grow=may_grow)
            if index % _OPERATORS_PER_STATEMENT == 0:
                result = self.out.saved(span, result)
        return result

    def _operand_pair(self, span: Span, first: Code, second: t.Expression) -> list[Code]:
        """Code for two operands in order, of which the first has been lowered already."""
        return self.in_order(span, (lambda: first, partial(self.value, second)))

    def _arithmetic(self, span: Span, symbol: str, a: Code, b: Code, *, may_grow: bool) -> Code:
        if isinstance(a, Known) and isinstance(b, Known):
            value = fold(symbol, a.value, b.value)
            if value is not None:
                return Known(value)
        if not self.inlines:
            return self.out.expression(span, "run(a, b)", run=Known(OPERATIONS[symbol]), a=a, b=b)
        if symbol == "/" and is_positive_int(b):
            return self.out.expression(
                span, fast_paths.EXACT_DIVISION, a=self.out.atom(span, a), b=b
            )
        templates = fast_paths.GROWING_ARITHMETIC if may_grow else fast_paths.ARITHMETIC
        return self.out.expression(span, templates[symbol], a=a, b=b)

    def _replaced_infix(self, node: t.Infix) -> Code:
        """Code for a chain with an overridden operator: one step at a time, from the left."""
        operands, operators = node.operands, node.operators
        functions = [self.replacement(operator) for operator in operators]
        # All that comes before an operator with a lazy left side is its argument.
        first = max((i for i, f in enumerate(functions) if f and f.signature.is_lazy(0)), default=0)
        left = operands[0]
        if first:
            left = t.Infix(
                node.start, operands[first].end, operands[: first + 1], operators[:first]
            )
        for index in range(first, len(operators)):
            pair = [left, operands[index + 1]]
            step = t.Infix(node.start, pair[1].end, pair, [operators[index]])
            function = functions[index]
            code = self.call_function(step, function, pair) if function else self._infix(step)
            code = self.out.saved(step, code)
            left = _Lowered(step.start, step.end, [], code)
        return code

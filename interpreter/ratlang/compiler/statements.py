"""Lowers statements and control flow. A rat loop or branch becomes a Python one."""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from functools import partial
from typing import TypeAlias

from ratlang.base.limits import MAX_NESTING
from ratlang.compiler import fast_paths
from ratlang.compiler.calls import CallLowering
from ratlang.compiler.emitter import Code, Known
from ratlang.compiler.expressions import Lower
from ratlang.runtime.errors import LoadError
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span

# CPython nests 20 blocks at most, and an `each` can take two. Deeper loops get a function.
LOOPS_PER_FUNCTION = 8
# CPython compiles `elif` recursively, so many arms are cut into groups.
_ARMS_PER_GROUP = 8
# Jumps out of arguments to calls through variables can double the code at each level.
_MAX_FUNCTIONS_PER_TOKEN = 50


class To(Enum):
    """Where the value of a statement goes, if not into a temporary."""

    NOWHERE = auto()
    CALLER = auto()


# Where a statement's value goes: a `To`, the name of a temporary, or a function that emits the
# code which takes it.
Target: TypeAlias = To | str | Callable[[Code], None]
# What lowers one arm's test, and what lowers its body.
Branch: TypeAlias = tuple[Lower, Callable[[], None]]
ArmBody: TypeAlias = t.Block | t.Statement | None


def arm_bodies(node: t.If | t.Choice) -> list[ArmBody]:
    """The body of each arm, and last the `else`, which is None if it is missing."""
    if isinstance(node, t.If):
        return [node.then, node.otherwise]
    return [*(arm.body for arm in node.arms), node.otherwise]


class Lowering(CallLowering):
    """Translates the tree of a rat function into Python statements."""

    keeps_tree = False  # whether the result may be an unevaluated Expression, as a script's may
    is_lazy = False  # whether the code being emitted is inside a `lazy` expression
    _loops = 0  # how many are open in the Python function being emitted
    _depth = 0  # how deep that function is nested
    _functions = 0  # how many inner functions have been emitted

    def body(self, node: t.Tree | t.Expression) -> None:
        """Emit all that a function, or a lazy expression, does."""
        self.statement(node, To.CALLER)

    def statements(self, block: t.Block, target: Target) -> None:
        """Emit a block. Its value, that of its last statement or else 0, goes to `target`."""
        nodes = block.executable
        for node in nodes[:-1]:
            self.step(node, To.NOWHERE)
        if nodes:
            self.step(nodes[-1], target)
        else:
            self._send(block, Known(0), target)

    def step(self, node: t.Statement, target: Target) -> None:
        """Emit a statement of a block or an arm. `tracing` overrides this to add its probes."""
        self.statement(node, target)

    def statement(self, node: t.Statement | t.Block, target: Target) -> None:
        """Emit any node that can stand as a statement, with its value going to `target`."""
        match node := t.unwrap(node):
            case t.Block():
                self.statements(node, target)
            case t.If() | t.Choice():
                self._conditional(node, target)
            case t.Break() if self._loops:
                self.out.emit(node, "break")
            case t.Return() if not self.is_lazy:
                self.statement(node.value or t.Block(node.start, node.end, []), To.CALLER)
            case t.Break() | t.Return():
                word = "break" if type(node) is t.Break else "return"
                message = Known(f"`{word}` cannot leave a `lazy` expression")
                self.out.emit(node, "fail(message)", message=message)
            case t.Assignment():
                self._assignment(node)
                self._send(node, Known(0), target)
            case t.Loop() | t.Each():
                self._loop(node)
                self._send(node, Known(0), target)
            case _:
                assert not isinstance(node, t.Use | t.Header)
                made = self.as_tree(node) if self._takes_tree(target) else None
                self._send(node, made or self.value(node), target)

    def _takes_tree(self, target: Target) -> bool:
        """Whether a `parse(...)` that goes to `target` stays unevaluated."""
        return self.keeps_tree and target is To.CALLER and not self.is_lazy

    def _send(self, span: Span, code: Code, target: Target) -> None:
        """Emit what hands the value of `code` to `target`."""
        if isinstance(target, str):
            self.out.emit(span, "target = code", target=target, code=code)
        elif callable(target):
            target(code)
        elif target is To.CALLER:
            self.out.emit(span, "return code", code=code)
        elif isinstance(code, ast.expr):
            self.out.emit(span, "code", code=code)

    def _assignment(self, node: t.Assignment) -> None:
        assert node.name
        if update := self.variables.in_place_update(node):
            self.update_in_place(update)
            return
        value: Code
        if node.lazy:
            value = self.out.expression(node, "Thunk(force)", force=self.deferred(node.value))
        elif made := self.as_tree(node.value):
            value = self.out.expression(node, "scope.defer(made)", made=made)
        else:
            value = self.value(node.value)
        self.variables.assign(node.name, value)

    def deferred(self, node: t.Expression) -> Code:
        was_lazy, self.is_lazy = self.is_lazy, True
        with self._inner_function(node) as body:
            self.body(node)
        self.is_lazy = was_lazy
        return self.out.function(node, [], None, body)

    @contextmanager
    def _inner_function(self, span: Span) -> Iterator[list[ast.stmt]]:
        """Collect the body of a nested Python function. Too deep a nesting is a LoadError."""
        module = self.names.module
        self._functions += 1
        budget = _MAX_FUNCTIONS_PER_TOKEN * len(module.tree.tokens)
        if self._depth > MAX_NESTING or self._functions > budget:
            raise LoadError(module, [Diagnostic("syntax", span, "This is nested too deeply")])
        loops, self._loops = self._loops, 0
        self._depth += 1
        with self.out.nested() as body:
            self.variables.owners.share_with_inner_function(span)
            yield body
        self._depth -= 1
        self._loops = loops

    def may_jump(self, node: t.Node) -> bool:
        return any(
            (type(inner) is t.Return and not self.is_lazy)
            or (type(inner) is t.Break and self._loops)
            for inner in t.walk(node)
        )

    def _loop(self, node: t.Loop | t.Each) -> None:
        out = self.out
        items = None
        if type(node) is t.Each:
            items = out.saved(node, self.iterable(node.items))
        if self._loops < LOOPS_PER_FUNCTION:
            self._python_loop(node, items)
            return
        with self._inner_function(node) as body:
            self._python_loop(node, items)
        run, result = out.function(node, [], None, body), out.temporary()
        out.emit(node, "if (result := run()) is not None: return result", run=run, result=result)

    def _python_loop(self, node: t.Loop | t.Each, items: Code | None) -> None:
        self._loops += 1
        with self.out.nested() as body:
            self._round(node)
        self._loops -= 1
        if type(node) is t.Each:
            assert node.name
            assert items
            self.variables.each(node.name, items, body)
        else:
            self.out.emit(node, "while True: body", body=body)

    def _round(self, node: t.Loop | t.Each) -> None:
        """Emit one iteration of a loop. `tracing` overrides this, `_guard` and `_arm` too."""
        self.statements(node.body, To.NOWHERE)

    def branching(self, node: t.If | t.Choice | t.Infix) -> Code:
        result = self.out.temporary()
        if type(node) is t.Infix:
            self._logical(node, result)
        else:
            self.statement(node, result)
        return result

    def _logical(self, node: t.Infix, target: Target) -> None:
        *conditions, last = node.operands
        test = partial(self.short_circuit, node, conditions)
        proceed = partial(self.statement, last, target)
        if node.operators[0].kind == "&&":
            self._branch(node, [(test, proceed)], partial(self._send, node, Known(0), target))
        else:
            self._branch(node, [(test, partial(self._send, node, Known(1), target))], proceed)

    def _conditional(self, node: t.If | t.Choice, target: Target) -> None:
        tests: list[Lower]
        if isinstance(node, t.If):
            tests = [partial(self.test, node.condition)]
        else:
            test = self._guard_test(node)
            tests = [partial(self._guard, test, arm.guard) for arm in node.arms]
        *arms, otherwise = (
            partial(self._arm, node, *arm, target) for arm in enumerate(arm_bodies(node))
        )
        self._branch(node, list(zip(tests, arms, strict=True)), otherwise)

    def _guard(self, test: Callable[[t.Expression], Code], guard: t.Expression) -> Code:
        return test(guard)

    def _arm(self, node: t.If | t.Choice, index: int, body: ArmBody, target: Target) -> None:
        if body is None:
            self._send(node, Known(0), target)
        elif isinstance(body, t.Block):
            self.statements(body, target)
        else:
            self.step(body, target)

    def _guard_test(self, node: t.Choice) -> Callable[[t.Expression], Code]:
        """Evaluate the subject, and give what lowers the test of one guard against it."""
        if node.subject is None:
            return self.test
        out, comparison = self.out, node.comparison
        template = "taking_values(f, 2)(a, b) == 1"
        function: Code = Known(None)
        if isinstance(node.test, t.Parenthesized):
            function = out.saved(node, self.value(node.test))
        elif comparison and (replacement := self.replacement(comparison)):
            function = self.link(replacement, as_value=True)
        elif comparison:
            template = fast_paths.COMPARISONS[comparison.kind]
        subject = out.saved(node, self.value(node.subject))
        return lambda guard: out.expression(
            guard, template, f=function, a=self.value(guard), b=subject
        )

    def _branch(self, span: Span, branches: list[Branch], otherwise: Callable[[], None]) -> None:
        """Emit a choice of the first branch whose test holds, however many there are."""
        out = self.out
        if len(branches) <= _ARMS_PER_GROUP:
            self._if_chain(span, branches, otherwise)
            return
        searching = out.temporary()
        proceed = partial(out.emit, span, "searching = True", searching=searching)
        proceed()
        for first in range(0, len(branches), _ARMS_PER_GROUP):
            after = first + _ARMS_PER_GROUP
            with out.nested() as group:
                self._if_chain(
                    span, branches[first:after], proceed if after < len(branches) else otherwise
                )
            out.emit(
                span, "if searching:\n searching = False\n group", searching=searching, group=group
            )

    def _if_chain(self, span: Span, branches: list[Branch], otherwise: Callable[[], None]) -> None:
        if not branches:
            otherwise()
            return
        (test, body), *others = branches
        condition = test()
        with self.out.nested() as then:
            body()
        with self.out.nested() as rest:
            self._if_chain(span, others, otherwise)
        template = "if condition: then\nelse: rest" if rest else "if condition: then"
        self.out.emit(span, template, condition=condition, then=then, rest=rest)

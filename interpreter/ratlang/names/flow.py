"""The resolver: it follows every path through a function, and records each name's state."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Any, Literal

from ratlang.base.record import Record
from ratlang.names.bindings import (
    CONSTANT,
    LAZY,
    MUTABLE,
    NOTHING,
    Definition,
    Names,
    State,
    reaching,
)
from ratlang.names.environment import BranchEnd, Checkpoint, Environment
from ratlang.names.file_scope import bind_file_scope
from ratlang.names.short_forms import Calculation, find_short_forms
from ratlang.project.bundled import TREE_MAKERS
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span

# Why code may run any number of times, or never:
# - "argument", "definition": it is a lazy argument, or a lazy definition;
# - "maybe": it may be lazy, since the callee is unknown;
# - "unchecked": it is quoted or has a syntax error, so a misplaced jump in it is not reported.
Deferral = Literal["argument", "definition", "maybe", "unchecked"]

_FACTS = {"let": CONSTANT, "mutable": MUTABLE, "update": 0}


class _EnclosingLoop(Record):
    """An enclosing loop. `deferrals` counts the lazy expressions around it."""

    checkpoint: Checkpoint
    exits: list[BranchEnd]
    deferrals: int
    can_leave: bool = False


def _always_fails(function: Module, call: t.Call) -> bool:
    """Whether this is `must(0, ...)`, the way to fail that needs no `use`."""
    if function.name != "must" or not call.arguments or not function.is_builtin("auto/must"):
        return False
    return type(condition := call.arguments[0]) is t.Number and condition.text == "0"


def resolve(
    module: Module,
    project: Project,
    given: Mapping[str, Module] | None = None,
    never_returns: Callable[[Module], bool] = attrgetter("traits.never_returns"),
) -> Names:
    """Resolve `module`'s names. `given` holds further functions in scope, as if by `use`."""
    names = Names(module, project.seen_from(module))
    bind_file_scope(names, given or {})
    if isinstance(module, Calculation):
        find_short_forms(names, module)
    _Resolver(names, never_returns).run()
    return names


class _Resolver:
    """One walk over a function's tree, in the order of evaluation."""

    def __init__(self, names: Names, never_returns: Callable[[Module], bool]) -> None:
        self._names = names
        self._never_returns = never_returns
        self._environment = Environment(names)
        self._loops: list[_EnclosingLoop] = []
        self._deferrals: list[Deferral] = []
        self._deferred_definitions: dict[Definition, bool] = {}  # True in a `lazy` definition
        self._has_return = False

    def run(self) -> None:
        self._block(self._names.module.tree)
        self._names.returns = self._has_return or self._environment.reachable
        if self._names.deferred_reads or self._deferred_definitions:
            self._widen_for_lazy_code()
        self._environment.propagate_facts()

    def _visit(self, node: t.Node) -> None:
        _VISITORS[type(node)](self, node)

    def _visit_all(self, nodes: Iterable[t.Node]) -> None:
        for node in nodes:
            _VISITORS[type(node)](self, node)

    def _skip(self, node: t.Node) -> None:
        pass

    def _invalid(self, node: t.Invalid) -> None:
        self._defer("unchecked", *node.parts)

    def _children(self, node: t.Node) -> None:
        self._visit_all(node.children())

    def _block(self, block: t.Block) -> None:
        environment = self._environment
        was_reachable = environment.reachable
        for index, statement in enumerate(block.statements):
            if (
                was_reachable
                and not environment.reachable
                and type(statement) not in (t.Use, t.Header)
            ):
                self._names.unreachable.append((block, index))
                was_reachable = False
            _VISITORS[type(statement)](self, statement)

    def _read(self, node: t.Name) -> None:
        self._names.reads[node] = self._environment.get(node.name)
        if "definition" in self._deferrals:
            self._names.deferred_reads.add(node)

    def _assignment(self, node: t.Assignment) -> None:
        if node.lazy:
            self._defer("definition", node.value)
        else:
            self._visit(node.value)
        if node.name is None:
            return
        definition = self._define(node.name, node)
        definition.lazy = node.lazy or bool(self._names.as_call_of(node.value, TREE_MAKERS))
        definition.facts = _FACTS[node.keyword] | LAZY * definition.lazy
        if node.keyword == "update":
            self._environment.update(definition)
        else:
            self._environment.set(definition.name, definition)

    def _define(self, name: t.Name, node: t.Assignment | t.Each) -> Definition:
        definition = Definition(name.name, getattr(node, "keyword", "each"), name, node)
        definition.previous = self._environment.get(name.name)
        self._names.definitions.append(definition)
        if self._deferrals:
            self._deferred_definitions[definition] = "definition" in self._deferrals
        return definition

    def _call(self, node: t.Call) -> None:
        self._visit(node.callee)
        function = self._names.callee(node)
        if function is None:
            self._defer("maybe", *node.arguments)
            return
        signature = function.signature
        for index, argument in enumerate(node.arguments):
            if not signature.known:
                self._defer("maybe", argument)
            elif not signature.is_lazy(index):
                _VISITORS[type(argument)](self, argument)
            elif index == 0 and (function.traits.quotes or function.traits.catches):
                self._names.quoted.append(argument)
                self._defer("unchecked", argument)
            else:
                self._defer("argument", argument)
        if function.traits.reflects:
            self._names.reflects = True
        if self._never_returns(function) or _always_fails(function, node):
            self._names.dead_ends.add(node)
            self._leave_function()

    def _operation(self, node: t.Infix | t.Prefix) -> None:
        names = self._names
        is_replaced = names.project.replaced_operators and names.operator_functions(node)
        if is_replaced and names.has_lazy_operator(node):
            self._defer("maybe", *node.children())
        elif not is_replaced and type(node) is t.Infix and node.operators[0].kind in ("&&", "||"):
            environment = self._environment
            checkpoint, ends = environment.checkpoint(), []
            for operand in node.operands:
                self._visit(operand)
                ends.append(environment.branch_end(checkpoint))
            environment.join(checkpoint, ends)
        else:
            self._children(node)

    def _if(self, node: t.If) -> None:
        self._branch([(node.condition, node.then)], node.otherwise, has_default_arms=False)

    def _choice(self, node: t.Choice) -> None:
        self._visit_all(part for part in (node.test, node.subject) if isinstance(part, t.Node))
        arms = [(arm.guard, arm.body) for arm in node.arms]
        self._branch(arms, node.otherwise, has_default_arms=node.subject is None)

    def _branch(
        self,
        arms: Iterable[tuple[t.Expression, t.Node]],
        otherwise: t.Block | None,
        *,
        has_default_arms: bool,
    ) -> None:
        """Follow each arm, and join them. With `has_default_arms`, a guard of 1 always holds."""
        environment = self._environment
        start, ends = environment.checkpoint(), []
        for guard, body in arms:
            self._visit(guard)
            before = environment.checkpoint()
            self._visit(body)
            ends.append(environment.branch_end(start))
            environment.restore(before)
            if has_default_arms and is_default_guard(guard):
                environment.reachable = False
        if otherwise:
            self._block(otherwise)
        environment.join(start, [*ends, environment.branch_end(start)])

    def _loop(self, node: t.Loop | t.Each) -> None:
        environment = self._environment
        variable = None
        if type(node) is t.Each:
            self._visit(node.items)
            variable = node.name and self._define(node.name, node)
        assigned = self._assigned_in(node.body) - {variable.name if variable else ""}
        heads = {name: environment.merge(environment.get(name)) for name in sorted(assigned)}
        for name, head in heads.items():
            environment.set(name, head)
        loop = _EnclosingLoop(environment.checkpoint(), [], len(self._deferrals))
        if type(node) is t.Each:
            loop.exits.append(environment.branch_end(loop.checkpoint))
        if variable:
            environment.set(variable.name, variable)
        self._loops.append(loop)
        self._block(node.body)
        self._loops.pop()
        if environment.reachable:
            for name, head in heads.items():
                self._note_repeats(environment.get(name), head, node)
                head.sources.append(environment.get(name))
        if type(node) is t.Loop and loop.checkpoint.reachable and not loop.can_leave:
            self._names.endless.append(node)
        if not loop.exits:
            self._names.dead_ends.add(node)
        environment.reachable = False
        environment.join(loop.checkpoint, loop.exits or [environment.branch_end(loop.checkpoint)])
        if variable:
            environment.set(variable.name, variable.previous)

    def _note_repeats(self, at_end: State, head: State, loop: t.Loop | t.Each) -> None:
        """Record the definitions that reach the end of an iteration, and so may run again."""
        for definition in reaching(at_end, through_updates=True, stop=head):
            if definition.kind in ("let", "mutable"):
                self._names.repeated.setdefault(definition, loop)

    def _assigned_in(self, span: Span) -> set[str]:
        every = self._names.module.tree.find_all(t.Assignment)
        first = bisect_left(every, span.start, key=attrgetter("start"))
        last = bisect_left(every, span.end, key=attrgetter("start"))
        return {node.name.name for node in every[first:last] if node.name}

    def _break(self, node: t.Break) -> None:
        if not self._loops:
            tree = self._names.module.tree
            # A missing brace may have ended its loop early, and invalid code may be a loop.
            if not tree.errors or (tree.has_balanced_braces and "unchecked" not in self._deferrals):
                hint = "To leave the function, write `return`."
                self._misplaced(node, "`break` is outside a loop", hint)
            return
        loop = self._loops[-1]
        loop.exits.append(self._environment.branch_end(loop.checkpoint))
        if self._can_jump(node, loop.deferrals):
            loop.can_leave |= self._environment.reachable
            self._environment.reachable = False
        else:
            loop.can_leave = True

    def _return(self, node: t.Return) -> None:
        self._children(node)
        self._has_return |= self._environment.reachable
        if self._can_jump(node, 0):
            self._leave_function()

    def _leave_function(self) -> None:
        for loop in self._loops:
            loop.can_leave |= self._environment.reachable
        self._environment.reachable = False

    def _can_jump(self, node: t.Break | t.Return, deferrals: int) -> bool:
        """Whether a jump stays inside its lazy expression. If not, that is reported."""
        crossed = self._deferrals[deferrals:]
        if "unchecked" in crossed or not ("argument" in crossed or "definition" in crossed):
            return True
        word = "break" if type(node) is t.Break else "return"
        hint = "It runs when it is read, which may be anywhere. Let it give a value instead."
        self._misplaced(node, f"`{word}` cannot leave a `lazy` expression", hint)
        return False

    def _misplaced(self, node: t.Node, message: str, hint: str) -> None:
        self._names.load_errors.append(Diagnostic("misplaced", node, message, hint))

    def _defer(self, deferral: Deferral, *nodes: t.Node) -> None:
        """Resolve code that may not run now, and undo what it does to the environment."""
        checkpoint = self._environment.checkpoint()
        self._deferrals.append(deferral)
        self._visit_all(nodes)
        self._deferrals.pop()
        self._environment.restore(checkpoint)

    def _widen_for_lazy_code(self) -> None:
        """Add to each read's state the assignments that laziness may run before it.

        Lazy code may assign at any time, and a `lazy` definition may see any assignment.
        """
        names, merge = self._names, self._environment.merge
        anywhere: dict[str, Any] = defaultdict(merge)
        from_lazy_code: dict[str, Any] = defaultdict(merge)
        for definition in names.definitions:
            if definition.kind in ("let", "mutable", "update", "each"):
                each_ends = [NOTHING] if definition.kind == "each" else []
                anywhere[definition.name].sources += [definition, *each_ends]
                if definition in self._deferred_definitions:
                    names.volatile.add(definition.name)
                    if not each_ends:
                        from_lazy_code[definition.name].sources.append(definition)

        def widen(name: str, state: State, is_later: bool) -> State:
            others = (anywhere if is_later else from_lazy_code).get(name)
            is_fixed = type(state) is Definition and state.kind not in ("mutable", "update", "each")
            return state if is_fixed or others is None else merge(state, others)

        for node, state in names.reads.items():
            names.reads[node] = widen(node.name, state, node in names.deferred_reads)
        for definition in names.definitions:
            if definition.kind in ("let", "mutable", "update", "each"):
                is_later = self._deferred_definitions.get(definition, False)
                definition.previous = widen(definition.name, definition.previous, is_later)


_VISITORS: dict[type[t.Node], Callable[[_Resolver, Any], None]] = {
    t.Name: _Resolver._read,
    t.Call: _Resolver._call,
    t.Prefix: _Resolver._operation,
    t.Infix: _Resolver._operation,
    t.If: _Resolver._if,
    t.Choice: _Resolver._choice,
    t.Block: _Resolver._block,
    t.Assignment: _Resolver._assignment,
    t.Loop: _Resolver._loop,
    t.Each: _Resolver._loop,
    t.Break: _Resolver._break,
    t.Return: _Resolver._return,
    t.Invalid: _Resolver._invalid,
    **dict.fromkeys((t.Number, t.Text, t.Use, t.Header), _Resolver._skip),
    **dict.fromkeys((t.ListLiteral, t.Parenthesized, t.Arm), _Resolver._children),
}


def is_default_guard(guard: t.Expression) -> bool:
    """Whether this is the `1 =>` that makes a `when` arm a catch-all."""
    return type(guard) is t.Number and guard.text == "1"

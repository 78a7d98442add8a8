"""Finds the earlier code that a selection depends on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ratlang.library.module import Module
from ratlang.names.bindings import REFLECTING, TREE_MAKERS, Definition, Names, reaching
from ratlang.names.flow import resolve
from ratlang.syntax import tree as t
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Span


@dataclass
class Slice:
    """`steps` run before the selection, in order. An Each among them only binds its name."""

    steps: list[t.Node] = field(default_factory=list)
    open_loops: list[t.Each] = field(default_factory=list)
    is_in_loop: bool = False
    inputs: list[Definition] = field(default_factory=list)
    """The parameters and loop names that it needs."""
    optional_inputs: list[Definition] = field(default_factory=list)
    """Those that only reflection might reach."""
    functions: list[Definition] = field(default_factory=list)


def slice_for(names: Names, selection: Span) -> Slice:
    return _Slicer(names, selection).result()


class _Slicer:
    def __init__(self, names: Names, selection: Span) -> None:
        self._names = names
        self._selection = selection
        self._slice = Slice()
        self._earlier = list(self._runs_before(names.module.tree))
        self._chosen: set[t.Node] = set()
        self._wanted: set[Definition] = set()
        self._optional: set[Definition] = set()
        self._pending: list[t.Node] = []
        self._input = _InputReaders(names)
        self._owner = {inner: step for step in self._earlier for inner in t.walk(step)}
        self._defined_at: dict[Span | None, Definition] = {d.place: d for d in names.definitions}

    def result(self) -> Slice:
        selection, found = self._selection, self._slice
        selected = [node for node in t.walk(self._names.module.tree) if selection.covers(node)]
        for node in selected:
            definition = self._defined_at.get(node)
            if definition and self._is_only_named(definition):
                self._want(definition)
        self._follow(selected, selection)
        while self._pending:
            step = self._pending.pop()
            self._follow(list(t.walk(step)), step)
        wanted = sorted(
            self._wanted | self._optional, key=lambda d: d.place.start if d.place else 0
        )
        for definition in wanted:
            if definition.kind in ("use", "self"):
                found.functions.append(definition)
            elif definition.kind == "parameter" or definition.statement in found.open_loops:
                (found.inputs if definition in self._wanted else found.optional_inputs).append(
                    definition
                )
        found.steps = [step for step in self._earlier if step in self._chosen]
        return found

    def _is_only_named(self, definition: Definition) -> bool:
        """Whether the selection is just the name that a statement defines."""
        return bool(definition.place and definition.place.covers(self._selection))

    def _runs_before(self, node: t.Node) -> Iterator[t.Node]:
        """All that a path to the selection evaluates inside `node`, taking the branches to it."""
        selection = self._selection
        while True:
            children = node.children()
            inner = next((child for child in children if child.covers(selection)), None)
            if type(node) is t.Assignment and inner is node.name:
                yield node
                return
            for child in children:
                if child.end <= selection.start:
                    yield from self._evaluated(child, node)
            if (
                isinstance(node, t.Loop | t.Each)
                and inner
                and inner is not getattr(node, "items", None)
            ):
                self._slice.is_in_loop = True
                self._slice.open_loops += [node] if type(node) is t.Each else []
            if inner is None or (selection.covers(inner) and type(inner) is not t.Invalid):
                return
            node = inner

    def _evaluated(self, child: t.Node, parent: t.Node) -> Iterator[t.Node]:
        if type(child) is t.Arm:
            yield child.guard
        elif type(parent) is t.Call and child in parent.arguments:
            function = self._names.callee(parent)
            if not (function and function.signature.is_lazy(parent.arguments.index(child))):
                yield child
        elif not isinstance(
            child, t.Block | t.Use | t.Header | t.Parameter
        ) and child is not getattr(parent, "name", None):
            yield child

    def _follow(self, nodes: list[t.Node], place: Span) -> None:
        """Want all that `nodes` read or update, and the input that was read before them."""
        names = self._names
        for node in nodes:
            if type(node) is t.Name and node in names.reads:
                self._want(*reaching(names.reads[node]))
            elif (update := self._defined_at.get(node)) and update.kind == "update":
                origins = reaching(update.previous, through_updates=True)
                self._want(*(origin for origin in origins if origin.kind != "update"))
            elif type(node) is t.Call and names.as_call_of(node, REFLECTING):
                self._follow_reflection(node)
        if self._input.is_read_by(nodes):
            before = (step for step in self._earlier if step.end <= place.start)
            self._choose(
                step for step in before if step not in self._chosen and self._input.is_read_in(step)
            )
        if names.reflects and (self._wanted or self._optional):
            self._choose(step for step in self._earlier if self._may_update(step))

    def _follow_reflection(self, call: t.Call) -> None:
        every = (*self._names.file_scope.values(), *self._names.definitions)
        words = _parsed_words(self._names, call)
        if words is not None:
            self._want(*(definition for definition in every if definition.name in words))
            return
        self._optional.update(every)
        self._choose(self._owner[d.statement] for d in every if d.statement in self._owner)

    def _may_update(self, step: t.Node) -> bool:
        """Whether `step` parses text that could change a name that is wanted."""
        wanted = {d.name for d in self._wanted | self._optional if d.kind in ("mutable", "update")}
        calls = (
            node
            for node in t.walk(step)
            if type(node) is t.Call and self._names.as_call_of(node, ("sys/parse",))
        )
        parsed = (_parsed_words(self._names, call) for call in calls)
        return step not in self._chosen and any(
            wanted and (words is None or ("update" in words and words & wanted)) for words in parsed
        )

    def _want(self, *definitions: Definition) -> None:
        self._wanted.update(definitions)
        self._choose(
            self._owner[d.statement]
            for d in definitions
            if d.statement and d.statement in self._owner
        )

    def _choose(self, steps: Iterable[t.Node]) -> None:
        for step in list(steps):
            if step not in self._chosen:
                self._chosen.add(step)
                self._pending.append(step)


def _parsed_words(names: Names, call: t.Call) -> set[str] | None:
    """The words in a literal given to `parse` or `variable`; None if any name may be reached."""
    code = t.unwrap(call.arguments[0]) if call.arguments else None
    if type(code) is t.Text and names.as_call_of(call, TREE_MAKERS):
        return {token.text for token in lex(code.value).tokens}
    return None


class _InputReaders:
    """Which code may read standard input."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._functions: dict[Module, bool] = {}
        self._steps: dict[t.Node, bool] = {}
        self._variables: set[str] = set()  # lazy ones that read, and those that hold a reader
        callees = {call.callee for call in names.module.tree.find_all(t.Call)}
        for definition in names.definitions:
            if isinstance(node := definition.statement, t.Assignment):
                parts = (
                    part for part in t.walk(node.value) if definition.lazy or part not in callees
                )
                if self.is_read_by(parts):
                    self._variables.add(definition.name)

    def is_read_in(self, step: t.Node) -> bool:
        if step not in self._steps:
            self._steps[step] = self.is_read_by(t.walk(step))
        return self._steps[step]

    def is_read_by(self, nodes: Iterable[t.Node]) -> bool:
        read = (node.name for node in nodes if type(node) is t.Name and node in self._names.reads)
        return any(
            name in self._variables or self._reads(self._names.function(name)) for name in read
        )

    def _reads(self, function: Module | None) -> bool:
        if function is None:
            return False
        if function not in self._functions:
            reached = [function]
            for module in reached:  # grows as it goes
                in_scope = resolve(module, self._names.project).file_scope.values()
                reached += {d.function for d in in_scope if d.function}.difference(reached)
            self._functions[function] = any(m.is_builtin("auto/inp", "sys/inkey") for m in reached)
        return self._functions[function]

"""Which names a piece of code reads and writes, and which functions it calls.

Variables are told apart by name, which is enough because a call has one flat scope. Whatever cannot
be known is taken to be possible.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from ratlang.names.bindings import Names
from ratlang.project.bundled import TREE_MAKERS, Effect
from ratlang.project.module import Module
from ratlang.semantics.parsed_text import parsed_texts
from ratlang.syntax import tree as t


@dataclass
class Accesses:
    """What some code may do by itself, without a look into the functions that it calls."""

    reads: set[str] = field(default_factory=set)
    """The names that it reads or quotes, those of functions included."""
    defines: set[str] = field(default_factory=set)
    """The names of its `let` and `mutable` statements."""
    updates: set[str] = field(default_factory=set)
    called: set[Module] = field(default_factory=set)
    """The functions that it calls: by name, as callbacks, or through replaced operators."""
    referenced: set[Module] = field(default_factory=set)
    """The functions that it takes as values."""
    effects: Effect = Effect.NONE
    reads_any: bool = False
    """Whether reflection may read further names."""
    writes_any: bool = False
    """Whether it evaluates Text that is not a constant, and so may assign to further names."""

    @property
    def writes(self) -> set[str]:
        return self.defines | self.updates

    def add(self, other: "Accesses") -> None:
        """Include the accesses of other code."""
        self.reads |= other.reads
        self.defines |= other.defines
        self.updates |= other.updates
        self.called |= other.called
        self.referenced |= other.referenced
        self.effects |= other.effects
        self.reads_any |= other.reads_any
        self.writes_any |= other.writes_any

    def add_unknown_code(self) -> None:
        """Include code that may do anything."""
        self.effects, self.reads_any, self.writes_any = Effect.UNKNOWN, True, True


class AccessFinder:
    """Finds the accesses of code in one function.

    If only some statements will run, `part` holds them, and `constants` are bound around them.
    """

    def __init__(
        self, names: Names, part: t.Tree | None = None, constants: Iterable[str] = ()
    ) -> None:
        self.names = names
        self.tree = tree = part or names.module.tree
        self._parsed = {each.call: each.tree for each in parsed_texts(names, part)}
        self._constants = {*constants}
        for node in tree.statements if self._parsed else ():
            if type(node) is t.Assignment and node.name and node.keyword == "let":
                self._constants.add(node.name.name)
        self._deferred: dict[str, Accesses] = defaultdict(Accesses)
        """For each name that may be lazy, the accesses of the code that a read of it runs."""
        for code in (tree, *filter(None, self._parsed.values())):
            for node in code.find_all(t.Assignment):
                if node.name and (node.lazy or names.as_call_of(node.value, TREE_MAKERS)):
                    self._deferred[node.name.name].add(self._direct(t.walk(node.value)))
        for name, definition in names.file_scope.items():
            if definition.lazy:  # a parameter, whose code is the caller's
                self._deferred[name].effects |= Effect.EVALUATES

    def of(self, *nodes: t.Node) -> Accesses:
        """The accesses of running `nodes`, and of the lazy code that their reads run."""
        return self.of_each(inner for node in nodes for inner in t.walk(node))

    def of_each(self, nodes: Iterable[t.Node]) -> Accesses:
        """As `of`, for a walk in source order from which some nodes may have been left out."""
        found, unread = self._direct(nodes), dict(self._deferred)
        is_any_lazy = self._parsed and self.overall.writes_any  # the Text may be `update x = lazy`
        while True:
            if is_any_lazy and (found.reads_any or any(map(self.can_change, found.reads))):
                found.add_unknown_code()
            read = [name for name in unread if found.reads_any or name in found.reads]
            if not read:
                return found
            found.effects |= Effect.EVALUATES
            for name in read:
                found.add(unread.pop(name))

    @cached_property
    def overall(self) -> Accesses:
        """The accesses of all the code, with its lazy definitions whether they are read or not."""
        found = self._direct(t.walk(self.tree))
        for deferred in self._deferred.values():
            found.add(deferred)
        return found

    def can_change(self, name: str) -> bool:
        """Whether evaluated Text could define or update `name`."""
        is_hidden = not name[0].isalpha()  # a tool's own variable
        return not is_hidden and name not in self._constants and not self.names.lookup(name)

    def _direct(self, nodes: Iterable[t.Node]) -> Accesses:
        """The accesses of `nodes` themselves, as if no name were lazy."""
        found = Accesses()
        skipped: set[t.Node | None] = set()  # names that are bound, and code that runs later
        callees: set[t.Node] = set()
        for node in nodes:
            if node in skipped:
                continue
            if type(node) is t.Name:
                found.reads.add(node.name)
                if node not in callees and (function := self.names.function(node.name)):
                    found.referenced.add(function)
            elif type(node) is t.Call:
                callees.add(t.unwrap(node.callee))
                self._add_call(node, found)
            elif type(node) is t.Assignment and node.name:
                (found.updates if node.keyword == "update" else found.defines).add(node.name.name)
                skipped.update([node.name], t.walk(node.value) if node.lazy else ())
            elif type(node) is t.Each:
                skipped.add(node.name)
            elif isinstance(node, t.Use | t.Header):
                skipped.update(t.walk(node))
            elif type(node) is t.Choice and isinstance(node.test, t.Node):
                self._add_callback(node.test, found)
            elif self.names.project.replaced_operators:
                found.called.update(self.names.operator_functions(node))
        return found

    def _add_call(self, call: t.Call, found: Accesses) -> None:
        function = self.names.callee(call) or self.names.function_in(call.callee)
        if function is None:
            found.effects |= Effect.CALLS_VALUE
            return
        traits = function.traits
        if traits.callback_arity and len(call.arguments) > 1:
            self._add_callback(call.arguments[1], found)
        if not (traits.makes_tree and self.names.callee(call)):
            found.called.add(function)
        else:  # its Text decides what it does
            found.effects |= Effect.EVALUATES
            if tree := self._parsed.get(call):
                found.add(self._direct(t.walk(tree)))
                return
            if function.name == "parse":
                found.add_unknown_code()
        if traits.reflects == "functions":
            found.reads |= {name for name, bound in self.names.file_scope.items() if bound.function}
        found.reads_any |= traits.reflects == "variables"

    def _add_callback(self, node: t.Node, found: Accesses) -> None:
        """Add a call of the Function `node`, with arguments that are not known."""
        if function := self.names.function_in(node):
            found.called.add(function)
        if not function or function.traits.callback_arity:
            found.effects |= Effect.CALLS_VALUE

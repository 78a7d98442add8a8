"""What a piece of code may read and change, by name. A call has one flat scope, so that will do."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ratlang.library.module import Module
from ratlang.names.bindings import REFLECTING, TREE_MAKERS, Names
from ratlang.names.flow import resolve
from ratlang.syntax import tree as t
from ratlang.syntax.lexer import lex

# For each parameter, the functions that the code of its argument names.
Passed = Mapping[str, Sequence[Module]]


@dataclass
class Effects:
    """With `reads_any`, reflection may reach further names than those in `reads`."""

    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)
    reads_any: bool = False

    def add(self, other: "Effects") -> None:
        self.reads |= other.reads
        self.writes |= other.writes
        self.reads_any |= other.reads_any


class EffectFinder:
    """For the parts of `code`, which is all that may run."""

    def __init__(self, names: Names, code: Sequence[t.Node], passed: Passed) -> None:
        self._names = names
        self._passed = passed
        self._input_readers: dict[Module, bool] = {}
        nodes = [node for part in code for node in t.walk(part)]
        self._callees = {node.callee for node in nodes if type(node) is t.Call}
        self._values: dict[str, list[t.Expression]] = defaultdict(list)
        self._on_reading: dict[str, Effects] = defaultdict(Effects)
        for node in nodes:
            if type(node) is t.Assignment and node.name:
                self._values[node.name.name].append(node.value)
                if node.lazy or names.as_call_of(node.value, TREE_MAKERS):
                    self._on_reading[node.name.name].add(self._direct(t.walk(node.value)))
                self._note_functions(node.name, node.value)
            elif type(node) is t.Each and node.name:
                self._note_functions(node.name, node.items)

    def of(self, nodes: Iterable[t.Node]) -> Effects:
        """With those of the `lazy` names that they read."""
        effects = self._direct(nodes)
        pending = list(effects.reads)
        while pending:
            if further := self._on_reading.get(pending.pop()):
                pending += further.reads - effects.reads
                effects.add(further)
        return effects

    def reads_input(self, effects: Effects) -> bool:
        functions = (each for name in effects.reads for each in self._functions_behind(name))
        return any(map(self._is_input_reader, functions))

    def _functions_behind(self, name: str) -> Sequence[Module]:
        function = self._names.function(name)
        return [function] if function else self._passed.get(name, ())

    def _note_functions(self, variable: t.Name, value: t.Expression) -> None:
        """A variable that holds a function stands for that function too."""
        for node in t.walk(value):
            if type(node) is t.Name and node not in self._callees:
                held = self._on_reading.get(node.name, Effects()).reads
                if functions := set(filter(self._functions_behind, (node.name, *held))):
                    self._on_reading[variable.name].reads |= functions

    def _direct(self, nodes: Iterable[t.Node]) -> Effects:
        effects = Effects()
        unread: set[t.Node | None] = set()
        for node in nodes:
            if node in unread:
                continue
            if type(node) is t.Name:
                effects.reads.add(node.name)
            elif type(node) is t.Assignment and node.name:
                effects.writes.add(node.name.name)
                unread.update([node.name], t.walk(node.value) if node.lazy else ())
            elif isinstance(node, t.Use | t.Header):
                unread.update(t.walk(node))
            elif type(node) is t.Each:
                unread.add(node.name)
            elif type(node) is t.Call and self._names.as_call_of(node, REFLECTING):
                effects.add(self._reflected(node))
        return effects

    def _reflected(self, call: t.Call) -> Effects:
        names = self._names
        if names.as_call_of(call, ("sys/show_used", "sys/show_usable")):
            return Effects({name for name, bound in names.file_scope.items() if bound.function})
        words = self._words_in(call.arguments[0]) if call.arguments else None
        if words is not None:
            return Effects(words, words if "update" in words else set())
        mutables = {d.name for d in names.definitions if d.kind == "mutable"}
        may_update = names.as_call_of(call, ("sys/parse",))
        return Effects(set(), mutables if may_update else set(), reads_any=True)

    def _words_in(self, text: t.Expression) -> set[str] | None:
        """The words of a Text that is known before the run, unless it reflects in its turn."""
        text = t.unwrap(text)
        words: set[str] = set()
        for value in self._values.get(text.name, [text]) if type(text) is t.Name else [text]:
            if type(value) is not t.Text:
                return None
            words.update(token.text for token in lex(value.value).tokens)
        functions = filter(None, map(self._names.function, words))
        return None if any(each.is_builtin(*REFLECTING) for each in functions) else words

    def _is_input_reader(self, function: Module) -> bool:
        if function not in self._input_readers:
            reached = [function]
            for module in reached:  # grows as it goes
                in_scope = resolve(module, self._names.project).file_scope.values()
                reached += {d.function for d in in_scope if d.function}.difference(reached)
            reads = any(module.is_builtin("auto/inp", "sys/inkey") for module in reached)
            self._input_readers[function] = reads
        return self._input_readers[function]

"""What a piece of code may read and change. What cannot be known is taken to be possible.

Variables are told apart by name, which is enough because a call has one flat scope.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ratlang.names.bindings import Definition, Names
from ratlang.project.bundled import REFLECTING, TREE_MAKERS
from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse
from ratls.ide.run.selection.streams import (
    ALL_STREAMS,
    NO_STREAMS,
    Calls,
    Streams,
    Summariser,
    Summary,
    calls_in,
)

# Gives the resolved code that a parameter or a loop name gets its value from, if there is any.
InputCode = Callable[[Definition], Names | None]


@dataclass
class Effects:
    """The names that some code may read, define and update, and the functions that it may call.

    With `reads_any`, reflection may read further names. With `runs_any`, it evaluates Text that
    is only known when it runs, which may do anything.
    """

    reads: set[str] = field(default_factory=set)
    defines: set[str] = field(default_factory=set)
    updates: set[str] = field(default_factory=set)
    calls: Calls = field(default_factory=Calls)
    reads_any: bool = False
    runs_any: bool = False

    def add(self, other: "Effects") -> None:
        """Include the effects of other code."""
        self.reads |= other.reads
        self.defines |= other.defines
        self.updates |= other.updates
        self.calls.add(other.calls)
        self.reads_any |= other.reads_any
        self.runs_any |= other.runs_any


class EffectFinder:
    """Finds the effects of parts of `code`, the statements and expressions that may run, in order.

    `inputs` are the parameters, and the names of the loops around the code.
    """

    def __init__(
        self, names: Names, code: Sequence[t.Node], inputs: list[Definition], code_for: InputCode
    ) -> None:
        self._names = names
        self._inputs = inputs
        self._code_for = code_for
        self._summariser = Summariser(names.project)
        self._constants = {definition.name for definition in inputs}
        self._texts: dict[str, str] = {}
        for node in code:
            if type(node) is t.Assignment and node.name and node.keyword == "let":
                self._constants.add(node.name.name)
                if type(value := t.unwrap(node.value)) is t.Text:
                    self._texts[node.name.name] = value.value

        nodes = [node for part in code for node in t.walk(part)]
        self._parsed = {node: tree for node in nodes if (tree := self._known_code(node))}
        self._on_reading: dict[str, Effects] = defaultdict(Effects)
        """For each name that may be lazy, the effects of the code that a read of it runs."""
        self._overall = self._direct(nodes)
        for node in self._with_parsed(nodes):
            if type(node) is t.Assignment and node.name and self._is_lazy(node):
                deferred = self._direct(t.walk(node.value))
                self._on_reading[node.name.name].add(deferred)
                self._overall.add(deferred)

    def of(self, nodes: Iterable[t.Node]) -> Effects:
        """The effects of `nodes`, and of the lazy code that they set off by reading names."""
        effects = self._direct(nodes)
        unread = dict(self._on_reading)
        while True:
            # Unknown Text may have made any variable lazy, with any code.
            if effects.runs_any or (self._overall.runs_any and self._is_exposed(effects)):
                effects.reads_any = effects.runs_any = True
            read = [name for name in unread if effects.reads_any or name in effects.reads]
            if not read:
                return effects
            for name in read:
                effects.add(unread.pop(name))

    def can_change(self, name: str) -> bool:
        """Whether Text that is evaluated could define or update `name`."""
        is_hidden = name.startswith("%")  # a name of the script's own
        return not is_hidden and name not in self._constants and not self._names.lookup(name)

    def streams(self, effects: Effects, *, with_missing_inputs: bool = False) -> Streams:
        """The streams that code with these effects may draw from.

        `with_missing_inputs` allows for any value of the parameters that have none yet.
        """
        if effects.runs_any:
            return ALL_STREAMS
        summary = self._summariser.summary(effects.calls)
        streams, is_indirect = summary.drawn, summary.is_indirect
        for definition in self._inputs:
            if definition.lazy and (effects.reads_any or definition.name in effects.reads):
                if given := self.input_summary(definition):
                    streams |= given.drawn
                elif with_missing_inputs:
                    return ALL_STREAMS
        if is_indirect and with_missing_inputs and self._reads_a_missing_input:
            return ALL_STREAMS
        return streams | self._escaping if is_indirect else streams

    def input_summary(self, definition: Definition) -> Summary | None:
        """What the code that gives an input its value may do, if it has been given."""
        names = self._code_for(definition)
        if names is None:
            return None
        return self._summariser.summary(calls_in(names, t.walk(names.module.tree)))

    @cached_property
    def _escaping(self) -> Streams:
        """The streams that a Function in any variable may draw from."""
        if self._overall.reads_any:
            return ALL_STREAMS
        own = self._summariser.summary(self._overall.calls)
        summaries = (own, *filter(None, map(self.input_summary, self._inputs)))
        return NO_STREAMS.union(*(summary.escaping for summary in summaries))

    @cached_property
    def _reads_a_missing_input(self) -> bool:
        read = (d for d in self._inputs if d.kind == "parameter" and d.name in self._overall.reads)
        return not all(map(self._code_for, read))

    def _is_exposed(self, effects: Effects) -> bool:
        return effects.reads_any or any(map(self.can_change, effects.reads))

    def _is_lazy(self, assignment: t.Assignment) -> bool:
        return assignment.lazy or bool(self._names.as_call_of(assignment.value, TREE_MAKERS))

    def _known_code(self, node: t.Node) -> t.Tree | None:
        """The code that a call of `parse` or `variable` makes, if its Text is a constant."""
        if type(node) is t.Call and node.arguments and self._names.as_call_of(node, TREE_MAKERS):
            match t.unwrap(node.arguments[0]):
                case t.Text(value=text):
                    return parse(text)
                case t.Name(name=name) if name in self._texts:
                    return parse(self._texts[name])
        return None

    def _with_parsed(self, nodes: Iterable[t.Node]) -> Iterator[t.Node]:
        for node in nodes:
            yield node
            if node in self._parsed:
                yield from t.walk(self._parsed[node])

    def _direct(self, nodes: Iterable[t.Node]) -> Effects:
        """The effects of `nodes` themselves, as if no name were lazy."""
        effects = Effects()
        evaluated = list(_evaluated(self._with_parsed(_evaluated(nodes))))
        for node in evaluated:
            if type(node) is t.Name:
                effects.reads.add(node.name)
            elif type(node) is t.Assignment and node.name:
                written = effects.updates if node.keyword == "update" else effects.defines
                written.add(node.name.name)
            elif type(node) is t.Call and self._names.as_call_of(node, REFLECTING):
                self._add_reflection(node, effects)
        effects.calls = calls_in(self._names, evaluated)
        # A direct call of these has been judged by its Text. One that is passed on has not.
        judged = {f for f in effects.calls.called if f.is_builtin(*TREE_MAKERS)}
        effects.calls.called -= judged - effects.calls.taken
        return effects

    def _add_reflection(self, call: t.Call, effects: Effects) -> None:
        names = self._names
        if names.as_call_of(call, ("sys/show_used", "sys/show_usable")):
            effects.reads |= {name for name, bound in names.file_scope.items() if bound.function}
        elif call not in self._parsed:
            effects.reads_any = True
            effects.runs_any |= bool(names.as_call_of(call, ("sys/parse",)))


def _evaluated(nodes: Iterable[t.Node]) -> Iterator[t.Node]:
    """`nodes` without the names that they bind, and the values that they put off with `lazy`."""
    skipped: set[t.Node | None] = set()
    for node in nodes:
        if node in skipped:
            continue
        yield node
        if type(node) is t.Assignment:
            skipped.update([node.name], t.walk(node.value) if node.lazy else ())
        elif isinstance(node, t.Use | t.Header):
            skipped.update(t.walk(node))
        elif type(node) is t.Each:
            skipped.add(node.name)

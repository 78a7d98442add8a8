"""What a function can find out about its own names while it runs.

An edit that keeps the meaning of ordinary code may still change a program that asks whether a name
is mutable, prints a name, or catches an error. Fixes and renaming ask here first.
"""

from collections.abc import Iterable
from functools import cached_property

from ratlang.names.bindings import BOUND
from ratlang.project.bundled import REFLECTING, TREE_MAKERS, UNPARSING
from ratlang.semantics.parsed_text import ParsedText
from ratlang.semantics.results import function_results
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Token
from ratls.analysis.analyzer import Analysis


class Reflection:
    """The reflection in one function or script. What cannot be known is taken to be possible."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._names = analysis.names
        self._tree = analysis.tree

    def calls_of(self, *functions: str) -> list[t.Call]:
        """The direct calls of these bundled functions, under any alias."""
        calls = self._tree.find_all(t.Call)
        return [call for call in calls if self._names.as_call_of(call, functions)]

    def _arguments_of(self, *functions: str) -> list[t.Expression]:
        return [argument for call in self.calls_of(*functions) for argument in call.arguments]

    def passes_on(self, *functions: str) -> bool:
        """Whether one of these bundled functions is read as a value, to be called elsewhere."""
        callees = {t.unwrap(call.callee) for call in self._tree.find_all(t.Call)}
        values = (self._names.function(n.name) for n in self._names.reads if n not in callees)
        return any(value and value.is_builtin(*functions) for value in values)

    @cached_property
    def indirect_arguments(self) -> list[t.Expression]:
        """The arguments of calls through a value, which may be any function at all."""
        calls = filter(self._is_indirect, self._tree.find_all(t.Call))
        return [argument for call in calls for argument in call.arguments]

    def _is_indirect(self, call: t.Call) -> bool:
        if type(callee := t.unwrap(call.callee)) is not t.Name:
            return True
        return not self._names.callee(call) and bool(self._names.reads[callee].facts & BOUND)

    @cached_property
    def parsed_names(self) -> list[Token]:
        """The names in the Text literals that are given to `parse` or `variable`."""
        return [
            Token(token.start + shift, token.end + shift, "name", token.text)
            for parsed in self._analysis.parsed_texts
            if parsed.tree and (shift := _own_text_start(parsed))
            for token in parsed.tree.tokens
            if token.kind == "name"
        ]

    @cached_property
    def opaque_call(self) -> t.Call | None:
        """A call of `parse` or `variable` that may reach any name.

        Its Text is not written in the call, or uses reflection in its turn.
        """
        for parsed in self._analysis.parsed_texts:
            if not (parsed.tree and _own_text_start(parsed)):
                return parsed.call
            functions = (self._names.function(token.text) for token in parsed.tree.tokens)
            if any(each and each.is_builtin(*REFLECTING, *UNPARSING) for each in functions):
                return parsed.call
        return None

    @cached_property
    def printed(self) -> list[Span]:
        """The code whose source becomes a value, as in `var_name(x)` or `as_text(parse('x'))`."""
        shown: list[t.Node] = [*self._arguments_of("auto/as_text"), *self.indirect_arguments]
        module = self._analysis.module
        if not (module.folder or module.part):  # a script prints the tree that is its result
            shown += function_results(self._tree)
        trees = (self._names.as_call_of(node, TREE_MAKERS) for node in shown)
        return [*self._arguments_of(*UNPARSING), *filter(None, trees)]

    def sees_mutability(self, name: str) -> bool:
        """Whether the program may behave otherwise if `let` and `mutable` are swapped."""
        return self._names.reflects or name in self._tested_for_mutability

    def sees_binding(self, name: str) -> bool:
        """Whether the program may behave otherwise if the unbound `name` gets a `use`."""
        return self._names.reflects or name in self._quoted_or_caught_names

    @cached_property
    def _tested_for_mutability(self) -> set[str]:
        """The names that may reach `is_mutable`, or whose assignment may be quoted or caught."""
        tested = (*self._arguments_of("sys/is_mutable"), *self.indirect_arguments)
        nodes: list[t.Node | None] = [t.unwrap(node) for node in tested]
        nodes += [node.name for node in self._quoted_or_caught if type(node) is t.Assignment]
        return _names_among(nodes)

    @cached_property
    def _quoted_or_caught_names(self) -> set[str]:
        return _names_among(self._quoted_or_caught)

    @cached_property
    def _quoted_or_caught(self) -> set[t.Node]:
        """The nodes that may be quoted, or be run by something that catches their errors."""
        roots: list[t.Node] = [span for span in self._names.quoted if isinstance(span, t.Node)]
        roots += self.indirect_arguments
        for call in self._tree.find_all(t.Call):
            if (function := self._names.callee(call)) and not function.bundled:
                is_lazy = function.signature.is_lazy
                roots += [node for index, node in enumerate(call.arguments) if is_lazy(index)]
        if roots:  # any of these may read a `lazy` name
            roots += [node.value for node in self._tree.find_all(t.Assignment) if node.lazy]
        nodes: set[t.Node] = set()
        for root in roots:
            if root not in nodes:
                nodes.update(t.walk(root))
        return nodes


def _names_among(nodes: Iterable[t.Node | None]) -> set[str]:
    return {node.name for node in nodes if type(node) is t.Name}


def _own_text_start(parsed: ParsedText) -> int | None:
    """Where the Text starts, if it is written in the call rather than in a definition."""
    literal = parsed.literal
    return literal.start + len("'") if literal and parsed.call.covers(literal) else None

"""What a call of `parse` or `variable` holds, where its Text is a constant."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ratlang.names.bindings import Definition, Names
from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN


class ParsedText(NamedTuple):
    """A call of `parse` or `variable`. `tree` is None if its text is not a constant."""

    call: t.Call
    function: str
    literal: t.Text | None = None
    """Where the Text is written: in the call, or in the definition of a variable."""
    tree: t.Tree | None = None

    @property
    def text(self) -> str:
        return self.literal.value if self.literal else ""

    def refusal(self) -> tuple[str, str] | None:
        """The message and the hint, if the function will not take this text."""
        if self.tree is None:
            return None
        if self.function == "variable":
            if re.fullmatch(NAME_PATTERN, self.text) and self.text not in KEYWORDS:
                return None
            return "`variable` needs a name, but this is none", "For other code, call `parse`."
        if self.tree.errors:
            error = self.tree.errors[0]
            where = f"at character {error.span.start + 1}"
            message = f"`parse` cannot read this Text: {error.message}, {where}"
            return message, error.hint or "Write one whole statement."
        if (count := len(self.tree.statements)) != 1:
            hint = "Call `parse` once for each statement."
            return f"`parse` takes one statement, but this Text has {count}", hint
        if (keyword := self.tree.tokens[0].kind) in ("use", "function", "let", "mutable"):
            return f"`parse` cannot take a `{keyword}` statement", "Write it outside the Text."
        return None


def parsed_texts(names: Names, part: t.Tree | None = None) -> Iterator[ParsedText]:
    """Every direct call of `parse` or `variable` with one argument, in the module or a `part`."""
    for call in (part or names.module.tree).find_all(t.Call) if part or names.reflects else ():
        function = names.callee(call)
        if function and function.traits.makes_tree and len(call.arguments) == 1:
            code = known_expression(names, call.arguments[0])
            if type(code) is t.Text:
                yield ParsedText(call, function.name, code, parse(code.value))
            else:
                yield ParsedText(call, function.name)


def known_expression(names: Names, node: t.Node) -> t.Node:
    """The expression that a variable is sure to have its value from. Any other node is itself."""
    while type(node := t.unwrap(node)) is t.Name:
        if node not in names.reads:  # it is from a part of the source that was parsed on its own
            node = next((read for read in names.reads if read.start == node.start), node)
        state = names.reads.get(node)
        if type(state) is not Definition or state.lazy:
            break
        may_change = names.reflects or node in names.deferred_reads
        if type(state.statement) is not t.Assignment or (may_change and state.kind != "let"):
            break
        node = state.statement.value
    return node

"""Calls of `parse` and `variable` whose text is a constant, and so can be checked."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ratlang.names.bindings import Names
from ratlang.project.bundled import TREE_MAKERS
from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN
from ratls.analysis.constants import known_expression


class ParsedText(NamedTuple):
    """A call of `parse` or `variable`. `tree` is None if its text is not a constant."""

    call: t.Call
    function: str
    text: str = ""
    tree: t.Tree | None = None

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


def parsed_texts(names: Names) -> Iterator[ParsedText]:
    """Every direct call of `parse` or `variable` with one argument."""
    for call in names.module.tree.find_all(t.Call) if names.reflects else ():
        function = names.callee(call)
        if function and function.is_builtin(*TREE_MAKERS) and len(call.arguments) == 1:
            code = known_expression(names, call.arguments[0])
            if type(code) is t.Text:
                yield ParsedText(call, function.name, code.value, parse(code.value))
            else:
                yield ParsedText(call, function.name)

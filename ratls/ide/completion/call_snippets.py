"""The parentheses and placeholders that follow a completed function's name."""

import re

from ratlang.project.docs import split_type
from ratlang.project.module import Module
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system.types import name_of
from ratls.ide.completion.signatures import active_call
from ratls.ide.core.occurrences import scope_at

_PARENTHESIS_AFTER_WORD = re.compile(r"[\w?]*[ \t]*\(")


class CallSnippets:
    """Makes the snippet of a call, for each function that could complete one `word`."""

    def __init__(self, analysis: Analysis, word: Span) -> None:
        tokens = scope_at(analysis, word.end).tree.tokens
        before = [token.kind for token in tokens[:-1] if token.end <= word.start][-2:]
        self._is_name_only = (
            before[:1] == ["use"]
            or before == ["switch", "("]
            or bool(_PARENTHESIS_AFTER_WORD.match(analysis.source.text, word.end))
        )
        starts_argument = before[-1:] in (["("], [","])
        self._wants_function = starts_argument and _takes_function(analysis, word.start)

    def of(self, name: str, function: Module) -> str:
        """The snippet `name(${1:a}, ${2:b})`, or "" where the name alone is right."""
        declared = function.doc.declared
        makes_function = declared is not None and split_type(declared.result) == (0, "Function")
        if self._is_name_only or (self._wants_function and not makes_function):
            return ""
        signature = function.signature
        names = signature.names
        placeholders = ", ".join(f"${{{number}:{each}}}" for number, each in enumerate(names, 1))
        return f"{name}({placeholders or ('$1' if signature.rest else '')})$0"


def _takes_function(analysis: Analysis, offset: int) -> bool:
    """Whether the argument at `offset` must be a Function, by a `@type` or by inference."""
    call = active_call(analysis, offset)
    if call is None or call.parameter is None:
        return False
    summary = analysis.analyzer.summary(call.function, analysis.project)
    return name_of(summary.need(call.parameter)) == "Function"

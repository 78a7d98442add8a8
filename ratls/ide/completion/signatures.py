"""Signature help: finds the call around the cursor.

It reads tokens and not the tree, since the call is seldom complete yet.
"""

from bisect import bisect_right
from dataclasses import dataclass

from ratlang.project.module import Module
from ratlang.syntax.tokens import Token
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.occurrences import scope_at


@dataclass
class ActiveCall:
    """A call whose arguments are being typed.

    `parameter` is the index of the parameter at the cursor, or None past the last.
    """

    name: str
    function: Module
    parameter: int | None


def active_call(analysis: Analysis, offset: int) -> ActiveCall | None:
    """The innermost call whose parentheses are open at `offset`, if its function is known."""
    scope = scope_at(analysis, offset)
    tokens = scope.tree.tokens
    depth = commas = 0
    for index in reversed(range(bisect_right(tokens, offset, key=lambda token: token.end))):
        kind = tokens[index].kind
        if kind in (")", "]", "}"):
            depth += 1
        elif depth:
            depth -= kind in ("(", "[", "{")
        elif kind in (";", "{"):
            break
        elif kind == ",":
            commas += 1
        elif kind == "(" and index and tokens[index - 1].kind == "name":
            is_header = index > 1 and tokens[index - 2].kind == "function"
            return None if is_header else _call(scope, tokens[index - 1], commas)
        elif kind in ("(", "["):
            commas = 0
    return None


def _call(scope: Analysis, callee: Token, commas: int) -> ActiveCall | None:
    """The call of `callee`, with `commas` arguments before the cursor. It may lack its `use`."""
    name, project = callee.text, scope.project
    node = next((node for node in scope.names.reads if node.start == callee.start), None)
    function = scope.names.function_in(node) if node else scope.names.function(name)
    if function is None and all(definition.name != name for definition in scope.names.definitions):
        function = next((project.find(folder, name) for folder in project.folders_with(name)), None)
    if function is None:
        return None
    signature = function.signature
    has_parameter = signature.parameter(commas) is not None
    return ActiveCall(name, function, min(commas, len(signature.named)) if has_parameter else None)

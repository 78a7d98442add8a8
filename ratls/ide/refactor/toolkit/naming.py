"""Names for new variables, parameters and functions."""

from itertools import count

from ratlang.project.module import FOLDERS
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import COMPARISONS, KEYWORDS
from ratls.analysis.analyzer import Analysis
from ratls.ide.refactor.toolkit.places import Place

_BY_OPERATOR = {
    **dict.fromkeys(("&&", "||", "!", *COMPARISONS), "condition"),
    "+": "total",
    "-": "difference",
    "*": "product",
    "/": "quotient",
    "^": "power",
}
_BY_FUNCTION = {
    "abs": "magnitude",
    "as_text": "shown",
    "element": "item",
    "filter": "kept",
    "inp": "line",
    "input": "answer",
    "length": "count",
    "lookup": "found",
    "max": "largest",
    "min": "smallest",
    "modulo": "remainder",
    "prod": "product",
    "range": "numbers",
    "reverse": "reversed",
    "round": "rounded",
    "sort": "sorted",
    "sum": "total",
}
_SHORTEST_TELLING_NAME = 3


class Namer:
    """Gives out names that mean nothing yet in a file, its examples or its parsed Text."""

    def __init__(self, analysis: Analysis) -> None:
        self._project = project = analysis.project
        trees = [scope.tree for scope in (analysis, *analysis.examples)]
        trees += [each.tree for each in analysis.parsed_texts if each.tree]
        self._taken = {node.name for tree in trees for node in tree.find_all(t.Name)}
        self._taken |= {*KEYWORDS, *project.names_in("auto"), "args", analysis.module.name}

    def variable(self, wanted: str) -> str:
        """`wanted`, with a number after it if it is taken."""
        return self._free(wanted, set())

    def function(self, wanted: str) -> str:
        """As `variable`, and unlike any function's name, even where file names ignore case."""
        every = (name for folder in FOLDERS for name in self._project.names_in(folder))
        return self._free(wanted, {name.lower() for name in every})

    def _free(self, wanted: str, files: set[str]) -> str:
        names = (wanted if number == 1 else f"{wanted}{number}" for number in count(1))
        name = next(n for n in names if n not in self._taken and n.lower() not in files)
        self._taken.add(name)
        return name


def suggested_name(analysis: Analysis, place: Place) -> str:
    """A name for an expression's value, by what takes it or else by how it is computed."""
    while type(place.holder) is t.Parenthesized and place.parent:
        place = place.parent
    return _by_role(analysis, place) or _by_form(analysis, t.unwrap(place.node))


def _by_role(analysis: Analysis, place: Place) -> str | None:
    node, holder = place.node, place.holder
    if type(holder) is t.Call and (function := analysis.names.callee(holder)):
        named = zip(holder.arguments, function.signature.names, strict=False)
        name = next((name for argument, name in named if argument is node), "")
        is_better = not function.bundled or _by_form(analysis, node) in ("value", "message")
        return name if is_better and len(name) >= _SHORTEST_TELLING_NAME else None
    if type(holder) is t.Each and holder.name and len(holder.name.name) >= _SHORTEST_TELLING_NAME:
        return f"{holder.name.name}s"
    if type(holder) is t.Infix and type(node) is t.Number:
        symbol = next((o.kind for o in reversed(holder.operators) if o.end <= node.start), "")
        roles = {"*": "factor", "/": "divisor", "^": "exponent"}
        return "limit" if symbol in ("<", "<=", ">", ">=") else roles.get(symbol)
    return "condition" if type(holder) is t.If else None


def _by_form(analysis: Analysis, node: t.Node) -> str:
    match node:
        case t.Call() if function := analysis.names.callee(node):
            name = function.name.removeprefix("as_").replace("is_", "", 1)
            return _BY_FUNCTION.get(function.name, f"{name}_value")
        case t.Infix():
            return _BY_OPERATOR[node.operators[-1].kind]
        case t.Prefix() if node.operator.kind == "!":
            return "condition"
        case t.ListLiteral():
            return "items"
        case t.Text():
            return "message"
    return "value"

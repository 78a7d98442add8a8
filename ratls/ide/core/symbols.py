"""The outline of a file, and the functions of the workspace."""

import re
from dataclasses import dataclass
from typing import Literal

from ratlang.project.module import FOLDERS, Module
from ratlang.project.project import Project
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.workspace import Workspace

_MOST_RESULTS = 256
_KINDS: dict[str, Literal["constant", "variable"]] = {
    "parameter": "constant",
    "let": "constant",
    "each": "constant",
    "mutable": "variable",
}


@dataclass
class Variable:
    """An entry of the outline. `whole` spans its statement and `place` its name.

    `detail` is its type.
    """

    name: str
    kind: Literal["constant", "variable"]
    detail: str
    whole: Span
    place: Span


def is_name(word: str) -> bool:
    """Whether `word` can be written as a name in rat."""
    return bool(re.fullmatch(NAME_PATTERN, word)) and word not in KEYWORDS


def signature_text(function: Module, name: str = "") -> str:
    """A function's name, or the given one, with its parameters: `modulo(r, q)`."""
    return f"{name or function.name}({', '.join(function.signature.labels)})"


def outline(analysis: Analysis) -> list[Variable]:
    """The parameters and variables, in source order."""
    found = [
        Variable(
            d.name,
            _KINDS[d.kind],
            analysis.type_name(d),
            d.statement,
            d.place,
        )
        for d in analysis.names.definitions
        if d.kind in _KINDS and d.statement and d.place
    ]
    return sorted(found, key=lambda variable: variable.place.start)


def letters_in_order(query: str) -> re.Pattern[str]:
    """A fuzzy pattern: it matches a name with the letters of `query` in order, among others."""
    return re.compile("".join(f"[^{c}]*+{c}" for c in map(re.escape, query)), re.IGNORECASE)


def search_functions(workspace: Workspace, query: str) -> list[Module]:
    """The workspace's and the bundled functions whose names match `query`, the closest first."""
    query = query.lower()
    pattern = letters_in_order(query)
    bundled = Project(None, workspace)
    modules = [workspace.module(key) for key in workspace.files((".rat",))]
    modules += [m for f in FOLDERS for name in bundled.names_in(f) if (m := bundled.find(f, name))]
    names = {m: (m.qualified_name if "/" in query else m.name).lower() for m in modules if m.path}
    found = [module for module, name in names.items() if pattern.match(name)]
    found.sort(key=lambda m: (names[m] != query, query not in names[m], m.bundled, names[m]))
    return found[:_MOST_RESULTS]

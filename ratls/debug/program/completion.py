"""Completion in the debug console."""

import re

from ratlang.names.bindings import UNBOUND
from ratlang.runtime.scope import Scope
from ratlang.session.completion import complete
from ratlang.syntax.tokens import KEYWORDS
from ratls.debug.sources import Numbering
from ratls.debug.wire import Json, optional, required

_IN_USE = re.compile(r"\buse\s+\w+\s+[\w?]*$")


def completions(fields: Json, numbering: Numbering, scope: Scope) -> list[Json]:
    """The targets for a `completions` request: the REPL's, without functions that need a `use`."""
    before = _text_before_cursor(fields, numbering)
    targets = []
    for word in complete(before, scope)[1]:
        if word in scope.values:
            targets.append({"label": word, "type": "variable"})
        elif word in KEYWORDS:
            targets.append({"label": word, "type": "keyword"})
        elif scope.facts(word) != UNBOUND or _IN_USE.search(before):
            targets.append({"label": word, "type": "function"})
    return targets


def _text_before_cursor(fields: Json, numbering: Numbering) -> str:
    """The start of the line that is being typed. Columns count UTF-16 code units."""
    lines = required(fields, "text", str).split("\n")
    number = (optional(fields, "line", int) or 0) - numbering.first_line
    line = lines[min(max(number, 0), len(lines) - 1)]
    units = max(required(fields, "column", int) - numbering.first_column, 0)
    return line.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")

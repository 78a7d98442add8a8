"""The run-time state of each owner (see `ownership.py`), kept in Python locals beside it.

- `own` has the List's cells while the variable owns them, and is None otherwise.
- `low` is 0 while it owns them, and beyond any position otherwise. So `i > low` tests both
  that it owns them and that `i` is positive.
- `rent` adds up the cost of the updates made without owning. When it passes the cost of a copy, the
  variable takes one, as in the ski rental problem.
- `rows` has the positions of the rows that a table owns.
"""

from ratlang.compiler.emitter import Code, Emitter, Hole
from ratlang.compiler.list_templates import DISOWN
from ratlang.compiler.ownership import Kind, Ownership, Update
from ratlang.names.bindings import Names
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span

_STATE = ("own", "low", "rent", "rows")


class Owners:
    """Emits the code that keeps track of what each owner owns. Without `enabled` there are none."""

    def __init__(self, names: Names, out: Emitter, *, enabled: bool = True) -> None:
        self._out = out
        self._found = found = Ownership(names)
        self.kinds: dict[str, Kind] = found.owners if enabled else {}
        self.updates: dict[t.Assignment, Update] = found.updates if enabled else {}

    def holes(self, name: str) -> dict[str, Hole]:
        """The locals of an owner, as templates name them."""
        return {role: f"{role}${name}" for role in _STATE}

    def is_array(self, node: t.Node, code: Code) -> bool:
        """Whether `node` names an array, and its `code` is still the variable and not a copy."""
        if type(node) is not t.Name or self.kinds.get(node.name) != "array":
            return False
        return code == f"${node.name}"

    def declare(self, span: Span) -> None:
        """Emit the first state of each owner, in which it owns nothing."""
        for name in self.kinds:
            self._out.emit(span, f"{DISOWN}; rent = 0; rows = ()", **self.holes(name))

    def share_with_inner_function(self, span: Span) -> None:
        """Declare the owners' state `nonlocal`, so that an inner function can release them."""
        self._out.declare_nonlocal(span, [f"{r}${name}" for name in self.kinds for r in _STATE])

    def before_read(self, node: t.Name) -> None:
        """Emit the release of whatever this read of a variable might keep a reference to."""
        if node not in self._found.borrows:
            self.release(node, node.name)
        elif node not in self._found.row_borrows:
            self.release_rows(node, node.name)

    def release(self, span: Span, name: str) -> None:
        """Emit the end of a variable's ownership of its List, if it is an owner."""
        if name in self.kinds:
            self._out.emit(span, f"{DISOWN}; rent = 0", **self.holes(name))
            self.release_rows(span, name)

    def release_rows(self, span: Span, name: str) -> None:
        """Emit the end of a variable's ownership of its rows, if it is a table."""
        if name in self.kinds and name in self._found.tables:
            self._out.emit(span, "rows = ()", **self.holes(name))

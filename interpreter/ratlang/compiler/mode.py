"""How a program is compiled: plainly, or with a tool's probes."""

from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Any, Literal, NamedTuple

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.runtime.errors import Located
from ratlang.runtime.values import Value
from ratlang.syntax import tree as t

SiteKind = Literal["function", "statement", "guard", "arm", "round", "lazy", "argument"]


class Site(NamedTuple):
    """A place where a probe can stand. Two Sites for one place are equal.

    | `kind`      | `node`          | Reached when                                          |
    |-------------|-----------------|-------------------------------------------------------|
    | `function`  | the whole tree  | a call starts, with its parameters bound              |
    | `statement` | the statement   | it starts; the body of an arm is a statement too      |
    | `guard`     | the guard       | an arm of `when`, `case` or `switch` is tested        |
    | `arm`       | an If or Choice | its arm number `arm` is taken; the last is the `else` |
    | `round`     | a Loop or Each  | a round starts, with the loop's name bound            |
    | `lazy`      | the expression  | a name that was defined as `lazy` is read             |
    | `argument`  | the expression  | the argument of a lazy parameter is evaluated         |
    """

    module: Module
    kind: SiteKind
    node: t.Node
    arm: int = 0

    @property
    def line(self) -> int:
        """The line on which `node` starts, from 1."""
        return self.module.source.line_of(self.node.start) + 1


class Variable(NamedTuple):
    """A variable whose value a probe takes.

    If it `is_borrowed`, the probe only reads the length or the elements of its List, so the List
    may go on changing in place.
    """

    name: str
    is_borrowed: bool


class Probe:
    """Python statements to put into compiled code, where they cost less than a call would.

    `template` is a constant, and `objects` are what its names stand for; there are no builtins.
    In it, `value` is the value at the Site, which the probe may keep, and `*variables` gives the
    values of `variables`, or raises an Exception if one is unbound. It may keep something for the
    rest of a call in a variable whose name starts with `probe_`. To end the run, it raises a
    BaseException that is no Exception, which `attempt` lets through.
    """

    def __init__(
        self, template: str, variables: Sequence[Variable] = (), /, **objects: object
    ) -> None:
        self.template = template
        self.variables = variables
        self.objects = objects


class Mode:
    """Hooks for compiling and running a program. These defaults make an ordinary run.

    A module with probes keeps its own frame: it is not inlined, and it takes and gives only Lists
    that are shared. A tool may be asked about one Site twice.
    """

    optimises = True
    """Whether the passes run. Without them, compiled code is the plain reference."""
    optimises_calls = True
    """Whether functions may be inlined, and may change their arguments in place."""
    reads_frames = False
    """Whether a tool looks at variables in frames. If so, each must keep its value to the end."""

    def covers(self, module: Module) -> bool:
        """Whether a module gets probes. Arguments and text for `parse` are modules too."""
        return False

    def before(self, site: Site) -> Probe | None:
        """What to run on reaching a Site. In a round of `each`, `value` is the element."""
        return None

    def after(self, site: Site) -> Probe | None:
        """What to run when a statement has finished, with its `value`.

        That of `let`, `mutable`, `update` or `return` is the value given, which may be a Thunk.
        That of a loop or `break` is 0. A statement that fails, or that a `break` or `return`
        inside it jumps out of, does not finish.
        """
        return None

    def leaving(self, site: Site) -> Probe | None:
        """What to run when a function, lazy expression or argument ends, even by an error."""
        return None

    def resolved(self, names: Names) -> None:
        """Called for each module, before it is compiled."""

    def helpers(self, helpers: dict[str, Any]) -> dict[str, Any]:
        """The globals for compiled code, given the usual ones."""
        return helpers

    def native(self, module: Module, run: Callable[..., Value]) -> Callable[..., Value]:
        """The callable to link for a native whose code is `run`. Primitives bypass it."""
        return run

    def failed(self, error: Located, traceback: TracebackType | None) -> None:
        """Called when an error ends a run, while the frames still have their variables."""

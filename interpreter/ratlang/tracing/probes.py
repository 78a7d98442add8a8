"""The compile mode with probes, on which coverage, the profiler, live values and steps stand.

A tool subclasses `Probes` and gives it to a `Program`. While a module is compiled, the tool is
asked what to run at each of its Sites. This one counts statements:

    class Counter(Probes):
        def __init__(self):
            self.counts = defaultdict(int)

        def before(self, site):
            if site.kind == "statement":
                return Probe("counts[site] += 1", counts=self.counts, site=site)
"""

from collections.abc import Sequence
from typing import NamedTuple

from ratlang.compiler.emitter import Emitter
from ratlang.compiler.functions import Mode
from ratlang.compiler.statements import Lowering
from ratlang.compiler.variables import Variables
from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.tracing.lowering import ProbedLowering
from ratlang.tracing.sites import Site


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
    In it, `*variables` gives the values of `variables`, or raises an Exception if one is unbound.
    It may keep something for the rest of a call in a variable whose name starts with `probe_`.
    To end the run, it raises a BaseException that is no Exception, which `attempt` lets through.
    """

    def __init__(
        self, template: str, variables: Sequence[Variable] = (), /, **objects: object
    ) -> None:
        self.template = template
        self.variables = variables
        self.objects = objects


class Probes(Mode):
    """What a tool wants to have run at each Site. It may be asked about one Site twice."""

    keeps_values = False
    """Whether probes may keep the values that they see. If not, a List may change in place."""

    def covers(self, module: Module) -> bool:
        """Whether a module gets probes. Arguments and text for `parse` are modules too."""
        return not module.bundled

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

    def lowering(self, names: Names, out: Emitter, *, all_in_scope: bool) -> Lowering:
        if not self.covers(names.module):
            return super().lowering(names, out, all_in_scope=all_in_scope)
        in_place = not self.keeps_values
        variables = Variables(names, out, all_in_scope=all_in_scope, in_place=in_place)
        return ProbedLowering(names, out, variables, self)

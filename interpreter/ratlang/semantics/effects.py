"""What code may do besides giving a value, through all the functions that it reaches."""

from collections.abc import Callable
from typing import NamedTuple

from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.bundled import Effect
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.semantics.accesses import Accesses, AccessFinder


class EffectSummary(NamedTuple):
    """What a function, or a piece of code, may do."""

    effects: Effect = Effect.NONE
    """The effects of running it."""
    latent: Effect = Effect.NONE
    """The effects of calling a Function that it may give or store."""


class EffectAnalysis:
    """Summarises functions, each once. `names_of` resolves a function, perhaps from a cache."""

    def __init__(self, names_of: Callable[[Module, Project], Names] = resolve) -> None:
        self._names_of = names_of
        self._summaries: dict[Module, EffectSummary] = {}

    def of_code(self, code: Accesses, project: Project) -> EffectSummary:
        """The summary of the code that has these accesses."""
        effects, latent = code.effects, Effect.UNKNOWN if code.reads_any else Effect.NONE
        for function in code.called:
            summary = self.of_function(function, project)
            effects, latent = effects | summary.effects, latent | summary.latent
        for function in code.referenced:
            summary = self.of_function(function, project)
            latent |= summary.effects | summary.latent
        return EffectSummary(effects | latent if Effect.CALLS_VALUE in effects else effects, latent)

    def of_function(self, function: Module, project: Project) -> EffectSummary:
        """The summary of a call of `function`, apart from its arguments and its callback."""
        if function not in self._summaries:
            bodies = self._new_bodies(function, project)
            self._summaries |= dict.fromkeys(bodies, EffectSummary())
            is_settled = False
            while not is_settled:  # summaries only grow, so recursion reaches a fixed point
                is_settled = True
                for each, body in reversed(bodies.items()):
                    if (summary := self.of_code(body, project)) != self._summaries[each]:
                        self._summaries[each], is_settled = summary, False
        return self._summaries[function]

    def forget(self, function: Module) -> None:
        """Drop the summary of a function that has changed. Its callers must be forgotten too."""
        self._summaries.pop(function, None)

    def _new_bodies(self, function: Module, project: Project) -> dict[Module, Accesses]:
        """The accesses of `function` and of all that it reaches, unless they have a summary."""
        bodies, pending = {}, [function]
        while pending:
            function = pending.pop()
            if function not in bodies and function not in self._summaries:
                bodies[function] = body = self._body(function, project)
                pending += body.called | body.referenced
        return bodies

    def _body(self, function: Module, project: Project) -> Accesses:
        if function.bundled or function.doc.native:
            return Accesses(effects=function.traits.effects)
        if function.unreadable or function.tree.errors:
            return Accesses(effects=Effect.FAILS)
        return AccessFinder(self._names_of(function, project)).overall

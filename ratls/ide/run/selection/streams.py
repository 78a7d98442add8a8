"""Whether code in a selection's slice reads input or random numbers.

Those two streams are the only state that outlives a call: each read changes what the next one
gives. So a selection that reads a stream depends on all earlier code that may read it too.
"""

from collections.abc import Callable
from functools import cached_property

from ratlang.names.bindings import Definition, Names
from ratlang.project.bundled import Effect
from ratlang.semantics.accesses import Accesses, AccessFinder
from ratlang.semantics.effects import EffectAnalysis, EffectSummary

STREAMS = Effect.INPUT | Effect.RANDOM

# Gives the resolved code that a parameter or a loop name gets its value from, if there is any.
InputCode = Callable[[Definition], Names | None]


class StreamReads:
    """Adds to the effects of code what depends on `inputs`: the parameters and the loop names."""

    def __init__(self, finder: AccessFinder, inputs: list[Definition], code_for: InputCode) -> None:
        self._finder = finder
        self._inputs = inputs
        self._code_for = code_for
        self._effects = EffectAnalysis()

    def of(self, code: Accesses, *, with_missing_inputs: bool = False) -> Effect:
        """The streams that `code` may read.

        `with_missing_inputs` allows for any value of the parameters that have none yet.
        """
        effects = self._summary(code).effects
        if Effect.CALLS_VALUE in effects:
            effects |= STREAMS if with_missing_inputs and self._lacks_an_input else self._latent
        for definition in self._inputs:
            if definition.lazy and (code.reads_any or definition.name in code.reads):
                is_unknown = with_missing_inputs and not self._code_for(definition)
                effects |= STREAMS if is_unknown else self.of_input(definition).effects
        return effects & STREAMS

    def of_input(self, definition: Definition) -> EffectSummary:
        """What the code that gives an input its value may do. If there is none, nothing."""
        names = self._code_for(definition)
        return self._summary(AccessFinder(names).overall) if names else EffectSummary()

    def _summary(self, code: Accesses) -> EffectSummary:
        return self._effects.of_code(code, self._finder.names.project)

    @cached_property
    def _latent(self) -> Effect:
        """The effects of calling a Function that any variable may hold."""
        latent = self._summary(self._finder.overall).latent
        for definition in self._inputs:
            latent |= self.of_input(definition).latent
        return latent

    @cached_property
    def _lacks_an_input(self) -> bool:
        read = self._finder.overall.reads
        parameters = (d for d in self._inputs if d.kind == "parameter" and d.name in read)
        return not all(map(self._code_for, parameters))

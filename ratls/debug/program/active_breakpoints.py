"""Decides, in a run, whether its breakpoints act: conditions, hit counts and log messages."""

from collections.abc import Callable
from functools import cache

from ratlang.compiler.mode import Site
from ratlang.names.bindings import Names
from ratlang.runtime.values import Value
from ratlang.tracing.tools.steps import Condition, HitCounter, Step, Stepper
from ratls.debug.breakpoints import Breakpoint
from ratls.debug.program.formatting import format_line
from ratls.debug.sources import key_of
from ratls.debug.wire import RequestError


class ActiveBreakpoints:
    """The breakpoints of one run. `hits` has the counter of each, by its id.

    `evaluate` raises RequestError. `log` gets a message with its breakpoint and step.
    """

    def __init__(
        self,
        stepper: Stepper,
        hits: dict[int, HitCounter],
        compile_condition: Callable[[str, HitCounter, Names], Condition | None],
        evaluate: Callable[[str, Step], Value],
        log: Callable[[Breakpoint, Step, str], None],
    ) -> None:
        self._stepper = stepper
        self.hits = hits
        self._compile_condition = cache(compile_condition)
        self._evaluate = evaluate
        self._log = log
        self.replace([])

    def replace(self, breakpoints: list[Breakpoint]) -> None:
        """Use these breakpoints from now on."""
        self._breakpoints = breakpoints
        self._by_site: dict[Site, list[Breakpoint]] = {}
        for one in breakpoints:
            self.hits.setdefault(one.id, HitCounter(one.options.next_accepted))

    def at(self, site: Site) -> list[Breakpoint]:
        """The breakpoints at a Site."""
        found = self._by_site.get(site)
        if found is None:
            names = self._stepper.names[site.module]
            source = key_of(site.module.source) if self._breakpoints else None
            found = [one for one in self._breakpoints if one.is_at(site, source, names)]
            self._by_site[site] = found
        return found

    def condition_at(self, site: Site) -> Condition | None:
        """The Condition for the probe at a Site. There is none if breakpoints share the Site."""
        match self.at(site):
            case [one] if one.options.condition or one.options.hit_condition:
                names = self._stepper.names[site.module]
                return self._compile_condition(one.options.condition, self.hits[one.id], names)
        return None

    def stopping(self, step: Step) -> list[Breakpoint]:
        """Hit the breakpoints at a step, and give those that stop the run."""
        if step.site and step.kind == "start" and (here := self.at(step.site)):
            return [one for one in here if self._hit(one, step)]
        return []

    def _hit(self, breakpoint_: Breakpoint, step: Step) -> bool:
        options = breakpoint_.options
        try:
            if options.condition and self._evaluate(options.condition, step) != 1:
                return False
        except RequestError as error:
            self._log(breakpoint_, step, f"The condition `{options.condition}` failed: {error}")
            return True
        if not self.hits[breakpoint_.id].count_hit():
            return False
        if options.log_message:
            parts = options.log_parts()
            parts[1::2] = [self._shown(code, step) for code in parts[1::2]]
            self._log(breakpoint_, step, "".join(parts))
        return not options.log_message

    def _shown(self, code: str, step: Step) -> str:
        try:
            return format_line(self._evaluate(code, step))
        except RequestError as error:
            return f"<{error}>"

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

from ratlang.compiler.mode import Mode
from ratlang.project.module import Module


class Probes(Mode):
    """A tool that puts probes into the user's own modules, unless it `covers` others."""

    def covers(self, module: Module) -> bool:
        return not module.bundled

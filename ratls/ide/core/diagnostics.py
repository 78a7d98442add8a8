"""The findings that the editor shows."""

from functools import lru_cache

from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis
from ratls.check.checker import findings
from ratls.check.config import Config, Level

MOST_DIAGNOSTICS = 1000


def diagnostics(analysis: Analysis, config: Config) -> list[Diagnostic]:
    """The findings to show for a file of rat source.

    An excluded file gets syntax errors only. So does a `.repl` file, which shares the REPL's scope.
    """
    path = analysis.source.path
    if path and (path.suffix == ".repl" or config.excludes(path)):
        return analysis.tree.errors[:MOST_DIAGNOSTICS]
    return _findings(analysis, tuple(config.levels.items()))[:MOST_DIAGNOSTICS]


@lru_cache(maxsize=1)  # code actions ask again at each move of the cursor
def _findings(analysis: Analysis, levels: tuple[tuple[str, Level], ...]) -> list[Diagnostic]:
    return findings(analysis, Config(levels=dict(levels)))

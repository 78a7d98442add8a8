"""The findings that the editor shows."""

from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis
from ratls.analysis.checker import findings
from ratls.analysis.config import Config

_MOST = 1000


def diagnostics(analysis: Analysis, config: Config) -> list[Diagnostic]:
    """A `.repl` file shares the REPL's scope, and an excluded one is unchecked: syntax only."""
    path = analysis.source.path
    if path and (path.suffix == ".repl" or config.excludes(path)):
        return analysis.tree.errors[:_MOST]
    return findings(analysis, config)[:_MOST]

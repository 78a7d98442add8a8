"""The rules, a module each. A module's docstring is its rule's page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module

from ratlang.syntax.diagnostic import Diagnostic, Severity
from ratls.analysis.analyzer import Analysis

_NAMES: dict[Severity, tuple[str, ...]] = {
    "error": (
        "syntax",
        "misplaced",
        "unknown-name",
        "unknown-function",
        "redefinition",
        "update-constant",
        "argument-count",
        "wrong-type",
        "out-of-range",
        "endless-recursion",
    ),
    "warning": (
        "maybe-undefined",
        "definition-in-loop",
        "ratio-literal",
        "non-bool-condition",
        "list-append",
        "unused-use",
        "unused-name",
        "never-updated",
        "unreachable",
        "duplicate-arm",
        "endless-loop",
        "doc-comment",
        "unused-suppression",
    ),
    "note": (
        "discarded-result",
        "fixed-comparison",
        "split-append",
        "missing-result",
        "coarse-eps",
        "joined-line",
        "fractional-position",
        "unknown-key",
        "unused-parameter",
    ),
}


@dataclass(frozen=True)
class Rule:
    """A rule, with its default level and its page in Markdown."""

    name: str
    severity: Severity
    page: str
    check: Callable[[Analysis], Iterable[Diagnostic]]

    @property
    def summary(self) -> str:
        """The first line of the page."""
        return self.page.partition("\n")[0]


def _load(name: str, severity: Severity) -> Rule:
    module = import_module(f"{__name__}.{name.replace('-', '_')}")
    return Rule(name, severity, (module.__doc__ or "").strip(), module.check)


RULES = {name: _load(name, severity) for severity, names in _NAMES.items() for name in names}

"""Whether a `use` lets a program start."""

from ratlang.project.module import Module
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis


def load_fault(function: Module, user: Analysis) -> tuple[Module, Diagnostic] | None:
    """The first broken file that `function` reaches, apart from `user`, with its first fault."""
    reached = [function]
    for module in reached:  # grows as it goes
        if module.bundled or module.path == user.module.path:
            continue
        names = user.analyzer.analyse(module, user.project).names
        if module.unreadable:
            return module, Diagnostic("syntax", Span(0, 0), module.unreadable)
        if faults := module.tree.errors or names.load_errors:
            return module, faults[0]
        in_scope = dict.fromkeys(d.function for d in names.file_scope.values())
        reached += [each for each in in_scope if each and each not in reached]
    return None

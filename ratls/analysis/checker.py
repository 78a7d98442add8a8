"""Runs the rules over an analysis, and applies the fixes that are certain."""

from collections.abc import Iterable, Iterator
from copy import copy

from ratlang.library.module import Module
from ratlang.library.project import Project
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, apply_edits
from ratlang.syntax.source import Source
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.config import Config
from ratls.analysis.rules import RULES, unused_suppression
from ratls.analysis.spans import starts_in
from ratls.analysis.suppressions import find_suppressions

_MAX_FIX_ROUNDS = 25
_LOAD_RULES = ("syntax", "misplaced", "unknown-function")


def check(module: Module, project: Project, config: Config | None = None) -> list[Diagnostic]:
    """The findings of one module, on its own."""
    return findings(Analyzer().analyse(module, project), config or Config())


def findings(analysis: Analysis, config: Config) -> list[Diagnostic]:
    suppressions = find_suppressions(analysis.module)
    found = []

    def keep(diagnostic: Diagnostic) -> None:
        rule = diagnostic.rule
        suppression = suppressions.get(analysis.source.line_of(diagnostic.span.start))
        if suppression and rule in suppression.rules and rule != "syntax":
            suppression.used.add(rule)
        elif (level := config.levels.get(rule, RULES[rule].severity)) != "off":
            found.append(leveled := copy(diagnostic))
            if rule in config.levels or level == "warning":
                leveled.severity = level

    for diagnostic in _faults(analysis):
        keep(diagnostic)
    for diagnostic in unused_suppression.leftovers(analysis, suppressions.values(), RULES):
        keep(diagnostic)
    return sorted(found, key=lambda diagnostic: diagnostic.span.start)


def _faults(analysis: Analysis) -> Iterator[Diagnostic]:
    """What the rules find, but for what is meant to fail, or follows from a syntax error."""
    every = [diagnostic for rule in RULES.values() for diagnostic in rule.check(analysis)]
    if not every:
        return
    is_quoted, is_damaged = starts_in(analysis.quoted), starts_in(analysis.tree.damaged)
    for diagnostic in every:
        rule, span = diagnostic.rule, diagnostic.span
        is_guess = rule != "unknown-name" and is_damaged(span)
        if rule in _LOAD_RULES or not (is_guess or is_quoted(span)):
            yield diagnostic


def certain_fix(diagnostic: Diagnostic) -> Fix | None:
    return next((fix for fix in diagnostic.fixes if fix.certain), None)


def fix_all(analysis: Analysis, config: Config) -> tuple[str, int]:
    """The text after every certain fix, and how many there were."""
    count = 0
    for _ in range(_MAX_FIX_ROUNDS):
        source = analysis.source
        # Until the syntax is mended, what the rest of the file means is a guess.
        found = analysis.tree.errors or findings(analysis, config)
        fixes = _compatible(fix for diagnostic in found if (fix := certain_fix(diagnostic)))
        if not fixes:
            break
        count += len(fixes)
        text = apply_edits(source.text, [edit for fix in fixes for edit in fix.edits])
        module = Module(Source(text, source.path, source.label))
        analysis = analysis.analyzer.fresh(module, analysis.project)
    return analysis.source.text, count


def _compatible(fixes: Iterable[Fix]) -> list[Fix]:
    """Fixes that keep out of each other's way, without repeats."""
    distinct = {tuple(map(_identity, fix.edits)): fix for fix in fixes}
    chosen = []
    end = 0
    for edits, fix in sorted(distinct.items(), key=lambda item: item[0]):
        if min(edits)[0] >= end:
            chosen.append(fix)
            end = max(edit.end for edit in fix.edits)
    return chosen


def _identity(edit: Edit) -> tuple[int, int, str]:
    return edit.start, edit.end, edit.text

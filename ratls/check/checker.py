"""Runs the rules over an analysis, and applies the fixes that are certain."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator
from copy import copy
from itertools import accumulate, chain
from operator import attrgetter

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax.diagnostic import Diagnostic, Fix, Severity, apply_edits
from ratlang.syntax.source import Source, Span
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.loading import load_fault
from ratls.analysis.reflection import Reflection
from ratls.analysis.spans import starts_in
from ratls.check.config import Config
from ratls.check.fixes.edits import shares_repl_scope
from ratls.check.fixes.token_boundaries import keep_tokens_apart
from ratls.check.rules import RULES, unused_suppression
from ratls.check.suppressions import find_suppressions

_MAX_FIX_ROUNDS = 25
_MILDEST_FIRST = ("note", "warning", "error")
_LEVELS = {name: rule.severity for name, rule in RULES.items()}
_LOAD_RULES = ("syntax", "misplaced", "unknown-function")


def check(module: Module, project: Project, config: Config | None = None) -> list[Diagnostic]:
    """The findings of one module, on its own."""
    return findings(Analyzer().analyse(module, project), config or Config())


def check_resolved(names: Names, rules: Collection[str] = RULES) -> list[Diagnostic]:
    """What some of the rules find in code whose names are resolved, with the default settings."""
    return findings(Analysis(names, Analyzer()), Config(), rules)


def findings(
    analysis: Analysis, config: Config, rules: Collection[str] = RULES
) -> list[Diagnostic]:
    """All that the `rules` find, in source order, with levels and suppressions applied."""
    suppressions = find_suppressions(analysis.module)
    found = []
    # A generator: it runs after the loop has marked the suppressions that the other rules use.
    unused = unused_suppression.check_last(analysis, suppressions.values(), _LEVELS)
    unchecked = _without_redundant_notes([*_rule_findings(analysis, rules)])
    for diagnostic in chain(unchecked, unused if "unused-suppression" in rules else ()):
        rule = diagnostic.rule
        suppression = suppressions.get(analysis.source.line_of(diagnostic.span.start))
        if suppression and rule in suppression.rules and rule != "syntax":
            suppression.used.add(rule)
        elif (level := config.levels.get(rule, _default_level(diagnostic))) != "off":
            found.append(leveled := copy(diagnostic))
            leveled.severity = level
    return sorted(found, key=lambda diagnostic: diagnostic.span.start)


def _default_level(diagnostic: Diagnostic) -> Severity:
    """The milder of a finding's own level and its rule's."""
    return min(diagnostic.severity, _LEVELS[diagnostic.rule], key=_MILDEST_FIRST.index)


def _without_redundant_notes(found: list[Diagnostic]) -> list[Diagnostic]:
    """`found`, without the notes on code that has an error or a warning as well."""
    notes = {each for each in found if _default_level(each) == "note"}
    if not notes:
        return found
    serious = sorted((each.span for each in found if each not in notes), key=attrgetter("start"))
    furthest_end = [0, *accumulate((span.end for span in serious), max)]

    def overlaps(span: Span) -> bool:
        return span.start < furthest_end[bisect_left(serious, span.end, key=attrgetter("start"))]

    return [each for each in found if not (each in notes and overlaps(each.span))]


def _rule_findings(analysis: Analysis, rules: Collection[str]) -> Iterator[Diagnostic]:
    """What the rules find, except in code that is quoted, caught or damaged."""
    every = [found for rule in rules for found in RULES[rule].check(analysis)]
    if not every:
        return
    is_quoted, is_damaged = starts_in(analysis.quoted), starts_in(analysis.tree.damaged)
    reflection = Reflection(analysis)
    for diagnostic in every:
        rule, span = diagnostic.rule, diagnostic.span
        is_guess = rule != "unknown-name" and is_damaged(span)
        if rule in _LOAD_RULES or not (is_guess or is_quoted(span)):
            if rule == "unknown-name" and certain_fix(diagnostic):
                _downgrade_fixes(diagnostic, analysis, reflection)
            yield diagnostic


def _downgrade_fixes(unknown: Diagnostic, analysis: Analysis, reflection: Reflection) -> None:
    """Make the fixes that bind an unknown name uncertain, if that could change a working run."""
    name = analysis.source[unknown.span]
    in_examples = any(
        Reflection(side).sees_binding(name) or any(d.name == name for d in side.names.definitions)
        for side in analysis.examples
    )
    project = analysis.project
    functions = (project.find(folder, name) for folder in project.folders_with(name))
    is_broken = any(load_fault(function, analysis) for function in functions if function)
    if in_examples or is_broken or reflection.sees_binding(name):
        unknown.fixes = tuple(Fix(fix.title, fix.edits, certain=False) for fix in unknown.fixes)


def certain_fix(diagnostic: Diagnostic) -> Fix | None:
    """The fix that is applied without asking, if there is one. A note has none."""
    if diagnostic.severity == "note":
        return None
    return next((fix for fix in diagnostic.fixes if fix.certain), None)


def fix_all(analysis: Analysis, config: Config) -> tuple[str, int]:
    """The text after every certain fix, and how many there were."""
    count = 0
    for _ in range(_MAX_FIX_ROUNDS):
        source = analysis.source
        # While there are syntax errors, the other findings may be wrong.
        is_syntax_only = analysis.tree.errors or shares_repl_scope(source)
        found = analysis.tree.errors if is_syntax_only else findings(analysis, config)
        fixes = _compatible(fix for diagnostic in found if (fix := certain_fix(diagnostic)))
        if not fixes:
            break
        count += len(fixes)
        edits = keep_tokens_apart(analysis.module, (edit for fix in fixes for edit in fix.edits))
        text = apply_edits(source.text, edits)
        module = Module(Source(text, source.path, source.label))
        analysis = analysis.analyzer.fresh(module, analysis.project)
    return analysis.source.text, count


def _compatible(fixes: Iterable[Fix]) -> list[Fix]:
    """A choice of `fixes` that neither overlap nor repeat. The rest wait for the next round."""
    distinct = {tuple((e.start, e.end, e.text) for e in fix.edits): fix for fix in fixes}
    chosen = []
    end = 0
    for edits, fix in sorted(distinct.items(), key=lambda item: item[0]):
        if min(edits)[0] >= end:
            chosen.append(fix)
            end = max(edit.end for edit in fix.edits)
    return chosen

"""`ratls check`: reports diagnostics, and with `--fix` applies the certain fixes."""

import sys
from argparse import Namespace
from collections import Counter
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import get_args

from ratlang.project.module import Module
from ratlang.project.project import Files, Project
from ratlang.syntax.diagnostic import Diagnostic, Related, Severity
from ratlang.syntax.source import Source, Span
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.check.checker import certain_fix, findings, fix_all
from ratls.cli.inputs import Input, Inputs
from ratls.cli.messages import counted
from ratls.cli.parallel import map_in_processes
from ratls.cli.reports import Finding, write_report


def run_check(options: Namespace) -> int:
    """Run the command, and return its exit status."""
    inputs = Inputs(options)
    fixed = _fix(inputs) if options.fix else 0
    found = map_in_processes(_findings, inputs.files, size=lambda item: len(item.source.text))
    # With `--fix -`, standard output carries the fixed source.
    is_filter = options.fix and inputs.reads_stdin
    write_report(options.output_format, found, sys.stderr if is_filter else sys.stdout)
    if inputs.files and options.output_format in ("full", "concise"):
        sys.stdout.flush()
        print(_summary(found, len(inputs.files), fixed), file=sys.stderr)
    has_failures = any(finding.diagnostic.severity != "note" for finding in found)
    return 2 if inputs.failed else int(has_failures and not options.exit_zero)


def _findings(items: list[Input]) -> list[Finding]:
    """The findings in some files. They keep only the fixes that `--fix` would apply."""
    found = []
    for item, analysis in _analysed(items):
        # `--fix` applies other fixes only after it has fixed every syntax error.
        stays_broken = not all(map(certain_fix, analysis.tree.errors))
        for diagnostic in findings(analysis, item.config):
            if diagnostic.severity == "note" or (stays_broken and diagnostic.rule != "syntax"):
                diagnostic.fixes = ()
            found.append(Finding(item.source, _with_plain_spans(diagnostic)))
    return found


def _with_plain_spans(diagnostic: Diagnostic) -> Diagnostic:
    """Replace the nodes in a diagnostic by plain spans, so that pickling copies no tree."""
    diagnostic.span = Span(diagnostic.span.start, diagnostic.span.end)
    diagnostic.related = tuple(
        Related(Span(other.span.start, other.span.end), other.message, other.source)
        for other in diagnostic.related
    )
    return diagnostic


def _analysed(items: list[Input]) -> list[tuple[Input, Analysis]]:
    """Each file with its analysis. The analyses of the functions that they call are shared."""
    modules = [Module(item.source) for item in items]
    files, analyzer = Files(modules), Analyzer()

    @cache
    def project(root: Path) -> Project:
        return Project(root, files)

    # Running each stage on all files is 10% faster: its code stays in the CPU's caches.
    for stage in map(attrgetter, ("tree", "tree.nodes", "doc", "signature")):
        for module in modules:
            stage(module)
    pairs = zip(items, modules, strict=True)
    return [(item, analyzer.analyse(module, project(item.root))) for item, module in pairs]


def _fix(inputs: Inputs) -> int:
    """Apply the certain fixes to every file, and return how many there were."""
    sys.stdout.buffer.write(inputs.excluded_stdin)
    total = 0
    groups = inputs.by_file()
    firsts = _analysed([group[0] for group in groups])
    for group, (item, analysis) in zip(groups, firsts, strict=True):
        text, count = fix_all(analysis, item.config)
        if (count or item.is_stdin) and inputs.write(item, text):
            for same in group:
                same.source = Source(text, same.source.path, same.source.label)
            total += count
    return total


def _summary(found: list[Finding], files: int, fixed: int) -> str:
    counts = Counter(finding.diagnostic.severity for finding in found)
    totals = [counted(counts[level], level) for level in get_args(Severity) if counts[level]]
    *others, last = totals or ["nothing"]
    outcome = f"{', '.join(others)} and {last}" if others else last
    parts = [f"Fixed {counted(fixed, 'finding')}."] if fixed else []
    parts.append(f"Checked {counted(files, 'file')}: {outcome} found.")
    if fixable := sum(bool(certain_fix(finding.diagnostic)) for finding in found):
        parts.append(f"`--fix` mends {fixable:,}.")
    return " ".join(parts)

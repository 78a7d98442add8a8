"""What must hold for any text at all."""

from contextlib import suppress
from io import StringIO
from itertools import pairwise

from ratlang.base.limits import deep_recursion
from ratlang.compiler.mode import Probe, Site
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.render import render
from ratlang.runtime.console import Console
from ratlang.runtime.errors import LoadError
from ratlang.syntax.parser import parse
from ratlang.syntax.reparse import reparse
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tree import walk
from ratlang.tracing.probes import Probes
from ratls.analysis.analyzer import Analyzer
from ratls.check.checker import findings, fix_all
from ratls.check.config import Config
from ratls.format import format_module

_PROJECT = Project(None)
_SOUND = "mutable x = when { 1 => 2 };\nlet y = x;\nupdate x = y;\n"


class _ProbesEverywhere(Probes):
    """Asks for every probe that there can be."""

    def before(self, site: Site) -> Probe:
        return Probe("pass")

    after = leaving = before


def check_pipeline(text: str) -> None:
    module = Module(Source(text))
    with deep_recursion():
        _check_reparsing(text)
        _check_findings(module)
        if not module.tree.errors:
            _check_formatting(module)
            # A misplaced statement or a wrong `use` is a verdict; anything else is a fault of ours.
            for mode in (None, _ProbesEverywhere()):
                with suppress(LoadError):
                    Program(_PROJECT, Console(StringIO(), StringIO()), mode).load(module)


def _check_reparsing(text: str) -> None:
    """Paste `text` among sound statements, and then cut out its middle third."""
    third = len(text) // 3
    pasted = ("", text, text[:third] + text[2 * third :])
    texts = [f"{_SOUND}{each}\n{_SOUND}" for each in pasted]
    tree = parse(texts[0])
    for old, new in pairwise(texts):
        tree = reparse(tree, old, new)
        assert repr(tree) == repr(parse(new))


def _check_findings(module: Module) -> None:
    analysis = Analyzer().analyse(module, _PROJECT)
    typed = analysis.inference.types  # the editor may ask about any name
    assert all(node in typed for node in analysis.names.reads)
    whole = Span(0, len(module.source.text))
    for found in findings(analysis, Config()):
        for span in (found.span, *(edit for fix in found.fixes for edit in fix.edits)):
            assert span.start <= span.end
            assert whole.covers(span)
        render(found, module.source)
    fixed, count = fix_all(analysis, Config())
    if count and not module.tree.errors:
        assert not Module(Source(fixed)).tree.errors, "a fix broke the syntax"


def _check_formatting(module: Module) -> None:
    formatted = Module(Source(format_module(module, 40)))
    assert not formatted.tree.errors
    assert _meaning(formatted) == _meaning(module)
    assert format_module(formatted, 40) == formatted.source.text


def _meaning(module: Module) -> list[object]:
    tree = module.tree
    return [
        [(type(node), len(node.children())) for node in walk(tree)],
        [token.text for token in tree.tokens if token.kind not in (",", ";")],
        [comment.text.rstrip(" \t") for comment in tree.comments],
    ]

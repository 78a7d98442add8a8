"""Every call of a function, in code, doc comments and test files, and edits of their arguments."""

import shlex
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ratlang.project.checkouts import checkout_holding
from ratlang.project.module import Module
from ratlang.project.project import absolute
from ratlang.render import display_name
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratlang.testing.words import Word
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection
from ratls.ide.core.change import FETCHED_IS_READ_ONLY, RefusedError
from ratls.ide.core.workspace import Workspace, key_of
from ratls.ide.ratu.scripts import TestSource
from ratls.ide.refactor.rename.affected_code import AffectedCode
from ratls.ide.refactor.toolkit.inspection import refuse_inspected
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.writing import edited


@dataclass
class Site:
    """One call. Its `items` are the spans of its arguments in `source`, which start at `start`.

    In a test file, `word` maps `source` to `file`. A command line that runs the function's file has
    spaces as its `separator`.
    """

    label: str
    file: Source
    source: Source
    start: int
    items: Sequence[Span]
    arguments: Sequence[tuple[Analysis, t.Node]]
    scope: Analysis | None = None
    word: Word | None = None
    separator: str = ", "

    def written(self, code: str) -> str:
        """`code` as an argument of this call."""
        return code if self.scope else shlex.quote(code)


Rewrite = Callable[[Site, list[str]], list[Edit]]
"""Gives the edits of a call from the texts of its arguments, whose own calls have been edited."""


class Callers:
    """The calls of a function in the workspace's projects, closed files included."""

    def __init__(self, workspace: Workspace, function: Module) -> None:
        self._workspace = workspace
        self._function = function

    @cached_property
    def sites(self) -> list[Site]:
        """Raises RefusedError if the function may be called in a way that no edit can follow."""
        function, words = self._function, {self._function.name}
        operators = (*INFIX_FUNCTIONS.values(), *PREFIX_FUNCTIONS.values())
        if function.doc.native or (function.folder == "auto" and function.name in operators):
            raise RefusedError(f"The parameters of `{function.name}` are fixed by the language.")
        found: list[Site] = []
        for code in self._projects():
            for analysis in code.files_with(words):
                for scope in (analysis, *analysis.examples):
                    found += self._calls_in(code, scope, analysis.source)
            for tests in code.tests_with(words):
                for script in tests.scripts:
                    found += self._calls_in(code, script.analysis, tests.source, script.word)
                found += self._runs_in(tests)
        for site in found:
            if not function.signature.accepts(len(site.items)):
                raise RefusedError(f"The call in {site.label} has the wrong number of arguments.")
            if site.file.path and checkout_holding(site.file.path):
                raise RefusedError(FETCHED_IS_READ_ONLY)
        return found

    def edits(self, rewrite: Rewrite) -> dict[Source, list[Edit]]:
        """The edits of every call, by file."""
        by_source: dict[Source, list[Edit]] = defaultdict(list)
        # An argument may hold a call too, and the inner one comes first.
        for site in sorted(self.sites, key=lambda each: -each.start):
            done = by_source[site.source]
            texts = [edited(site.source, item, filter(item.covers, done)) for item in site.items]
            new = rewrite(site, texts)
            replaced = [each for each in new if each.start < each.end]
            done[:] = [*(e for e in done if not any(r.covers(e) for r in replaced)), *new]
        by_file: dict[Source, list[Edit]] = defaultdict(list)
        for source, site in {site.source: site for site in self.sites}.items():
            for edit in by_source[source]:
                mapped = site.word.edits_in_file(edit) if site.word else [edit]
                if mapped is None:
                    raise RefusedError(f"The test at {site.label} cannot be rewritten.")
                by_file[site.file] += mapped
        return dict(by_file)

    def _projects(self) -> Iterator[AffectedCode]:
        """The function's own project, and the workspace's that may depend on it."""
        workspace, key = self._workspace, key_of(self._function.source)
        yield AffectedCode(workspace, key)
        if self._function.folder == "my":
            others = {workspace.project(each): each for each in workspace.files()}
            for project, other in others.items():
                if project is not workspace.project(key) and project.dependencies:
                    yield AffectedCode(workspace, other)

    def _calls_in(
        self, code: AffectedCode, scope: Analysis, file: Source, word: Word | None = None
    ) -> Iterator[Site]:
        function, names, source = self._function, scope.names, scope.source

        def is_ours(name: str) -> bool:
            return (found := names.function(name)) is not None and found.path == function.path

        def label(span: Span) -> str:
            return (
                source.label if word else f"{display_name(file)}:{source.line_of(span.start) + 1}"
            )

        if not (is_ours(function.name) or any(map(is_ours, [*names.file_scope]))):
            return
        for error in scope.tree.errors:
            raise RefusedError(f"Mend the syntax error in {label(error.span)} first.")
        reflection = Reflection(scope)
        parsed = (token for token in reflection.parsed_names if is_ours(token.text))
        for span in filter(None, (reflection.opaque_call, *parsed)):
            raise RefusedError(f"Text that is parsed in {label(span)} may call `{function.name}`.")
        calls = {t.unwrap(call.callee): call for call in scope.tree.find_all(t.Call)}
        for node in (node for node in names.reads if is_ours(node.name)):
            if not (call := calls.get(node)):
                raise RefusedError(f"`{node.name}` is passed as a value in {label(node)}.")
            refuse_inspected(code, scope, Place(scope.tree).place_of(call))
            arguments = [(scope, each) for each in call.arguments]
            start = call.opener.end
            yield Site(label(call), file, source, start, call.arguments, arguments, scope, word)

    def _runs_in(self, tests: TestSource) -> Iterator[Site]:
        """The tests that run the function's file, as in `--cmd my/half.rat 3`."""
        root, source = tests.project.root, tests.source
        for run in tests.contents.invocations:
            if root and run.file and absolute(root / run.file.text) == self._function.path:
                label = f"{display_name(source)}:{source.line_of(run.directive.span.start) + 1}"
                scripts = [each.analysis for each in tests.scripts if each.invocation is run]
                if any(self._function.name in each.source.text for each in scripts):
                    raise RefusedError(f"The test at {label} cannot be rewritten.")
                items = [*map(_with_quotes, run.arguments)]
                arguments = [(each, each.tree) for each in scripts]
                start = _with_quotes(run.file).end
                yield Site(label, source, source, start, items, arguments, separator=" ")


def _with_quotes(word: Word) -> Span:
    """Where a word of a command line is written."""
    first, last = word.pieces[0], word.pieces[-1]
    quotes = ("single", "double")
    return Span(
        first.span.start - (first.quoting in quotes), last.span.end + (last.quoting in quotes)
    )

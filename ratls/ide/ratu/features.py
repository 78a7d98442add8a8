"""Diagnostics and go to definition in `.ratu` and `.rati` files.

Each test's code is analysed as a script of its own, and what is found is mapped back to the file.
"""

from bisect import bisect_right
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from pathlib import Path

from ratlang.project.module import Module
from ratlang.project.project import absolute
from ratlang.run.options import parse_options
from ratlang.runtime.errors import RatError
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.source import Source, Span
from ratlang.testing.model import Command, Invocation
from ratlang.testing.words import Word
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.check.checker import findings
from ratls.ide.browse import navigation
from ratls.ide.core.diagnostics import MOST_DIAGNOSTICS
from ratls.ide.core.occurrences import Location, declaration_of
from ratls.ide.core.workspace import Key, Workspace, key_of
from ratls.ide.ratu.directives import TEST_STARTS
from ratls.ide.ratu.scripts import TestScript, TestSource


@dataclass
class _CheckedScript:
    """The cached analysis of a script."""

    analysis: Analysis
    option_error: RatError | None
    findings: list[Diagnostic] | None = None  # worked out when first needed


class _Cache:
    """The analyses of one test file's scripts. They are kept while only that file is edited."""

    def __init__(self, workspace: Workspace, key: Key) -> None:
        self.project = workspace.project(key)
        self.config = workspace.config(key)
        self.analyzer = Analyzer()
        self._workspace = workspace
        self._key = key
        self._checked: dict[tuple[str, str], _CheckedScript] = {}
        self._files_read: set[Module] = set()

    def is_current(self) -> bool:
        """Whether the project, its settings and every file that was read are as they were."""
        workspace = self._workspace
        return (
            workspace.project(self._key) is self.project
            and workspace.config(self._key) == self.config
            and all(
                workspace.module(key_of(file.source)) is file.original for file in self._files_read
            )
        )

    def get(self, script: TestScript) -> _CheckedScript:
        """The analysis of `script`, cached by its text and its folder option."""
        key = _cache_key(script)
        if key not in self._checked:
            self._checked[key] = _CheckedScript(script.analysis, script.option_error)
            in_scope = [each.function for each in script.analysis.names.file_scope.values()]
            operators = [self.project.replacement(op) for op in self.project.replaced_operators]
            self._depend_on([each for each in in_scope + operators if each])
        return self._checked[key]

    def file(self, name: str) -> Module:
        """The file that a test runs by its path from the project's root."""
        if "\0" in name:
            return Module(Source(""), unreadable="A file's name cannot hold a null character")
        assert self.project.root
        module = self._workspace.module(absolute(self.project.root / name))
        self._files_read.add(module)
        return module

    def keep_only(self, scripts: list[TestScript]) -> None:
        """Drop the cached scripts that are no longer in the file."""
        wanted = self._checked.keys() & map(_cache_key, scripts)
        self._checked = {key: self._checked[key] for key in wanted}

    def _depend_on(self, pending: list[Module]) -> None:
        """Record these functions, and all that they call, as files that were read."""
        while pending:
            function = pending.pop()
            if not function.bundled and function not in self._files_read:
                self._files_read.add(function)
                self.analyzer.summary(function, self.project)
                pending += self.analyzer.dependencies(function)


def _cache_key(script: TestScript) -> tuple[str, str]:
    """All that a script's analysis depends on in its test file: its text and its folder option."""
    return script.word.text, script.invocation.folder


class TestFileAnalysis(TestSource):
    """A test file as it is now, with its diagnostics and definitions. See `analyse_tests`."""

    def __init__(self, workspace: Workspace, path: Path, cache: _Cache) -> None:
        super().__init__(workspace, path, cache.analyzer)
        self.cache = cache
        cache.keep_only(self.scripts)

    def diagnostics(self) -> list[Diagnostic]:
        """The malformed lines, and the faults of the tests that are meant to succeed."""
        found = [
            Diagnostic("syntax", problem.span or Span(0, 0), _capitalised(problem.message))
            for problem in self.contents.problems
        ]
        found += self._bad_options()
        meant_to_fail = self._meant_to_fail()
        for call in self.contents.invocations:
            if call.file and call.directive.span.start not in meant_to_fail:
                found += self._file_faults(call, call.file)
        for script in self.scripts:
            if script.invocation.directive.span.start not in meant_to_fail:
                found += self._script_faults(script)
        if self.cache.config.excludes(self.path):
            found = [each for each in found if each.rule == "syntax"]
        return sorted(found, key=lambda each: each.span.start)[:MOST_DIAGNOSTICS]

    def definition(self, offset: int) -> list[Location]:
        """Where the name at `offset` is defined. A `.ratu` test's directive names its function."""
        for call in self.contents.invocations:
            if call.file and call.file.offset_at(offset) is not None:
                file = self.cache.file(call.file.text)
                return [] if file.unreadable else [declaration_of(file)]
        for script in self.scripts:
            directive, word = script.invocation.directive, script.word
            is_named = directive.span.touches(offset) and not word.is_written(Span(0, 1))
            if (within := 0 if is_named else word.offset_at(offset)) is not None:
                analysis = self.cache.get(script).analysis
                return [
                    Location(self.source, word.span_in_file(place.span))
                    if place.source is analysis.source
                    else place
                    for place in navigation.definition(analysis, within)
                ]
        return []

    def _meant_to_fail(self) -> set[int]:
        """The offsets of the tests that have a `--rv` other than 0, even a half-typed one."""
        starts = [each.span.start for each in self.contents.directives if each.name in TEST_STARTS]
        return {
            starts[count - 1]
            for each in self.contents.directives
            if each.name == "--rv"
            and set(self.source[each.argument]) != {"0"}
            and (count := bisect_right(starts, each.span.start))
        }

    def _bad_options(self) -> Iterator[Diagnostic]:
        """The command lines that `rat` would refuse."""
        for test in self.contents.tests:
            if isinstance(test.subject, Command) and test.subject.status == 0:
                try:
                    parse_options(test.subject.words)
                except RatError as error:
                    line = self.source.line_span(test.line - 1)
                    yield Diagnostic("syntax", line, error.message, error.hint)

    def _script_faults(self, script: TestScript) -> Iterator[Diagnostic]:
        """The findings in one script, or else the error in its folder option."""
        call, checked = script.invocation, self.cache.get(script)
        if error := checked.option_error:
            line = Span(call.directive.span.start, call.directive.argument.end)
            yield Diagnostic("unknown-function", line, error.message, error.hint)
            return
        if checked.findings is None:
            checked.findings = findings(checked.analysis, self.cache.config)
        for found in checked.findings:
            yield _in_file(found, call, script.word, checked.analysis.source)

    def _file_faults(self, call: Invocation, name: Word) -> Iterator[Diagnostic]:
        """Why the file that a test runs cannot be read, or cannot take the test's arguments."""
        file, count = self.cache.file(name.text), len(call.arguments)
        place = _place(call, name, Span(0, len(name.text)))
        if file.unreadable:
            yield Diagnostic("unknown-function", place, file.unreadable)
        elif file.signature.known and not file.signature.accepts(count):
            yield Diagnostic(
                "argument-count", place, file.signature.count_message(file.name, count)
            )


def analyse_tests(
    workspace: Workspace, key: Key, earlier: TestFileAnalysis | None = None
) -> TestFileAnalysis:
    """Analyse a test file, reusing what is still valid of an `earlier` analysis."""
    assert isinstance(key, Path)
    if earlier is None or not earlier.cache.is_current():
        return TestFileAnalysis(workspace, key, _Cache(workspace, key))
    if earlier.source is workspace.module(key).source:
        return earlier
    return TestFileAnalysis(workspace, key, earlier.cache)


def _place(call: Invocation, word: Word, span: Span) -> Span:
    """A span of a word as a span of the test file, or the directive if that text is implied."""
    place = word.span_in_file(span)
    return place if place.end > call.directive.argument.start else call.directive.span


def _in_file(found: Diagnostic, call: Invocation, word: Word, script: Source) -> Diagnostic:
    """A finding in a script, with its spans mapped to the test file."""
    moved = copy(found)
    moved.span, moved.fixes = _place(call, word, found.span), ()
    moved.related = tuple(
        Related(_place(call, word, each.span), each.message)
        if each.source in (None, script)
        else each
        for each in found.related
    )
    return moved


def _capitalised(message: str) -> str:
    return message[:1].upper() + message[1:]

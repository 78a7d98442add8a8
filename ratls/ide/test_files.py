"""Diagnostics and go to definition in `.ratu` and `.rati` files.

Each test's code is analysed as a script of its own, and what is found is mapped back to the file.
"""

from bisect import bisect_right
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

from ratlang.library.module import Module
from ratlang.library.project import Project, absolute
from ratlang.options import parse_options
from ratlang.runtime.errors import RatError
from ratlang.script import folder_option_scope
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.source import Source, Span
from ratlang.testing.model import Command, Invocation
from ratlang.testing.reader import parse_tests
from ratlang.testing.words import Word
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.checker import findings
from ratls.ide import navigation
from ratls.ide.diagnostics import MOST_DIAGNOSTICS
from ratls.ide.directives import TEST_STARTS
from ratls.ide.occurrences import Location, declaration_of
from ratls.ide.workspace import Key, Workspace, key_of


@dataclass
class _Script:
    """A piece of a test's code. `option_error` says why its folder option cannot be followed."""

    analysis: Analysis
    option_error: RatError | None
    findings: list[Diagnostic] | None = None  # worked out when first needed


class _Scripts:
    """The analyses of one file's scripts, which outlast its edits while nothing else changes."""

    def __init__(self, workspace: Workspace, key: Key) -> None:
        self.project = workspace.project(key)
        self.config = workspace.config(key)
        self._workspace = workspace
        self._key = key
        self._analyzer = Analyzer()
        self._scripts: dict[tuple[str, str], _Script] = {}
        self._files_read: set[Module] = set()

    def is_current(self) -> bool:
        """Whether the project, its settings and every file that was read are as they were."""
        workspace = self._workspace
        return (
            workspace.project(self._key) is self.project
            and workspace.config(self._key) == self.config
            and all(workspace.module(key_of(file.source)) is file for file in self._files_read)
        )

    def get(self, text: str, folder: str) -> _Script:
        """The script `text`, as it is seen with the option of a `folder`, if there is one."""
        if (text, folder) not in self._scripts:
            module = Module(Source(text))
            given, error = _given(module, folder, self.project)
            analysis = self._analyzer.fresh(module, self.project, given)
            self._scripts[text, folder] = _Script(analysis, error)
            in_scope = [each.function for each in analysis.names.file_scope.values()]
            operators = [self.project.replacement(op) for op in self.project.replaced_operators]
            self._depend_on([each for each in in_scope + operators if each])
        return self._scripts[text, folder]

    def file(self, name: str) -> Module:
        """The file that a test runs by its path from the project's root."""
        if "\0" in name:
            return Module(Source(""), unreadable="A file's name cannot hold a null character")
        assert self.project.root
        module = self._workspace.module(absolute(self.project.root / name))
        self._files_read.add(module)
        return module

    def keep_only(self, wanted: set[tuple[str, str]]) -> None:
        """Drop the scripts that an edit has left behind."""
        self._scripts = {key: self._scripts[key] for key in wanted & self._scripts.keys()}

    def _depend_on(self, pending: list[Module]) -> None:
        while pending:
            function = pending.pop()
            if not function.bundled and function not in self._files_read:
                self._files_read.add(function)
                self._analyzer.summary(function, self.project)
                pending += self._analyzer.dependencies(function)


def _given(
    script: Module, folder: str, project: Project
) -> tuple[dict[str, Module], RatError | None]:
    """The function that a folder option brings into scope, and the error if that fails."""
    error = None
    if not folder:
        return {}, None
    if not script.tree.errors:
        try:
            return folder_option_scope(script, folder, project), None
        except RatError as raised:
            error = raised
    # It is not clear which call the option is for, so let it be for any.
    names = {token.text for token in script.tree.tokens if token.kind == "name"}
    return {name: found for name in names if (found := project.find(folder, name))}, error


class TestFileAnalysis:
    """What is known of one text of a test file. Make it with `analyse_tests`."""

    def __init__(self, source: Source, scripts: _Scripts) -> None:
        self.source = source
        self.contents = parse_tests(source)
        self.scripts = scripts
        calls = self.contents.invocations
        scripts.keep_only({(word.text, call.folder) for call in calls for word in call.code})

    def diagnostics(self) -> list[Diagnostic]:
        """The malformed lines, and the faults of the tests that are meant to succeed."""
        found = [
            Diagnostic("syntax", problem.span or Span(0, 0), _capitalised(problem.message))
            for problem in self.contents.problems
        ]
        found += self._bad_options()
        meant_to_fail = self._meant_to_fail()
        for call in self.contents.invocations:
            if call.directive.span.start not in meant_to_fail:
                found += self._faults(call)
        assert self.source.path
        if self.scripts.config.excludes(self.source.path):
            found = [each for each in found if each.rule == "syntax"]
        return sorted(found, key=lambda each: each.span.start)[:MOST_DIAGNOSTICS]

    def definition(self, offset: int) -> list[Location]:
        """Where the name at `offset` is defined. A `.ratu` test's directive names its function."""
        for call in self.contents.invocations:
            if call.file and call.file.offset_at(offset) is not None:
                file = self.scripts.file(call.file.text)
                return [] if file.unreadable else [declaration_of(file)]
            for word in call.code:
                is_named = call.directive.span.touches(offset) and not word.is_written(Span(0, 1))
                if (within := 0 if is_named else word.offset_at(offset)) is not None:
                    analysis = self.scripts.get(word.text, call.folder).analysis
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

    def _faults(self, call: Invocation) -> Iterator[Diagnostic]:
        """The findings in the code of one test."""
        if call.file:
            yield from self._file_faults(call, call.file)
        for word in call.code:
            script = self.scripts.get(word.text, call.folder)
            if error := script.option_error:
                line = Span(call.directive.span.start, call.directive.argument.end)
                yield Diagnostic("unknown-function", line, error.message, error.hint)
                continue
            if script.findings is None:
                script.findings = findings(script.analysis, self.scripts.config)
            for found in script.findings:
                yield _in_file(found, call, word, script.analysis.source)

    def _file_faults(self, call: Invocation, name: Word) -> Iterator[Diagnostic]:
        """Why the file that a test runs cannot be read, or cannot take the test's arguments."""
        file, count = self.scripts.file(name.text), len(call.arguments)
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
    """Analyse a test file, keeping as much of an `earlier` analysis of it as still holds."""
    source = workspace.module(key).source
    if earlier is None or not earlier.scripts.is_current():
        return TestFileAnalysis(source, _Scripts(workspace, key))
    return earlier if earlier.source is source else TestFileAnalysis(source, earlier.scripts)


def _place(call: Invocation, word: Word, span: Span) -> Span:
    """Where to mark a span of a word. What the file only implies is marked on the directive."""
    place = word.span_in_file(span)
    return place if place.end > call.directive.argument.start else call.directive.span


def _in_file(found: Diagnostic, call: Invocation, word: Word, script: Source) -> Diagnostic:
    """A finding in a script, with its places moved to the test file."""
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

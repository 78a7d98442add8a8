"""The rat code in `.ratu` and `.rati` files, with its names resolved as `rat test` would."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.render import display_name
from ratlang.run.options import last_callee
from ratlang.run.script import folder_option_scope
from ratlang.runtime.errors import RatError
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source, Span
from ratlang.testing.model import Invocation, Test
from ratlang.testing.reader import parse_tests
from ratlang.testing.words import Word
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.ide.core.workspace import Workspace


@dataclass
class TestScript:
    """One test's script, or one argument of the file that it runs.

    `file` is the test file, and `word` maps the script's offsets to it.
    """

    file: Source
    invocation: Invocation
    word: Word
    project: Project
    analyzer: Analyzer

    @property
    def line(self) -> int:
        """The number, from 1, of the test's first line."""
        return self.file.line_of(self.invocation.directive.span.start) + 1

    @property
    def place(self) -> str:
        """The test's file and line, for messages."""
        return f"{display_name(self.file)}:{self.line}"

    @cached_property
    def module(self) -> Module:
        return Module(Source(self.word.text, label=self.place))

    @cached_property
    def last_callee(self) -> t.Name | None:
        """The name that the last statement calls, which an option such as `-my` brings in."""
        return last_callee(self.module.tree)

    @cached_property
    def given(self) -> Module | None:
        """The function that the test's folder option brings in."""
        folder, callee = self.invocation.folder, self.last_callee
        return self.project.find(folder, callee.name) if folder and callee else None

    @cached_property
    def option_error(self) -> RatError | None:
        """The error that the test's folder option causes, if any."""
        try:
            if self.invocation.folder:
                folder_option_scope(self.module, self.invocation.folder, self.project)
        except RatError as error:
            return error
        return None

    @cached_property
    def analysis(self) -> Analysis:
        """The script's analysis, with what its folder option brings into scope."""
        return self.analyzer.fresh(self.module, self.project, self._brought_in())

    def _brought_in(self) -> dict[str, Module]:
        """The functions that the folder option adds to the scope, by name."""
        folder, tree = self.invocation.folder, self.module.tree
        if not folder:
            return {}
        if self.given and self.last_callee and not (tree.errors or self.option_error):
            return {self.last_callee.name: self.given}
        # The call that the option is for is unknown, so apply it to every name.
        names = {token.text for token in tree.tokens if token.kind == "name"}
        return {name: found for name in names if (found := self.project.find(folder, name))}


class TestSource:
    """A test file as the editor has it, with its tests read.

    `analyzer` holds what is known of the functions that its scripts call.
    """

    def __init__(self, workspace: Workspace, path: Path, analyzer: Analyzer) -> None:
        self.path = path
        self.source = workspace.module(path).source
        self.project = workspace.project(path)
        self.contents = parse_tests(self.source)
        self.scripts = [
            TestScript(self.source, invocation, word, self.project, analyzer)
            for invocation in self.contents.invocations
            for word in invocation.code
        ]
        self._directives = {d.span.start: d.name for d in self.contents.directives}

    def expected_lines(self, test: Test) -> Iterator[Span]:
        """The lines of a test that are neither directives nor its input."""
        is_input = False
        for number in test.lines:
            line = self.source.line_span(number - 1)
            if line.start in self._directives:
                is_input = self._directives[line.start] == "--in"
            elif not is_input:
                yield line

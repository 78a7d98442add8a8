"""All the code of one project that a rename must look at: its files, and its tests' scripts."""

from collections.abc import Iterator, Set
from functools import cached_property

from ratlang.library.module import Module
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection
from ratls.ide.scripts import TestSource, tests_near
from ratls.ide.workspace import Key, Workspace, key_of


class ProjectScopes:
    """The project of the file `near`. Only code that holds a wanted word is analysed."""

    def __init__(self, workspace: Workspace, near: Key) -> None:
        self.workspace = workspace
        self._near = near

    @cached_property
    def _modules(self) -> list[Module]:
        workspace = self.workspace
        root = workspace.project(self._near).root
        keys = workspace.files(near=self._near)
        if str(self._near).endswith(".rat"):  # a hidden file is not among them
            keys.append(self._near)
        own = (key for key in dict.fromkeys(keys) if workspace.project(key).root == root)
        return [workspace.module(key) for key in own]

    @cached_property
    def tests(self) -> list[TestSource]:
        return list(tests_near(self.workspace, self._near))

    def files_with(self, words: Set[str]) -> Iterator[Analysis]:
        """The files that have one of `words` in their text, or as their name."""
        for module in self._modules:
            if module.name in words or any(word in module.source.text for word in words):
                yield self.workspace.analysis(key_of(module.source))

    def code_with(self, words: Set[str]) -> Iterator[Analysis]:
        """The files and the tests' scripts that have one of `words`."""
        yield from self.files_with(words)
        for tests in self.tests:
            for script in tests.scripts:
                if any(word in script.word.text for word in words):
                    yield script.analysis

    def passes_on(self, *functions: str) -> bool:
        """Whether any code reads one of these bundled functions as a value."""
        return any(
            Reflection(scope).passes_on(*functions)
            for analysis in self.code_with(bare_names(*functions))
            for scope in (analysis, *analysis.examples)
        )


def bare_names(*qualified_names: str) -> set[str]:
    """The names without their folders: `abs` for `sys/abs`."""
    return {name.partition("/")[2] for name in qualified_names}

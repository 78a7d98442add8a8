"""All the code of one project that a rename must look at: its files, and its tests' scripts."""

from collections.abc import Iterator, Set
from functools import cached_property
from pathlib import Path

from ratlang.project.module import Module
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.reflection import Reflection
from ratls.ide.core.workspace import TEST_SUFFIXES, Key, Workspace, key_of
from ratls.ide.ratu.scripts import TestSource

# Removes quotes and backslashes, which a command line may have in the middle of a word.
_WITHOUT_QUOTING = str.maketrans("", "", "'\"\\")


class AffectedCode:
    """Searches the project of the file `near` for code that mentions given words.

    It looks in the text first, so that only the files that have a word are analysed.
    """

    def __init__(self, workspace: Workspace, near: Key) -> None:
        self.workspace = workspace
        self._near = near
        self._script_analyzer = Analyzer()

    @cached_property
    def _modules(self) -> list[Module]:
        keys = self.workspace.files(near=self._near)
        if str(self._near).endswith(".rat"):  # a hidden file is not among them
            keys.append(self._near)
        return [self.workspace.module(key) for key in self._own(keys)]

    @cached_property
    def _test_texts(self) -> dict[Path, str]:
        """Each test file, unsaved ones included, with a text in which to look for words."""
        workspace = self.workspace
        unsaved = [key for key in workspace.buffers if str(key).endswith(TEST_SUFFIXES)]
        keys = self._own([*workspace.files(TEST_SUFFIXES, near=self._near), *unsaved])
        return {
            key: f"{key.stem} {workspace.module(key).source.text}".translate(_WITHOUT_QUOTING)
            for key in keys
            if isinstance(key, Path)
        }

    def _own(self, keys: list[Key]) -> list[Key]:
        """The files among `keys` that belong to this project, each once."""
        project = self.workspace.project(self._near)
        return [key for key in dict.fromkeys(keys) if self.workspace.project(key) is project]

    def tests_with(self, words: Set[str]) -> Iterator[TestSource]:
        """The test files that have one of `words` in their text or their name."""
        for path, text in self._test_texts.items():
            if path.stem in words or any(word in text for word in words):
                yield TestSource(self.workspace, path, self._script_analyzer)

    def files_with(self, words: Set[str]) -> Iterator[Analysis]:
        """The files that have one of `words` in their text, or as their name."""
        for module in self._modules:
            if module.name in words or any(word in module.source.text for word in words):
                yield self.workspace.analysis(key_of(module.source))

    def code_with(self, words: Set[str]) -> Iterator[Analysis]:
        """The files and the tests' scripts that have one of `words`."""
        yield from self.files_with(words)
        for tests in self.tests_with(words):
            for script in tests.scripts:
                if any(word in script.word.text for word in words):
                    yield script.analysis

    def passes_on(self, *functions: str) -> bool:
        """Whether any code uses one of these bundled functions as a value, without calling it."""
        return any(
            Reflection(scope).passes_on(*functions)
            for analysis in self.code_with(bare_names(*functions))
            for scope in (analysis, *analysis.examples)
        )


def bare_names(*qualified_names: str) -> set[str]:
    """The names without their folders: `abs` for `sys/abs`."""
    return {name.partition("/")[2] for name in qualified_names}

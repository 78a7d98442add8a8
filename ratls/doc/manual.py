"""What a project's manual is made from, in any format: its README and its functions."""

import os
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from ratlang.project.disk.discovery import find_files
from ratlang.project.files import read_text
from ratlang.project.module import Module
from ratlang.project.project import Project, absolute, root_of_file
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.check.config import Config, config_path, read_config

FOLDER_ORDER = ("my", "usr", "std", "sys", "auto")


class Manual:
    """The project under `root`. Raises UnreadableError for a bad `rat.toml` or README."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.project = Project(root)
        self._analyzer = Analyzer()
        config = config_path(root)
        self._config = read_config(config) if config else Config()
        readmes = (path for path in sorted(root.iterdir()) if path.name.lower() == "readme.md")
        self.readme = next((read_text(path).text for path in readmes if os.path.isfile(path)), "")
        own = [each for folder in FOLDER_ORDER for each in _functions_in(self.project, folder)]
        self.excluded = {each for each in own if each.path and self._config.excludes(each.path)}
        self.functions = [each for each in own if each not in self.excluded]
        """The project's own functions, by folder and then by name."""

    @property
    def dependency_functions(self) -> list[Module]:
        """The functions that the dependencies offer their users, at any depth."""
        projects = self.project.dependency_projects
        return [each for project in projects for each in _functions_in(project, "my")]

    @cached_property
    def scripts(self) -> dict[str, Module]:
        """The project's other `.rat` files, by their paths from the root."""
        functions = {each.path for each in (*self.functions, *self.excluded)}
        return {
            path.relative_to(self.root).as_posix(): self.project.files.module(path)
            for path in find_files([self.root], (".rat",))
            if path not in functions and root_of_file(path) == self.root
        }

    def analyse(self, module: Module) -> Analysis:
        return self._analyzer.analyse(module, self.project)

    def inferred_type(self, function: Module) -> str:
        """The type of a function that has no `@type`. Otherwise, or if it is broken, nothing."""
        if function.doc.declared or function.unreadable or function.tree.errors:
            return ""
        return str(self._analyzer.summary(function, self.project))

    def function_at(self, path: Path) -> Module | None:
        """The project's function whose file this is."""
        return self._by_path.get(absolute(path))

    @cached_property
    def _by_path(self) -> dict[Path | None, Module]:
        return {function.path: function for function in self.functions}


def _functions_in(project: Project, folder: str) -> Iterator[Module]:
    names = sorted(project.own_names(folder), key=lambda name: (name.lower(), name))
    return filter(None, (project.find(folder, name) for name in names))

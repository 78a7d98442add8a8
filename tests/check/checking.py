"""Checks a text in which each line such as `--- my/f.rat` starts a further file."""

import re
from pathlib import Path

from ratlang.project.module import Module
from ratlang.project.project import Files, Project
from ratlang.syntax.source import Source
from ratls.analysis.analyzer import Analyzer
from ratls.check.checker import findings
from ratls.check.config import Config


class MemoryFiles(Files):
    def __init__(self, modules):
        super().__init__(modules)
        self.paths = [module.path for module in modules]

    def functions_in(self, folder):
        own = {path.stem for path in self.paths if path.parent == folder}
        return own | super().functions_in(folder)


def analysed(text):
    root = Path.cwd() / "demo"
    first, *others = re.split(r"\n--- (\S+)\n", text)
    files = {"my/main.rat": first, **dict(zip(others[::2], others[1::2], strict=True))}
    modules = [Module(Source(content, root / name)) for name, content in files.items()]
    return Analyzer().analyse(modules[0], Project(root, MemoryFiles(modules)))


def findings_of(text):
    return findings(analysed(text), Config())


def faults_of(text):
    """The errors and the warnings."""
    return [found for found in findings_of(text) if found.severity != "note"]


def unmarked(case):
    return re.sub("[«»]", "", case)


def marked_spans(case):
    """The start and the end of each «span», once the marks are gone."""
    marks = [found.start() - index for index, found in enumerate(re.finditer("[«»]", case))]
    return [*zip(marks[::2], marks[1::2], strict=True)]

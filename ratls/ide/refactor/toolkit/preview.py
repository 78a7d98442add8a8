"""The project as it would be after a change, which can be checked and tidied before it is made."""

from collections import Counter
from collections.abc import Iterator, Set
from difflib import SequenceMatcher
from itertools import pairwise
from pathlib import Path

from ratlang.project.files import UnreadableError
from ratlang.project.module import Module
from ratlang.project.project import Files, Project
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, apply_edits
from ratlang.syntax.source import LINE_BREAK, Source
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.reflection import Reflection
from ratls.check.checker import findings
from ratls.check.config import Config
from ratls.check.fixes.edits import keeps_doc_tags
from ratls.format import format_module
from ratls.ide.core.change import Change
from ratls.ide.core.workspace import TEST_SUFFIXES, Key, Workspace, key_of
from ratls.ide.refactor.toolkit.evaluation import footprint
from ratls.ide.refactor.toolkit.writing import spaced


class Preview(Files):
    """The files of a workspace with a `draft` laid over them."""

    def __init__(self, workspace: Workspace, draft: Change) -> None:
        super().__init__()
        self._workspace = workspace
        self._draft = draft
        self._analyzer = Analyzer()
        self._changed: dict[Key, Module] = {
            path: Module(Source(text, path)) for path, text in draft.new_files.items()
        }
        self._before: dict[Key, list[Diagnostic]] = {}
        for source, edits in draft.edits.items():
            if not _is_test(source):
                key = key_of(source)
                self._edit(workspace.module(key), edits)
                self._before[key] = _problems(workspace.analysis(key))

    def module(self, path: Path) -> Module:
        return self._changed.get(path) or self._workspace.module(path)

    def functions_in(self, folder: Path) -> Set[str]:
        new = {path.stem for path in self._draft.new_files if path.parent == folder}
        return self._workspace.functions_in(folder) | new

    def config_text(self, root: Path) -> str | UnreadableError:
        return self._workspace.config_text(root)

    def analysis(self, key: Key) -> Analysis:
        """The analysis of a file that the draft edits or creates."""
        project = Project(self._workspace.project(key).root, self)
        return self._analyzer.analyse(self._changed[key], project)

    def tidy(self) -> None:
        """Clear up after the draft: a `use` or a variable left unused, a needless `mutable`."""
        for key in self._changed:
            old = {(each.rule, each.message) for each in self._before.get(key, ())}
            while edits := [*_clearing_up(self.analysis(key), old)]:
                self._edit(self._changed[key], edits)

    def new_problem(self) -> str | None:
        """The message of an error or a warning that the files did not have before."""
        before = [each for some in self._before.values() for each in some]
        after = [each for key in self._changed for each in _problems(self.analysis(key))]
        more = Counter(each.rule for each in after) - Counter(each.rule for each in before)
        known = {each.message for each in before}
        messages = [each.message for each in after if each.rule in more]
        return min(messages, key=known.__contains__, default=None)

    def change(self) -> Change:
        """The change that leads here. New files are formatted, and so are those that were."""
        change = Change()
        for path in self._draft.new_files:
            change.new_files[path] = self._formatted(self._changed[path])
        for source, edits in self._draft.edits.items():
            change.edits[source] = edits
            if new := self._changed.get(key_of(source)):
                was_formatted = self._formatted(Module(source)) == source.text
                text = self._formatted(new) if was_formatted else new.source.text
                change.edits[source] = _line_edits(source, text)
        return change

    def _formatted(self, module: Module) -> str:
        return format_module(module, self._workspace.config(key_of(module.source)).line_width)

    def _edit(self, module: Module, edits: list[Edit]) -> None:
        source = module.source
        edits = [Edit(e.start, e.end, LINE_BREAK.sub(source.newline, e.text)) for e in edits]
        text = apply_edits(source.text, spaced(module, edits))
        self._analyzer.forget(module)
        self._changed[key_of(source)] = Module(Source(text, source.path, source.label))


def _is_test(source: Source) -> bool:
    return str(source.path).endswith(TEST_SUFFIXES)


def _problems(analysis: Analysis) -> list[Diagnostic]:
    return [each for each in findings(analysis, Config()) if each.severity != "note"]


def _clearing_up(analysis: Analysis, old: Set[tuple[str, str]]) -> Iterator[Edit]:
    """The edits of the checker's fixes for what is newly needless, where they change nothing."""
    definitions = {each.place: each for each in analysis.names.definitions}
    for found in _problems(analysis):
        if not found.fixes or (found.rule, found.message) in old:
            continue
        edits, definition = found.fixes[0].edits, definitions.get(found.span)
        is_safe = found.rule == "unused-use"
        if definition and type(node := definition.statement) is t.Assignment:
            if found.rule == "never-updated":
                is_safe = not Reflection(analysis).sees_mutability(definition.name)
            elif found.rule == "unused-name":
                keeps_value = edits[0].end <= node.value.start
                is_safe = keeps_value or node.lazy or footprint(analysis, node.value).is_inert
        if is_safe and keeps_doc_tags(analysis.module, edits):
            yield from edits
            return


def _line_edits(source: Source, text: str) -> list[Edit]:
    """The edits that turn `source` into `text`. They leave equal lines alone, and marks on them."""
    old, new = source, Source(text)
    starts = [[*each.line_starts, len(each.text)] for each in (old, new)]
    lines = [
        [each.text[start:end] for start, end in pairwise(at)]
        for each, at in zip((old, new), starts, strict=True)
    ]
    return [
        Edit(starts[0][first], starts[0][last], "".join(lines[1][start:end]))
        for tag, first, last, start, end in SequenceMatcher(None, lines[0], lines[1]).get_opcodes()
        if tag != "equal"
    ]

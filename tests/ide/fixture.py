"""A project in one string. `--- PATH` starts a file, `$0` is the cursor, and two are a selection.

Text before any marker is `main.rat`. The file with the cursor is open; the others are on disk.
"""

import re
from itertools import pairwise
from textwrap import dedent

from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import Span
from ratls.ide.core.workspace import Workspace
from support import write_files


def split_files(text):
    first, *rest = re.split(r"(?m)^--- (.*)\n", dedent(text).removeprefix("\n"))
    return ({"main.rat": first} if first else {}) | dict(zip(rest[::2], rest[1::2], strict=True))


class Fixture:
    def __init__(self, root, text):
        marked = split_files(text)
        name = next((name for name in marked if "$0" in marked[name]), next(iter(marked)))
        self.root, self.key = root, root / name
        self.files = {name: text.replace("$0", "") for name, text in marked.items()}
        self.offset = max(marked[name].find("$0"), 0)
        self.span = Span(
            self.offset, max(marked[name].replace("$0", "", 1).find("$0"), self.offset)
        )
        write_files(root, self.files)
        self.workspace = Workspace([root])
        self.workspace.set_buffer(self.key, self.files[name])

    @property
    def analysis(self):
        return self.workspace.analysis(self.key)

    @property
    def at(self):
        return self.analysis, self.offset

    def name(self, path):
        return path.relative_to(self.root if path.is_relative_to(self.root) else path.parents[2])

    def marked(self, places):
        """Each place as its file and its line, with brackets around it."""
        return [f"{self.name(p.source.path)}: {bracketed_line(p.source, p.span)}" for p in places]

    def edited(self, edits):
        return apply_edits(self.analysis.source.text, edits)

    def changed(self, change):
        """The files that are new or different after `change`. One that has gone is None."""
        after = self.files | {str(self.name(path)): text for path, text in change.new_files.items()}
        for source, edits in change.edits.items():
            ordered = sorted(edits, key=lambda edit: (edit.start, edit.end))
            assert all(a.end <= b.start for a, b in pairwise(ordered))
            after[str(self.name(source.path))] = apply_edits(source.text, edits)
        for old, new in change.moves:
            after[str(self.name(new))], after[str(self.name(old))] = (
                after[str(self.name(old))],
                None,
            )
        return {name: text for name, text in after.items() if self.files.get(name) != text}


def bracketed(text, spans):
    return apply_edits(text, [Edit(s.start, s.end, f"«{text[s.start : s.end]}»") for s in spans])


def bracketed_line(source, span):
    line = source.line_span(source.line_of(span.start))
    return bracketed(source[line], [Span(span.start - line.start, span.end - line.start)])

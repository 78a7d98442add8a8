"""Write the doc comment.

Writes the missing doc comment, or only its `@type`, with the types that the checker infers. It is
offered on the `function` statement and in the comment above it.

```rat-before
--- my/half_length.rat
«function» (items);

length(items) / 2
```

```rat-after
--- my/half_length.rat
# Half length.
#
# @type (List) -> Rat
function (items);

length(items) / 2
```
"""

from collections.abc import Iterator
from typing import Self

from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import has_doc_before
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.core.doc_tags import tag_insertion
from ratls.ide.refactor.toolkit.preview import Preview
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.type_lines import inferred_type


class WriteDoc(Refactoring):
    kind = "refactor.rewrite.doc"

    def __init__(self, selection: Selection) -> None:
        super().__init__(selection)
        has_doc = has_doc_before(self.analysis.module, self.analysis.tree.tokens[0].start)
        self.title = "Write the `@type`" if has_doc else "Write the doc comment"
        words = self.analysis.module.name.replace("_", " ").rstrip("?")
        self._summary = "" if has_doc or not self.source.path else f"{words.capitalize()}."

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        module, start = selection.analysis.module, selection.asked.start
        line_of = module.source.line_of
        if module.doc.declared or not (module.header or module.folder):
            return
        head = module.header or module.tree.tokens[0]
        is_on_head = line_of(head.start) <= line_of(start) <= line_of(head.end)
        if is_on_head or start < module.tree.tokens[0].start:
            yield cls(selection)

    def check(self) -> None:
        if self.analysis.module.doc.problems:
            raise RefusedError("Mend the tags of the doc comment first.")

    def drafts(self) -> Iterator[Change]:
        module = self.analysis.module

        def with_type(written: str) -> Change:
            edit = tag_insertion(module, f"@type {written}", self._summary)
            return Change({self.source: [edit]})

        def analysis_with(written: str) -> Analysis:
            return Preview(self.selection.workspace, with_type(written)).analysis(
                self.selection.key
            )

        unknown, is_variadic = ["Any"] * len(module.signature.labels), bool(module.signature.rest)
        yield with_type(inferred_type(analysis_with, unknown, variadic=is_variadic))
        yield with_type(f"({', '.join(unknown)}{'...' * is_variadic}) -> Any")

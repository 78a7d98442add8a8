"""A `use` whose function is never mentioned.

It is still loaded, with all that it reaches. A mention in an `@example` counts, and nothing is
reported in a file where `parse` or `variable` could reach the name.

Bad:

```rat-bad
use sys abs;
round(7/2)
```

Good:

```rat
round(7/2)
```
"""

from collections.abc import Iterator

from ratlang.names.file_scope import nearest
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Fix
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import comments_in, deletion, keeps_doc_tags, with_semicolon


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    unused = unused_uses(analysis)
    if not unused:
        return
    source, tree = analysis.source, analysis.tree
    edits = {use: deletion(source, with_semicolon(tree, use)) for use in unused.values()}
    # Without the first statements, a comment below them may become the doc comment.
    keeps_doc = tree.statements[0] not in edits or keeps_doc_tags(analysis.module, edits.values())
    unknown = {node.name for node in analysis.unbound}  # one may be a typo for an unused name
    for name, use in unused.items():
        whole = with_semicolon(tree, use)
        holds_comment = any(comment.start < whole.end for comment in comments_in(tree, whole))
        certain = keeps_doc and not holds_comment and not nearest(name, unknown)
        fixes = (Fix(f"Remove the `use` of `{name}`", (edits[use],), certain),)
        message = f"`{name}` is never used"
        yield Diagnostic("unused-use", use, message, "Remove this `use`.", fixes=fixes)


def unused_uses(analysis: Analysis) -> dict[str, t.Use]:
    """The top-level `use` statements that nothing needs, by the name that each binds."""
    unread = {
        name: bound.statement
        for name, bound in analysis.names.file_scope.items()
        if type(bound.statement) is t.Use and bound.function and name not in analysis.names_read
    }
    if not unread:
        return {}
    scopes = (analysis, *analysis.examples)
    if any(scope.names.reflects for scope in scopes) or not analysis.parsed_reliably:
        return {}
    mentioned = {name for scope in scopes for name in scope.names_read}
    # To assign to a function's name is an error, and the program may count on that.
    mentioned |= {d.name for scope in scopes for d in scope.names.definitions if d.kind != "use"}
    top_level = set(analysis.tree.statements)
    return {name: use for name, use in unread.items() if use in top_level and name not in mentioned}

"""A doc comment that cannot be read, or does not fit its function.

It has an unknown tag, a `@type` with other parameters than the `function` statement, or an
`@example` or `@property` that could not run. A `@property` cannot without a `@type`. Or a tag
stands outside the comment block at the top of the file, where it has no effect. Whether an example
or a property holds is for `rat test` to say.

Bad:

```rat-bad
# Twice `r`.
#
# @type (Rat, Rat) -> Rat
function (r);
2 * r
```

Good:

```rat
# Twice `r`.
#
# @type (Rat) -> Rat
function (r);
2 * r
```
"""

import re
from collections.abc import Iterator

from ratlang.project.docs import Example, Property
from ratlang.project.module import Module
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN
from ratls.analysis.analyzer import Analysis
from ratls.analysis.spans import starts_in
from ratls.analysis.summary import declared_type
from ratls.check.rules import argument_count, unknown_name

_TAG = re.compile(r"#+[ \t]*(@(?:type|example|property|native))\b")
_CALL = re.compile(rf"(?P<name>{NAME_PATTERN})\((?P<arguments>.*)\)")
_RESERVED = {*KEYWORDS, "args"}
_ATOM = r"(?:-?[0-9]++(?:[./][0-9]++)?|'[^']*+')"
_ITEM = rf"(?:{_ATOM}|list\[(?:{_ATOM}(?:, {_ATOM})*+)?\])"
_LITERAL = re.compile(rf"{_ATOM}|list\[(?:{_ITEM}(?:, {_ITEM})*+)?\]")


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    module = analysis.module
    yield from module.doc.problems
    yield from _stray_tags(analysis)
    declared, header = module.doc.declared, module.header
    if declared and header and module.signature.known and not declared_type(module):
        yield Diagnostic(
            "doc-comment",
            declared,
            "This `@type` does not fit the function's parameters",
            "Give one type for each parameter, and `...` after the type of further arguments.",
            related=(Related(header, "the parameters"),),
        )
    for code in () if declared else module.doc.properties:
        message = "This `@property` has no `@type` to draw its arguments by"
        yield Diagnostic("doc-comment", code, message, "Add one, like `@type (Int, Rat) -> Rat`.")
    if all(_is_trivially_valid(module, test) for test in module.doc.tests):
        return
    for example in analysis.examples if analysis.parsed_reliably else ():
        faults = [*example.tree.errors, *example.names.load_errors]
        if not faults and example.names.reads:
            faults = [*unknown_name.check(example), *argument_count.check_named(example)]
        for fault in [f for f in faults if not starts_in(example.quoted)(f.span)][:1]:
            tag = "@property" if isinstance(example.module.part, Property) else "@example"
            message = f"This `{tag}` cannot run: {fault.message}"
            yield Diagnostic(
                "doc-comment", fault.span, message, fault.hint, "", fault.related, fault.fixes
            )


def _is_trivially_valid(module: Module, example: Example | Property) -> bool:
    """Whether this is the usual `f(1, 'a') => list[2]`, which needs no analysis of its own."""
    if isinstance(example, Property) or example.tolerance:
        return False
    call = _CALL.fullmatch(module.source[example.actual])
    if not call or call["name"] != module.name or module.name in _RESERVED:
        return False
    arguments = _LITERAL.findall(call["arguments"])
    return (
        ", ".join(arguments) == call["arguments"]
        and module.signature.accepts(len(arguments))
        and bool(_LITERAL.fullmatch(module.source[example.expected]))
    )


def _stray_tags(analysis: Analysis) -> Iterator[Diagnostic]:
    doc = analysis.module.doc
    read = [doc.declared, doc.native, *doc.tests, *(problem.span for problem in doc.problems)]
    block_end = max((span.end for span in read if span), default=0)
    for comment in analysis.tree.comments:
        if comment.start >= block_end and (tag := _TAG.match(comment.text)):
            yield Diagnostic(
                "doc-comment",
                comment,
                f"This `{tag[1]}` is outside the doc comment, so it has no effect",
                "Move it into the comment block at the top of the file. A blank line ends that.",
            )

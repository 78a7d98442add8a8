"""A call with too many or too few arguments.

The count is checked for calls by name, through a `let` name, in `switch`, and through an operator
whose function the project has replaced.

Bad:

```rat-bad
element(list[1, 2])
```

Good:

```rat
element(list[1, 2], 1)
```
"""

from collections.abc import Iterator

from ratlang.library.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for span, function, count in _calls(analysis):
        if function and function.signature.known and not function.signature.accepts(count):
            signature, header = function.signature, function.header
            related = (Related(header, "its parameters", function.source),) if header else ()
            hint = f"Call it as `{function.name}({', '.join(signature.labels)})`."
            message = signature.count_message(function.name, count)
            yield Diagnostic(
                "argument-count", span, message, hint, "", () if function.bundled else related
            )


def _calls(analysis: Analysis) -> Iterator[tuple[Span, Module | None, int]]:
    tree, project, function_in = analysis.tree, analysis.project, analysis.inference.function_in
    for call in tree.find_all(t.Call):
        yield call, function_in(call.callee), len(call.arguments)
    for choice in tree.find_all(t.Choice):
        if isinstance(choice.test, t.Node) and choice.arms:
            yield choice.test, function_in(choice.test), 2
    if project.replaced_operators:
        for infix in tree.find_all(t.Infix):
            for operator in infix.operators:
                yield operator, project.replacement(INFIX_FUNCTIONS[operator.kind]), 2
        for prefix in tree.find_all(t.Prefix):
            yield (
                prefix.operator,
                project.replacement(PREFIX_FUNCTIONS.get(prefix.operator.kind, "")),
                1,
            )

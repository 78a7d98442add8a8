"""Code that no path reaches.

It follows a `return`, a `break`, a call of `gbye` or `nyi`, `must(0, ...)`, or a `when` arm whose
guard is `1`.

Bad:

```rat-bad
return 1;
say('done')
```

Good:

```rat
say('done');
return 1
```
"""

from collections.abc import Iterator

from ratlang.names.flow import is_default_guard
from ratlang.project.bundled import Effect
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if not analysis.parsed_reliably:
        return
    for block, index in analysis.names.unreachable:
        code = block.executable
        first = code.index(block.statements[index])
        if _has_explicit_exit(analysis, code[first - 1]):
            cause = Related(code[first - 1], "no path goes on from here")
            yield _finding(code[first], code[-1], cause)
    for node in analysis.tree.find_all(t.Choice):
        parts: list[t.Node] = [*node.arms, node.otherwise] if node.otherwise else [*node.arms]
        for index, arm in enumerate(node.arms):
            if node.subject is None and is_default_guard(arm.guard) and arm is not parts[-1]:
                cause = Related(arm.guard, "this arm is always taken")
                yield _finding(parts[index + 1], parts[-1], cause)
                break


def _has_explicit_exit(analysis: Analysis, statement: t.Node) -> bool:
    """Whether `statement` has a `return`, a `break`, or a call of a bundled function that fails.

    An endless loop has its own finding, and a project's function that always fails may be a stub.
    """
    names = analysis.names
    if statement in names.endless:
        return False
    nodes = [*t.walk(statement)]
    failing = (names.callee(n) for n in nodes if type(n) is t.Call and n in names.dead_ends)
    has_jump = any(type(node) in (t.Return, t.Break) for node in nodes)
    return has_jump or any(each and Effect.FAILS in each.traits.effects for each in failing)


def _finding(first: t.Node, last: t.Node, cause: Related) -> Diagnostic:
    hint = "Remove it, or move it to where it can run."
    span = Span(first.start, last.end)
    return Diagnostic("unreachable", span, "This code never runs", hint, related=(cause,))

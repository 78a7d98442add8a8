"""Parts of the hints and fixes that several rules offer."""

from ratlang.syntax.diagnostic import Edit, Fix
from ratlang.syntax.source import Source, Span
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import use_adder

_LONGEST_QUOTE = 40


def excerpt(source: Source, span: Span) -> str:
    """The code at `span`, to repeat in a hint. If it is long or has several lines, `...`."""
    code = source[span]
    return code if len(code) <= _LONGEST_QUOTE and code.isprintable() and "`" not in code else "..."


def wrapping(title: str, span: Span, before: str, after: str) -> Fix:
    """A fix that puts text around `span`. That changes the program, so it is never certain."""
    edits = (Edit(span.start, span.start, before), Edit(span.end, span.end, after))
    return Fix(title, edits, certain=False)


def rounding_down(analysis: Analysis, span: Span) -> tuple[Fix, ...]:
    """The fix that wraps `span` in `floor`, with its `use`. None if that name is taken."""
    return with_use(analysis, wrapping("Round down with `floor`", span, "floor(", ")"), "std/floor")


def with_use(analysis: Analysis, fix: Fix, function: str) -> tuple[Fix, ...]:
    """`fix`, with a `use` of the bundled `function` if it lacks one. None if the name is taken."""
    folder, name = function.split("/")
    if (known := analysis.names.function(name)) and known.is_builtin(function):
        return (fix,)
    if any(definition.name == name for definition in analysis.names.definitions):
        return ()
    return (Fix(fix.title, (use_adder(analysis.module)(folder, name), *fix.edits), certain=False),)

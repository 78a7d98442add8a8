"""Keeps the result of a run, or a property's counterexample, as an `@example`."""

from ratlang.project.bundled import Effect
from ratlang.project.docs import Property
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.parser import parse
from ratlang.syntax.source import LINE_BREAK, Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system.types import believed, is_text
from ratls.ide.core.doc_tags import tag_insertion
from ratls.ide.core.symbols import is_name
from ratls.ide.run.selection.arguments import Arguments
from ratls.ide.run.selection.messages import RunResult

_LONGEST_VALUE = 1000


def example_edit(module: Module, example: str, below: Property | None = None) -> Edit | None:
    """The edit that adds an `@example` line, perhaps `below` a property. None if it is there.

    It goes below the other examples, since the first gives the file its default arguments.
    """
    doc = module.doc
    if any(f"@example {module.source[each]}" == example for each in doc.examples):
        return None
    above = (each.start for each in (below, doc.declared, *doc.examples) if each)
    return tag_insertion(module, example, after=max(above, default=None))


def result_example(
    analysis: Analysis, code: Span, bindings: dict[str, str], outcome: RunResult
) -> str | None:
    """The `@example` line for a run of `code`, if that was a call which a test could repeat."""
    module, value = analysis.module, outcome.value
    if value is None or outcome.error or len(value) > _LONGEST_VALUE or "_fn(" in value:
        return None
    if not (module.path and module.header and is_name(module.name)) or module.tree.errors:
        return None
    arguments = _arguments(analysis, bindings)
    if arguments is None or outcome.name or not _gives_result(analysis, code):
        return None
    text, kinds = outcome.text, believed(analysis.summary_of(module).result)
    if text and text.isprintable() and "'" not in text:
        value = f"'{text}'" if is_text(kinds) or outcome.shown.short.startswith("'") else value
    return f"@example {module.name}({', '.join(arguments)}) => {value}"


def _gives_result(analysis: Analysis, code: Span) -> bool:
    """Whether running `code` gives the function's value, and would give it again."""
    statements, effects = analysis.tree.executable, analysis.effects()
    if not statements or effects & (Effect.INPUT | Effect.RANDOM):
        return False
    is_straight = not (effects or analysis.tree.find_all(t.Return))
    return all(map(code.covers, statements[-1:] if is_straight else statements))


def _arguments(analysis: Analysis, bindings: dict[str, str]) -> list[str] | None:
    """The code of each argument, unless one is missing or cannot stand in a call on one line."""
    signature, example = analysis.module.signature, Arguments(analysis.names, {})
    defaults = example.example_call.arguments if example.example_call and not example.setup else []
    known = dict(zip(signature.names, (analysis.source[each] for each in defaults), strict=False))
    known["args"] = f"list[{', '.join(analysis.source[n] for n in defaults[len(known) :])}]"
    known |= {name: code.strip() for name, code in bindings.items() if code.strip()}
    found = []
    for name in [*signature.names, *["args"] * bool(signature.rest)]:
        text = known.get(name, "")
        tree = parse(text)
        if tree.errors or len(tree.statements) != 1:
            return None
        node = tree.statements[0]
        if not isinstance(node, t.Expression) or LINE_BREAK.search(text, node.start, node.end):
            return None
        is_rest = name not in signature.names
        if is_rest and type(node) is not t.ListLiteral:
            return None
        found += [text[each.start : each.end] for each in (node.children() if is_rest else [node])]
    return found

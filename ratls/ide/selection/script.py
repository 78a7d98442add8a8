"""Puts a selection and what it depends on together as a script, whose spans are the file's own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from ratlang.library.module import Module
from ratlang.names.bindings import Definition, Names
from ratlang.names.examples import example_scope
from ratlang.names.flow import resolve
from ratlang.runtime.errors import LoadError, RatError
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source, Span
from ratls.analysis.edits import token_after, with_semicolon
from ratls.ide.selection.slicing import Slice, slice_for

# The script's first parameter, which it reads as the selection starts. No rat name looks like it.
_START = "%start"


class Binding(Source):
    """The code that was given for an input. Its `label` is the input's name."""


@dataclass
class Script:
    """`module` takes a lazy argument that marks the start of the selection, then `arguments`."""

    module: Module
    given: dict[str, Module]
    arguments: list[tuple[Module, dict[str, Module]]] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    shown_name: str | None = None


def selected_code(module: Module, asked: Span) -> Span:
    """The code that a range stands for. Raises RatError if there is none."""
    source, tree = module.source, module.tree
    for example in module.doc.examples:
        if source.line_span(source.line_of(example.start)).covers(_trimmed(source, asked)):
            is_part = asked.end > asked.start and (
                example.actual.covers(asked) or example.expected.covers(asked)
            )
            return asked if is_part else example.actual
    if asked.start == asked.end:
        line = source.line_span(source.line_of(asked.start))
        on_line = [
            node for node in tree.statements if node.start <= line.end and line.start <= node.end
        ]
        here = [node for node in on_line if with_semicolon(tree, node).touches(asked.start)]
        before = [node for node in on_line if node.start <= asked.start]
        if found := here[-1:] or before[-1:] or on_line:
            return Span(found[0].start, found[0].end)
        raise RatError("There is no statement at the cursor")
    tokens = [token for token in tree.tokens if token.end > asked.start and token.start < asked.end]
    while tokens and tokens[0].kind == ";":
        del tokens[0]
    while tokens and tokens[-1].kind in (";", ",", "end"):
        del tokens[-1]
    blocks = {(block.start, block.end) for block in tree.find_all(t.Block) if block.statements}
    if tokens and tokens[-1].kind == "}" and (tokens[0].start, tokens[-1].end) in blocks:
        tokens = tokens[1:-1]
    if not tokens:
        raise RatError("There is no code in the selection")
    return Span(max(asked.start, tokens[0].start), min(asked.end, tokens[-1].end))


def _trimmed(source: Source, span: Span) -> Span:
    return Span(span.start, span.start + len(source[span].rstrip()))


def build_script(
    names: Names, code: Span, bindings: Mapping[str, str], *, show_assigned: bool
) -> Script:
    """With `show_assigned`, a selection that ends in a definition or update gives the new value."""
    file = names.module
    selected = Module(file.source, code)
    if selected.tree.errors:
        raise LoadError(selected, selected.tree.errors)
    statements = [node for node in selected.tree.statements if type(node) is not t.Header]
    script = Script(selected, {})
    last = statements[-1] if statements else None
    if show_assigned and type(last) is t.Assignment and last.name and not last.lazy:
        script.shown_name = last.name.name
        statements.append(t.Name(code.end, code.end, last.name.name))
    uses: list[t.Node] = [node for node in statements if type(node) is t.Use]
    if any(example.covers(code) for example in file.doc.examples):
        found, script.given = Slice(), example_scope(file, names.project)
    else:
        found = slice_for(names, code, statements)
        _refuse_broken(file, found.steps)
    for definition in found.functions:
        if definition.function:
            script.given[definition.name] = definition.function
        elif definition.statement and not code.covers(definition.statement):
            _refuse_broken(file, [definition.statement])
            uses.append(definition.statement)  # so that it fails as it would in the file

    parameters = [_parameter(code, _START, lazy=True)]
    steps = list(found.steps)
    for definition, is_read in found.inputs.items():
        argument = _argument(names, definition, bindings)
        if argument is None:
            script.needs += [definition.name] if is_read else []
            continue
        script.arguments.append(argument)
        name = definition.name
        if type(loop := definition.statement) is t.Each:
            # An earlier loop may use the same name, so it is bound only where its loop starts.
            name, at = f"%{name}", loop.body.start
            steps.append(
                t.Assignment(
                    at, at, "let", t.Name(at, at, definition.name), False, t.Name(at, at, name)
                )
            )
        parameters.append(_parameter(code, name, lazy=definition.lazy))

    steps.sort(key=lambda step: step.start)
    body = [
        *steps,
        t.Name(code.start, code.start, _START),
        *(s for s in statements if type(s) is not t.Use),
    ]
    if type(body[-1]) is t.Name and body[-1].name == _START:
        body.append(t.Number(code.end, code.end, "0"))
    if found.is_in_loop:  # one round of a loop, for `break` to leave
        whole = (0, len(file.source.text))
        result = t.If(
            *whole, t.Number(0, 0, "1"), t.Block(*whole, cast("list[t.Statement]", body)), None
        )
        body = [t.Loop(*whole, t.Block(*whole, [t.Return(*whole, result)]))]
    script.module = _module(file, code, [t.Header(0, 0, None, parameters), *uses, *body])
    return script


def _refuse_broken(file: Module, steps: Sequence[t.Node]) -> None:
    """A syntax error stops the run only if it is in code that is needed."""
    for step in steps if file.tree.errors else ():
        after = token_after(file.tree, step.end)
        is_cut_short = any(
            span.start < step.end and step.start < span.end for span in file.tree.damaged
        )
        errors = Module(file.source, step).tree.errors
        if is_cut_short and not errors:
            errors = [
                error for error in file.tree.errors if step.start <= error.span.start <= after.end
            ]
        if errors:
            raise LoadError(file, errors)


def _parameter(at: Span, name: str, *, lazy: bool) -> t.Parameter:
    return t.Parameter(at.start, at.start, t.Name(at.start, at.start, name), lazy)


def _module(file: Module, part: Span, statements: Sequence[t.Node]) -> Module:
    module = Module(file.source, part)
    body = cast("list[t.Statement]", list(statements))
    module.tree = t.Tree(part.start, part.end, body, file.tree.tokens, [], [], [])
    return module


def _argument(
    names: Names, definition: Definition, bindings: Mapping[str, str]
) -> tuple[Module, dict[str, Module]] | None:
    """The script that gives an input's value, and the functions in its scope."""
    file = names.module
    in_scope = example_scope(file, names.project)

    def with_scope(module: Module) -> tuple[Module, dict[str, Module]]:
        mentioned = {node.name for node in module.tree.find_all(t.Name)}
        return module, {name: function for name, function in in_scope.items() if name in mentioned}

    if code := bindings.get(definition.name, "").strip():
        return with_scope(Module(Binding(code, label=definition.name)))
    if definition.kind != "parameter" or not file.doc.examples:
        return None
    example = Module(file.source, file.doc.examples[0].actual)
    resolved = resolve(example, names.project, in_scope)
    calls = [call for call in example.tree.find_all(t.Call) if resolved.callee(call) is file]
    calls = [call for call in calls if file.signature.accepts(len(call.arguments))]
    if example.tree.errors or not calls:
        return None
    call, named = calls[0], file.signature.named
    before = [node for node in example.tree.statements if node.end <= call.start]
    value: t.Node = t.ListLiteral(call.start, call.end, call.arguments[len(named) :])
    if isinstance(definition.statement, t.Parameter) and definition.statement in named:
        value = call.arguments[named.index(definition.statement)]
    return with_scope(_module(file, example.tree, [*before, value]))

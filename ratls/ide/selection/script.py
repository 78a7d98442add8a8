"""Puts a selection and what it depends on together as a script, whose spans are the file's own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import cast

from ratlang.library.module import Module
from ratlang.names.bindings import Definition, Names
from ratlang.names.examples import example_scope
from ratlang.runtime.errors import LoadError
from ratlang.runtime.values import Thunk
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.analysis.edits import token_after
from ratls.ide.selection.effects import Passed
from ratls.ide.selection.slicing import Slice, slice_for

# The script's first parameter, which it reads as the selection starts. No rat name looks like it.
_START = "%start"


@dataclass
class Script:
    """`module` takes a lazy argument that marks the start of the selection, then `arguments`."""

    module: Module
    given: dict[str, Module]
    arguments: list[Thunk] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    shown_name: str | None = None


def build_script(
    names: Names,
    code: Span,
    argument_for: Callable[[Definition], Thunk | None],
    passed: Passed,
    *,
    show_assigned: bool = False,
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
        found = slice_for(names, code, statements, passed)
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
        argument = argument_for(definition)
        if argument is None:
            script.needs += [definition.name] if is_read else []
            continue
        script.arguments.append(argument)
        name = definition.name
        if type(loop := definition.statement) is t.Each:
            # An earlier loop may use the same name, so it is bound only where its loop starts.
            name, at = f"%{name}", loop.body.start
            bound, hidden = t.Name(at, at, definition.name), t.Name(at, at, name)
            steps.append(t.Assignment(at, at, "let", bound, False, hidden))
        parameters.append(_parameter(code, name, lazy=definition.lazy))

    steps.sort(key=lambda step: step.start)
    rest = [node for node in statements if type(node) is not t.Use]
    body = [*steps, t.Name(code.start, code.start, _START), *rest]
    if found.is_in_loop:
        body = [_one_round(body, len(file.source.text))]
    script.module = module_of(file, code, [t.Header(0, 0, None, parameters), *uses, *body])
    return script


def _one_round(body: list[t.Node], end: int) -> t.Loop:
    """`loop { return if 1 { BODY } }`, so that a `break` has a loop to leave."""
    block = t.Block(0, end, cast("list[t.Statement]", body))
    result = t.If(0, end, t.Number(0, 0, "1"), block, None)
    return t.Loop(0, end, t.Block(0, end, [t.Return(0, end, result)]))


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


def module_of(file: Module, part: Span, statements: Sequence[t.Node]) -> Module:
    module = Module(file.source, part)
    body = cast("list[t.Statement]", list(statements))
    module.tree = t.Tree(part.start, part.end, body, file.tree.tokens, [], [], [])
    return module

"""Builds a script from a selection and its slice. Its nodes keep their spans in the file."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import cast

from ratlang.names.bindings import Definition, Names
from ratlang.names.examples import example_scope
from ratlang.project.bundled import TREE_MAKERS
from ratlang.project.module import Module
from ratlang.runtime.errors import LoadError
from ratlang.runtime.values import Thunk
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Token
from ratls.check.fixes.edits import token_after
from ratls.ide.run.selection.route import stays_a_tree
from ratls.ide.run.selection.slicing import Slice, slice_for
from ratls.ide.run.selection.streams import InputCode

# The script's first two parameters. No rat name looks like them.
_START, _FINISH = "%start", "%finish"


@dataclass
class Script:
    """A selection and its slice as one program.

    `module` takes a lazy argument that it reads as the selection starts, a Function that ends the
    run with the value that it is given, and then `arguments`. It cannot run if it has `needs`.
    `last` is the selection's last statement, and `shown_name` the name whose value it gives.
    """

    module: Module
    given: dict[str, Module]
    arguments: list[Thunk] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)
    last: t.Node | None = None
    shown_name: str | None = None


def build_script(
    names: Names,
    code: Span,
    argument_for: Callable[[Definition], Thunk | None],
    code_for: InputCode,
    *,
    show_assigned: bool = False,
) -> Script:
    """The script that gives the value of `code`. Raises LoadError if code that it needs is broken.

    With `show_assigned`, a selection that ends in a definition or update gives the new value.
    """
    file = names.module
    selected = Module(file.source, code)
    if selected.tree.errors:
        raise LoadError(selected, selected.tree.errors)
    statements = [node for node in selected.tree.statements if type(node) is not t.Header]
    script = Script(selected, {})
    script.last = last = statements[-1] if statements else None
    if show_assigned and type(last) is t.Assignment and last.name and not last.lazy:
        script.shown_name = last.name.name
        statements.append(t.Name(code.end, code.end, last.name.name))
    uses: list[t.Node] = [node for node in statements if type(node) is t.Use]
    is_example = any(example.covers(code) for example in file.doc.examples)
    if is_example:
        found, script.given = Slice(), example_scope(file, names.project)
    else:
        found = slice_for(names, code, statements, code_for)
        _check_syntax(file, found.steps)
    for definition in found.functions:
        if definition.function:
            script.given[definition.name] = definition.function
        elif definition.statement and not code.covers(definition.statement):
            _check_syntax(file, [definition.statement])
            uses.append(definition.statement)  # so that it fails as it would in the file

    parameters = [parameter(code, _START, lazy=True), parameter(code, _FINISH, lazy=False)]
    steps = list(found.steps)
    for definition, is_needed in found.inputs.items():
        argument = argument_for(definition)
        if argument is None:
            script.needs += [definition.name] if is_needed else []
            continue
        script.arguments.append(argument)
        name = definition.name
        if type(loop := definition.statement) is t.Each:
            # An earlier loop may use the same name, so it is bound only where its loop starts.
            name, at = f"%{name}", loop.body.start
            bound, hidden = t.Name(at, at, definition.name), t.Name(at, at, name)
            steps.append(t.Assignment(at, at, "let", bound, False, hidden))
        parameters.append(parameter(code, name, lazy=definition.lazy))

    steps.sort(key=lambda step: step.start)
    rest = [node for node in statements if type(node) is not t.Use]
    reflects = any(names.as_call_of(call, TREE_MAKERS) for call in selected.tree.find_all(t.Call))
    if found.holes or (reflects and not is_example and not stays_a_tree(names, rest[-1])):
        rest = [_finish(code, _as_expression(code, rest))]  # as an argument, a tree is evaluated
    body = _in_order(steps, found.holes, [t.Name(code.start, code.start, _START), *rest])
    if found.is_in_loop:
        body = [_one_round(body, len(file.source.text))]
    script.module = module_of(file, code, [t.Header(0, 0, None, parameters), *uses, *body])
    return script


def _in_order(steps: list[t.Node], holes: dict[t.Node, t.Name], last: list[t.Node]) -> list[t.Node]:
    """`steps` and then `last`. What follows a call with a hole runs when the call reads the hole.

    For `attempt(a, SELECTION)` that is `let h = lazy if 1 { SELECTION }; attempt(a, h); h`.
    The last `h` is reached only if the call never reads it, and is like a branch that is taken.
    """
    body = last[::-1]
    for step in reversed(steps):
        if hole := holes.get(step):
            value = _as_expression(hole, body[::-1])
            definition = t.Assignment(hole.start, hole.end, "let", copy(hole), True, value)
            body = [copy(hole), step, definition]
        else:
            body.append(step)
    return body[::-1]


def _as_expression(at: Span, statements: Sequence[t.Node]) -> t.If:
    """`if 1 { STATEMENTS }`."""
    block = t.Block(at.start, at.end, cast("list[t.Statement]", list(statements)))
    return t.If(at.start, at.end, t.Number(at.start, at.start, "1"), block, None)


def _finish(at: Span, value: t.Expression) -> t.Call:
    opener = Token(at.start, at.start, "(", "(")
    return t.Call(at.start, at.end, t.Name(at.start, at.start, _FINISH), opener, [value])


def _one_round(body: list[t.Node], end: int) -> t.Loop:
    """`loop { return if 1 { BODY } }`, so that a `break` has a loop to leave."""
    result = _as_expression(Span(0, end), body)
    return t.Loop(0, end, t.Block(0, end, [t.Return(0, end, result)]))


def _check_syntax(file: Module, steps: Sequence[t.Node]) -> None:
    """Raise LoadError if one of `steps` has a syntax error. One elsewhere does not matter."""
    for step in steps:
        if errors := syntax_errors(file, step):
            raise LoadError(file, errors)


def syntax_errors(file: Module, step: t.Node) -> list[Diagnostic]:
    """The syntax errors that keep one statement or expression of `file` from running."""
    tree = file.tree
    if not tree.errors:
        return []
    errors = Module(file.source, step).tree.errors
    is_cut_short = any(span.start < step.end and step.start < span.end for span in tree.damaged)
    if is_cut_short and not errors:
        after = token_after(tree, step.end)
        errors = [error for error in tree.errors if step.start <= error.span.start <= after.end]
    if not errors and any(type(node) is t.Invalid for node in t.walk(step)):
        # The parser skipped it after an earlier error, though it may be valid by itself.
        return [min(tree.errors, key=lambda error: abs(error.span.start - step.start))]
    return errors


def parameter(at: Span, name: str, *, lazy: bool) -> t.Parameter:
    """A parameter that is not in the source."""
    return t.Parameter(at.start, at.start, t.Name(at.start, at.start, name), lazy)


def module_of(file: Module, part: Span, statements: Sequence[t.Node]) -> Module:
    """A script made of `statements`, which stands for that `part` of `file`."""
    body = cast("list[t.Statement]", list(statements))
    tree = t.Tree(part.start, part.end, body, file.tree.tokens, [], [], [])
    return Module(file.source, part, tree=tree)

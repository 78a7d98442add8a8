"""The checks that renaming something does not change what a program does.

Each raises RefusedError with the reason.
"""

import re
from collections.abc import Iterable

from ratlang.project.bundled import UNPARSING
from ratlang.project.module import Module
from ratlang.render import display_name
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis, Analyzer
from ratls.analysis.reflection import Reflection
from ratls.analysis.spans import starts_in
from ratls.ide.core.change import RefusedError
from ratls.ide.core.occurrences import Occurrence
from ratls.ide.core.workspace import Workspace
from ratls.ide.ratu.scripts import TestSource
from ratls.ide.refactor.rename.affected_code import AffectedCode


def refuse_taken(
    scope: Analysis,
    mentions: Iterable[Occurrence],
    new: str,
    *,
    loop: t.Each | None = None,
    function: Module | None = None,
) -> None:
    """Refuse a `new` name that `scope` already binds or mentions.

    When the variable of a `loop` is renamed, that of a loop before or after it is no conflict. Nor
    is a name that is bound to `function`.
    """
    bound = scope.names.lookup(new)
    if bound and function and bound.function is function:
        return
    if bound and bound.kind == "auto":
        raise RefusedError(f"`{new}` is already an `auto` function, which is always in scope.")
    clashes = [
        each
        for each in mentions
        if each.scope is scope
        and each.name == new
        and each.role != "import"
        and not _are_separate(loop, each.loop)
    ]
    if bound or any(each.role == "definition" for each in clashes):
        raise RefusedError(f"`{new}` is already defined in {display_name(scope.source)}.")
    if clashes:
        place = _place(scope, clashes[0].span)
        raise RefusedError(f"`{new}` is already mentioned in {place}, which would change meaning.")


def _are_separate(one: t.Each | None, other: t.Each | None) -> bool:
    return bool(one and other and not (one.covers(other) or other.covers(one)))


def refuse_reflected(
    affected: AffectedCode, scope: Analysis, name: str, spans: list[Span], *, is_function: bool
) -> None:
    """Refuse to rename `name`, which stands at `spans`, if reflection in `scope` could see it."""
    reflection = Reflection(scope)
    if call := reflection.opaque_call:
        raise RefusedError(
            f"The text that is parsed in {_place(scope, call)} is only known when it runs, "
            f"and may mention `{name}`."
        )
    for call in reflection.calls_of("sys/show_used" if is_function else "sys/show_vars"):
        raise RefusedError(f"The call in {_place(scope, call)} prints the name `{name}`.")
    printed = [*filter(starts_in(reflection.printed), spans)]
    passed = [*filter(starts_in(reflection.indirect_arguments), spans)]
    if printed or (passed and affected.passes_on(*UNPARSING)):
        place = _place(scope, (printed or passed)[0])
        raise RefusedError(f"The name `{name}` may be turned into Text in {place}.")


def refuse_printed_function(scope: Analysis, function: Module) -> None:
    """Refuse to rename a function whose own name `scope` prints, whatever its alias is there."""
    reflection = Reflection(scope)
    is_used = any(bound.function is function for bound in scope.names.file_scope.values())
    for call in reflection.calls_of("sys/show_used" if is_used else "sys/show_usable"):
        raise RefusedError(f"The call in {_place(scope, call)} prints the name `{function.name}`.")
    for call in reflection.calls_of("auto/as_text"):
        for node in map(t.unwrap, call.arguments):
            if type(node) is t.Name and scope.names.function(node.name) is function:
                place = _place(scope, node)
                raise RefusedError(f"The name `{function.name}` is turned into Text in {place}.")


def refuse_expected_in_error(workspace: Workspace, function: Module, name: str) -> None:
    """Refuse to rename a variable if the function's `.ratu` expects an error that names it."""
    if function.path is None:
        return
    tests = TestSource(workspace, function.path.with_suffix(".ratu"), Analyzer())
    errors = (f"{name}: not a variable", f"`{name}` is already defined", f"`{name}` is a constant")
    pattern = re.compile(rf"(?<![\w?])(?:{'|'.join(map(re.escape, errors))})")
    for test in tests.contents.tests:
        if any(pattern.search(tests.source[line]) for line in tests.expected_lines(test)):
            place = f"{display_name(tests.source)}:{test.line}"
            raise RefusedError(f"The test at {place} expects an error that names `{name}`.")


def _place(scope: Analysis, span: Span) -> str:
    """The file and line of `span`. A test's script has no path, and its label says where it is."""
    source, name = scope.source, display_name(scope.source)
    return f"{name}:{source.line_of(span.start) + 1}" if source.path else name

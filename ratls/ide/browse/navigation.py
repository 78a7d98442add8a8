"""Go to definition, references, highlights and the call hierarchy."""

from collections.abc import Iterator
from dataclasses import dataclass

from ratlang.project.module import Module
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.occurrences import (
    Location,
    Occurrence,
    declaration_of,
    name_at,
    occurrence_at,
    occurrences,
)
from ratls.ide.core.workspace import Workspace, key_of


@dataclass
class Calls:
    """An edge of the call hierarchy: the `spans` at which a caller mentions a callee.

    `other` is the caller for incoming calls, and the callee for outgoing ones.
    """

    other: Module
    spans: list[Span]


def definition(analysis: Analysis, offset: int) -> list[Location]:
    """Where the name or operator at `offset` is defined. Anywhere in a `use`, its function."""
    found = occurrence_at(analysis, offset)
    if found is None:
        uses = [d for d in analysis.names.definitions if d.kind == "use" and d.statement]
        used = [d.function for d in uses if d.statement and d.statement.touches(offset)]
        return [declaration_of(function) for function in used if function]
    if found.function:
        return [declaration_of(found.function)]
    places = (d.place for d in found.definitions if d.kind != "use")
    return [Location(analysis.source, place) for place in places if place]


def highlights(analysis: Analysis, offset: int) -> list[Occurrence]:
    """This file's mentions of whatever is named at `offset`."""
    found = name_at(analysis, offset)
    return [each for each in occurrences(analysis) if found and each.symbol == found.symbol]


def function_at(analysis: Analysis, offset: int) -> Module | None:
    """The function that is named at `offset`. The keyword `function` names the file's own."""
    if found := name_at(analysis, offset):
        return found.function
    module = analysis.module
    keyword = module.header and Span(module.header.start, module.header.start + len("function"))
    return module if keyword and keyword.touches(offset) else None


def references(
    workspace: Workspace, analysis: Analysis, offset: int, *, with_declaration: bool
) -> list[Location]:
    """The mentions of what is named at `offset`: in its file, or for a function in all files."""
    found, function = name_at(analysis, offset), function_at(analysis, offset)
    if found and found.symbol is not function:
        local = highlights(analysis, offset)
        return [
            Location(analysis.source, each.span)
            for each in local
            if with_declaration or each.role != "definition"
        ]
    if function is None:
        return []
    mentions = [each for _, some in mentions_of(workspace, function) for each in some]
    places = [
        Location(each.scope.source, each.span) for each in mentions if each.role != "definition"
    ]
    return [declaration_of(function), *places] if with_declaration else places


def mentions_of(
    workspace: Workspace, function: Module
) -> Iterator[tuple[Analysis, list[Occurrence]]]:
    """Each file that mentions `function` under any alias, open or not, with its mentions."""
    own = key_of(function.source)
    for key in dict.fromkeys([*workspace.files(near=own), *([] if function.bundled else [own])]):
        if (
            key == own
            or function.name.startswith("op_")
            or function.name in workspace.module(key).source.text
        ):
            analysis = workspace.analysis(key)
            if found := [
                each for each in occurrences(analysis) if _is_file(each.function, function)
            ]:
                yield analysis, found


def _is_file(mentioned: Module | None, function: Module) -> bool:
    """Whether two Modules are the same file. Each dependent project has its own Module for it."""
    return mentioned is not None and mentioned.original is function.original


def incoming_calls(workspace: Workspace, function: Module) -> list[Calls]:
    """The files that call `function`."""
    callers = (
        Calls(analysis.module, [e.span for e in found if _is_call(e)])
        for analysis, found in mentions_of(workspace, function)
    )
    return [calls for calls in callers if calls.spans]


def outgoing_calls(analysis: Analysis) -> list[Calls]:
    """The functions that a file calls, apart from the bundled operators."""
    callees: dict[Module, Calls] = {}
    for each in filter(_is_call, occurrences(analysis)):
        if each.function and not (each.role == "operator" and each.function.bundled):
            callees.setdefault(each.function, Calls(each.function, [])).spans.append(each.span)
    return list(callees.values())


def _is_call(occurrence: Occurrence) -> bool:
    """Whether a mention outside the examples calls a function, or passes it on to be called."""
    return occurrence.role in ("read", "operator") and not occurrence.scope.module.part

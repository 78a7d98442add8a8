"""Breakpoints: their options, and the statements that they resolve to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ratlang.compiler.mode import Site
from ratlang.names.bindings import Names
from ratlang.project.module import FOLDERS, Module
from ratlang.project.project import Project
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratlang.tracing.sites import runnable_sites
from ratlang.tracing.tools.steps import is_step
from ratls.debug.sources import Numbering, SourceKey, key_of
from ratls.debug.wire import RequestError

_HIT_CONDITION = r"\s*(==?|[<>]=?|%)?\s*([0-9]{1,18})\s*"


@dataclass(frozen=True)
class BreakpointOptions:
    """When a breakpoint acts, and whether it logs a message instead of stopping."""

    condition: str = ""
    hit_condition: str = ""
    log_message: str = ""

    def check(self) -> None:
        """Raise RequestError if a part cannot be read."""
        if self.hit_condition and not re.fullmatch(_HIT_CONDITION, self.hit_condition):
            raise RequestError("Write a hit count like `3`, `>= 3` or `% 3`")
        if self._hit_test == ("%", 0):
            raise RequestError("The number after `%` must be 1 or more")
        for code in (self.condition, *self.log_parts()[1::2]):
            if errors := Module(Source(code)).tree.errors:
                raise RequestError(f"`{code}`: {errors[0].message}")

    def next_accepted(self, count: int) -> int | None:
        """The number of the first hit after `count` at which the breakpoint acts, if any."""
        symbol, number = self._hit_test
        if symbol == "%":
            return count + number - count % number
        first = {"==": number, "=": number, ">=": number, ">": number + 1}.get(symbol, 1)
        last = {"==": number, "=": number, "<=": number, "<": number - 1}.get(symbol)
        hit = max(count + 1, first)
        return hit if last is None or hit <= last else None

    @cached_property
    def _hit_test(self) -> tuple[str, int]:
        found = re.fullmatch(_HIT_CONDITION, self.hit_condition)
        return (found[1] or "==", int(found[2])) if found else (">", 0)

    def log_parts(self) -> list[str]:
        """The log message in parts: text, code, text and so on. Code is in braces, which nest."""
        parts, depth, start = [], 0, 0
        for brace in re.finditer("[{}]", self.log_message):
            if brace[0] == "{" and (depth := depth + 1) == 1:
                opened = brace.start()
            elif brace[0] == "}" and depth and (depth := depth - 1) == 0:
                parts += [
                    self.log_message[start:opened],
                    self.log_message[opened + 1 : brace.start()],
                ]
                start = brace.end()
        return [*parts, self.log_message[start:]]


@dataclass(frozen=True)
class AtOffset:
    """A breakpoint's place: the step that starts at `offset` in `source`."""

    source: SourceKey
    offset: int


@dataclass(frozen=True)
class AtMentions:
    """A breakpoint's places: each statement that names a `function` which is not stepped into."""

    function: SourceKey


@dataclass(frozen=True)
class Breakpoint:
    """A resolved breakpoint. `reason` goes into the `stopped` event."""

    id: int
    places: tuple[AtOffset | AtMentions, ...]
    options: BreakpointOptions
    reason: str = "breakpoint"

    def is_at(self, site: Site, source: SourceKey, names: Names) -> bool:
        """Whether this breakpoint is at `site`. `source` and `names` are those of its module."""
        return any(
            place == AtOffset(source, site.node.start)
            if isinstance(place, AtOffset)
            else place.function in _functions_named(site.node, names)
            for place in self.places
        )


def _functions_named(statement: t.Node, names: Names) -> Iterator[SourceKey]:
    """The functions that a statement mentions, outside its nested statements."""
    pending = [statement]
    while pending:
        match node := pending.pop():
            case t.Name() if function := names.function(node.name):
                yield key_of(function.source)
            case t.Arm():
                pending.append(node.guard)
            case t.Block() | t.Assignment(lazy=True):
                pass
            case _:
                pending += node.children()


def step_offsets(module: Module) -> list[int]:
    """The offsets that can have a breakpoint, in order."""
    return sorted({site.node.start for site in runnable_sites(module) if is_step(site)})


def offset_from(module: Module, line: int, column: int | None, numbering: Numbering) -> int:
    """The offset for a breakpoint that is requested at a line. Raises RequestError.

    It is the first step at or after the position. If the column is past the line's last step, it is
    that step.
    """
    if module.unreadable:
        raise RequestError(module.unreadable)
    if module.path and module.path.suffix in (".ratu", ".rati"):
        raise RequestError("A test file has no statements. Set it in the code that is tested.")
    if module.doc.native:
        raise RequestError("A native function has no statements. Use a function breakpoint.")
    offsets, source = step_offsets(module), module.source
    asked = (line, column or 0)
    places = {tuple(numbering.position(source, at).values()): at for at in offsets}
    later = [place for place in places if place >= asked]
    on_the_line = [place for place in places if place[0] == line]
    if on_the_line and not (later and later[0][0] == line):
        return places[on_the_line[-1]]
    if not later:
        raise RequestError("There is no statement on this line or after it")
    return places[later[0]]


def functions_called(name: str, project: Project, program: Module | None) -> list[Module]:
    """The functions that `f`, `my/f` or `money/my/f` stands for. Raises RequestError if none."""
    folder, _, short = name.strip().rpartition("/")
    folders = [known for known in FOLDERS if folder in ("", known)]
    found = [function for known in folders if (function := project.find(known, short))]
    for other in project.dependency_projects:
        own = (other.find(known, short) for known in FOLDERS if short in other.own_names(known))
        found += [
            f for f in own if f and f not in found and name.strip() in (short, f.printed_name)
        ]
    if program and name.strip() in (program.name, program.qualified_name):
        found.append(program)
    if not found:
        raise RequestError(f"There is no function `{name}`")
    return found

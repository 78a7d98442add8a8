"""The breakpoints that the client has asked for, and what it is told about each."""

from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from ratlang.library.module import Module
from ratlang.library.project import Files, Project, read_module, real_path
from ratlang.syntax.source import Source
from ratls.debug.breakpoints import (
    AtMentions,
    AtOffset,
    Breakpoint,
    Trigger,
    functions_called,
    offset_from,
    step_offsets,
)
from ratls.debug.launch import Launch
from ratls.debug.sources import Numbering, SourceKey, describe, key_of
from ratls.debug.wire import Json, RequestError, array, optional, optional_path, required


@dataclass
class _Wish:
    """A breakpoint that is asked for, on a `line` of a `source` or else on a `function`."""

    trigger: Trigger
    source: SourceKey = None
    line: int = 0
    column: int | None = None
    function: str | None = None
    id: int = field(default=0, compare=False)
    placed: Breakpoint | None = field(default=None, compare=False)
    report: Json = field(default_factory=dict, compare=False)


class Placement:
    """Places breakpoints in the texts that the run has read, or else in those on the disk."""

    def __init__(self) -> None:
        self.numbering = Numbering()
        self.sources: dict[SourceKey, Source] = {}
        self._launch: Launch | None = None
        self._wishes: list[_Wish] = []
        self._ids = count(1)

    @property
    def breakpoints(self) -> list[Breakpoint]:
        """Those that have a place."""
        return [wish.placed for wish in self._wishes if wish.placed]

    def set_on_lines(self, fields: Json) -> list[Json]:
        """Replace the breakpoints of one source, and report on each."""
        source = _source_key(fields)
        asked = array(fields, "breakpoints", dict)
        if fields.get("breakpoints") is None:
            asked = [{"line": line} for line in array(fields, "lines", int)]
        wishes = [
            _Wish(_trigger(one), source, required(one, "line", int), optional(one, "column", int))
            for one in asked
        ]
        old = [wish for wish in self._wishes if wish.function is None and wish.source == source]
        return self._replace(old, wishes)

    def set_on_functions(self, fields: Json) -> list[Json]:
        """Replace the function breakpoints, and report on each."""
        asked = array(fields, "breakpoints", dict)
        wishes = [_Wish(_trigger(one), function=required(one, "name", str)) for one in asked]
        return self._replace([wish for wish in self._wishes if wish.function is not None], wishes)

    def locations(self, fields: Json) -> list[Json]:
        """The places on some lines at which a breakpoint can stand."""
        module, first = self._module(_source_key(fields)), required(fields, "line", int)
        last = optional(fields, "endLine", int) or first
        places = (self.numbering.position(module.source, at) for at in step_offsets(module))
        return [place for place in places if first <= place["line"] <= last]

    def launched(self, launch: Launch) -> list[Json]:
        """Place the breakpoints again now that the program is known; report those that changed."""
        self._launch = launch
        if launch.script is not None:
            self.sources[None] = Source(launch.script)
        before = [wish.report for wish in self._wishes]
        return [
            new for old, new in zip(before, self._place(self._wishes), strict=True) if new != old
        ]

    def _replace(self, old: list[_Wish], new: list[_Wish]) -> list[Json]:
        self._wishes = [wish for wish in self._wishes if wish not in old] + new
        for wish in new:  # one that stays as it was keeps its id, and so its count of hits
            wish.id = old.pop(old.index(wish)).id if wish in old else next(self._ids)
        return self._place(new)

    def _place(self, wishes: list[_Wish]) -> list[Json]:
        modules = {key: self._module(key) for key in {wish.source for wish in wishes}}
        for wish in wishes:
            try:
                wish.trigger.check()
                if wish.function is None:
                    wish.placed, report = self._on_line(wish, modules[wish.source])
                else:
                    wish.placed, report = self._on_function(wish, wish.function)
            except RequestError as error:
                wish.placed, report = None, {"message": str(error)}
            wish.report = {"id": wish.id, "verified": wish.placed is not None, **report}
        return [wish.report for wish in wishes]

    def _on_line(self, wish: _Wish, module: Module) -> tuple[Breakpoint, Json]:
        offset = offset_from(module, wish.line, wish.column, self.numbering)
        if self._launch and not self._launch.steps_in(module):
            raise RequestError("To stop in a bundled function, set `justMyCode` to false")
        report: Json = {**self.numbering.position(module.source, offset)}
        if report["line"] != wish.line:
            report["message"] = (
                f"Moved to line {report['line']}, since no statement starts on line {wish.line}"
            )
        return Breakpoint(wish.id, (AtOffset(wish.source, offset),), wish.trigger), report

    def _on_function(self, wish: _Wish, name: str) -> tuple[Breakpoint, Json]:
        if not (launch := self._launch):
            raise RequestError("The program has not been launched yet")
        project = Project(launch.root, Files(map(Module, self.sources.values())))
        program = project.files.module(launch.program) if launch.program else None
        places: list[AtOffset | AtMentions] = []
        report: Json = {}
        for function in reversed(functions_called(name, project, program)):
            source, statements = function.source, function.tree.executable
            if statements and launch.steps_in(function):
                start = statements[0].start
                places.append(AtOffset(key_of(source), start))
                report = {"source": describe(source), **self.numbering.position(source, start)}
            else:
                places.append(AtMentions(key_of(source)))
        report = report or {"message": f"Stops before each statement that names `{name}`"}
        return Breakpoint(wish.id, tuple(places), wish.trigger, "function breakpoint"), report

    def _module(self, key: SourceKey) -> Module:
        if key in self.sources:
            return Module(self.sources[key])
        return read_module(key) if key else Module(Source(""), unreadable="There is no script")


def _source_key(fields: Json) -> SourceKey:
    source = required(fields, "source", dict)
    if optional(source, "sourceReference", int):
        return None
    if not (path := optional_path(source, "path")):
        raise RequestError("`source` needs a `path` or a `sourceReference`")
    return real_path(Path(path))


def _trigger(fields: Json) -> Trigger:
    condition, hit_condition, log_message = (
        optional(fields, name, str) or "" for name in ("condition", "hitCondition", "logMessage")
    )
    return Trigger(condition.strip(), hit_condition.strip(), log_message)

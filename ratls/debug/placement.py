"""The breakpoints that the client has asked for, and what it is told about each."""

from dataclasses import dataclass, field
from itertools import count
from math import inf
from pathlib import Path

from ratlang.project.module import Module
from ratlang.project.project import Files, Project, read_module, real_path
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

# nvim-dap drops a source's reference, and sends the name of the buffer that it has made for it.
_SCRIPT_BUFFER = "dap-src:/"


@dataclass
class _Spec:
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
        self._specs: list[_Spec] = []
        self._ids = count(1)

    @property
    def breakpoints(self) -> list[Breakpoint]:
        """The breakpoints that could be placed."""
        return [spec.placed for spec in self._specs if spec.placed]

    def set_on_lines(self, fields: Json) -> list[Json]:
        """Replace the breakpoints of one source, and report on each."""
        source = _source_key(fields)
        asked = array(fields, "breakpoints", dict)
        if fields.get("breakpoints") is None:
            asked = [{"line": line} for line in array(fields, "lines", int)]
        specs = [
            _Spec(_trigger(one), source, required(one, "line", int), optional(one, "column", int))
            for one in asked
        ]
        old = [spec for spec in self._specs if spec.function is None and spec.source == source]
        return self._replace(old, specs)

    def set_on_functions(self, fields: Json) -> list[Json]:
        """Replace the function breakpoints, and report on each."""
        asked = array(fields, "breakpoints", dict)
        specs = [_Spec(_trigger(one), function=required(one, "name", str)) for one in asked]
        return self._replace([spec for spec in self._specs if spec.function is not None], specs)

    def locations(self, fields: Json) -> list[Json]:
        """The places in a range at which a breakpoint can stand. Both ends are included."""
        module, line = self._module(_source_key(fields)), required(fields, "line", int)
        column, end_line, end_column = (
            optional(fields, name, int) for name in ("column", "endLine", "endColumn")
        )
        first = (line, column or 0)
        last = (line if end_line is None else end_line, inf if end_column is None else end_column)
        places = (self.numbering.position(module.source, at) for at in step_offsets(module))
        return [place for place in places if first <= (place["line"], place["column"]) <= last]

    def launched(self, launch: Launch) -> list[Json]:
        """Place the breakpoints again now that the program is known; report those that changed."""
        self._launch = launch
        if launch.script is not None:
            self.sources[None] = Source(launch.script)
        before = [spec.report for spec in self._specs]
        return [
            new for old, new in zip(before, self._place(self._specs), strict=True) if new != old
        ]

    def _replace(self, old: list[_Spec], new: list[_Spec]) -> list[Json]:
        self._specs = [spec for spec in self._specs if spec not in old] + new
        for spec in new:  # one that stays as it was keeps its id, and so its count of hits
            spec.id = old.pop(old.index(spec)).id if spec in old else next(self._ids)
        return self._place(new)

    def _place(self, specs: list[_Spec]) -> list[Json]:
        modules = {key: self._module(key) for key in {spec.source for spec in specs}}
        for spec in specs:
            try:
                spec.trigger.check()
                if spec.function is None:
                    spec.placed, report = self._on_line(spec, modules[spec.source])
                else:
                    spec.placed, report = self._on_function(spec, spec.function)
            except RequestError as error:
                spec.placed, report = None, {"message": str(error)}
                if spec.function is None:  # by which nvim-dap tells which one is meant
                    report["line"] = spec.line
            spec.report = {"id": spec.id, "verified": spec.placed is not None, **report}
        return [spec.report for spec in specs]

    def _on_line(self, spec: _Spec, module: Module) -> tuple[Breakpoint, Json]:
        offset = offset_from(module, spec.line, spec.column, self.numbering)
        if self._launch and not self._launch.steps_in(module):
            raise RequestError("To stop in a bundled function, set `justMyCode` to false")
        report: Json = {**self.numbering.position(module.source, offset)}
        if report["line"] != spec.line:
            report["message"] = (
                f"Moved to line {report['line']}, since no statement starts on line {spec.line}"
            )
        # An editor may launch a file's text as a script, and set breakpoints in the file.
        is_script = self._launch and self._launch.script == module.source.text
        sources = {spec.source, None} if is_script else {spec.source}
        places = tuple(AtOffset(source, offset) for source in sources)
        return Breakpoint(spec.id, places, spec.trigger), report

    def _on_function(self, spec: _Spec, name: str) -> tuple[Breakpoint, Json]:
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
        return Breakpoint(spec.id, tuple(places), spec.trigger, "function breakpoint"), report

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
    return None if _SCRIPT_BUFFER in path else real_path(Path(path))


def _trigger(fields: Json) -> Trigger:
    condition, hit_condition, log_message = (
        optional(fields, name, str) or "" for name in ("condition", "hitCondition", "logMessage")
    )
    return Trigger(condition.strip(), hit_condition.strip(), log_message)

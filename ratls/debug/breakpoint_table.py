"""The breakpoints that the client has asked for, each with the status that the client is sent."""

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
    BreakpointOptions,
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
class _Entry:
    """A requested breakpoint, on a `line` of a `source` or else on a `function`."""

    options: BreakpointOptions
    source: SourceKey = None
    line: int = 0
    column: int | None = None
    function: str | None = None
    id: int = field(default=0, compare=False)
    resolved: Breakpoint | None = field(default=None, compare=False)
    status: Json = field(default_factory=dict, compare=False)


class BreakpointTable:
    """Resolves breakpoints in the sources that the run has loaded, or else in the files."""

    def __init__(self) -> None:
        self.numbering = Numbering()
        self.sources: dict[SourceKey, Source] = {}
        self._launch: Launch | None = None
        self._entries: list[_Entry] = []
        self._ids = count(1)

    @property
    def breakpoints(self) -> list[Breakpoint]:
        """The breakpoints that could be resolved."""
        return [entry.resolved for entry in self._entries if entry.resolved]

    def set_on_lines(self, fields: Json) -> list[Json]:
        """Replace the breakpoints of one source, and return the status of each."""
        source = _source_key(fields)
        asked = array(fields, "breakpoints", dict)
        if fields.get("breakpoints") is None:
            asked = [{"line": line} for line in array(fields, "lines", int)]
        entries = [
            _Entry(_options(one), source, required(one, "line", int), optional(one, "column", int))
            for one in asked
        ]
        old = [
            entry for entry in self._entries if entry.function is None and entry.source == source
        ]
        return self._replace(old, entries)

    def set_on_functions(self, fields: Json) -> list[Json]:
        """Replace the function breakpoints, and return the status of each."""
        asked = array(fields, "breakpoints", dict)
        entries = [_Entry(_options(one), function=required(one, "name", str)) for one in asked]
        return self._replace(
            [entry for entry in self._entries if entry.function is not None], entries
        )

    def locations(self, fields: Json) -> list[Json]:
        """The places in a range that can have a breakpoint. Both ends are included."""
        module, line = self._module(_source_key(fields)), required(fields, "line", int)
        column, end_line, end_column = (
            optional(fields, name, int) for name in ("column", "endLine", "endColumn")
        )
        first = (line, column or 0)
        last = (line if end_line is None else end_line, inf if end_column is None else end_column)
        places = (self.numbering.position(module.source, at) for at in step_offsets(module))
        return [place for place in places if first <= (place["line"], place["column"]) <= last]

    def launched(self, launch: Launch) -> list[Json]:
        """Resolve the breakpoints again for the launched program. Returns the changed statuses."""
        self._launch = launch
        if launch.script is not None:
            self.sources[None] = Source(launch.script)
        before = [entry.status for entry in self._entries]
        return [
            new for old, new in zip(before, self._resolve(self._entries), strict=True) if new != old
        ]

    def _replace(self, old: list[_Entry], new: list[_Entry]) -> list[Json]:
        self._entries = [entry for entry in self._entries if entry not in old] + new
        for entry in new:  # an unchanged one keeps its id, and so its hit count
            entry.id = old.pop(old.index(entry)).id if entry in old else next(self._ids)
        return self._resolve(new)

    def _resolve(self, entries: list[_Entry]) -> list[Json]:
        modules = {key: self._module(key) for key in {entry.source for entry in entries}}
        for entry in entries:
            try:
                entry.options.check()
                if entry.function is None:
                    entry.resolved, status = self._on_line(entry, modules[entry.source])
                else:
                    entry.resolved, status = self._on_function(entry, entry.function)
            except RequestError as error:
                entry.resolved, status = None, {"message": str(error)}
                if entry.function is None:  # nvim-dap identifies a breakpoint by its line
                    status["line"] = entry.line
            entry.status = {"id": entry.id, "verified": entry.resolved is not None, **status}
        return [entry.status for entry in entries]

    def _on_line(self, entry: _Entry, module: Module) -> tuple[Breakpoint, Json]:
        offset = offset_from(module, entry.line, entry.column, self.numbering)
        if self._launch and not self._launch.steps_in(module):
            raise RequestError("To stop in a bundled function, set `justMyCode` to false")
        status: Json = {**self.numbering.position(module.source, offset)}
        if status["line"] != entry.line:
            status["message"] = (
                f"Moved to line {status['line']}, since no statement starts on line {entry.line}"
            )
        # An editor may launch a file's text as a script, and set breakpoints in the file.
        is_script = self._launch and self._launch.script == module.source.text
        sources = {entry.source, None} if is_script else {entry.source}
        places = tuple(AtOffset(source, offset) for source in sources)
        return Breakpoint(entry.id, places, entry.options), status

    def _on_function(self, entry: _Entry, name: str) -> tuple[Breakpoint, Json]:
        if not (launch := self._launch):
            raise RequestError("The program has not been launched yet")
        project = Project(launch.root, Files(map(Module, self.sources.values())))
        program = project.files.module(launch.program) if launch.program else None
        places: list[AtOffset | AtMentions] = []
        status: Json = {}
        for function in reversed(functions_called(name, project, program)):
            source, statements = function.source, function.tree.executable
            if statements and launch.steps_in(function):
                start = statements[0].start
                places.append(AtOffset(key_of(source), start))
                status = {"source": describe(source), **self.numbering.position(source, start)}
            else:
                places.append(AtMentions(key_of(source)))
        status = status or {"message": f"Stops before each statement that names `{name}`"}
        return Breakpoint(entry.id, tuple(places), entry.options, "function breakpoint"), status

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


def _options(fields: Json) -> BreakpointOptions:
    condition, hit_condition, log_message = (
        optional(fields, name, str) or "" for name in ("condition", "hitCondition", "logMessage")
    )
    return BreakpointOptions(condition.strip(), hit_condition.strip(), log_message)

"""What a `launch` request asks for."""

import os
from dataclasses import dataclass
from pathlib import Path

from ratlang.project.module import Module
from ratlang.project.project import absolute, real_path, root_of_file, root_of_folder
from ratls.debug.wire import Json, RequestError, array, optional, optional_path

_SCRIPT_LABELS = ("<script>", "<stdin>")


@dataclass(frozen=True)
class Launch:
    """What to run, and how: a `program`, a `script`, or the `test` at `FILE:LINE`."""

    folder: Path
    program: Path | None
    script: str | None
    test: str | None
    arguments: list[str]
    stdin: str | None
    stops_on_entry: bool
    debugs: bool
    just_my_code: bool
    user_seed: str
    """The `RAT_SEED` of the user. Where there is none, the program gets a made-up one."""

    @property
    def file(self) -> Path | None:
        """The program's file, or the test's."""
        return Path(self.test.rpartition(":")[0]) if self.test else self.program

    @property
    def root(self) -> Path:
        """The root of the project."""
        return root_of_file(self.file) if self.file else root_of_folder(self.folder)

    def steps_in(self, module: Module) -> bool:
        """Whether the debugger stops in a module. It does not in arguments or parsed text."""
        if module.part:
            return self.test is not None
        if module.path is None:
            return module.source.label in _SCRIPT_LABELS
        if module.bundled and self.just_my_code:
            return self.file is not None and module.path == real_path(self.file)
        return True


def read_launch(fields: Json) -> Launch:
    """The Launch that a request's arguments stand for. Raises RequestError."""
    program, test, cwd = (optional_path(fields, name) for name in ("program", "test", "cwd"))
    script = optional(fields, "script", str)
    if [program, script, test].count(None) != 2:
        raise RequestError("`launch` needs one of `program`, `script` and `test`")
    folder = absolute(cwd or ".")
    if not os.path.isdir(folder):
        raise RequestError(f"`cwd` is not a folder: {folder}")
    if test is not None and not test.rpartition(":")[2].isdecimal():
        raise RequestError("`test` must be a file and a line, as in `my/f.rat:3`")
    return Launch(
        folder,
        None if program is None else absolute(folder / program),
        script,
        test and str(absolute(folder / test)),
        array(fields, "args", str),
        optional(fields, "stdin", str),
        stops_on_entry=bool(optional(fields, "stopOnEntry", bool)),
        debugs=not optional(fields, "noDebug", bool),
        just_my_code=optional(fields, "justMyCode", bool) is not False,
        user_seed=os.environ.get("RAT_SEED", ""),
    )

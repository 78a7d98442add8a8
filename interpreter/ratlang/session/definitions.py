"""The functions that `:define` makes. Each is the text of a file in `my/` that is not saved."""

import re
from collections.abc import Iterator, Set
from pathlib import Path

from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.disk.changes import TrackedFiles
from ratlang.project.module import Module
from ratlang.render import display_path
from ratlang.run.calculator import Checks, calculation, call_hint
from ratlang.runtime.errors import LoadError, RatError
from ratlang.runtime.scope import Scope, fail_bound, unbound_message
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, apply_edits
from ratlang.syntax.source import Source
from ratlang.syntax.tokens import KEYWORDS, NAME_PATTERN

_EPS = "1e-40"
_FORM = re.compile(rf"({NAME_PATTERN})\s*\(([^()#]*)\)\s*=(?![=>])\s*(\S.*)", re.DOTALL)


class DefinedFunction(Module):
    """A function that stands in `my`, but has no file."""

    def __init__(self, name: str, text: str) -> None:
        super().__init__(Source(text, label=f"<define {name}>"))
        self.name, self.folder = name, "my"
        self.qualified_name = self.printed_name = f"my/{name}"


class SessionFiles(TrackedFiles):
    """The files on the disk, with the `defined` functions in front of those in the root's `my/`."""

    def __init__(self, root: Path) -> None:
        super().__init__()
        self.defined: dict[str, DefinedFunction] = {}
        self._folder = root / "my"

    def module(self, path: Path) -> Module:
        defined = self.defined.get(path.stem) if path.parent == self._folder else None
        return defined or super().module(path)

    def functions_in(self, folder: Path) -> Set[str]:
        on_disk = super().functions_in(folder)
        return {*on_disk, *self.defined} if folder == self._folder else on_disk

    def save(self, name: str) -> Path:
        """Write a defined function to a new file, which then stands for it. Raises RatError."""
        from ratlang.project.disk.rewriting import write_atomically  # slow to import

        path = self._folder / f"{name}.rat"
        is_made = False
        try:
            self._folder.mkdir(exist_ok=True)
            path.touch(exist_ok=False)
            is_made = True
            write_atomically(path, self.defined[name].source.text.encode(errors="replace"))
        except OSError as error:
            if is_made:
                path.unlink(missing_ok=True)
            if isinstance(error, FileExistsError) and self._folder.is_dir():
                hint = f"Define it under another name, or `:delete {name}` and `:edit {name}`."
                raise RatError(f"{display_path(path)} exists already", hint) from None
            cause = "`my` is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise RatError(f"Cannot write {display_path(path)}: {cause}") from None
        del self.defined[name]
        return path


def read_definition(text: str, scope: Scope, *, has_short_forms: bool) -> DefinedFunction:
    """The function for `NAME(PARAMETERS) = CODE`, as a file would have it. Raises RatError."""
    form = _FORM.fullmatch(text.strip())
    if not form or form[1] in KEYWORDS:
        message = "`:define` needs a name, parameters and code"
        raise RatError(message, "Write it as `:define f(x, y) = x^2 + y`.")
    name, parameters, code = form.groups()
    if name in scope.values:
        fail_bound(name, f"It is a variable. To free the name, enter `:delete {name}`.")
    if scope.project.find("auto", name):
        fail_bound(name, "It is an `auto` function, so it is always in scope. Choose another name.")
    draft = Module(Source(f"function {name}({parameters});\n{code}", label=f"<define {name}>"))
    if draft.tree.errors:
        raise LoadError(draft, draft.tree.errors)
    header = draft.header
    assert header
    uses: list[str] = []
    if has_short_forms:
        # It sees none of the REPL's variables, but a read of one is not meant for the library.
        called = {draft.source[call.callee] for call in draft.tree.find_all(t.Call)}
        typed = calculation(draft, lambda: 0, scope.values.keys() - called)
        names = resolve(typed, scope.project, scope.functions)
        uses = sorted({*_use_lines(names, scope)})
        code = apply_edits(draft.source.text, _eps_edits(names))[header.end + len(";\n") :]
    is_recursive = name in t.names_in(*draft.tree.executable) - {*draft.signature.names}
    heading = f"function {name * is_recursive}({', '.join(draft.signature.labels)});"
    return DefinedFunction(name, "\n".join([heading, *uses, "", code, ""]))


def definition_errors(names: Names, scope: Scope, checks: Checks) -> list[Diagnostic]:
    """What is sure to fail in a defined function."""
    errors = names.load_errors or (checks.errors(names) if checks.errors else [])
    for error in errors:
        code = names.module.source[error.span]
        function = names.function(code)
        if error.message == unbound_message(code) and code in scope.values:
            error.hint = f"A function does not see the REPL's variables. Make `{code}` a parameter."
        elif function and error.rule == "wrong-type":
            error.hint = call_hint(function)
    return errors


def _use_lines(names: Names, scope: Scope) -> Iterator[str]:
    """A `use` for each function that the code takes from the library or from the REPL's scope."""
    own = {definition.name for definition in names.definitions}
    for node in names.reads:
        function = names.library_reads.get(node) or scope.functions.get(node.name)
        if function and node.name not in own:
            folder, name = scope.project.place_of(function)
            yield f"use {folder} {name}{f' as {node.name}' * (name != node.name)};"


def _eps_edits(names: Names) -> Iterator[Edit]:
    for call in names.calls_without_eps:
        end = call.arguments[-1].end if call.arguments else call.opener.end
        yield Edit(end, end, f", {_EPS}" if call.arguments else _EPS)

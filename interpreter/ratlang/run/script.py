"""Runs one `rat` command line on given streams, for the `rat` command and for tests alike."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from time import perf_counter
from typing import TextIO

from ratlang.base.limits import MAX_FILE_BYTES, deep_recursion
from ratlang.base.usage import USAGE
from ratlang.base.version import VERSION
from ratlang.compiler.mode import Mode
from ratlang.compiler.program import Program
from ratlang.names.short_forms import Calculation, library_folder
from ratlang.project.files import UnreadableError, decode
from ratlang.project.module import Module
from ratlang.project.project import Files, Project, absolute, root_of_file, root_of_folder
from ratlang.render import render, wants_colour
from ratlang.run.calculator import Checks, adapt_hint, calculation, examine
from ratlang.run.options import Options, last_callee, parse_options
from ratlang.run.output import Format, printed_value, time_line
from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import fail_bound, unbound_message
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source


def run_script(
    words: list[str],
    console: Console,
    stderr: TextIO,
    folder: Path,
    files: Files | None = None,
    mode: Mode | None = None,
    *,
    checks: Checks | None = None,
) -> int:
    """Run `rat WORDS` in `folder`, and return its exit status.

    The code is compiled in `mode`, unless `-profile` asks for the profiler's. `checks` are given
    if a person has typed the words, whose code then has the calculator's conveniences.
    """
    try:
        options = parse_options(words)
        if options.action == "run":
            chosen = _profiling(console, stderr) if options.profile else nullcontext(mode)
            with deep_recursion(), chosen as mode:
                _run(options, console, stderr, folder, files or Files(), mode, checks)
        else:
            console.write(USAGE if options.action == "help" else f"'rat v{VERSION}'\n")
    except RatError as error:
        if words[:1] in (["check"], ["format"]):
            error.hint = f"The command is `ratls {words[0]}`."
        report = error.report(colour=wants_colour(stderr))
    except MemoryError:
        report = "error: Out of memory: the value is too large to print"
    else:
        return 0
    console.stdout.flush()
    print(report, file=stderr)
    return 1


@contextmanager
def _profiling(console: Console, stderr: TextIO) -> Iterator[Mode]:
    """A profiler for the `with` block. Its report is written however the block ends."""
    from ratlang.tracing.tools.profile_report import profile_report
    from ratlang.tracing.tools.profiler import Profiler

    profiler = Profiler()
    try:
        yield profiler
    finally:
        with suppress(OSError):  # the command's last flush reports it
            console.stdout.flush()
        stderr.write(profile_report(profiler))


def _run(
    options: Options,
    console: Console,
    stderr: TextIO,
    folder: Path,
    files: Files,
    mode: Mode | None,
    checks: Checks | None,
) -> None:
    def typed(source: Source) -> Module:
        code = Module(source)
        return calculation(code, lambda: options.places or 0) if checks else code

    def warn_of_traps(code: Module, given: dict[str, Module] | None = None) -> bool:
        """Also tells whether the code leaves out an `eps`."""
        if not (checks and isinstance(code, Calculation)):
            return False
        is_approximate, traps = examine(code, project, given, checks)
        for trap in traps:
            print(render(trap, code.source, colour=wants_colour(stderr)), file=stderr)
        return is_approximate

    started = perf_counter()
    if options.is_file:
        path = absolute(folder / options.script)
        script, root = files.module(path), root_of_file(path)
    else:
        is_stdin = options.script == "-"
        script = Module(_read_stdin(console)) if is_stdin else typed(Source(options.script))
        root = root_of_folder(folder)
    project = Project(root, files)
    program = Program(project, console, mode)
    arguments = []
    for number, text in enumerate(options.arguments, 1):
        argument = typed(Source(text, label=f"<argument {number}>"))
        arguments.append(program.load_argument(argument))
        warn_of_traps(argument)
    given = folder_option_scope(script, options.folder, project) if options.folder else None
    try:
        run = program.load(script, arguments, given)
        is_approximate = warn_of_traps(script, given)
        loaded = perf_counter()
        value = run()
    except RatError as error:
        adapt_hint(error, project)
        is_in_script = error.stack and error.stack[0].module is script
        if given and is_in_script and not isinstance(script, Calculation):
            error.hint = (
                _inner_call_hint(error, options.folder, *given, project=project) or error.hint
            )
        raise
    if options.time:
        console.write(time_line(loaded - started, perf_counter() - loaded))
    form = Format(options.view, options.places, options.as_text)
    for chunk in printed_value(value, form, console.stdout, is_approximate=is_approximate):
        console.write(chunk)


def _inner_call_hint(error: RatError, folder: str, outer: str, *, project: Project) -> str:
    """The hint for a library function that the user expected an option like `-std` to import."""
    name = error.message.partition(":")[0]
    if error.message != unbound_message(name) or not (folders := project.folders_with(name)):
        return ""
    advice = f"For `{name}`, start the script with `use {folders[0]} {name};`."
    return f"`-{folder}` brings in only the outer call, `{outer}`. {advice}"


def _read_stdin(console: Console) -> Source:
    binary = getattr(console.stdin, "buffer", None)
    try:
        text = (
            decode(binary.read(MAX_FILE_BYTES + 1), "<stdin>").text
            if binary
            else console.stdin.read()
        )
    except UnreadableError as error:
        raise RatError(str(error)) from None
    return Source(text, label="<stdin>")


def folder_option_scope(script: Module, folder: str, project: Project) -> dict[str, Module]:
    """The function, by its name, that an option such as `-std` imports. Raises RatError.

    It is the one that the script's last statement calls.
    """
    if script.tree.errors:
        return {}
    is_typed = isinstance(script, Calculation)
    leave_out = f"Leave out `-{folder}`: the library's functions are found without it."
    callee = last_callee(script.tree)
    if callee is None:
        hint = leave_out if is_typed else f"Otherwise start the script with `use {folder} NAME;`."
        raise RatError(f"`-{folder}` needs a script whose last statement is a call", hint)
    name = callee.name
    if function := project.find(folder, name):
        if project.find("auto", name):
            fail_bound(name, f"Give it another name: `use {folder} {name} as NAME`.")
        return {name: function}
    if problem := project.problem_with(folder, name):
        raise RatError(problem.message, problem.hint)
    home = library_folder(name, project)
    if project.find("auto", name):
        hint = f"It is in `auto`, which is always in scope. Leave out `-{folder}`."
    elif home and is_typed:
        hint = f"It is in `{home}`. {leave_out}"
    elif home:
        hint = f"It is in `{home}`: write `-{home}`."
    else:
        is_bound = name in t.names_in(*script.tree.statements[:-1])
        hint = f"Leave out `-{folder}`." if is_bound else ""
    raise RatError(f"There is no function `{name}` in `{folder}`", hint)

"""`ratls doc`: writes the project's manual."""

from argparse import Namespace
from pathlib import Path

from ratlang.project.files import UnreadableError
from ratlang.project.project import absolute, root_of_files_in
from ratlang.render import display_path, location
from ratls.cli.messages import counted, report, say
from ratls.doc.manual import Manual
from ratls.doc.output import ForeignFileError, write_files


def run_doc(options: Namespace) -> int:
    """Run the command, and return its exit status."""
    root = root_of_files_in(Path.cwd())
    try:
        manual = Manual(root)
    except UnreadableError as error:
        return _fail(str(error))
    if not manual.functions:
        hint = "A function is a `.rat` file in `my/`, and `ratls init` writes one"
        return _fail(f"There are no functions to document in {root}. {hint}")
    if unreadable := [each.unreadable for each in manual.functions if each.unreadable]:
        return _fail(*unreadable)
    for warning in _warnings(manual):
        report("warning", warning)
    folder = root / "build/doc" if options.out is None else absolute(options.out)
    try:
        front_page = _write(manual, options.format, folder)
    except ForeignFileError as error:
        cause = f"{display_path(error.args[0])} is in the way, and `ratls doc` did not write it"
        return _fail(f"{cause}. Move it, or choose another folder with `--out`")
    except OSError as error:
        path = display_path(Path(error.filename or folder))
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        return _fail(f"{path}: cannot be written: {reason}")
    say(f"Documented {counted(len(manual.functions), 'function')}: {display_path(front_page)}")
    return 0


def _write(manual: Manual, format_name: str, folder: Path) -> Path:
    """Write the manual, and return its front page. Each format imports its own libraries."""
    if format_name == "markdown":
        from ratls.doc.reference import reference

        write_files(folder, reference(manual), ())
        return folder / "index.md"
    from ratls.doc.website import PAGE_FOLDERS, website

    write_files(folder, website(manual), PAGE_FOLDERS)
    return folder / "index.html"


def _warnings(manual: Manual) -> list[str]:
    """The faults that leave something out of the manual: the first of each file."""
    found = []
    for function in manual.functions:
        load_errors = manual.analyse(function).names.load_errors
        for fault in [*function.tree.errors, *load_errors, *function.doc.problems][:1]:
            place = location(function.source, fault.span.start)
            found.append(f"{place}: {fault.message}. {fault.hint}".rstrip())
    for project in (manual.project, *manual.project.dependency_projects):
        for problem in filter(None, (each.problem for each in project.dependencies)):
            if not any(problem.message in warning for warning in found):
                found.append(f"{problem.message}. {problem.hint}")
    return found


def _fail(*messages: str) -> int:
    for message in messages:
        report("error", message)
    return 2

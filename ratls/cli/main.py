"""The entry point of `ratls`. Each subcommand imports only what it needs."""

import argparse
import atexit
import gc
import sys

from ratlang.base.limits import deep_recursion
from ratlang.base.version import VERSION
from ratlang.cli.process import run_command

OUTPUT_FORMATS = ("full", "concise", "json", "github", "sarif")
# Far above Python's own, so that a collection seldom delays a request.
_SERVER_GC_THRESHOLDS = (50_000, 20, 20)


def main() -> None:
    """Run `ratls` on the process's arguments, and exit."""
    # Trees are many small objects that stay until the end, so scanning them frees nothing.
    gc.disable()
    atexit.register(gc.freeze)
    run_command(_dispatch, failure=2)


def _dispatch(words: list[str]) -> int:
    options = _parser().parse_args(words)
    with deep_recursion():
        try:
            return _run(options)
        except MemoryError:
            print("error: Out of memory: a file is too large", file=sys.stderr)
            return 2


def _run(options: argparse.Namespace) -> int:
    if options.command == "check":
        from ratls.cli.check import run_check

        return run_check(options)
    if options.command == "format":
        from ratls.cli.format import run_format

        return run_format(options)
    if options.command == "rule":
        from ratls.cli.rule import run_rule

        return run_rule(options.name)
    if options.command == "doc":
        from ratls.cli.doc import run_doc

        return run_doc(options)
    if options.command == "init":
        from ratls.cli.init import run_init

        return run_init(options.folder)
    if options.command in ("add", "fetch", "update"):
        from ratls.cli.dependencies import run_dependency_command

        return run_dependency_command(options)
    if options.command == "debug":
        from ratls.debug.main import serve
    else:
        from ratls.server.main import serve

    if sys.stdin.isatty():
        waiting = f"ratls is waiting for an editor to speak {'DAP' if options.command else 'LSP'}"
        print(f"{waiting}. See `ratls --help`.", file=sys.stderr)
    gc.set_threshold(*_SERVER_GC_THRESHOLDS)
    gc.enable()
    return serve()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ratls",
        description="Tools for the rat language. With no command, it serves LSP on standard I/O.",
        epilog="check and format exit 0 when all is well, 1 on errors, warnings or files that would"
        " change, and 2 when they cannot do their job.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ratls {VERSION}")
    parser.add_argument("--stdio", action="store_true", help="serve LSP (the default)")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)  # some editors always pass it
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    check = _file_command(commands.add_parser("check", help="find faults", allow_abbrev=False))
    check.add_argument("--fix", action="store_true", help="apply the fixes that are certain")
    check.add_argument(
        "--output-format",
        choices=OUTPUT_FORMATS,
        default="full",
        help="how to show findings (default: full)",
    )
    check.add_argument("--exit-zero", action="store_true", help="exit 0 even on errors or warnings")

    format_ = _file_command(commands.add_parser("format", help="format files", allow_abbrev=False))
    format_.add_argument(
        "--check", action="store_true", help="only name the files that would change"
    )
    format_.add_argument("--diff", action="store_true", help="only show what would change")

    rule = commands.add_parser("rule", help="explain a rule, or list them all")
    rule.add_argument("name", nargs="?", metavar="NAME")

    init = commands.add_parser("init", help="start a project; nothing is overwritten")
    init.add_argument("folder", nargs="?", default=".", metavar="DIR", help="default: this folder")

    doc = commands.add_parser("doc", help="document the project's functions", allow_abbrev=False)
    doc.add_argument("--out", metavar="DIR", help="where to write (default: build/doc)")
    doc.add_argument(
        "--format",
        choices=("html", "markdown"),
        default="html",
        help="a website, or one page of Markdown (default: html)",
    )

    add = commands.add_parser("add", help="add a dependency to rat.toml", allow_abbrev=False)
    add.add_argument("source", metavar="SOURCE", help="a folder, or a git URL")
    add.add_argument("--name", metavar="N", help="the entry's name (default: SOURCE's last part)")
    add.add_argument("--rev", metavar="R", help="a commit, tag or branch (default: the head)")
    add.add_argument("--prefix", metavar="P", help="what the names of its functions start with")

    commands.add_parser("fetch", help="fetch the dependencies that are missing")

    update = commands.add_parser("update", help="move git dependencies to their latest commits")
    update.add_argument("name", nargs="?", metavar="NAME", help="one dependency (default: all)")

    debug = commands.add_parser("debug", help="serve the Debug Adapter Protocol on standard I/O")
    debug.description = "The debugger, for an editor to start. It takes no options."
    return parser


def _file_command(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    """Add the arguments that `check` and `format` share."""
    paths = "files, folders to search, or - for standard input (default: this folder)"
    parser.add_argument("paths", nargs="*", metavar="PATH", help=paths)
    parser.add_argument("--stdin-filename", metavar="FILE", help="the file that - stands for")
    parser.add_argument(
        "--force-exclude", action="store_true", help="skip excluded files even if they are named"
    )
    return parser

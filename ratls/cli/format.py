"""`ratls format`: formats files, or shows what would change."""

import codecs
import os
import re
import sys
from argparse import Namespace
from difflib import unified_diff
from pathlib import Path

from ratlang.project.module import Module
from ratlang.project.project import real_path
from ratlang.render import display_name, display_path, render, visible, wants_colour
from ratls.cli.inputs import Input, Inputs
from ratls.cli.messages import counted
from ratls.format import format_module


def run_format(options: Namespace) -> int:
    """Run the command, and return its exit status."""
    inputs = Inputs(options)
    is_dry_run = options.check or options.diff
    if not is_dry_run:
        sys.stdout.buffer.write(inputs.excluded_stdin)
    changed = same = 0
    for item, *_ in inputs.by_file():
        text = _formatted(item, inputs)
        if text is None:
            continue
        differs = text != item.source.text
        if options.diff:
            sys.stdout.write(_diff(item, text))
        elif options.check and differs:
            print(f"Would format {visible(display_name(item.source))}")
        elif not is_dry_run and (differs or item.is_stdin) and not inputs.write(item, text):
            continue
        changed += differs
        same += not differs
    if (changed or same) and not inputs.reads_stdin:
        sys.stdout.flush()
        verb = "would be formatted" if is_dry_run else "formatted"
        print(f"{counted(changed, 'file')} {verb}, {same:,} already in shape.", file=sys.stderr)
    return 2 if inputs.failed else int(is_dry_run and changed > 0)


def _formatted(item: Input, inputs: Inputs) -> str | None:
    """The formatted text, or None after reporting a syntax error."""
    module = Module(item.source)
    if not module.tree.errors:
        return format_module(module, item.config.line_width)
    inputs.fail(f"{display_name(item.source)} was left as it is, since it has a syntax error:")
    error = module.tree.errors[0]
    print(render(error, item.source, colour=wants_colour(sys.stderr)), file=sys.stderr)
    return None


def _diff(item: Input, text: str) -> str:
    """The change to `text` as a unified diff, which `git apply -p0` takes if the file is UTF-8."""
    mark = "\ufeff" if item.file.mark == codecs.BOM_UTF8 else ""
    before, after = (re.findall(r".*\n|.+", mark + each) for each in (item.source.text, text))
    name = _name_in_diff(item)
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n"
        for line in unified_diff(before, after, name, name)
    )


def _name_in_diff(item: Input) -> str:
    """A file's name as git reads it: with links resolved, and quoted if it has odd characters."""
    path = item.source.path
    if path is None:
        return item.source.label
    target = real_path(path)
    name = Path(display_path(target if target.is_relative_to(Path.cwd()) else path)).as_posix()
    if name.isprintable() and '"' not in name:
        return name
    escaped = re.sub(rb'[^ -~]|["\\]', lambda found: rb"\%03o" % found[0][0], os.fsencode(name))
    return f'"{escaped.decode()}"'

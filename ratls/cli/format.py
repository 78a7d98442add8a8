"""`ratls format`."""

import re
import sys
from argparse import Namespace
from difflib import unified_diff

from ratlang.library.module import Module
from ratlang.syntax.render import render, visible, wants_colour
from ratlang.syntax.source import Source
from ratls.cli.inputs import Input, Inputs, counted
from ratls.format import format_module


def run_format(options: Namespace) -> int:
    inputs = Inputs(options)
    is_dry = options.check or options.diff
    if not is_dry:
        sys.stdout.buffer.write(inputs.excluded_stdin)
    changed = same = 0
    for item in inputs.files:
        text = _formatted(item, inputs)
        if text is None:
            continue
        differs = text != item.source.text
        if options.diff:
            sys.stdout.write(_diff(item.source, text))
        elif options.check and differs:
            print(f"Would format {visible(item.source.name)}")
        elif not is_dry and (differs or item.is_stdin) and not inputs.write(item, text):
            continue
        changed += differs
        same += not differs
    if (changed or same) and not inputs.files[0].is_stdin:
        sys.stdout.flush()
        verb = "would be formatted" if is_dry else "formatted"
        print(f"{counted(changed, 'file')} {verb}, {same:,} already in shape.", file=sys.stderr)
    return 2 if inputs.failed else int(is_dry and changed > 0)


def _formatted(item: Input, inputs: Inputs) -> str | None:
    module = Module(item.source)
    if not module.tree.errors:
        return format_module(module, item.config.line_width)
    inputs.fail(f"{item.source.name} was left as it is, since it has a syntax error:")
    print(
        render(module.tree.errors[0], item.source, colour=wants_colour(sys.stderr)), file=sys.stderr
    )
    return None


def _diff(source: Source, text: str) -> str:
    before, after = (re.findall(r".*\n|.+", version) for version in (source.text, text))
    lines = unified_diff(before, after, source.name, source.name)
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
    )

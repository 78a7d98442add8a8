"""Prints docs/refactorings.md, from the docstrings of the refactorings."""

import re
import sys
from collections.abc import Iterator

from ratls.ide.refactor.refactorings import REFACTORINGS

_INTRODUCTION = """\
A refactoring keeps every result, all output, the order of input and of random numbers, and which
programs fail. It adds no error or warning. If it cannot keep to that, it is not offered, and
VS Code and Neovim show the reason. An error's message can change: it names another place, or,
where two pieces of code would both fail, the other cause. An extracted function is one more call
towards the [limit on depth](limits.md).

| Editor | Lists them | Renames the new name | Undoes |
|---|---|---|---|
| VS Code | Ctrl+Shift+R | at once | in one step, the new file included |
| Neovim | `gra`; `:wall` saves | at once | in each buffer; a new file stays |
| Helix | `Space a`; `:wa` saves | with `Space r` | in each buffer; a new file stays |

With no selection, the cursor's expression or statement is meant. Spaces, comments and the last `;`
in a selection do no harm. Comments stay with their code, and a formatted file stays formatted.
A `use` or a constant that is left unused goes, and a `mutable` that is no longer updated becomes a
`let`.

The checker sees the result only once you have chosen a refactoring. So one that would bring a
hidden mistake to light, as inlining can, is listed and then refused with the finding.

Nothing enforces a `@type`, so arithmetic on a parameter counts as code that may fail. Code that
reflection can see, as with `show_vars()` or `parse(inp())`, is left alone. So are `.repl` files,
bundled functions and fetched dependencies.

In the examples, `«` and `»` mark the selection, and a line `--- PATH` starts a file."""
_KEEPING_A_RESULT = """\
## Keep a result as an example

Kind: `refactor.rewrite.example`

Run a function with its **Run file** lens, and give it arguments. Until the code changes, an action
anywhere in the file writes that call and its value into the doc comment, as an `@example`.
It is not offered if the function reads input or random numbers, or if the value holds a Function
or takes more than 1,000 characters."""


def page() -> Iterator[str]:
    yield "<!-- Made from the docstrings in ratls/ide/refactor/refactorings/ by `make docs`. -->"
    yield "# Refactorings"
    yield _INTRODUCTION
    for each in REFACTORINGS:
        title, _, text = (sys.modules[each.__module__].__doc__ or "").strip().partition("\n\n")
        yield f"## {title.removesuffix('.')}"
        yield f"Kind: `{each.kind}`"
        yield re.sub("(?m)^```rat-after", "becomes\n\n\\g<0>", text)
    yield _KEEPING_A_RESULT


if __name__ == "__main__":
    sys.stdout.buffer.write(("\n\n".join(page()) + "\n").encode())

"""Prints docs/library.md, from the doc comments of the bundled library."""

import sys
from collections.abc import Iterator

from ratlang.project.module import Module
from ratlang.project.project import Project

FOLDERS = {
    "auto": "Always in scope. Each operator calls one of the `op_` functions.",
    "sys": "Types, Lists, Text, input, output and reflection. Bring one in with `use sys NAME`.",
    "std": "Mathematics, matrices, notations and collections. Bring one in with `use std NAME`.",
    "usr": "Examples in plain rat, in the folder for third parties' functions.",
    "my": "Example programs, in the folder for your own functions.",
}


def page() -> Iterator[str]:
    """The paragraphs of the whole page."""
    project = Project(None)
    yield "<!-- Made from the doc comments in stdlib/ by `make docs`. -->"
    yield "# The bundled library"
    yield (
        "The type `List[T]` is a List whose elements are all of type T. In examples, `=>` stands "
        "between a call and its value."
    )
    for folder, introduction in FOLDERS.items():
        names = project.names_in(folder)
        yield f"## {folder}"
        yield introduction
        yield " · ".join(f"[`{name}`](#{name})" for name in names)
        for name in names:
            yield from entry(project.find(folder, name))


def entry(module: Module) -> Iterator[str]:
    """The paragraphs about one function."""
    doc = module.doc
    yield f"### {module.name}"
    yield f"`{module.name}({', '.join(module.signature.labels)})`: `{doc.declared}`"
    yield doc.description
    if doc.examples:
        yield "\n".join(["```text", *(module.source[example] for example in doc.examples), "```"])
    if doc.properties:
        yield "For all arguments that it takes:"
        yield "\n".join(["```text", *(module.source[law] for law in doc.properties), "```"])


if __name__ == "__main__":
    sys.stdout.buffer.write(("\n\n".join(page()) + "\n").encode())

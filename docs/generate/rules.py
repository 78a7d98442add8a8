"""Prints docs/rules.md, from the docstrings of the rules."""

from collections.abc import Iterator

from ratls.check.rules import RULES


def page() -> Iterator[str]:
    yield "<!-- Made from the docstrings in ratls/check/rules/ by `make docs`. -->"
    yield "# Rules"
    yield (
        "An error fails whenever the program reaches it. A warning is likely a mistake.\n"
        "[Checking](checking.md) shows how to change a rule's level or silence a finding, and\n"
        "`ratls rule NAME` prints a section of this page."
    )
    rows = (f"| [`{r.name}`](#{r.name}) | {r.severity} | {r.summary} |" for r in RULES.values())
    yield "\n".join(["| Rule | Level | Finds |", "|---|---|---|", *rows])
    for rule in RULES.values():
        yield f"## {rule.name}"
        yield rule.page


if __name__ == "__main__":
    print("\n\n".join(page()))

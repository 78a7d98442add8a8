"""`# ratls: ignore[rule, ...]` comments, which silence rules on their own line."""

import re
from dataclasses import dataclass, field

from ratlang.project.module import Module
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Span

_SUPPRESSION = re.compile(r"#\s*ratls:\s*ignore\b(?:\s*\[([^\]]*)\])?")


@dataclass
class Suppression:
    """One such comment. `used` collects those of its `rules` that it did silence."""

    span: Span
    rules: list[str]
    used: set[str] = field(default_factory=set)


def find_suppressions(module: Module) -> dict[int, Suppression]:
    """The suppressions of a file, by line number from 0."""
    found = {}
    for comment in module.tree.comments:
        if match := _SUPPRESSION.search(comment.text):
            rules = [rule.strip() for rule in (match[1] or "").split(",") if rule.strip()]
            span = Span(comment.start + match.start(), comment.start + match.end())
            found[module.source.line_of(comment.start)] = Suppression(span, rules)
    return found


def comment_for(rules: list[str]) -> str:
    """The comment that silences `rules`."""
    return f"# ratls: ignore[{', '.join(rules)}]"


def suppress(module: Module, offset: int, rule: str) -> Edit:
    """The edit that silences `rule` on the line of `offset`."""
    line = module.source.line_of(offset)
    if old := find_suppressions(module).get(line):
        return Edit(old.span.start, old.span.end, comment_for([*old.rules, rule]))
    end = module.source.line_span(line).end
    return Edit(end, end, f"  {comment_for([rule])}")

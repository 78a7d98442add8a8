"""`ratls rule`."""

import sys

from ratlang.names.file_scope import nearest
from ratlang.syntax.render import visible
from ratls.analysis.rules import RULES


def run_rule(name: str | None) -> int:
    if name is None:
        for rule in RULES.values():
            print(f"{rule.name:<19} {rule.severity:<8} {rule.summary}")
    elif name in RULES:
        print(
            f"{name} ({RULES[name].severity})\n\n{RULES[name].page.replace('```rat-bad', '```rat')}"
        )
    else:
        near = nearest(name, RULES)
        hint = f"Did you mean `{near}`?" if near else "`ratls rule` lists them."
        print(f"error: There is no rule `{visible(name)}`. {hint}", file=sys.stderr)
        return 2
    return 0

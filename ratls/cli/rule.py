"""`ratls rule`: explains one rule, or lists them all."""

import sys

from ratlang.names.file_scope import nearest
from ratlang.render import visible
from ratls.check.rules import RULES


def run_rule(name: str | None) -> int:
    """Run the command, and return its exit status."""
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

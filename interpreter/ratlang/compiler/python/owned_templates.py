"""The Python code of primitives whose first operand may be an owned List.

The templates are written as in `templates.py`, and `runtime/owned.py` has the containers. Such an
operand can still be a `List` or any other value, unless the primitive has the fact `owned`.
An update fails before it writes, or not at all.
"""

import re
from textwrap import indent

from ratlang.base.limits import MAX_LIST_LENGTH
from ratlang.compiler.ir.nodes import Prim
from ratlang.compiler.python.templates import shared_template, trying
from ratlang.runtime.persistent import SHARED_FROM

_CONTAINERS = {
    "array": "list",
    "queue": "deque",
    "tuple": "tuple",
    "dictionary": "dict",
    "heap": "Heap",
}
_LITERALS = {
    "array": "[None, *operands]",
    "queue": "deque([None, *operands])",
    "tuple": "(None, *operands)",
    "dictionary": "{}",
    "heap": "Heap()",
}
_LONGEST = MAX_LIST_LENGTH + 1  # with the spare cell

# Each update of the container `a`: when it applies, and what it does.
_UPDATES = {
    "+": ("", "a.append(b)"),
    "replace": (
        "",
        "try: a[b if b > 0 else None] = c\n"
        "except Exception: a[index_in(a, b, 'replace_element')] = c",
    ),
    "extend": (f"len(a) + len(b) <= {_LONGEST}", "a += b"),
    "catenate": (
        f"type(b) is List and b.size <= len(a) + {SHARED_FROM} and len(a) + b.size <= {_LONGEST}",
        "a += b.elements()",
    ),
    "prepend": ("", "a[0] = b\na.appendleft(None)"),
    "drop_last": ("len(a) > 1", "a.pop()"),
    "drop_first": ("len(a) > 1", "a.popleft()"),
    "drop_one": ("len(a) > 1", "a.popleft()"),
    "keep_start": ("type(last) is int and 0 <= last < len(a)", "while len(a) > last + 1: a.pop()"),
    "keep_rest": ("len(a) > 1 and last == len(a) - 2", "a.popleft()"),
    "store": ("", "a[b] = c"),
    "without_key": ("", "a.pop(hashable(b), None)"),
    "heap_push": ("", "heappush(a, b)"),
    "heap_pop": ("a", "heappop(a)"),
}


def owned_template(prim: Prim) -> str:
    """The template for a primitive that has a `kind`."""
    assert prim.kind
    if prim.op == "list":
        return _LITERALS[prim.kind]
    is_owned = f"type(a) is {_CONTAINERS[prim.kind]}"
    if prim.op == "share":
        return (
            f"if {is_owned}: result = {'from_dict' if prim.kind == 'dictionary' else 'shared'}(a)"
        )
    template = _update(prim, is_owned) if prim.op in _UPDATES else _read(prim, is_owned)
    return template.replace("b if b > 0 else None", "b") if "positive" in prim.facts else template


def _read(prim: Prim, is_owned: str) -> str:
    has_spare = prim.kind in ("array", "queue", "tuple")
    if prim.op == "element" and has_spare:  # a `List` can be indexed in the same way
        template = trying("a[b if b > 0 else None]", "element_of(a, b)")
        if "shares_row" not in prim.facts:
            return template
        template = template.replace("result", "row")
        return f"{template}\nresult = shared_row(a, b) if type(row) is list else row"
    if prim.op == "element":
        return trying(f"a[0] if {is_owned} else a[1]", "element_of(a, 1)")
    owned = {
        "length": "len(a) - 1" if has_spare else "len(a)",
        "is_empty": "len(a) == 1" if has_spare else "not a",
        "is_not_empty": "len(a) > 1" if has_spare else "len(a) > 0",
        "is_list": "1",
        "lookup": "a.get(b, c)",
        "key": "key_of_array(a)",
    }.get(prim.op)
    otherwise = shared_template(prim)
    if owned is None or "owned" in prim.facts:
        return owned or otherwise
    if prim.op == "length":
        return trying(f"{owned} if {is_owned} else a.size")
    return f"{owned} if {is_owned} else ({otherwise})"


def _update(prim: Prim, is_owned: str) -> str:
    applies, write = _UPDATES[prim.op]
    if "may_copy" in prim.facts:
        is_owned = f"({is_owned} or {is_owned.replace('(a)', f'(a := own_{prim.kind}(a))')})"
    otherwise = (
        f"result = {'general(*operands)' if prim.op == 'replace' else shared_template(prim)}"
    )
    if applies:
        otherwise = f"a = shared(a)\n{otherwise}"
    is_same = prim.target is prim.operands[0]
    template = f"{write}\n{'' if is_same else 'result = a'}"
    if test := " and ".join(filter(None, ["" if "owned" in prim.facts else is_owned, applies])):
        template = f"if {test}:\n{indent(template, ' ')}\nelse:\n{indent(otherwise, ' ')}"
    template = template.replace("*operands", "a, *rest")
    return template if is_same else "own = a\n" + re.sub(r"\ba\b", "own", template)

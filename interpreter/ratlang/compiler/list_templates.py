"""Templates for inline code that reads and writes a List's cells.

As in `fast_paths.py`, `a`, `b` and `c` are the arguments, and `general` is the function itself. A
`try` costs nothing until it fails, so it stands in for tests of types and of the upper end.
"""

from ratlang.limits import MAX_LIST_LENGTH

# Beyond any position, and still one of the small Ints that Python compares quickest.
_BEYOND = 2**30 - 1
DISOWN = f"own = None; low = {_BEYOND}"

LENGTH = """
try: result = a.size
except Exception: result = general(a)
"""
ELEMENT = """
try: result = (a.cells or a.reroot())[a.offset + b] if b > 0 else general(a, b)
except Exception: result = general(a, b)
"""
ELEMENT_OF_ARRAY = """
try:
    if b <= 0: result = general(a, b)
    elif own is not None: result = own[b]
    else: result = (a.cells or a.reroot())[a.offset + b]
except Exception: result = general(a, b)
"""
REPLACED = """(
    a.replaced(b, c) if type(a) is List and type(b) is int and 0 < b <= a.size
    else general(a, b, c)
)"""
LOOKUP = """
index = a.index if type(b) is int and type(a) is List else None
if index is None or index.covered != a.size:
    result = general(a, b, c)
elif b in index:
    result = a.cells[a.offset + index[b]]
    result = result.cells[result.offset + 2]
else:
    result = c
"""
LOOKUP_BY_LITERAL = "general(a, 0, c, (*parts,)) if are_ints else general(a, List([*parts]), c)"

# Updates of an owner `a`. `own` holds its cells while it owns them, and is None otherwise.
# `otherwise` makes the update in the general way, and claims the result if that is a copy.
# `last` is the last argument.
IN_PLACE = {
    "append": """
if own is not None:
    own.append(b)
    a.size += 1
else: otherwise
""",
    "extend": f"""
if own is not None and (size := a.size + len(b)) <= {MAX_LIST_LENGTH}:
    own += b
    a.size = size
else: otherwise
""",
    "prepend": """
if own is not None: a.prepend_in_place(b)
else: otherwise
""",
    "replace": """
if own is not None:
    try: own[b if b > 0 else None] = c
    except Exception: a, own = general(a, b, c), None
else: otherwise
""",
    "keep_start": """
if own is not None and type(last) is int and last == a.size - 1 and last >= 0:
    own.pop()
    a.size = last
else: otherwise
""",
    "keep_rest": """
if own is not None and type(last) is int and last == a.size - 1 and last >= 0:
    a.drop_first_in_place()
else: otherwise
""",
    "drop_first": """
if own is not None and a.size: a.drop_first_in_place()
else: otherwise
""",
    "store": """
if own is not None: general(a, b, c, True)
else: otherwise
""",
}
OTHERWISE = {
    "append": "a = a + b",
    "extend": "a = extend(a, b)",
    "prepend": "a = general(List([b]), a)",
    "replace": f"a = {REPLACED}",
}
OTHERWISE_A_CALL = "a = general(a, *arguments)"
CLAIMS = {
    kind: f"own = {claim} if type(a) is List and not a.debt else None"
    for kind, claim in (
        ("array", "claim_array(a)"),
        ("queue", "claim(a)"),
        ("dictionary", "a.cells"),
    )
}

# `rows` has the positions of the rows that the table owns, and `row` is the one at `source`.
REPLACE_CELL = """
if b == source and source in rows and type(column) is int and 0 < column <= row.size:
    row.cells[row.offset + column] = cell
else:
    c = general(row, column, cell)
    replace_row
    rows = claim_row(rows, b, c) if own is not None else ()
"""

"""Templates for inline code that reads and writes a List's cells.

As in `fast_paths.py`, `a`, `b` and `c` are the arguments, and `general` is the function itself. A
`try` costs nothing until it fails, so it stands in for tests of types and of the upper end.
"""

from ratlang.base.limits import MAX_LIST_LENGTH

# An index beyond any position, and still one of the small Ints that Python compares quickest.
_BEYOND = 2**30 - 1
# Ends a variable's ownership of its List. `owners.py` describes `own`, `low`, `rent` and `rows`.
DISOWN = f"own = None; low = {_BEYOND}"

LENGTH = """
try: result = a.size
except Exception: result = general(a)
"""
ELEMENT = """
try: result = (a.cells or a.reroot())[a.offset + b] if b > 0 else general(a, b)
except Exception: result = general(a, b)
"""
# For an `a` that may own its List.
ELEMENT_OF_ARRAY = """
try:
    if b > low: result = own[b]
    else: result = (a.cells or a.reroot())[a.offset + b] if b > 0 else general(a, b)
except Exception: result = general(a, b)
"""
# For a `b` that is known to be positive.
ELEMENT_AT_A_POSITION = """
try: result = (a.cells or a.reroot())[a.offset + b]
except Exception: result = general(a, b)
"""
REPLACED = """
try: result = a.replaced(b, c) if b > 0 else general(a, b, c)
except Exception: result = general(a, b, c)
"""
CHECK_POSITION = """
if not (type(a) is List and type(b) is int and 0 < b <= a.size): checked_position(a, b)
"""
SUBLIST = """(
    a.sliced(b - 1, stop)
    if type(a) is List and type(b) is int is type(c) and 0 < b <= (stop := b + c - 1) <= a.size
    else general(a, b, c)
)"""
LOOKUP = "result = general(a, b, c)"
LOOKUP_BY_LITERAL = "general(a, List([*parts]), c)"

# Updates of an owner `a`, by operation. `last` is the last argument, and `otherwise` the code for
# when `a` does not own its List.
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
    "replace": f"""
if b > low:
    try: own[b] = c
    except Exception: a = general(a, b, c); {DISOWN}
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
    "drop_last": """
if own is not None and a.size:
    own.pop()
    a.size -= 1
else: otherwise
""",
    "drop_first": """
if own is not None and a.size: a.drop_first_in_place()
else: otherwise
""",
    "store": "otherwise",
    "heap_push": """
if own is not None:
    heappush(own, b)
    a.size += 1
else: otherwise
""",
    "heap_pop": """
if own is not None and a.size:
    heappop(own)
    a.size -= 1
else: otherwise
""",
}
# The same updates as they are made without owning, which gives a new version of the List.
OTHERWISE = {
    "append": "a = a + b",
    "extend": "a = extend(a, b)",
    "prepend": "a = general(List([b]), a)",
    "replace": REPLACED.replace("result", "a"),
}
OTHERWISE_A_CALL = "a = general(a, *arguments)"

# This many elements are copied in the time of one update that is not made in place.
_RENT = 100
# By kind of owner: take a private copy once the updates have paid for it, and update `again`.
CLAIMS = {
    kind: f"""
if own is None and {is_fit} and (rent := rent + {_RENT}) > a.size:
    a = {copy}
    own = a.cells
    low = rent = 0
    again
else: otherwise
"""
    for kind, is_fit, copy in (
        ("array", "type(a) is List", "a.aligned_copy()"),
        ("queue", "type(a) is List", "List(a.items())"),
        ("dictionary", "False", "a"),
        ("heap", "is_heap(a)", "as_heap(List(a.items()))"),
    )
}

# Writes `cell` at `column` of `row`, which was read at position `source` and goes to position `b`.
REPLACE_CELL = f"""
if b == source and source in rows and column > 0:
    try: row.cells[column] = cell
    except Exception: row.cells[checked_position(row, column)] = cell
else:
    if is_claimed := type(row) is List and (rent := rent + {_RENT}) > row.size:
        c = row.aligned_copy()
        c.cells[checked_position(c, column)] = cell
        rent = 0
    else:
        rows = owned_rows(rows, source, False)
        c = general(row, column, cell)
    replace_row
    rows = owned_rows(rows, b, is_claimed) if own is not None else ()
"""

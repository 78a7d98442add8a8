"""rat's grammar as a table, apart from the parser: it makes programs, and it judges them."""

from functools import cache

from hypothesis import strategies as st

from ratlang.base.record import Record
from ratlang.syntax.tokens import Token
from support import CONFORMANCE

# The first alternative of each rule leads to the shortest text.
RULES = {
    name: [alternative.split() for alternative in alternatives.split(" | ")]
    for name, alternatives in {
        "STMTS": " | STMT | STMT ; STMTS | STMT ; STMT ; STMTS",
        "BLOCK": "{ STMTS }",
        "STMT": "EXPR | break | return | return EXPR | BINDER name = LAZY EXPR | loop BLOCK"
        " | each name in EXPR BLOCK | use PATH name | use PATH name as name"
        " | function ( PARAMS ) | function name ( PARAMS )",
        "BINDER": "let | mutable | update",
        "LAZY": " | lazy",
        "PATH": "sys | std | usr | my",
        "PARAMS": " | SOME_PARAMS",
        "SOME_PARAMS": "LAZY name | LAZY ... | LAZY name , SOME_PARAMS",
        "EXPR": "COMPARED | COMPARED LOGIC EXPR",
        "LOGIC": "&& | ||",
        "COMPARED": "SUM | SUM COMPARISON SUM",
        "COMPARISON": "== | <> | < | <= | > | >=",
        "SUM": "UNARY | UNARY ARITHMETIC SUM",
        "ARITHMETIC": "+ | - | * | /",
        "UNARY": "PRIMARY | PREFIX UNARY | PRIMARY ^ UNARY",
        "PREFIX": "- | + | !",
        "PRIMARY": "number | name | text | inf | nan | list [ EXPRS ] | ( EXPR ) | name ( EXPRS )"
        " | ( EXPR ) ( EXPRS ) | if EXPR BLOCK ELSE | when { ARMS } ELSE | case EXPR { ARMS } ELSE"
        " | switch TEST EXPR { ARMS } ELSE",
        "TEST": "COMPARISON | ( EXPR )",
        "ELSE": " | else BLOCK",
        "EXPRS": " | EXPR | EXPR , EXPRS | EXPR , EXPR , EXPRS",
        "ARMS": " | ARM | ARM ; ARMS",
        "ARM": "EXPR => STMT | EXPR => BLOCK",
    }.items()
}
KINDS = sorted({word for rule in RULES.values() for words in rule for word in words} - {*RULES})
SPELLINGS = {
    "name": ["x", "e", "e5", "ok?", "auto", "and", "for", "while", "a_name_of_some_length"],
    "number": ["1", "2", "1/2", "1.", "0.50", "007", "1e3", "2E-1/3.", "12345678901234567890"],
    "text": ["''", "'a'", "'# ;'", "' é𝄞\u2028 '"],
}
SLIPS = ["!=", "//", "/*", '"', "'", "“", ".5", "1_0", "é", "\xa0", "\u200b", "%", "$", "#", "\r"]
FOREIGN = ["while", "for", "elif", "not", "and", "+="]
_SPACES = [" ", "", "", "   ", "\t", "\n", "\n\n\n", " \n  \n\t"]
_COMMENTS = [" # N\n", "#N;  \n", "\n# N\n", "\n\n  # N\n\n", " # ratls: ignore[N]\n"]


def is_grammatical(kinds):
    @cache
    def ends(symbol, start):
        if symbol not in RULES:
            return {start + 1} if kinds[start : start + 1] == [symbol] else set()
        found = set()
        for alternative in RULES[symbol]:
            places = {start}
            for part in alternative:
                places = {end for place in places for end in ends(part, place)}
            found |= places
        return found

    return len(kinds) in ends("STMTS", 0)


def _derive(random, symbol, depth):
    if symbol not in RULES:
        return [symbol]
    alternatives = RULES[symbol]
    is_link = symbol in ("EXPR", "COMPARED", "SUM", "UNARY")
    if depth <= 0 or (is_link and random.random() < 0.6):
        parts = alternatives[0]
    else:
        parts = random.choice(alternatives)
    deeper = depth - (len(parts) > 1)
    return [kind for part in parts for kind in _derive(random, part, deeper)]


def spell(random, kinds):
    return [random.choice(SPELLINGS.get(kind, [kind])) for kind in kinds]


def random_kinds(random):
    """The token kinds of a valid program."""
    first = _derive(random, "STMT", random.randint(1, 7))
    return [*first, ";", *_derive(random, "STMTS", random.randint(0, 7))]


def random_program(random):
    """A valid program, with odd spacing and numbered comments in any of its gaps."""
    rate = random.choice([0, 0.03, 0.2, 1])
    spaces = _SPACES[: random.choice([3, len(_SPACES)])]
    text = before = ""
    for word in [*spell(random, random_kinds(random)), ""]:
        gap = random.choice(spaces)
        while random.random() < rate / (1 + gap.count("#")):
            gap += random.choice(_COMMENTS).replace("N", str(len(text + gap)))
        may_touch = {before[-1:], word[:1]} & {*"(){}[],;'^"}
        text += (gap or ("" if may_touch else " ")) + word
        before = word
    return text


def mutated_kinds(random):
    kinds = random_kinds(random)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(kinds) + 1)
        kinds[at : at + random.randint(0, 1)] = random.choices(KINDS, k=random.randint(0, 1))
    return kinds


def scattered(random, words):
    return "".join(word + random.choice([" ", " ", " ", "", "\n", "\n    "]) for word in words)


def mutated_program(random):
    return scattered(random, spell(random, mutated_kinds(random)))


def soup(random):
    kinds = random.sample(KINDS + SLIPS + FOREIGN, random.randint(2, 30))
    return scattered(random, spell(random, random.choices(kinds, k=random.randint(0, 40))))


randoms = st.randoms(use_true_random=True)
programs = randoms.map(random_program)


def conformance_sources():
    """Every script and function file of the conformance cases, some of them faulty."""
    sources = [case["args"][-1] for case in CONFORMANCE if case["args"]]
    for case in CONFORMANCE:
        sources += [text for name, text in case.get("files", {}).items() if name.endswith(".rat")]
    return list(dict.fromkeys(sources))


def shape(value):
    """A tree without its places."""
    if isinstance(value, list):
        return [shape(item) for item in value]
    if isinstance(value, Token):
        return value.kind
    if isinstance(value, Record):
        fields = [name for name in value.field_names if name not in ("start", "end")]
        return (type(value).__name__, *[shape(getattr(value, name)) for name in fields])
    return value

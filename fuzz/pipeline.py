"""Fuzzes parsing, afresh and after edits, checking, formatting, and compiling with probes or none.

Nothing is run.

Usage: python fuzz/pipeline.py SECONDS

The corpus, and any input that fails, are kept in the user's cache folder. Add each find to
tests/check/test_fuzz.py.
"""

import json
import random
import re
import sys
from pathlib import Path

import atheris
from platformdirs import user_cache_path

with atheris.instrument_imports(include=["ratlang", "ratls"]):
    from properties import check_pipeline

    from ratlang.project.module import BUNDLED_ROOT
    from ratlang.syntax.tokens import INFIX_FUNCTIONS, KEYWORDS

REPOSITORY = Path(__file__).resolve().parent.parent
MAX_LENGTH = 1000
_PIECE = re.compile(r"'[^'\n]*'|[\w?]+|\s+|=>|[<>=]=|<>|&&|\|\||.", re.DOTALL)
_WORDS = [
    *sorted(KEYWORDS),
    *INFIX_FUNCTIONS,
    *"(){}[],;!=\n",
    *("=>", "...", "x", "y", "args", "1/2", "'a'", "# ratls: ignore[unused-name]\n"),
]
_WRAPPERS = [
    *("if x {{ {} }}", "loop {{ {}; break }}", "each y in x {{ {} }}", "when {{ x => {{ {} }} }}"),
    *("let x = lazy if 1 {{ {} }}", "mutable x = if y {{ {} }}", "x && if 1 {{ {} }}"),
    *("attempt(if 1 {{ {} }}, x); use sys attempt", "{}; use sys parse; parse(x)", "(x)({})"),
    *("{}; update x = y", "{}; return x", "{}; break", "# @example {} => 1\n"),
]


def seeds() -> list[str]:
    lines = (REPOSITORY / "tests/conformance.jsonl").read_text("utf-8").rstrip("\n").split("\n")
    texts = [script for line in lines for script in json.loads(line)["args"][-1:]]
    paths = [*BUNDLED_ROOT.glob("*/*.rat"), *REPOSITORY.glob("tests/check/programs/*/*.rat")]
    texts += [path.read_text("utf-8") for path in sorted(paths)]
    return [text for text in texts if len(text.encode()) <= MAX_LENGTH]


SEEDS = seeds()


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Mostly whole tokens and statements, or else few inputs would get past the parser."""
    chance = random.Random(seed)
    text = data.decode(errors="replace")
    pieces, statements = _PIECE.findall(text) or [""], text.split(";")
    at, statement = chance.randrange(len(pieces)), chance.randrange(len(statements))
    match chance.randrange(6):
        case 0:
            return atheris.Mutate(data, max_size)
        case 1:
            pieces[at : at + chance.randrange(2)] = [
                f" {word} " for word in chance.choices(_WORDS, k=chance.choice([1, 1, 2, 5]))
            ]
            text = "".join(pieces)
        case 2:
            pieces[at : at + 1] = chance.choices(pieces, k=chance.randrange(4))
            text = "".join(pieces)
        case 3:
            statements.insert(statement, chance.choice(chance.choice(SEEDS).split(";")))
            text = ";".join(statements)
        case 4:
            statements[statement] = chance.choice(_WRAPPERS).format(statements[statement])
            text = ";".join(statements)
        case _:
            text = chance.choice(_WRAPPERS).format(text)
    return text.encode()[:max_size]


def main() -> None:
    if len(sys.argv) != 2 or not sys.argv[1].isdigit():
        sys.exit(__doc__)
    folder = user_cache_path("ratls") / "fuzz"
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(SEEDS):
        (corpus / f"seed-{number}").write_bytes(text.encode())
    options = [f"-max_total_time={sys.argv[1]}", f"-max_len={MAX_LENGTH}", "-timeout=30"]
    atheris.Setup(
        [sys.argv[0], *options, f"-artifact_prefix={folder}/", str(corpus)],
        lambda data: check_pipeline(data.decode(errors="replace")),
        custom_mutator=mutate,
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()

"""Parses `rat`'s command line. `argparse` cannot handle options such as `-dec5`."""

import re

from ratlang.base.limits import MAX_DIGITS
from ratlang.base.record import Record
from ratlang.runtime.errors import RatError
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import USE_FOLDERS

_SEE_HELP = "`rat --help` lists the options."
# A word that ends in `.rat` is a file: a script can end that way only in a comment.
_FILE_NAME = r"(?:[^#\n]*|\S*|.*[/\\][^#\n]*)\.(?i:rat)"
_LONGEST_NUMBER = 16  # digits; `int` refuses a very long text


class Options(Record):
    """What a `rat` command line asks for.

    `action` is `run`, `help` or `version`. `view`, `places` and `as_text` are those of a `Format`.
    `script` is code, or a path if `is_file`; it is the word at `script_index`.
    """

    action: str = "run"
    script: str = ""
    script_index: int = 0
    arguments: tuple[str, ...] = ()
    is_file: bool = False
    folder: str = ""
    view: str = ""
    places: int | None = None
    as_text: bool = False
    time: bool = False
    profile: bool = False


def parse_options(words: list[str]) -> Options:
    """Read the words that follow `rat`. Raises RatError."""
    options = Options()
    chosen: dict[str, str] = {}
    script = None

    def choose(group: str, word: str) -> None:
        if chosen.setdefault(group, word) != word:
            raise _conflict(chosen[group], word)

    remaining = enumerate(words)
    for index, word in remaining:
        if word in ("-h", "--help", "-v", "--version"):
            return Options("help" if word in ("-h", "--help") else "version")
        if word == "-time":
            options.time = True
        elif word == "-profile":
            options.profile = True
        elif word[:1] == "-" and word[1:] in USE_FOLDERS:
            choose("folder", word)
            options.folder = word[1:]
        elif word in ("-show", "-plot", "-quiet"):
            choose("view", word)
            options.view = word[1:]
        elif word == "-text":
            choose("text", word)
            options.as_text = True
        elif word.startswith("-dec"):
            choose("dec", word)
            options.places = _places(word)
        elif word.startswith("-") and word not in ("-", "--"):
            hint = f"Put `--` before a script that starts with `-`. {_SEE_HELP}"
            raise RatError(f"Unknown option `{word}`", hint)
        elif script is not None:
            raise RatError(f"Unexpected argument `{word}`", "Put quotes around the whole script.")
        else:
            found = next(remaining, (index, None)) if word == "--" else (index, word)
            options.script_index, script = found
            if script and re.fullmatch(_FILE_NAME, script):
                options.is_file, options.arguments = True, tuple(text for _, text in remaining)
    styles = [word for group, word in chosen.items() if group != "folder"]
    if len(styles) > 1 and options.view != "show":
        raise _conflict(*styles[:2])
    if script is None:
        raise RatError("There is no script to run", _SEE_HELP)
    if options.is_file and options.folder:
        raise RatError(f"`-{options.folder}` is for a script, not for a file", "Leave it out.")
    options.script = script
    return options


def _conflict(first: str, second: str) -> RatError:
    hint = "Leave them out." if first[1:] in USE_FOLDERS else _SEE_HELP
    return RatError(f"`{first}` and `{second}` cannot be used together", hint)


def last_callee(script: t.Tree) -> t.Name | None:
    """The name that a script's last statement calls, which an option such as `-my` imports."""
    statements = script.executable
    last = t.unwrap(statements[-1]) if statements else None
    callee = t.unwrap(last.callee) if type(last) is t.Call else None
    return callee if type(callee) is t.Name else None


def _places(word: str) -> int:
    """The number of decimal places in `-decN`."""
    if not re.fullmatch(r"-dec[0-9]+", word):
        raise RatError(f"`{word}` needs a number of places, as in `-dec5`")
    digits = word.removeprefix("-dec")
    if len(digits) > _LONGEST_NUMBER or int(digits) > MAX_DIGITS:
        raise RatError(f"Too many decimal places: the limit is {MAX_DIGITS:,}")
    return int(digits)

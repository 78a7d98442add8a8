"""Expands a test's first line to a `rat` command line, and finds the rat code in it."""

from pathlib import Path

from ratlang.run.options import parse_options
from ratlang.runtime.errors import RatError
from ratlang.syntax.source import Source
from ratlang.syntax.tokens import USE_FOLDERS
from ratlang.testing.model import Directive, Invocation
from ratlang.testing.words import Word, split_words


def implied_folder(test_file: Path) -> str:
    """The folder whose option, such as `-my`, a test file adds to its tests. It may be empty."""
    return test_file.parent.name if test_file.parent.name in USE_FOLDERS else ""


def command_line(path: Path, source: Source, directive: Directive) -> tuple[str, list[Word]]:
    """A test's name, and the arguments that it passes to `rat`. Raises SplitError."""
    function = path.stem if path.suffix.lower() == ".ratu" else ""
    rest = directive.argument

    def implied(text: str) -> Word:
        return Word.implied(text, rest.start)

    folder = implied_folder(path)
    options = [implied(f"-{folder}")] if folder else []
    if directive.name != "--cmd":
        script = Word.written(source, rest)
        if directive.name == "--par":
            script = implied("(") + script + Word.implied(")", rest.end)
        if function:
            script = implied(function) + script
        return script.text, [*options, implied("--"), script]
    words = split_words(source, rest)
    if function and words and words[0].text.startswith("("):
        words[0] = implied(function) + words[0]
    elif function:
        words.insert(0, implied(function))
    return f"rat {function} {source[rest]}" if function else f"rat {source[rest]}", options + words


def invocation(directive: Directive, words: list[Word], stdin: Word | None) -> Invocation | None:
    """The code that `rat` would run for these words. None if it would run none."""
    texts = [word.text for word in words]
    try:
        options = parse_options(texts)
    except RatError:
        return None
    if options.action != "run":
        return None
    index = options.script_index
    if options.is_file:
        return Invocation(directive, file=words[index], arguments=tuple(words[index + 1 :]))
    script = stdin if options.script == "-" else words[index]
    if script is None:
        return None
    option = words[texts.index(f"-{options.folder}")] if options.folder else None
    return Invocation(directive, script, folder=options.folder, folder_option=option)

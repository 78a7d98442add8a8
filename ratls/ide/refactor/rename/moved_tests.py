"""The edits that keep a test file passing after functions, or the file itself, have moved."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from ratlang.project.project import absolute
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import NAME_PATTERN, USE_FOLDERS
from ratlang.testing.command_line import implied_folder
from ratlang.testing.words import Word
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.core.occurrences import occurrences
from ratls.ide.ratu.scripts import TestScript, TestSource
from ratls.ide.refactor.rename.moved_names import Moved, leaving_auto, name_edits

# Where rat itself prints a function's name: as a value, and as the file of an error.
_QUALIFIED_NAME = re.compile(
    rf"(?:(?<=_fn\()|(?<=_fn\\\())\w+/{NAME_PATTERN}|(?<![\w/])\w+/{NAME_PATTERN}(?=\\?\.rat\b)"
)
# Where it prints the bare name: in the error for a wrong number of arguments, and in its hint.
_CALLED_NAME = re.compile(rf"(?<=`){NAME_PATTERN}(?=` takes )|(?<=Call it as `){NAME_PATTERN}")


def follow_in_tests(
    tests: TestSource, moved: Moved, paths: Mapping[Path, Path], change: Change
) -> None:
    """Add to `change` the edits of a test file, and a warning for each test that will break.

    `paths` holds the new path of each file that moves.
    """
    new_path = paths.get(tests.path, tests.path)
    edits = [*_file_edits(tests, paths), *_expectation_edits(tests, moved)]
    for script in tests.scripts:
        try:
            edits += [*_script_edits(script, moved, new_path)]
        except RefusedError as error:
            change.warnings.append(f"The test at {script.place} would fail: {error}.")
    if edits:
        change.edits.setdefault(tests.source, []).extend(edits)


def _script_edits(script: TestScript, moved: Moved, new_path: Path) -> Iterator[Edit]:
    """The edits for one script of a test file that will be at `new_path`. Raises RefusedError."""
    analysis, word = script.analysis, script.word
    implied = implied_folder(new_path) if script.invocation.script else ""
    edits = [*name_edits(analysis, moved)]
    yield from _option_edits(script, moved, edits, implied)
    _check_implied_name(script, edits, new_path)
    callee = script.last_callee and analysis.names.function(script.last_callee.name)
    by_option = moved.get(callee) if callee and implied else None
    for new in leaving_auto(analysis, analysis, moved):
        if new is not by_option:
            edits.append(Edit(0, 0, f"use {new.folder} {new.name}; "))
    for edit in edits:
        if edit.start == edit.end or word.is_written(edit):
            yield from _in_file(word, edit)


def _option_edits(
    script: TestScript, moved: Moved, edits: list[Edit], implied: str
) -> Iterator[Edit]:
    """The edits that keep an option such as `-my` right for the function that is called last."""
    folder, option = script.invocation.folder, script.invocation.folder_option
    callee, test_file = script.last_callee, script.file.path
    assert test_file
    if not script.invocation.script or (folder and not script.given):
        return  # it takes no option, or fails already
    function = script.given or (callee and script.analysis.names.function(callee.name))
    if function not in moved and implied == implied_folder(test_file):
        return
    target = moved.get(function, function) if function else None
    home, called = script.project.place_of(target) if target else ("", "")
    wanted = home if home in USE_FOLDERS else ""
    name = callee and next((e.text for e in edits if e.start == callee.start), callee.name)
    if implied and implied != wanted:
        raise RefusedError(f"in `{implied}`, it must end in a call of a function from there")
    if wanted and (folder or implied) and name != called:
        raise RefusedError(f"`-{wanted}` needs a function `{name}` in `{wanted}`")
    if option and option.is_written(_whole(option)):
        if wanted != folder:
            yield from _in_file(option, Edit(0, len(option.text), wanted and f"-{wanted}"))
    elif folder and wanted and not implied:
        raise RefusedError(f"outside `{wanted}`, it needs `use {wanted} {name}`")


def _check_implied_name(script: TestScript, edits: list[Edit], new_path: Path) -> None:
    """Refuse if a `.ratu` file would no longer be named after the function that it tests."""
    word, old_path = script.word, script.file.path
    assert old_path
    mentions = occurrences(script.analysis)
    if not mentions or not mentions[0].function or word.is_written(mentions[0].span):
        return
    first = mentions[0]
    wanted = apply_edits(first.name, [edit for edit in edits if first.span.covers(edit)])
    if wanted != new_path.stem + first.name.removeprefix(old_path.stem):
        raise RefusedError(f"it calls `{first.name}` by the name of its file")


def _file_edits(tests: TestSource, paths: Mapping[Path, Path]) -> Iterator[Edit]:
    """The edits of the tests that run a file, as in `--cmd my/half.rat 3`."""
    root = tests.project.root
    for invocation in tests.contents.invocations:
        word = invocation.file
        if root and word and (new := paths.get(absolute(root / word.text))):
            relative = Path(os.path.relpath(new, root)).as_posix()
            yield from word.edits_in_file(Edit(0, len(word.text), relative)) or ()


def _expectation_edits(tests: TestSource, moved: Moved) -> Iterator[Edit]:
    """The edits of expected output in which rat prints the name of a function that moves."""
    by_qualified_name = {old.printed_name: new.printed_name for old, new in moved.items()}
    text = tests.source.text
    called: dict[int, dict[str, str]] = defaultdict(dict)  # old and new names, by the test's line
    for script in tests.scripts:
        for bound in script.analysis.names.file_scope.values():
            if bound.function and bound.function in moved:
                called[script.line][bound.function.name] = moved[bound.function].name
    for test in tests.contents.tests:
        by_name = called[test.line]
        for line in tests.expected_lines(test):
            for pattern, names in ((_QUALIFIED_NAME, by_qualified_name), (_CALLED_NAME, by_name)):
                for found in pattern.finditer(text, line.start, line.end):
                    if names.get(found[0], found[0]) != found[0]:
                        yield Edit(*found.span(), names[found[0]])


def _whole(word: Word) -> Span:
    return Span(0, len(word.text))


def _in_file(word: Word, edit: Edit) -> list[Edit]:
    edits = word.edits_in_file(edit)
    if edits is None:
        raise RefusedError("its script starts with the name of its file, so it cannot get a `use`")
    return edits

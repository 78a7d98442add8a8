"""What every refactoring is, and the last steps that all of them take."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, Self

from ratlang.project.checkouts import checkout_holding
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Span
from ratls.check.fixes.edits import shares_repl_scope
from ratls.ide.core.change import FETCHED_IS_READ_ONLY, Change, RefusedError
from ratls.ide.refactor.toolkit.preview import Preview
from ratls.ide.refactor.toolkit.selection import Selection


class Refactoring(ABC):
    """One refactoring of one piece of code.

    Editors list refactorings whenever the cursor moves, so `at` and `check` must be quick.
    """

    kind: ClassVar[str]
    """Its kind of code action."""
    creates_file: ClassVar[bool] = False
    title: str
    new_name: str | None = None
    """The name that `drafts` has made up, which the user will want to change."""

    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.analysis = selection.analysis
        self.source = selection.analysis.source

    @classmethod
    @abstractmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        """The refactorings of this class that a user may mean by `selection`."""

    @abstractmethod
    def check(self) -> None:
        """Raise RefusedError if it could change what the program does."""

    @abstractmethod
    def drafts(self) -> Iterator[Change]:
        """Ways to make the change, the best first. They need not be tidy or formatted."""

    def refusal(self) -> str | None:
        """Why it cannot be done, if it cannot."""
        module = self.analysis.module
        if module.bundled:
            return "This file is part of the bundled library, which cannot be changed."
        if module.path and checkout_holding(module.path):
            return FETCHED_IS_READ_ONLY
        if shares_repl_scope(self.source):
            return "The names of a `.repl` file are there for the entries that follow it."
        if module.tree.errors or self.analysis.names.load_errors:
            return "Mend the errors that keep this file from running first."
        try:
            self.check()
        except RefusedError as error:
            return str(error)
        return None

    def change(self) -> Change:
        """The first draft in which the checker finds nothing new, tidied. Raises RefusedError."""
        if reason := self.refusal():
            raise RefusedError(reason)
        for draft in self.drafts():
            preview = Preview(self.selection.workspace, draft)
            preview.tidy()
            if not (problem := preview.new_problem()):
                return preview.change()
        raise RefusedError(f"The result would have a new problem: {problem}.")

    def place_of_new_name(self, text: str) -> Span | None:
        """Where `new_name` last stands in `text`, which is the file after the change."""
        return next((each for each in lex(text).tokens[::-1] if each.text == self.new_name), None)

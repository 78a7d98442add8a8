"""The refactorings, one a module. Each module's docstring is its section of the manual."""

from collections.abc import Callable, Iterator

from ratls.ide.refactor.refactorings.extract_function import ExtractFunction
from ratls.ide.refactor.refactorings.extract_variable import ExtractVariable
from ratls.ide.refactor.refactorings.inline_function import InlineFunction
from ratls.ide.refactor.refactorings.inline_variable import InlineVariable
from ratls.ide.refactor.refactorings.introduce_parameter import IntroduceParameter
from ratls.ide.refactor.refactorings.move_parameter import MoveParameter
from ratls.ide.refactor.refactorings.nested_ifs import NestedIfsToWhen
from ratls.ide.refactor.refactorings.remove_parameter import RemoveParameter
from ratls.ide.refactor.refactorings.write_doc import WriteDoc
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection

REFACTORINGS: tuple[type[Refactoring], ...] = (
    ExtractVariable,
    ExtractFunction,
    InlineVariable,
    InlineFunction,
    RemoveParameter,
    MoveParameter,
    IntroduceParameter,
    NestedIfsToWhen,
    WriteDoc,
)


def refactorings_at(
    selection: Selection, is_wanted: Callable[[type[Refactoring]], bool] = lambda _: True
) -> Iterator[Refactoring]:
    """The refactorings that a user may mean by `selection`, those that are refused included."""
    for each in filter(is_wanted, REFACTORINGS):
        yield from each.at(selection)

"""The conveniences for code that a person types at `rat`. Code that is kept gets none of them."""

import re
from collections.abc import Callable, Mapping, Set

from ratlang.base.record import Record
from ratlang.names.bindings import Names
from ratlang.names.file_scope import nearest
from ratlang.names.flow import resolve
from ratlang.names.foreign import foreign_hint
from ratlang.names.short_forms import Calculation, library_folder
from ratlang.project.module import FOLDERS, Module
from ratlang.project.project import Project
from ratlang.runtime.errors import RatError
from ratlang.runtime.scope import unbound_message
from ratlang.runtime.values import Function, Value
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic

_CONSTANTS = {"e": "exp(1)", "Pi": "pi()", "PI": "pi()", "tau": "2 * pi()"}

Check = Callable[[Names], list[Diagnostic]]


class Checks(Record):
    """What `rat` borrows from the checker, which `ratlang` cannot import.

    `traps` finds code that runs but is likely to mislead, and `errors` code that must fail.
    """

    traps: Check | None = None
    errors: Check | None = None


def calculation(
    code: Module, places: Callable[[], int], variables: Set[str] = frozenset()
) -> Calculation:
    """`code` with the short forms allowed. `places` tells how many will be shown of a result."""

    def approximate(function: Function, *arguments: Value) -> Value:
        from ratlang.run import accuracy  # most scripts approximate nothing

        return accuracy.approximate(places(), function, *arguments)

    return Calculation(code, approximate, variables)


def examine(
    code: Calculation, project: Project, given: Mapping[str, Module] | None, checks: Checks
) -> tuple[bool, list[Diagnostic]]:
    """Whether `code` leaves out an `eps`, and the traps in it."""
    if code.tree.errors or not (checks.traps or code.tree.find_all(t.Call)):
        return False, []
    names = resolve(code, project, given)
    traps = checks.traps(names) if checks.traps and not names.load_errors else []
    return bool(names.calls_without_eps), traps


def adapt_hint(error: RatError, project: Project) -> None:
    """If an error is in a Calculation, make its hint one for the short forms."""
    code = error.stack[0].module if error.stack else None
    if not isinstance(code, Calculation):
        return
    message, name = error.message, error.message.partition(":")[0]
    used_as_value = re.search(r"_fn\((\w+)/(\w+)\) is not a", message)
    miscounted = re.fullmatch(r"`(\w+)` takes (\d+) arguments?, but got (\d+)", message)
    lacks_one = miscounted and int(miscounted[2]) == int(miscounted[3]) + 1
    if message == unbound_message(name):
        error.hint = _unbound_hint(name, code, project) or error.hint
    elif function := used_as_value and project.find(used_as_value[1], used_as_value[2]):
        error.hint = call_hint(function)
    elif miscounted and lacks_one and _is_approximation(miscounted[1], project):
        advice = f"As a value, write `bind_last({miscounted[1]}, 1e-40)`."
        error.hint = f"`eps` can be left out only of a direct call. {advice}"
    error.hint = _in_short_forms(error.hint, project)


def _in_short_forms(hint: str, project: Project) -> str:
    """A hint without the `use` and the `eps` that a file would need."""

    def shortened(call: re.Match[str]) -> str:
        return f"`{call[1]}({call[2]})" if _is_approximation(call[1], project) else call[0]

    hint = re.sub(r",? with `use \w+ \w+`", "", hint)
    return re.sub(r"`(\w+)\(([\w, ]*?)(?:, )?eps\)", shortened, hint)


def _is_approximation(name: str, project: Project) -> bool:
    folder = library_folder(name, project)
    function = folder and project.find(folder, name)
    return bool(function and function.is_approximation)


def call_hint(function: Module) -> str:
    """The hint for a function that stands where its result was meant, as in `2 * pi`."""
    labels = function.signature.labels
    parameters = ", ".join(labels[:-1] if function.is_approximation else labels)
    return f"`{function.name}` is a function. Call it: `{function.name}({parameters})`."


def _unbound_hint(name: str, code: Calculation, project: Project) -> str:
    defined = code.own_variables()
    is_called = any(code.source[call.callee] == name for call in code.tree.find_all(t.Call))
    if name not in defined and (problem := project.problem_with("usr", name)):
        return f"{problem.message}. {problem.hint}"
    if library_folder(name, project):
        if name not in defined:
            return ""
        if is_called:
            return f"The variable `{name}` hides the library's function. Give it another name."
        return f"Define it first, with `let {name} = ...` or `mutable {name} = ...`."
    if name in defined or foreign_hint(name):
        return ""
    if name in _CONSTANTS:
        return f"For the constant, write `{_CONSTANTS[name]}`."
    functions = (other for folder in FOLDERS for other in project.names_in(folder))
    near = nearest(name, functions if is_called else sorted(defined | code.variables))
    if near:
        return f"Did you mean `{near}`?"
    if is_called:
        return "`show_usable()` lists the library. In the REPL, `:define` makes a function."
    return ""

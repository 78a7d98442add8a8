"""Compiles a breakpoint's condition to a function that the breakpoint's probe calls directly.

The probe has no time limit and no protection against side effects. So a condition is compiled only
if it always ends and cannot run the debugged program's code. The FrameEvaluator handles all others.
"""

from ratlang.compiler.mode import Variable
from ratlang.compiler.program import Program
from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.bundled import Effect
from ratlang.project.module import Module
from ratlang.runtime.errors import RatError
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratlang.tracing.tools.steps import Condition, HitCounter

# These neither keep nor change their List, so a condition need not copy it at each hit.
BORROWING = {"auto/length", "auto/element"}


def compile_condition(
    code: str, hits: HitCounter, around: Names, program: Program
) -> Condition | None:
    """Compile `code`, which stands in the module `around`. None if a probe cannot run it."""
    if not code:
        return Condition(None, (), hits)
    mentioned = {name.name for name in Module(Source(code)).tree.find_all(t.Name)}
    in_module = (*around.definitions, *around.file_scope.values())
    definitions = [d for d in in_module if d.name in mentioned]
    variables = sorted({d.name for d in definitions if not d.function})
    if variables and (around.reflects or any(d.lazy for d in definitions)):
        return None  # reading a lazy variable runs the program's code
    uses = {around.module.source[d.statement] for d in definitions if type(d.statement) is t.Use}
    statements = [f"function ({', '.join(variables)})", *uses, code]
    module = Module(Source(";\n".join(statements), label="<condition>"))
    try:
        test = program.function(module).run
    except RatError:
        return None
    names = resolve(module, around.project)
    if not _is_self_contained(names, frozenset()):
        return None
    borrowed = _borrowed(names)
    return Condition(test, [Variable(name, name in borrowed) for name in variables], hits)


def _is_self_contained(names: Names, callers: frozenset[Module]) -> bool:
    """Whether a function always ends, has no effect, and calls no Function that it is given."""
    module, project = names.module, names.project
    if module.doc.native:
        traits = module.traits
        return not (traits.effects & ~Effect.FAILS or traits.callback_arity or traits.reflects)
    is_lazy = any(definition.lazy for definition in names.definitions)
    if module in callers or module.tree.loops or is_lazy or project.replaced_operators:
        return False
    callees = {names.callee(call) for call in module.tree.find_all(t.Call)}
    return all(
        callee and _is_self_contained(resolve(callee, project), callers | {module})
        for callee in callees
    )


def _borrowed(names: Names) -> set[str]:
    """The names that are read only as the List of a call of `length` or `element`."""
    calls = names.module.tree.find_all(t.Call)
    borrows = {call.arguments[0] for call in calls if names.bundled_callee(call) in BORROWING}
    kept = {read.name for read in names.reads if read not in borrows}
    return {read.name for read in names.reads} - kept

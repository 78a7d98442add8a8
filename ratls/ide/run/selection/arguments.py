"""The code that gives a parameter or a loop name its value."""

from ratlang.names.bindings import BOUND, Definition, Names
from ratlang.names.examples import example_scope
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source
from ratls.ide.run.selection.route import route_to
from ratls.ide.run.selection.script import module_of


class InputSource(Source):
    """The code that was given for an input. Its `label` is the input's name."""


class Arguments:
    """Finds the code for a file's inputs: in `bindings`, or else in its first `@example`."""

    def __init__(self, names: Names, bindings: dict[str, str]) -> None:
        self._file = file = names.module
        self._names = names
        self._bindings = bindings
        self._resolved: dict[Definition, Names | None] = {}
        self._in_scope = example_scope(file, names.project)
        self.example_call: t.Call | None = None
        """Where the first `@example` calls the file's function, with arguments that run alone."""
        self.setup: list[t.Node] = []
        """What that example runs on its way to the call."""
        if file.doc.examples:
            self._example = Module(file.source, file.doc.examples[0].actual)
            if not self._example.tree.errors:
                self._find_call(resolve(self._example, names.project, self._in_scope))

    def _find_call(self, example: Names) -> None:
        """Take the first call of the file's function whose arguments can run apart from it."""
        file, tree = self._file, self._example.tree
        for call in tree.find_all(t.Call):
            if example.callee(call) is file and file.signature.accepts(len(call.arguments)):
                uses = [use for use in tree.find_all(t.Use) if use in tree.statements]
                steps = route_to(example, call, [call]).steps
                setup = [*uses, *(step for step in steps if not step.covers(call))]
                if all(self._stands_alone(example, [*setup, each]) for each in call.arguments):
                    self.example_call, self.setup = call, setup
                    return

    def _stands_alone(self, example: Names, code: list[t.Node]) -> bool:
        """Whether parts of the example can run without the rest, such as a loop around them."""
        module = module_of(self._file, self._example.tree, code)
        alone = resolve(module, example.project, self._in_scope)
        unbound = (node for node, state in alone.reads.items() if not state.facts & BOUND)
        loses_name = any(example.reads[node].facts & BOUND for node in unbound)
        return not loses_name and len(alone.load_errors) <= len(example.load_errors)

    def code_for(self, definition: Definition) -> Module | None:
        """The code that gives `definition` its value, as a script."""
        if code := self._bindings.get(definition.name, "").strip():
            return Module(InputSource(code, label=definition.name))
        call, named = self.example_call, self._file.signature.named
        if definition.kind != "parameter" or call is None:
            return None
        value: t.Node = t.ListLiteral(call.start, call.end, call.arguments[len(named) :])
        if isinstance(definition.statement, t.Parameter) and definition.statement in named:
            value = call.arguments[named.index(definition.statement)]
        return module_of(self._file, self._example.tree, [*self.setup, value])

    def resolved_code_for(self, definition: Definition) -> Names | None:
        """The code of `code_for`, with its names resolved."""
        if definition not in self._resolved:
            code, project = self.code_for(definition), self._names.project
            names = resolve(code, project, self.functions_for(code)) if code else None
            self._resolved[definition] = names
        return self._resolved[definition]

    def functions_for(self, code: Module) -> dict[str, Module]:
        """The file's functions that `code` names. A broken one among the others does no harm."""
        mentioned = {node.name for node in code.tree.find_all(t.Name)}
        return {name: function for name, function in self._in_scope.items() if name in mentioned}

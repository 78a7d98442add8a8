"""One analysis for each module, shared by the rules and the editor features."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial

from ratlang.names.bindings import BOUND, Definition, Names
from ratlang.names.examples import example_scope
from ratlang.names.file_scope import nearest
from ratlang.names.flow import resolve
from ratlang.names.properties import property_function
from ratlang.names.strays import Stray, find_stray
from ratlang.project.bundled import Effect
from ratlang.project.docs import Example
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.semantics.accesses import AccessFinder
from ratlang.semantics.effects import EffectAnalysis
from ratlang.semantics.liveness import Liveness
from ratlang.semantics.parsed_text import ParsedText, parsed_texts
from ratlang.semantics.results import results
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import USE_FOLDERS
from ratls.analysis.constants import Constants
from ratls.analysis.guards import Tests, length_tests, type_tests
from ratls.analysis.inference import Inference
from ratls.analysis.keys import Keys
from ratls.analysis.lazy_definitions import read_only_in
from ratls.analysis.positions import Positions
from ratls.analysis.shapes.inference import ShapeInference
from ratls.analysis.shapes.mismatches import ShapeMismatches
from ratls.analysis.shapes.parameters import WantedShapes
from ratls.analysis.spans import starts_in
from ratls.analysis.split_calls import SplitCalls
from ratls.analysis.summary import Summary, declared_summary, declared_type
from ratls.analysis.type_system.shapes import narrowed
from ratls.analysis.type_system.types import ANY, FUNCTION, LIST, believed

# Comparing spellings is slow, and more unknown names than this are unlikely to be typos.
_MAX_SUGGESTIONS = 50


class Analysis:
    """What is known of one module. Each part is computed on first use."""

    def __init__(self, names: Names, analyzer: "Analyzer") -> None:
        self.names = names
        self.analyzer = analyzer
        self.module = names.module
        self.project = names.project
        self.source = names.module.source
        self.tree = names.module.tree
        self.summary_of = partial(analyzer.summary, project=names.project)

    @cached_property
    def inference(self) -> Inference:
        return Inference(self.names, self.summary_of)

    @property
    def constants(self) -> Constants:
        return self.inference.constants

    @cached_property
    def shapes(self) -> ShapeInference:
        return ShapeInference(self.names, self.inference, self.summary_of)

    @cached_property
    def wanted_shapes(self) -> WantedShapes:
        return WantedShapes(self.names, self.inference, self.shapes, self.summary_of)

    @cached_property
    def shape_mismatches(self) -> ShapeMismatches:
        return ShapeMismatches(self.tree, self.inference, self.shapes, self.wanted_shapes)

    def type_name(self, variable: Definition) -> str:
        """The type of a variable over all its values, as a user would write it."""
        shape, names = self.shapes.of_variable(variable), self.module.signature.names
        if variable.kind == "parameter" and not shape.depth and variable.name in names:
            wanted = self.wanted_shapes.of_parameters.get(names.index(variable.name))
            shape = wanted if wanted and wanted.kinds == FUNCTION else shape
        return str(shape)

    @cached_property
    def positions(self) -> Positions:
        return Positions(self.names, self.constants)

    @cached_property
    def keys(self) -> Keys:
        return Keys(self.names, self.inference.callees)

    def reached(self) -> Iterator["Analysis"]:
        """This analysis, and then those of the project's functions that it uses, at any depth."""
        analyses, seen = [self], {self.module}
        for analysis in analyses:  # a worklist
            yield analysis
            for definition in analysis.names.file_scope.values():
                if (function := definition.function) and not (function.bundled or function in seen):
                    seen.add(function)
                    analyses.append(self.analyzer.analyse(function, analysis.project))

    @cached_property
    def examples(self) -> list["Analysis"]:
        """The analyses of the code in each `@example` and `@property`, as scripts of their own."""
        if self.module.part or not (tests := self.module.doc.tests):
            return []
        given = example_scope(self.module, self.project)
        scripts = []
        for test in tests:
            if isinstance(test, Example):
                scripts += [Module(self.source, part) for part in test.scripts]
            else:
                scripts.append(property_function(self.module, test))
        analyses = [self.analyzer.fresh(script, self.project, given) for script in scripts]
        for analysis in analyses:
            self.analyzer.add_dependencies(self.module, analysis)
        return analyses

    @cached_property
    def parsed_reliably(self) -> bool:
        """Whether the parser guessed no structure. If it did, code may only seem missing."""
        if not self.tree.errors:
            return True
        is_whole = not self.tree.damaged and all(each.kind != "error" for each in self.tree.tokens)
        return is_whole and self.tree.has_balanced_braces

    @cached_property
    def unbound(self) -> list[t.Name]:
        """The reads and updates of names that no path has bound, in source order."""
        found = [node for node, state in self.names.reads.items() if not state.facts & BOUND]
        updates = (d for d in self.names.definitions if d.kind == "update")
        places = (update.place for update in updates if not update.previous.facts & BOUND)
        found += [place for place in places if type(place) is t.Name]
        return sorted(found, key=lambda node: node.start)

    @cached_property
    def unbound_callees(self) -> list[t.Name]:
        callees = {call.callee for call in self.tree.find_all(t.Call)} if self.unbound else ()
        return [node for node in self.unbound if node in callees]

    @cached_property
    def suggestions(self) -> dict[str, str]:
        """For an unknown name that no library has, the name that may have been meant."""
        if not self.unbound:
            return {}
        defined = {d.name for d in self.names.definitions if d.kind != "update"}
        unknown = dict.fromkeys(node.name for node in self.unbound)
        misspelt = [n for n in unknown if n not in defined and not self.project.folders_with(n)]
        is_quoted = starts_in(self.quoted)
        reported = {node.name for node in self.unbound if not is_quoted(node)}
        return {
            name: near
            for name in misspelt[:_MAX_SUGGESTIONS]
            if (near := self._nearest(name, defined, is_reported=name in reported))
        }

    def _nearest(self, name: str, defined: set[str], *, is_reported: bool) -> str | None:
        """The closest name in scope, or else, for a called name, in the library."""
        if not is_reported:  # it gets no hint, so the library need not be searched
            return nearest(name, sorted(defined))
        in_scope = sorted({*defined, *self.names.file_scope, *self.project.names_in("auto")})
        is_called = any(node.name == name for node in self.unbound_callees)
        usable = (other for folder in USE_FOLDERS for other in self.project.names_in(folder))
        return nearest(name, in_scope) or nearest(name, usable if is_called else ())

    @cached_property
    def strays(self) -> dict[str, Stray]:
        """For an unknown name that is called, the user's own file that may have been meant."""
        called = dict.fromkeys(node.name for node in self.unbound_callees)
        found = {}
        for name in [*called][:_MAX_SUGGESTIONS]:
            stray = find_stray(self.module, self.project, name, ("my", "usr", "auto"))
            # A script that only shares its name with a library's function is not meant.
            if stray and (
                self.project.files.module(stray.path).header or not self.project.folders_with(name)
            ):
                found[name] = stray
        return found

    @cached_property
    def names_read(self) -> set[str]:
        """The names that are read somewhere, or would be but for a misspelling."""
        return {node.name for node in self.names.reads} | {*self.suggestions.values()}

    @cached_property
    def quoted(self) -> list[Span]:
        """Code that is quoted, or whose errors are caught: directly, by a name or by a wrapper."""
        found = [*self.names.quoted]
        for call, function in self.inference.callees.items():
            if function.traits.quotes or function.traits.catches:
                found += call.arguments[:1]
            elif quotes := self.summary_of(function).quotes:
                found += [node for index, node in enumerate(call.arguments) if index in quotes]
        return found + read_only_in(found, self.names) if found else []

    @cached_property
    def is_deferred(self) -> Callable[[Span], bool]:
        """Tells whether code is in an argument that may be lazy, and so may never be evaluated."""
        deferred: list[Span] = [*self.quoted]
        for call in self.tree.find_all(t.Call):
            function = self.inference.callees.get(call)
            for index, argument in enumerate(call.arguments):
                if not (function and function.signature.known) or function.signature.is_lazy(index):
                    deferred.append(argument)
        return starts_in(deferred)

    def is_eager_read(self, node: t.Name) -> bool:
        """Whether `node` is outside every lazy definition and every argument that may be lazy."""
        return node not in self.names.deferred_reads and not self.is_deferred(node)

    @cached_property
    def split_calls(self) -> SplitCalls:
        return SplitCalls(self.tree, self.source)

    @cached_property
    def type_tests(self) -> Tests:
        return type_tests(self.module, self.inference.callees)

    @cached_property
    def length_tests(self) -> Tests:
        return length_tests(self.module, self.inference.callees)

    @cached_property
    def parsed_texts(self) -> list[ParsedText]:
        return [*parsed_texts(self.names)]

    @cached_property
    def valueless_ending(self) -> t.Node | None:
        """The last statement, if it can only give 0 because it is a loop or an assignment.

        A loop with a `return` in it is a search, whose 0 means that nothing was found.
        """
        tree = self.tree
        endings = {type(node) for node in results(tree)} - {t.Block}
        if not endings or not endings <= {t.Loop, t.Each, t.Assignment}:
            return None
        last = tree.executable[-1]
        is_search = any(node.value and last.covers(node) for node in tree.find_all(t.Return))
        return None if is_search or last in self.names.dead_ends else last

    @cached_property
    def promises_result(self) -> bool:
        """Whether the doc comment says that the function gives a value other than a constant 0."""
        if any(self.source[example.expected] != "0" for example in self.module.doc.examples):
            return True
        declared = declared_type(self.module)
        return bool(declared and (declared.result not in ("Any", "Int") or self.is_pure()))

    @cached_property
    def accesses(self) -> AccessFinder:
        return AccessFinder(self.names)

    @cached_property
    def liveness(self) -> Liveness:
        return Liveness(self.accesses)

    def effects(self, *nodes: t.Node) -> Effect:
        """The effects of running `nodes`. With none, those of a call of this function."""
        code = self.accesses.of(*nodes) if nodes else self.accesses.overall
        return self.analyzer.effects.of_code(code, self.project).effects

    def is_pure(self) -> bool:
        """Whether this function has no effect. With replaced operators, none is taken as pure."""
        return not (self.project.replaced_operators or self.effects())

    @cached_property
    def names_tested(self) -> set[str]:
        """The names that the program tests for being bound, as in `is_var(x)`."""
        quoted = (t.unwrap(span) for span in self.quoted if isinstance(span, t.Node))
        return {node.name for node in quoted if type(node) is t.Name}


class Analyzer:
    """A cache of analyses and summaries, which knows which of them depend on which."""

    def __init__(self) -> None:
        self._analyses: dict[Module, Analysis] = {}
        self._summaries: dict[Module, Summary] = {}
        self._dependents: dict[Module, set[Module]] = defaultdict(set)
        self._dependencies: dict[Module, set[Module]] = {}
        self._unfinished: set[Module] = set()
        self.effects = EffectAnalysis(lambda module, project: self.analyse(module, project).names)

    def analyse(self, module: Module, project: Project) -> Analysis:
        """The analysis of `module`, from the cache if it is there."""
        if module in self._analyses:
            return self._analyses[module]
        self._summaries[module] = declared_summary(module)  # what a recursive call sees
        self._unfinished.add(module)
        try:
            analysis = self.fresh(module, project)
            self._summaries[module] = _summarise(analysis)
        except BaseException:
            self.forget(module)
            raise
        finally:
            self._unfinished.remove(module)
        self._dependencies.setdefault(module, set())
        if module.original is not module:  # an edit of a dependency's file is told by its original
            self._dependencies[module].add(module.original)
            self._dependents[module.original].add(module)
        self.add_dependencies(module, analysis)
        # In a cycle of calls it used its caller's provisional summary, so it is not cached.
        if self._unfinished.isdisjoint(self._dependencies[module]):
            self._analyses[module] = analysis
        return analysis

    def fresh(
        self, module: Module, project: Project, given: Mapping[str, Module] | None = None
    ) -> Analysis:
        """A new analysis, which is not cached. `given` holds further functions in scope."""
        names = resolve(
            module, project, given, lambda other: not self.summary(other, project).returns
        )
        return Analysis(names, self)

    def summary(self, module: Module, project: Project) -> Summary:
        """What callers need to know of `module`. That of a bundled function is its `@type`."""
        if module not in self._summaries:
            if module.bundled:
                self._summaries[module] = declared_summary(module)
            else:
                self.analyse(module, project)
        return self._summaries[module]

    def forget(self, module: Module) -> None:
        """Drop what is known of a module that has changed, and of all that depend on it."""
        pending = [module]
        while pending:
            module = pending.pop()
            self._analyses.pop(module, None)
            self._summaries.pop(module, None)
            self.effects.forget(module)
            pending += self._dependents.pop(module, ())
            for dependency in self._dependencies.pop(module, ()):
                self._dependents.get(dependency, set()).discard(module)

    def dependencies(self, module: Module) -> set[Module]:
        """The functions that the analysis of `module` has looked at, if there is one."""
        return self._dependencies.get(module, set())

    def add_dependencies(self, module: Module, part: Analysis) -> None:
        """Record that `module` must be analysed anew when a function that `part` names changes.

        `part` is the analysis of its code or of one of its examples.
        """
        if module not in self._dependencies:  # it is not cached
            return
        in_scope = [definition.function for definition in part.names.file_scope.values()]
        operators = map(part.project.replacement, part.project.replaced_operators)
        for function in filter(None, (*in_scope, *operators)):
            self._dependencies[module].add(function)
            self._dependents[function].add(module)


def _summarise(analysis: Analysis) -> Summary:
    module, names = analysis.module, analysis.names
    if module.bundled or module.unreadable or module.tree.errors or module.doc.native:
        return declared_summary(module)
    signature, inference = module.signature, analysis.inference
    parameters = [names.file_scope[name] for name in signature.names]
    if declared_type(module):
        summary = declared_summary(module, returns=names.returns)
    else:
        needs = [inference.needs.get(parameter) or ANY for parameter in parameters]
        needs += [ANY] * bool(signature.rest)
        summary = Summary(
            inference.result, tuple(needs), bool(signature.rest), returns=names.returns
        )
    if summary.shape is None and (kinds := believed(summary.result)) & (LIST | FUNCTION):
        shape = analysis.shapes.result
        summary.shape = narrowed(shape, kinds) if declared_type(module) else shape
    summary.wanted = analysis.wanted_shapes.of_parameters | summary.wanted
    summary.quotes = frozenset(
        index for index, each in enumerate(parameters) if each.lazy and _is_quoted(analysis, each)
    )
    summary.has_valueless_ending = bool(analysis.valueless_ending)
    summary.certain_calls = frozenset(inference.certain_calls)
    return summary


def _is_quoted(analysis: Analysis, parameter: Definition) -> bool:
    """Whether a lazy parameter is passed to a function that quotes it or catches its errors."""
    reads = (node for node, state in analysis.names.reads.items() if state is parameter)
    return any(span.covers(node) for node in reads for span in analysis.quoted)

"""Lowers calls, and the Thunks that carry lazy arguments."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

from ratlang.compiler.emitter import Code, Known
from ratlang.compiler.intrinsics import IntrinsicLowering
from ratlang.project.bundled import REFLECTING, TREE_MAKERS, TREE_TAKERS
from ratlang.project.module import Module
from ratlang.runtime.calling import MAX_PLAIN_ARGUMENTS
from ratlang.runtime.natives import find_native
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span


class CallLowering(IntrinsicLowering):
    """The part of the lowering that handles calls."""

    @abstractmethod
    def deferred(self, node: t.Expression) -> Code:
        """Emit a Python function that evaluates `node`, and give its name."""

    @abstractmethod
    def may_jump(self, node: t.Node) -> bool:
        """Whether evaluating `node` here could `break` or `return` out of it."""

    def call(self, node: t.Call) -> Code:
        function = self.names.callee(node)
        if function is None:
            return self._call_value(node)
        code = self.intrinsic(node) or self.call_function(node, function, node.arguments)
        if function.is_builtin(*TREE_MAKERS):
            return self.out.expression(node, "scope.evaluate(made)", made=code)
        return code

    def as_tree(self, node: t.Expression) -> Code | None:
        """Code for the unevaluated Expression, if `node` is a call of `parse` or `variable`.

        Such a call is usually evaluated at once. This is for the places that take the code itself.
        """
        call = self.names.as_call_of(node, TREE_MAKERS)
        function = call and self.names.callee(call)
        return self.call_function(call, function, call.arguments) if call and function else None

    def thunk(self, node: t.Expression) -> Code:
        """Code for `node` as a lazy argument."""
        name = t.unwrap(node)
        force: Code
        if parameter := self.variables.lazy_parameter(name):
            force = self.out.expression(node, "x.force", x=parameter)
        else:
            force = self.deferred(node)
        holes: dict[str, Code] = {"tree": Known(node), "facts": self.variables.facts(name)}
        return self.out.expression(node, "Thunk(force, tree, facts)", force=force, **holes)

    def call_function(
        self, span: Span, function: Module, arguments: Sequence[t.Expression]
    ) -> Code:
        out, signature = self.out, function.signature
        run = self.link(function)
        if not signature.accepts(len(arguments)):
            holes = {"module": Known(function), "count": Known(len(arguments))}
            return out.expression(span, "fail_count(module, count)", **holes)
        parts = (partial(self._argument, function, *pair) for pair in enumerate(arguments))
        codes = self.in_order(span, parts)
        if function.is_builtin(*REFLECTING):
            native = Known(find_native(function.qualified_name).run)
            return self._invoke(span, native, ["scope", *codes])
        return self._invoke(span, run, codes)

    def _invoke(self, span: Span, run: Code, codes: list[Code]) -> Code:
        is_plain = len(codes) <= MAX_PLAIN_ARGUMENTS
        template = "run(*codes)" if is_plain else "host.spreader.call(run, [*codes])"
        return self.out.expression(span, template, run=run, codes=codes)

    def _argument(self, function: Module, index: int, node: t.Expression) -> Code:
        is_lazy = function.signature.is_lazy(index)
        if function.is_builtin(*TREE_TAKERS) and (made := self.as_tree(node)):
            return self.out.expression(node, "scope.defer(made)", made=made) if is_lazy else made
        return self.thunk(node) if is_lazy else self.value(node)

    def _call_value(self, node: t.Call) -> Code:
        """Code for a call through a variable, whose lazy parameters are known only at run time."""
        out = self.out
        function = out.saved(node, self.value(node.callee))
        check = "if type(f) is not Function or f.count != count: callee(f, count)"
        out.emit(node, check, f=function, count=Known(len(node.arguments)))
        parts = (
            partial(self._thunk_or_value, function, *pair) for pair in enumerate(node.arguments)
        )
        codes = self.in_order(node, parts)
        return self._invoke(node, out.expression(node, "f.run", f=function), codes)

    def _thunk_or_value(self, function: Code, index: int, node: t.Expression) -> Code:
        """Code that passes an argument as a Thunk or as a value, whichever `function` wants."""
        out = self.out
        holes: dict[str, Code] = {"f": function, "index": Known(index), "bit": Known(1 << index)}
        calls_values = any(type(n) is t.Call and not self.names.callee(n) for n in t.walk(node))
        is_tree = self.names.as_call_of(node, TREE_MAKERS)
        if calls_values and not is_tree and not self.may_jump(node):
            # Compiling it both ways would double the code at each level of nesting.
            return out.expression(node, "f.take(index, thunk)", thunk=self.thunk(node), **holes)
        result = out.temporary()
        with out.nested() as lazily:
            out.emit(node, "result = code", result=result, code=self.thunk(node))
        with out.nested() as now:
            if made := self.as_tree(node):
                out.emit(
                    node, "result = tree_for(f, made, scope)", result=result, made=made, **holes
                )
            else:
                out.emit(node, "result = code", result=result, code=self.value(node))
        is_lazy = "f.lazy & bit and not takes_trees(f)" if is_tree else "f.lazy & bit"
        out.emit(node, f"if {is_lazy}: lazily\nelse: now", lazily=lazily, now=now, **holes)
        return result

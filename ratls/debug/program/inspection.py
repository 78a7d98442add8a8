"""Answers queries about a stopped run: its stack, its variables, and expressions."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from ratlang.compiler.frames import Frame
from ratlang.project.module import Module
from ratlang.runtime.values import NAN, List, Thunk, Value
from ratlang.syntax import tree as t
from ratlang.tracing.tools.steps import Step
from ratls.debug.program.completion import completions
from ratls.debug.program.evaluation import TIME_LIMIT_SECONDS, FrameEvaluator
from ratls.debug.program.formatting import (
    format_argument,
    format_for_clipboard,
    format_for_console,
    format_line,
    type_name,
)
from ratls.debug.sources import Numbering, describe
from ratls.debug.wire import Json, RequestError, optional, required

_PAGE = 1000  # the most elements or frames in one response
_COPYING_SECONDS = 30
_RESULT = "(result)"
_FORMATS = {"clipboard": format_for_clipboard, "repl": format_for_console}


class _Elements(NamedTuple):
    """The elements of a List from index `start` on. `code` is an expression for it, or ""."""

    items: List
    code: str
    start: int = 0


class Inspector:
    """A run that is stopped at `step`. Frames and references are numbered from 1.

    `with_time_limit` calls a function, and `echo` shows what a console expression writes.
    """

    def __init__(
        self,
        step: Step,
        stack: list[Frame],
        numbering: Numbering,
        evaluator: FrameEvaluator,
        with_time_limit: Callable[[float, Callable[[], Json]], Json],
        echo: Callable[[str], None],
    ) -> None:
        self._step = step
        self._stack = stack
        self._numbering = numbering
        self._evaluator = evaluator
        self._with_time_limit = with_time_limit
        self._echo = echo
        self._references: list[Frame | _Elements] = []

    def answer(self, command: str, fields: Json) -> Json:
        """The body of the response to a request. Raises RequestError."""
        return {
            "stackTrace": self._stack_trace,
            "scopes": self._scopes,
            "variables": self._variables,
            "evaluate": self._evaluate,
            "completions": self._completions,
            "exceptionInfo": self._exception_info,
        }[command](fields)

    def _stack_trace(self, fields: Json) -> Json:
        start, stop = _page(fields, "startFrame", "levels")
        frames = islice(enumerate(self._stack, 1), start, stop)
        return {
            "stackFrames": [self._stack_frame(*pair) for pair in frames],
            "totalFrames": len(self._stack),
        }

    def _stack_frame(self, number: int, frame: Frame) -> Json:
        module, span = frame.place.module, frame.place.span
        end = self._numbering.position(module.source, span.end)
        return {
            "id": number,
            "name": f"lazy in {_name(module)}" if frame.is_lazy else _call(frame),
            "source": describe(module.source),
            **self._numbering.position(module.source, span.start),
            "endLine": end["line"],
            "endColumn": end["column"],
        }

    def _scopes(self, fields: Json) -> Json:
        reference = self._new_reference(self._frame(required(fields, "frameId", int)))
        scope = {"name": "Locals", "presentationHint": "locals", "expensive": False}
        return {"scopes": [{**scope, "variablesReference": reference}]}

    def _variables(self, fields: Json) -> Json:
        number = required(fields, "variablesReference", int)
        if not 0 < number <= len(self._references):
            raise RequestError(f"There is no `variablesReference` {number} at this stop")
        parent = self._references[number - 1]
        wanted = optional(fields, "filter", str)
        if isinstance(parent, Frame):
            found = [] if wanted == "indexed" else list(self._locals(parent))
            return {"variables": found[slice(*_page(fields, "start", "count"))]}
        return {"variables": [] if wanted == "named" else list(self._elements(parent, fields))}

    def _locals(self, frame: Frame) -> Iterator[Json]:
        if self._step.kind == "result" and frame is self._stack[0]:
            yield self._variable(_RESULT, self._step.value, "")
        variables = _shown_variables(frame)
        for name in dict.fromkeys([*_parameters(frame), *_defined_names(frame), *variables]):
            if name in variables:
                yield self._variable(name, variables[name], name)

    def _elements(self, parent: _Elements, fields: Json) -> Iterator[Json]:
        items, code, offset = parent
        start, stop = (min(offset + end, items.size) for end in _page(fields, "start", "count"))
        for position, item in enumerate(items.items(start, stop), start + 1):
            yield self._variable(f"[{position}]", item, code and f"element({code}, {position})")
        if stop < items.size and stop - start != fields.get("count"):  # for a client with no pages
            yield {
                "name": "…",
                "value": f"{items.size - stop:,} more",
                "variablesReference": self._new_reference(_Elements(items, code, stop)),
            }

    def _variable(self, name: str, value: Value, code: str) -> Json:
        variable = {"name": name, "value": format_line(value), **self._details(value, code)}
        return {**variable, "evaluateName": code} if code else variable

    def _details(self, value: Value, code: str) -> Json:
        details = {"type": type_name(value), "variablesReference": 0}
        if type(value) is List and value.size:
            details["variablesReference"] = self._new_reference(_Elements(value, code))
            details["indexedVariables"] = value.size
        return details

    def _evaluate(self, fields: Json) -> Json:
        code = required(fields, "expression", str).strip()
        context = optional(fields, "context", str) or "repl"
        frame = self._chosen_frame(fields)
        value = frame.variables().get(code)
        if type(value) is Thunk and context != "repl":
            return {"result": format_line(value), **self._details(value, code)}
        seconds = _COPYING_SECONDS if context == "clipboard" else TIME_LIMIT_SECONDS
        return self._with_time_limit(seconds, partial(self._result, code, frame, context))

    def _result(self, code: str, frame: Frame, context: str) -> Json:
        try:
            if context in ("repl", "clipboard"):  # a result in the console can be copied
                value = self._evaluator.evaluate_in_console(code, frame, keeps=context == "repl")
            else:
                value = self._evaluator.evaluate(code, frame)
        finally:
            if context == "repl" and (output := self._evaluator.take_output()):
                self._echo(output)
        show = _FORMATS.get(context, format_line)
        return {"result": show(value), **self._details(value, code)}

    def _completions(self, fields: Json) -> Json:
        scope = self._evaluator.console_scope(self._chosen_frame(fields))
        return {"targets": completions(fields, self._numbering, scope)}

    def _exception_info(self, _: Json) -> Json:
        step = self._step
        if step.kind not in ("error", "non-finite"):
            raise RequestError("The program has not stopped at an error")
        info = {"exceptionId": "nan", "description": problem_at(step), "breakMode": "always"}
        if step.kind == "error":
            info |= {"exceptionId": "error", "breakMode": "unhandled"}
            info["description"] += f"\n{step.value.hint}" if step.value.hint else ""
        return info

    def _chosen_frame(self, fields: Json) -> Frame:
        """The frame that a request names, or else the innermost one."""
        number = optional(fields, "frameId", int)
        return self._frame(1 if number is None else number)

    def _frame(self, number: int) -> Frame:
        if not 0 < number <= len(self._stack):
            raise RequestError(f"There is no frame {number} at this stop")
        return self._stack[number - 1]

    def _new_reference(self, parent: Frame | _Elements) -> int:
        self._references.append(parent)
        return len(self._references)


def problem_at(step: Step) -> str:
    """What has gone wrong at an `error` or a `non-finite` step."""
    if step.kind == "error":
        return str(step.value.message)
    operands = "numbers that are not `nan`" if step.value is NAN else "finite numbers"
    return f"This makes `{format_line(step.value)}` out of {operands}"


def _page(fields: Json, start_name: str, count_name: str) -> tuple[int, int]:
    start, count = (optional(fields, name, int) or 0 for name in (start_name, count_name))
    if not (0 <= start < 2**53 and count >= 0):
        raise RequestError(f"`{start_name}` or `{count_name}` is out of range")
    return start, start + min(count or _PAGE, _PAGE)


def _parameters(frame: Frame) -> list[str]:
    signature = frame.place.module.signature
    return [*signature.names, "args"] if signature.rest else signature.names


def _defined_names(frame: Frame) -> list[str]:
    """The names that a frame's file defines, in its order, which is the same at every stop."""
    nodes = t.walk(frame.place.module.tree)
    return [n.name.name for n in nodes if isinstance(n, t.Assignment | t.Each) and n.name]


def _shown_variables(frame: Frame) -> dict[str, Value]:
    """A frame's variables, without the empty `args` of a plain script."""
    variables = frame.variables()
    rest = variables.get("args")
    if not frame.place.module.header and type(rest) is List and not rest.size:
        del variables["args"]
    return variables


def _call(frame: Frame) -> str:
    """A call with its arguments, such as `gcd(a = 12, b = 18)`."""
    module, variables = frame.place.module, _shown_variables(frame)
    names = (name for name in _parameters(frame) if name in variables)
    arguments = ", ".join(format_argument(name, variables[name]) for name in names)
    return f"{_name(module)}({arguments})" if module.header or arguments else _name(module)


def _name(module: Module) -> str:
    """A frame's function: by its bare name, or for a dependency's, by its route."""
    return module.name if module.original is module else module.printed_name

"""Every bundled function that makes `nan` reports it."""

from io import StringIO
from itertools import product

from ratlang import RatError
from ratlang.compiler.program import Program
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.runtime.console import Console
from ratlang.runtime.natives import find_native
from ratlang.runtime.values import INF, NAN, NEG_INF, List
from ratlang.syntax.source import Source
from ratlang.tracing.non_finite import NonFiniteWatch

ARGUMENTS = [INF, NEG_INF, 0, 2, List([INF, NEG_INF]), List([0, INF]), List([List([INF, 0])] * 2)]


class Recorder(NonFiniteWatch):
    def __init__(self):
        self.made = []

    def made_non_finite(self, value):
        self.made.append(value)


def has_nan(value):
    return any(map(has_nan, value)) if type(value) is List else value is NAN


def test_a_nan_in_a_result_has_been_reported():
    project, recorder, makers = Project(None), Recorder(), set()
    program = Program(project, Console(StringIO(), StringIO()), recorder)
    for folder in ("auto", "sys", "std"):
        for name in project.names_in(folder):
            module = project.find(folder, name)
            count, _, lazy = module.signature.shape
            is_pure = module.doc.native and not find_native(f"{folder}/{name}").needs
            if not (is_pure or name.startswith(("op_", "prod"))) or lazy or count > 3:
                continue
            use, names = f"use {folder} {name};" * (folder != "auto"), ", ".join("abc"[:count])
            call = program.function(Module(Source(f"function ({names}); {use} {name}({names})")))
            for arguments in product(ARGUMENTS, repeat=count):
                recorder.made.clear()
                try:
                    result = call.run(*arguments)
                except RatError:
                    continue
                assert has_nan(result) == (NAN in recorder.made), (name, arguments)
                makers |= {name} if has_nan(result) else set()
    assert {"sum", "prod", "sin", "op_sub", "op_mul", "op_div", "modulo"} <= makers

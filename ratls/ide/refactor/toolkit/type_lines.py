"""Writes inferred types in the notation of `@type`."""

from collections.abc import Callable, Sequence

from ratlang.semantics.results import function_results
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system import types as ty


def spelling(kinds: ty.Kinds, *, is_flag: bool = False) -> str:
    """The narrowest type that covers `kinds`. A literal 0 or 1 is an Int, unless it `is_flag`."""
    if is_flag and ty.is_within(kinds, ty.BOOL):
        return "Bool"
    name = ty.name_of(kinds)
    if " or " not in name:
        return name
    return "List" if ty.is_within(kinds, ty.LIST) else "Any"


def inferred_type(
    analysis_with: Callable[[str], Analysis], given: Sequence[str], *, variadic: bool = False
) -> str:
    """A function's `@type`. `analysis_with` analyses the function under a trial one.

    The parameters' types are `given`, except that `Any` is narrowed to what the code needs.
    """

    def written(parameters: Sequence[str], result: str) -> str:
        return f"({', '.join(parameters)}{'...' * variadic}) -> {result}"

    analysis = analysis_with(written(given, "Any"))
    parameters = [*given]
    for index, name in enumerate(analysis.module.signature.names):
        need = analysis.inference.needs.get(analysis.names.file_scope[name])
        if need and given[index] == "Any":
            parameters[index] = spelling(need)
    analysis = analysis_with(written(parameters, "Any"))
    texts = {analysis.source[node] for node in function_results(analysis.tree)}
    result = ty.believed(analysis.inference.result)
    return written(parameters, spelling(result, is_flag=len(texts) > 1 and "1" in texts))

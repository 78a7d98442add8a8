"""What a caller needs to know about a function."""

from dataclasses import dataclass

from ratlang.library.docs import DeclaredType
from ratlang.library.module import Module
from ratlang.names.bindings import NEVER_RETURNING
from ratls.analysis.types import ANY, NEVER, Kinds, Type, accepted, believed, both, given, name_of

_UNKNOWN = both(ANY)


@dataclass(frozen=True)
class Summary:
    """`needs` holds what each argument must be; if `is_variadic`, the last is for all the rest.

    A call that breaks them is sure to fail if they are `enforced`.
    """

    result: Type = _UNKNOWN
    needs: tuple[Kinds, ...] = ()
    is_variadic: bool = False
    enforced: bool = True
    returns: bool = True
    quotes: frozenset[int] = frozenset()
    """The arguments that it only quotes, or expects to fail."""

    def need(self, index: int) -> Kinds:
        if index < len(self.needs):
            return self.needs[index]
        return self.needs[-1] if self.is_variadic else ANY

    def __str__(self) -> str:
        needs = ", ".join(map(name_of, self.needs)) + "..." * self.is_variadic
        return f"({needs}) -> {name_of(believed(self.result))}"


def fitting_type(module: Module) -> DeclaredType | None:
    """The `@type`, unless it does not fit the parameters."""
    declared, signature = module.doc.declared, module.signature
    if declared is None or module.header is None:
        return declared
    count = len(signature.named) + bool(signature.rest)
    fits = len(declared.parameters) == count and declared.variadic == bool(signature.rest)
    return declared if fits else None


def declared_summary(module: Module, declared: DeclaredType, *, returns: bool = True) -> Summary:
    returns = returns and not module.is_builtin(*NEVER_RETURNING)
    result = given(declared.result)
    return Summary(
        both(result if module.bundled else ANY, result) if returns else NEVER,
        tuple(map(accepted, declared.parameters)),
        declared.variadic,
        enforced=module.bundled,
        returns=returns,
    )

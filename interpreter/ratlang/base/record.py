"""A minimal replacement for `dataclasses`, which is too slow to import when `rat` starts."""

from functools import cache
from types import CodeType, FunctionType
from typing import Any, ClassVar, dataclass_transform


@cache
def _init_code(count: int) -> CodeType:
    """The code of an `__init__` for so many fields. Renaming it is far quicker than compiling."""
    names = [f"field{number}" for number in range(count)]
    body = "; ".join(f"self.{name} = {name}" for name in names) or "pass"
    made: dict[str, Any] = {}
    exec(f"def __init__(self, {', '.join(names)}): {body}", made)
    return made["__init__"].__code__  # type: ignore[no-any-return]


@dataclass_transform(eq_default=False)
class Record:
    """Gives each subclass an `__init__` over its annotated fields. Records compare by identity."""

    field_names: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.field_names = names = (*cls.field_names, *cls.__annotations__)
        code = _init_code(len(names)).replace(co_names=names, co_varnames=("self", *names))
        defaults = tuple(getattr(cls, name) for name in names if hasattr(cls, name))
        cls.__init__ = FunctionType(code, {}, "__init__", defaults)  # type: ignore[method-assign]

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.field_names)
        return f"{type(self).__name__}({fields})"

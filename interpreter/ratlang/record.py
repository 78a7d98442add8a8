"""Lean stand-ins for `dataclasses` and `cached_property`, for objects that are made in bulk.

The import of `dataclasses` alone would use up `rat`'s start-up budget.
"""

from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False)
class Record:
    """Gives each subclass an `__init__` over its annotated fields. Records compare by identity."""

    field_names: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.field_names = names = (*cls.field_names, *cls.__annotations__)
        defaults = {name: getattr(cls, name) for name in names if hasattr(cls, name)}
        parameters = ", ".join(f"{name}={name}" if name in defaults else name for name in names)
        body = "; ".join(f"self.{name} = {name}" for name in names)
        made: dict[str, Any] = {}
        exec(f"def __init__(self, {parameters}): {body}", defaults, made)
        cls.__init__ = made["__init__"]  # type: ignore[method-assign]

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.field_names)
        return f"{type(self).__name__}({fields})"


class cached_property(Generic[T]):  # noqa: N801
    """Like that of `functools`, which takes a lock in Python 3.11 and slows its object down."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self._name = compute.__name__

    def __get__(self, instance: object, _: type | None = None) -> T:
        value = self._compute(instance)
        setattr(instance, self._name, value)  # not through `__dict__`, which would have to be made
        return value

"""A minimal replacement for `dataclasses`, which is too slow to import when `rat` starts."""

from typing import Any, ClassVar, dataclass_transform


@dataclass_transform(eq_default=False)
class Record:
    """Gives each subclass an `__init__` over its annotated fields. Records compare by identity."""

    field_names: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.field_names = (*cls.field_names, *cls.__annotations__)

        def first_init(self: Record, *arguments: object, **keywords: object) -> None:
            cls._compile_init()  # only now, since a run makes records of few of the classes
            cls.__init__(self, *arguments, **keywords)

        cls.__init__ = first_init  # type: ignore[assignment, method-assign]

    @classmethod
    def _compile_init(cls) -> None:
        names = cls.field_names
        defaults = {name: getattr(cls, name) for name in names if hasattr(cls, name)}
        parameters = ", ".join(f"{name}={name}" if name in defaults else name for name in names)
        body = "; ".join(f"self.{name} = {name}" for name in names)
        made: dict[str, Any] = {}
        exec(f"def __init__(self, {parameters}): {body}", defaults, made)
        cls.__init__ = made["__init__"]  # type: ignore[method-assign]

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.field_names)
        return f"{type(self).__name__}({fields})"

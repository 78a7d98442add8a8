"""One source, parsed: a function's file, or a script."""

from functools import cached_property
from importlib import import_module
from pathlib import Path

from ratlang.base.record import Record
from ratlang.project.bundled import NO_TRAITS, TRAITS, Traits
from ratlang.project.docs import Doc, read_doc
from ratlang.project.spelling import canonical
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import USE_FOLDERS
from ratlang.syntax.tree import Header, Parameter, Tree

FOLDERS = ("auto", *USE_FOLDERS)
BUNDLED_ROOT = canonical(Path(import_module("ratlang.stdlib").__path__[0]).resolve())


class Signature(Record):
    """How a function is called. It is not `known` if its `function` statement is broken."""

    named: list[Parameter]
    rest: Parameter | None
    known: bool = True

    def accepts(self, count: int) -> bool:
        """Whether a call may have `count` arguments."""
        return count >= len(self.named) if self.rest else count == len(self.named)

    def parameter(self, index: int) -> Parameter | None:
        """The parameter that takes the argument at `index`."""
        return self.named[index] if index < len(self.named) else self.rest

    def is_lazy(self, index: int) -> bool:
        parameter = self.parameter(index)
        return parameter is not None and parameter.lazy

    @property
    def shape(self) -> tuple[int, bool, int]:
        """The number of named parameters, whether there is a `...`, and a bit mask of lazy ones."""
        lazy = sum(parameter.lazy << index for index, parameter in enumerate(self.named))
        if self.rest and self.rest.lazy:
            lazy |= -1 << len(self.named)
        return len(self.named), bool(self.rest), lazy

    @property
    def names(self) -> list[str]:
        """The names of the parameters, without `...`."""
        return [parameter.name.name for parameter in self.named if parameter.name]

    @property
    def labels(self) -> list[str]:
        """Each parameter as it is written."""
        every = [*self.named, self.rest] if self.rest else self.named
        return ["lazy " * p.lazy + (p.name.name if p.name else "...") for p in every]

    def count_message(self, name: str, count: int) -> str:
        """The message for a call with the wrong `count` of arguments."""
        wanted = f"{'at least ' * bool(self.rest)}{len(self.named)} argument"
        return f"`{name}` takes {wanted}{'s' * (len(self.named) != 1)}, but got {count}"

    def count_hint(self, name: str, count: int = 0) -> str:
        """The hint that goes with `count_message`."""
        if count > 1 and self.labels in (["items"], ["L"]):  # by convention, a List
            return f"It takes one List: call it as `{name}(list[1, 2])`, not `{name}(1, 2)`."
        return f"Call it as `{name}({', '.join(self.labels)})`."


class Module:
    """A source with its tree, doc comment and signature, each computed on first use.

    The text is immutable: `edited` makes a new Module. If `part` is given, only that span is code,
    as in an `@example`. If `tree` is given, it is used in place of parsing. If the file could not
    be read, the text is empty and `unreadable` is the error message.
    """

    def __init__(
        self,
        source: Source,
        part: Span | None = None,
        unreadable: str = "",
        *,
        tree: Tree | None = None,
    ) -> None:
        self._given_tree = tree
        self._before_edits: tuple[Tree, str] | None = None
        self.source = source
        self.part = part
        self.unreadable = unreadable
        self.path = path = None if part else source.path
        self.name = path.stem if path else "script"
        self.folder = path.parent.name if path and path.parent.name in FOLDERS else ""
        self.qualified_name = f"{self.folder}/{self.name}" if self.folder else self.name
        self.printed_name = self.qualified_name
        """What users see. It starts with the dependencies that lead to it: `money/my/fee`."""
        self.bundled = bool(path and self.folder and path.parent.parent == BUNDLED_ROOT)

    def __repr__(self) -> str:
        return f"Module({self.printed_name})"

    @property
    def original(self) -> "Module":
        """The same file as its own project sees it: `self`, except in a `DependencyModule`."""
        return self

    def edited(self, text: str) -> "Module":
        """A Module for this file's new text, which is parsed incrementally.

        It reuses and changes this Module's nodes, so discard this Module and its analysis.
        """
        edited = Module(Source(text, self.source.path, self.source.label))
        is_parsed = "tree" in vars(self)
        edited._before_edits = (self.tree, self.source.text) if is_parsed else self._before_edits
        return edited

    @cached_property
    def tree(self) -> Tree:
        if self._given_tree:
            return self._given_tree
        if self.part:
            return parse(self.source.text, self.part.start, self.part.end)
        if self._before_edits:
            from ratlang.syntax.reparse import reparse  # running a script never needs it

            tree = reparse(*self._before_edits, self.source.text)
            self._before_edits = None
            return tree
        return parse(self.source.text)

    @cached_property
    def doc(self) -> Doc:
        return read_doc(self.source.text, self.tree)

    @cached_property
    def header(self) -> Header | None:
        """The first `function` statement at the top level, which gives the signature."""
        return next((node for node in self.tree.statements if type(node) is Header), None)

    @cached_property
    def signature(self) -> Signature:
        """The parameters. A file with no `function` statement takes any arguments."""
        header = self.header
        if header is None:
            known = not (self.unreadable or self.tree.errors)
            return Signature([], Parameter(0, 0, None, False), known)
        named = [parameter for parameter in header.parameters if parameter.name]
        rest = next((parameter for parameter in header.parameters if not parameter.name), None)
        known = not any(span.touches(header.start) for span in self.tree.damaged)
        return Signature(named, rest, known)

    @cached_property
    def traits(self) -> Traits:
        """What a bundled function does beyond computing a value. `NO_TRAITS` for any other."""
        name = self.qualified_name
        return TRAITS[name] if name in TRAITS and self.is_builtin(name) else NO_TRAITS

    @cached_property
    def is_approximation(self) -> bool:
        """Whether this is a bundled function whose last parameter is `eps`, the error allowed."""
        return self.bundled and self.signature.labels[-1:] == ["eps"]

    def is_builtin(self, *qualified_names: str) -> bool:
        """Whether this is one of the named functions, and is either bundled or `@native`."""
        return self.qualified_name in qualified_names and (self.bundled or bool(self.doc.native))

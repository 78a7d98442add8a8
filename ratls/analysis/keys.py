"""The constant Text keys of dictionaries: which are read, and which are written."""

import re
from collections.abc import Mapping
from functools import cached_property

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.semantics.parsed_text import known_expression
from ratlang.syntax import tree as t


class Keys:
    """The keys in one file."""

    def __init__(self, names: Names, callees: Mapping[t.Call, Module]) -> None:
        self.read: list[t.Text] = []
        """The keys that are looked up or taken out."""
        self.written: list[t.Text] = []
        """The keys that are stored, and the first elements of pairs."""
        for call, function in callees.items():
            if (use := function.traits.keyed) and len(call.arguments) > 1:
                key = known_expression(names, call.arguments[1])
                if type(key) is t.Text and use == "writes":
                    self.written.append(key)
                elif type(key) is t.Text and key is t.unwrap(call.arguments[1]):
                    self.read.append(key)
        tree = names.module.tree
        for outer in tree.find_all(t.ListLiteral):
            if len(outer.items) == 2 and type(key := outer.items[0]) is t.Text:
                self.written.append(key)
        self._tree = tree

    @cached_property
    def mentioned(self) -> set[str]:
        """Each Text that is not a key in a lookup, and each of its words. Any may become a key."""
        texts = {text.value for text in {*self._tree.find_all(t.Text)} - {*self.read}}
        return texts | {word for text in texts for word in re.findall(r"\w+", text)}

"""A node together with the nodes around it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

from ratlang.semantics.results import branches
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span


@dataclass(frozen=True)
class Place:
    """A node and the place of its parent. Some operands of a chain can be a node of their own."""

    node: t.Node
    parent: "Place | None" = None

    def outwards(self) -> Iterator["Place"]:
        """This place, and then each one around it."""
        place: Place | None = self
        while place:
            yield place
            place = place.parent

    def steps(self, top: t.Node | None = None) -> Iterator[tuple[t.Node, t.Node]]:
        """Each parent and its child on the way out, as far as the parent `top`."""
        for place in self.outwards():
            if place.node is top or not place.parent:
                return
            yield place.parent.node, place.node

    def innermost(self, span: Span) -> "Place":
        """The smallest node within this one that covers `span`."""
        place = self
        while True:
            children = place.node.children()
            count = bisect_right(children, span.start, key=attrgetter("start"))
            if not (count and children[count - 1].covers(span)):
                return place
            place = Place(children[count - 1], place)

    def place_of(self, node: t.Node) -> "Place":
        """The place of a node within this one."""
        return next(place for place in self.innermost(node).outwards() if place.node is node)

    @property
    def holder(self) -> t.Node | None:
        """The parent's node."""
        return self.parent.node if self.parent else None

    @property
    def is_statement(self) -> bool:
        """Whether it stands in a block, or is the body of an arm that has no braces."""
        if type(self.holder) is t.Arm:
            return self.node is self.holder.body and type(self.node) is not t.Block
        return isinstance(self.holder, t.Block)

    @property
    def statement(self) -> "Place":
        """The innermost statement that holds the node."""
        return next(place for place in self.outwards() if place.is_statement)

    @property
    def is_value_used(self) -> bool:
        """Whether anything takes the node's value."""
        last = self._value_reaches()
        is_body = isinstance(last.holder, t.Loop | t.Each) and last.node is last.holder.body
        return not (is_body or isinstance(last.holder, t.Block))

    @property
    def is_result(self) -> bool:
        """Whether the function ends with the node's value."""
        holder = self._value_reaches().holder
        return holder is None or type(holder) is t.Return

    def _value_reaches(self) -> "Place":
        """The outermost place whose value is that of this one."""
        return next(place for place in self.outwards() if not _hands_on(place.holder, place.node))


def _hands_on(parent: t.Node | None, child: t.Node) -> bool:
    """Whether `parent` has the value of `child` whenever that has run."""
    if isinstance(parent, t.Block):
        return parent.executable[-1:] == [child]
    if type(parent) is t.Arm:
        return child is parent.body
    if parent is None:
        return False
    return type(parent) is t.Parenthesized or type(child) is t.Arm or child in branches(parent)

"""The style: how each kind of node is spaced, and where it may break."""

from collections.abc import Sequence
from contextlib import nullcontext

from ratlang.render import display_width
from ratlang.syntax import tree as t
from ratls.format.document import Document, Group
from ratls.format.gaps import Gap
from ratls.format.writer import Writer

_SHORT_ITEM = 12  # items up to this wide share lines
_SHORT_BLOCKS = 60  # a loop, or an `if` with an `else`, up to this wide stays on one line
_BRACKETED = (t.ListLiteral, t.Call, t.If, t.Choice)


def lay_out(tree: t.Tree, gaps: list[Gap]) -> Document:
    """The document for a whole file."""
    style = _Style(gaps)
    style.file(tree.statements)
    return style.document


class _Style(Writer):
    """Writes a tree's tokens in order, with a method for each kind of node."""

    _blocks = 0  # how many have been written, which tells whether a block holds another

    def file(self, statements: list[t.Statement]) -> None:
        self.start_file(is_empty=not statements)
        if not statements:
            return
        with self.document.group() as group:
            self._sequence(group, statements)
        if isinstance(statements[-1], t.Use | t.Header):
            self.document.text(";")
        self.end_file()

    def _node(self, node: t.Node | None) -> None:
        match node:
            case t.Name() | t.Number() | t.Text():
                self.token(_spelling(node))
            case t.Infix() if node.operators[0].kind == "^":
                self._power(node)
            case t.Infix():
                self._chain(node)
            case t.Call():
                self._node(node.callee)
                self.space("")
                self._bracketed("(", node.arguments, ")")
            case t.ListLiteral():
                self.token("list")
                self.space("")
                self._bracketed("[", node.items, "]")
            case t.Parenthesized():
                self._parenthesized(node.inner)
            case t.Prefix():
                self._prefix(node)
            case t.Assignment():
                self._assignment(node)
            case t.If():
                self._if(node)
            case t.Choice():
                self._choice(node)
            case t.Arm():
                self._arm(node)
            case t.Loop() | t.Each():
                self._loop(node)
            case t.Return():
                self.token("return")
                if node.value:
                    with self.before_value():
                        self._node(node.value)
            case t.Break():
                self.token("break")
            case t.Use():
                self._use(node)
            case t.Header():
                self._header(node)
            case t.Parameter():
                if node.lazy:
                    self.words("lazy")
                self.token(node.name.name if node.name else "...")

    def _prefix(self, node: t.Prefix) -> None:
        self.token(node.operator.kind)
        inner = node.operand
        are_signs = type(inner) is t.Prefix and "!" not in (node.operator.kind, inner.operator.kind)
        self.space(" " if are_signs else "")
        self._node(inner)

    def _power(self, node: t.Infix) -> None:
        self._node(node.operands[0])
        self.space("")
        self.token("^")
        self.space("")
        self._node(node.operands[1])

    def _chain(self, node: t.Infix, *, before_brace: bool = False, indents: bool = True) -> None:
        """Write a chain of operators. With `before_brace`, also the gap before the `{` after it."""
        first, *others = node.operands
        # A bracketed first operand may span lines without breaking the chain.
        if has_brackets := isinstance(first, _BRACKETED) or _breaks_in_parentheses(first):
            self._node(first)
            if _breaks_in_parentheses(node) and not (self.gap().ends_line or self.gap(1).ends_line):
                self.space()
                self.words(node.operators[0].kind)
                self._node(others[0])
                if before_brace:
                    self.space(hanging=False)
                return
        with self.document.group() as group:
            if not has_brackets:
                self._node(first)
            fills, hugged = _are_short(node.operands), _hugged(node.operands)
            with self.document.indented(group) if indents else nullcontext():
                for operator, operand in zip(node.operators, others, strict=True):
                    self._operator(group, operator.kind, fills=fills)
                    if operand is hugged:
                        self.document.hug(group)
                    self._node(operand)
            if before_brace and self.gap().ends_line:
                self.space(hanging=False)
            elif before_brace:
                self.soft_break(group)

    def _operator(self, group: Group, operator: str, *, fills: bool) -> None:
        """Write an operator. The line may break before it, or after it if a comment follows."""
        if self.gap(1).ends_line:
            self.space(hanging=False)
            self.token(operator)
            self.soft_break(group)
        else:
            self.soft_break(group, fills=fills)
            self.words(operator)

    def _parenthesized(self, inner: t.Expression) -> None:
        if type(inner) is not t.Infix or inner.operators[0].kind == "^":
            self._bracketed("(", [inner], ")", final_comma=False)
            return
        with self.document.group() as group:
            self.token("(")
            with self.document.indented(group):
                self.open_break(group, "")
                self._chain(inner, indents=False)  # the parentheses indent it already
                self.close_break(group, "")
            self.token(")")

    def _bracketed(
        self, opener: str, items: Sequence[t.Node], closer: str, *, final_comma: bool = True
    ) -> None:
        """Write items between brackets, with commas between them."""
        fills = _are_short(items)
        hugged = _hugged(items) if opener == "(" else None
        with self.document.group() as group:
            self.token(opener)
            if opener == "[" and _are_rows(items):
                self.document.table()
                group.must_break = self.gap().starts_rows
            with self.document.indented(group):
                if items or self.gap().ends_line:
                    self.open_break(group, "")
                for item in items:
                    if item is not items[0]:
                        self.document.text(",")
                        self.soft_break(group, fills=fills)
                    if item is hugged:
                        self.document.hug(group)
                    self._node(item)
                if items:
                    if final_comma and not self.gap().pinned:
                        self.document.if_broken(group, ",")
                    self.close_break(group, "")
            self.token(closer)

    def _sequence(self, group: Group, items: Sequence[t.Node]) -> None:
        self._node(items[0])
        for item in items[1:]:
            self.document.text(";")
            self.hard_break(group)
            self._node(item)

    def _braced(self, group: Group, items: Sequence[t.Node], *, may_join: bool) -> None:
        """Write statements or arms in braces.

        They may stay on one line if `may_join`, unless they hold another block.
        """
        self._blocks += 1
        blocks = self._blocks
        is_pinned = self.gap(1).pinned
        self.token("{")
        with self.document.indented(group):
            if items:
                self.open_break(group, " ")
                self._sequence(group, items)
                self.close_break(group, " ")
                group.must_break |= not is_pinned and (not may_join or self._blocks > blocks)
            elif self.gap().ends_line:
                self.open_break(group, "")
        self.token("}")

    def _before_brace(self, node: t.Expression | None) -> None:
        """Write the expression before a `{`. If it takes several lines, the `{` gets its own."""
        if node:
            self.space()
        if type(node) is t.Infix and node.operators[0].kind != "^":
            self._chain(node, before_brace=True)
        else:
            self._node(node)
            self.space(hanging=False)

    def _if(self, node: t.If) -> None:
        with self.document.group() as group:
            self.token("if")
            self._before_brace(node.condition)
            self._braced(group, node.then.statements, may_join=True)
            if node.otherwise:
                self._otherwise(group, node.otherwise)
                self._break_if_long(group)

    def _break_if_long(self, group: Group) -> None:
        group.must_break |= (
            not self.gap(-1).pinned and self.document.width_of(group) > _SHORT_BLOCKS
        )

    def _otherwise(self, group: Group, block: t.Block) -> None:
        self.space(hanging=False)
        self.token("else")
        self.space(hanging=False)
        self._braced(group, block.statements, may_join=True)

    def _choice(self, node: t.Choice) -> None:
        with self.document.group() as group:
            self.token(node.keyword.kind)
            if node.test:
                self.space()
                if isinstance(node.test, t.Parenthesized):
                    self._node(node.test)
                else:
                    self.token(node.test.kind)
            self._before_brace(node.subject)
            self._braced(group, node.arms, may_join=False)
            if node.otherwise:
                self._otherwise(group, node.otherwise)

    def _arm(self, node: t.Arm) -> None:
        self._node(node.guard)
        self.space()
        self.token("=>")
        with self.before_value():
            if isinstance(node.body, t.Block):
                with self.document.group() as group:
                    self._braced(group, node.body.statements, may_join=True)
            else:
                self._node(node.body)

    def _loop(self, node: t.Loop | t.Each) -> None:
        with self.document.group() as group:
            if isinstance(node, t.Each):
                self.words("each", _spelling(node.name))
                self.token("in")
                self._before_brace(node.items)
            else:
                self.token("loop")
                self._before_brace(None)
            self._braced(group, node.body.statements, may_join=True)
            self._break_if_long(group)

    def _assignment(self, node: t.Assignment) -> None:
        self.words(node.keyword, _spelling(node.name))
        if node.lazy:
            self.words("=")
        self.token("lazy" if node.lazy else "=")
        with self.before_value():
            self._node(node.value)

    def _use(self, node: t.Use) -> None:
        assert node.folder
        self.words("use", node.folder.kind)
        self._node(node.name)
        if node.alias:
            self.space()
            self.words("as")
            self._node(node.alias)

    def _header(self, node: t.Header) -> None:
        self.words("function")
        if node.name:
            self._node(node.name)
            self.space("")
        self._bracketed("(", node.parameters, ")", final_comma=False)


def _spelling(node: t.Node | None) -> str:
    """A name or a literal as it is written, and "" for any other node."""
    match node:
        case t.Name():
            return node.name
        case t.Number():
            return node.text
        case t.Text():
            return f"'{node.value}'"
    return ""


def _are_short(nodes: Sequence[t.Node]) -> bool:
    """Whether all are short names or literals, which can share lines."""
    unsigned = (node.operand if type(node) is t.Prefix else node for node in nodes)
    return all(0 < display_width(_spelling(node)) <= _SHORT_ITEM for node in unsigned)


def _are_rows(nodes: Sequence[t.Node]) -> bool:
    """Whether these items are the rows of a table."""
    return len(nodes) > 1 and all(type(node) is t.ListLiteral for node in nodes)


def _breaks_in_parentheses(node: t.Node) -> bool:
    """Whether a node is best broken inside its leading parentheses, as `-(a + b) / 2` is."""
    if type(node) is t.Prefix:
        return _breaks_in_parentheses(node.operand)
    if type(node) is t.Infix and len(node.operands) == 2:
        return _breaks_in_parentheses(node.operands[0]) and _are_short(node.operands[1:])
    return type(node) is t.Parenthesized


def _hugged(nodes: Sequence[t.Node]) -> t.Node | None:
    """The last of `nodes`, if it may be hugged: started on the others' line, and broken inside.

    The others must be names or literals, as in `bind(f, list[...])`.
    """
    has_brackets = nodes and isinstance(nodes[-1], _BRACKETED)
    return nodes[-1] if has_brackets and all(map(_spelling, nodes[:-1])) else None

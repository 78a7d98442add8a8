"""Converts a tree back to source, with operators as calls. This is how an Expression prints."""

from collections.abc import Callable, Iterable

from ratlang.syntax import tree as t
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS


def unparse(root: t.Node, show_literal: Callable[[t.Number | t.Text], str]) -> str:
    """`root` on one line. `show_literal` prints numbers and Text, which needs the runtime."""

    def joined(nodes: Iterable[t.Node], separator: str = ", ") -> str:
        return separator.join([show(node) for node in nodes])

    def braced(nodes: list[t.Statement] | list[t.Arm]) -> str:
        return f"{{ {joined(nodes, '; ')} }}" if nodes else "{ }"

    def otherwise(block: t.Block | None) -> str:
        return f" else {show(block)}" if block else ""

    def show(node: t.Node | None) -> str:
        match node := node and t.unwrap(node):
            case t.Number() | t.Text():
                return show_literal(node)
            case t.Name():
                return node.name
            case t.ListLiteral():
                return f"list[{joined(node.items)}]"
            case t.Call():
                is_named = type(t.unwrap(node.callee)) is t.Name
                callee = show(node.callee) if is_named else f"({show(node.callee)})"
                return f"{callee}({joined(node.arguments)})"
            case t.Prefix():
                return f"{PREFIX_FUNCTIONS[node.operator.kind]}({show(node.operand)})"
            case t.Infix():
                calls = [f"{INFIX_FUNCTIONS[operator.kind]}(" for operator in node.operators]
                rights = [f", {show(operand)})" for operand in node.operands[1:]]
                return "".join([*reversed(calls), show(node.operands[0]), *rights])
            case t.If():
                return f"if {show(node.condition)} {show(node.then)}{otherwise(node.otherwise)}"
            case t.Choice():
                test = f"({show(node.test)})" if isinstance(node.test, t.Node) else node.test
                words = [node.keyword.kind, getattr(test, "kind", test), show(node.subject)]
                heading = " ".join(word for word in words if isinstance(word, str) and word)
                return f"{heading} {braced(node.arms)}{otherwise(node.otherwise)}"
            case t.Arm():
                return f"{show(node.guard)} => {show(node.body)}"
            case t.Block():
                return braced(node.statements)
            case t.Assignment():
                return f"{node.keyword} {show(node.name)} = {'lazy ' * node.lazy}{show(node.value)}"
            case t.Loop():
                return f"loop {show(node.body)}"
            case t.Each():
                return f"each {show(node.name)} in {show(node.items)} {show(node.body)}"
            case t.Return():
                return f"return {show(node.value)}".rstrip()
            case t.Break():
                return "break"
        return ""

    return show(root)

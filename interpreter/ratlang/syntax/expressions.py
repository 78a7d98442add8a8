"""The part of the parser that parses expressions."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from functools import cached_property

from ratlang.base.limits import MAX_NESTING
from ratlang.syntax.cursor import Cursor, describe
from ratlang.syntax.diagnostic import Edit, Fix, Related, insertion, replacement
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import (
    COMPARISONS,
    EXPRESSION_KEYWORDS,
    PRECEDENCE,
    STATEMENT_KEYWORDS,
    Token,
)
from ratlang.syntax.tree import (
    Arm,
    Block,
    Call,
    Choice,
    Expression,
    If,
    Infix,
    Invalid,
    ListLiteral,
    Name,
    Node,
    Number,
    Parenthesized,
    Prefix,
    Text,
)

EXPRESSION_STARTS = EXPRESSION_KEYWORDS | {"name", "number", "text", "error", "(", "+", "-", "!"}
_RECOVERY_STOPS = STATEMENT_KEYWORDS | {";", "}", "end"}
_EXPRESSION_ENDS = frozenset({")", "]", "}", "{", ",", ";", "=>", "end"})
_AFTER_A_LEAF = _EXPRESSION_ENDS | {*PRECEDENCE}
_WORD_OPERATORS = {"and": "&&", "or": "||"}
_ELSE_IFS = ("elif", "elsif", "elseif")
_ARITHMETIC = frozenset({"+", "-", "*", "/", "^"})
FUNCTION_HINT = (
    "A function is a file: write `my/NAME.rat`, then `use my NAME`. To fix a function's first "
    "arguments, call `bind` from `sys`, as in `bind(op_mul, 2)`."
)
_ELEMENT_HINT = "To change an element, write `update L = replace_element(L, position, value)`."


def call_assignment_hint(callee: str) -> str:
    """The hint for `element(L, i) = a`, or for `f(x) = a`."""
    return _ELEMENT_HINT if callee == "element" else FUNCTION_HINT


class TooDeepError(Exception):
    """The text is nested deeper than the limit, which ends the parse."""


class ExpressionParser(Cursor, ABC):
    """Reads expressions, by precedence climbing. A subclass reads the statements inside them."""

    nesting = 0
    is_in_arms = False  # whether the innermost braces hold arms

    @abstractmethod
    def block(self) -> Block:
        """Read `{ statements }`."""

    @abstractmethod
    def arms(self) -> tuple[list[Arm], Span]:
        """Read `{ arms }`, and return the span of the braces too."""

    @abstractmethod
    def brace_surplus(self) -> int:
        """The unmatched `}` ahead, minus the open blocks. Negative if a `}` is missing."""

    def descend(self) -> None:
        """Increment `nesting` and check its limit. The caller decrements it."""
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise TooDeepError

    def expression(self, min_precedence: int = 1) -> Expression:
        """Read an expression whose operators have at least the precedence `min_precedence`."""
        left = self._operand()
        while self.kind not in _EXPRESSION_ENDS and (level := self._precedence()) >= min_precedence:
            operands = [left]
            operators: list[Token] = []
            while self.kind not in _EXPRESSION_ENDS and self._precedence() == level:
                if operators and self.kind in COMPARISONS:
                    self._report_chain(operators[-1], operands[-1])
                operators.append(self.advance())
                operands.append(self.expression(level + 1))
            left = Infix(left.start, self.end, operands, operators)
        return left

    def _report_chain(self, before: Token, middle: Expression) -> None:
        """Report `a < b < c`, at its second operator."""
        fixes = []
        if type(middle) in (Name, Number):
            kinds = {before.kind, self.kind}
            is_range = kinds <= {"<", "<="} or kinds <= {">", ">="}
            repeated = f" && {self.tokens[self.index - 1].text}"
            # The fix reads `middle` twice, and a lazy name may give two values.
            certain = is_range and (type(middle) is Number or not self._may_have_lazy_names)
            fixes.append(insertion(middle.end, repeated, "Join with `&&`", certain=certain))
        hint = "Join two comparisons with `&&`, as in `a < b && b < c`."
        self.report(self.token, "Comparisons cannot be chained", hint, *fixes)

    @cached_property
    def _may_have_lazy_names(self) -> bool:
        self.is_recovery_local = False
        return any(token.text in ("lazy", "parse", "variable") for token in self.tokens)

    def _precedence(self) -> int:
        """The precedence of the operator here, or 0 if there is none."""
        if self.kind in ("name", "="):
            self._recover_foreign_operator()
        return PRECEDENCE.get(self.kind, 0)

    def _recover_foreign_operator(self) -> None:
        """After an operand, read `=`, `and` and `or` as `==`, `&&` and `||`, with an error."""
        word = self.token.text
        correct = "==" if word == "=" else _WORD_OPERATORS.get(word)
        if correct and self.peek() in EXPRESSION_STARTS and not self.starts_line():
            fix = replacement(self.token, correct, f"Replace with `{correct}`", certain=word != "=")
            hint = f"Write `{correct}`."
            if word == "=" and (callee := self._callee_of_statement()):
                hint = f"To compare, write `==`. {call_assignment_hint(callee)}"
            self.report(self.token, f"`{word}` is not an operator", hint, fix)
            self.kind = self.token.kind = correct

    def _callee_of_statement(self) -> str | None:
        """The name `f`, if the statement so far is `f(...)`."""
        opener = bisect_left(self.tokens, self.statement_start, key=lambda token: token.start) + 1
        is_whole = self.layout.closers.get(opener) == self.index - 1
        callee = self.tokens[opener - 1]
        return callee.text if is_whole and callee.kind == "name" else None

    def _operand(self) -> Expression:
        """Read a primary with its prefixes and its exponent."""
        token = self.token
        if self.kind in ("name", "number") and self.tokens[self.index + 1].kind in _AFTER_A_LEAF:
            self.advance()  # a fast path, since most operands are this simple
            return (Name if token.kind == "name" else Number)(token.start, token.end, token.text)
        self.descend()
        node: Expression
        if self.kind in ("-", "+", "!"):
            self.advance()
            operand = self._operand()
            node = Prefix(token.start, self.end, token, operand)
        else:
            node = self._primary()
            if self.kind == "^":
                operator = self.advance()
                exponent = self._operand()
                node = Infix(node.start, self.end, [node, exponent], [operator])
        self.nesting -= 1
        return node

    def _primary(self) -> Expression:
        token, kind = self.token, self.kind
        if kind == "name":
            self.advance()
            if token.text == "not" and self.kind == "name" and not self.starts_line():
                self.report(token, "`not` is not an operator", "Write `!(...)`.")
                operand = self.expression(PRECEDENCE["=="])
                return Invalid(token.start, self.end, [operand])
            name = Name(token.start, token.end, token.text)
            return self._call(name) if self.kind == "(" else name
        if kind in ("number", "inf", "nan"):
            self.advance()
            return Number(token.start, token.end, token.text)
        if kind == "text":
            self.advance()
            return Text(token.start, token.end, token.text[1:-1])
        if kind == "(":
            group = self._parenthesized()
            return self._call(group) if self.kind == "(" else group
        if kind in ("list", "["):
            return self._list()
        if kind == "if":
            return self._if()
        if kind in ("when", "case", "switch"):
            return self._choice()
        if self.accept("error"):
            self.is_recovering = True
            return Invalid(token.start, token.end, [])
        if kind == "lazy":
            hint = "It can stand after the `=` of a definition or an update, or before a parameter."
            self.report(self.advance(), "`lazy` cannot stand here", hint)
            return self._operand()
        self.expected("an expression")
        return self.missing()

    def missing(self) -> Invalid:
        """An empty placeholder for a missing node."""
        return Invalid(self.end, self.end, [])

    def _call(self, callee: Name | Parenthesized) -> Call:
        opener = self.token
        arguments = self.items(")")
        return Call(callee.start, self.end, callee, opener, arguments)

    def _parenthesized(self) -> Parenthesized:
        opener = self.index
        start = self.advance().start
        inner = self.expression()
        if self.kind != ")" and opener in self.layout.closers:
            self.expected("`)`")
            inner = self.skip(inner, until=self.layout.closers[opener])
        self.close(opener, ")")
        return Parenthesized(start, self.end, inner)

    def _list(self) -> Expression:
        start = self.token.start
        if not self.accept("list"):
            fix = insertion(start, "list", "Add `list`", certain=self._is_certainly_a_list())
            self.report(self.token, "A List starts with `list[`", "Write `list[1, 2, 3]`.", fix)
        elif self.kind != "[":
            self.expected("`[`", "`list` is a keyword. A List is written `list[1, 2, 3]`.")
            return Invalid(start, self.end, [])
        items = self.items("]")
        return ListLiteral(start, self.end, items)

    def _is_certainly_a_list(self) -> bool:
        """Whether this `[` can only start a List: it is no index, and no operator adjoins it."""
        closer = self.layout.closers.get(self.index)
        if closer is None or self.tokens[closer + 1].kind in _ARITHMETIC:
            return False
        before = self.tokens[self.index - 1]
        return not self.index or (before.end < self.token.start and before.kind not in _ARITHMETIC)

    def items(self, closer: str) -> list[Expression]:
        """Read arguments or elements, from the opening bracket through `closer`."""
        opener = self.index
        self.advance()
        items = []
        while self.kind != closer and self.kind not in _RECOVERY_STOPS:
            items.append(self.expression())
            if self.kind == closer or self.accept(","):
                continue
            closer_index = self.layout.closers.get(opener, -1)
            if closer_index <= self.index:
                break
            self.expected(f"`,` or `{closer}`")
            if self.kind not in EXPRESSION_STARTS:
                items[-1] = self.skip(items[-1], until=closer_index)
                break
        self.close(opener, closer)
        return items

    def close(self, opener: int, closer: str) -> None:
        """Take `closer`, or report that the bracket at the token `opener` is not closed."""
        if not self.accept(closer):
            self.report_unclosed(opener, closer, self.end)

    def report_unclosed(self, opener: int, closer: str, offset: int) -> None:
        """Report that `closer` is missing at `offset`."""
        token = self.tokens[opener]
        self.report(
            Span(offset, offset),
            f"Missing `{closer}`",
            f"Close the {describe(token)} with `{closer}`.",
            insertion(offset, closer, f"Add `{closer}`", certain=False),
            related=(Related(token, "opened here"),),
            damages=closer != "}",
        )

    def _if(self) -> If:
        start = self.advance().start
        condition = self.heading()
        then = self.block()
        otherwise = self._otherwise()
        return If(start, self.end, condition, then, otherwise)

    def _otherwise(self) -> Block | None:
        """Read the `else` part, if there is one."""
        if self.kind == ";" and self.peek() == "else" and self.brace_surplus() >= 0:
            # Among arms, it may be meant as the last arm, and not as this `if`'s.
            fix = replacement(self.token, "", "Remove the `;`", certain=not self.is_in_arms)
            self.report(self.token, "A `;` cannot come before `else`", "Remove it.", fix)
            self.advance()
        keyword = self.token
        if keyword.text in _ELSE_IFS and self.peek() in EXPRESSION_STARTS:
            return self._else_if(keyword)
        if not self.accept("else"):
            return None
        if self.kind != "if" or self.brace_surplus() > 0:
            return self.block()
        return self._else_if(keyword)

    def _else_if(self, keyword: Token) -> Block:
        """Report `else if` or `elif`, and read it as `else { if ... }`."""
        was_recovering, first = self.is_recovering, self.token
        self.descend()
        nested = self._if()
        self.nesting -= 1
        opening = "else { if" if first is keyword else "{ if"
        edits = (Edit(first.start, first.end, opening), Edit(self.end, self.end, " }"))
        self.is_recovering = was_recovering
        self.report(
            Span(keyword.start, first.end),
            f"rat has no `{keyword.text if first is keyword else 'else if'}`",
            "Write `else { if ... }`, or use `when` for several conditions.",
            Fix("Put the `if` in braces", edits, certain=self.tokens[self.index - 1].kind == "}"),
            damages=False,
        )
        self.is_recovering = was_recovering
        return Block(nested.start, nested.end, [nested])

    def _choice(self) -> Choice:
        keyword = self.advance()
        test: Token | Parenthesized | None = None
        if keyword.kind == "switch":
            if self.kind in COMPARISONS:
                test = self.advance()
            elif self.kind == "(":
                test = self._parenthesized()
            else:
                hint = "Write `switch < x { ... }`, or `case x { ... }` to test for equality."
                self.expected("a comparison or a function in parentheses", hint)
        subject = None if keyword.kind == "when" else self.heading()
        arms, braces = self.arms()
        otherwise = self._otherwise()
        return Choice(keyword.start, self.end, keyword, test, subject, arms, braces, otherwise)

    def heading(self) -> Expression:
        """Read the expression before a block, and skip anything unreadable up to the `{`."""
        node = self.expression()
        if self.kind == "{" or self.brace_surplus() > 0:
            return node
        ahead = self.index
        while self.tokens[ahead].kind not in _RECOVERY_STOPS and not self.layout.starts_line(ahead):
            if self.tokens[ahead].kind == "{":
                self.expected("`{`")
                return self.skip(node, until=ahead)
            ahead += 1
        return node

    def _starts_another(self, statement: int) -> bool:
        """Whether indentation says that the statement at the token `statement` is over."""
        follows_comma = self.tokens[self.index - 1].kind == ","
        return not follows_comma and self.layout.is_outside(self.index, statement)

    def skip(self, first: Node | None, *, until: int, statement: int | None = None) -> Invalid:
        """Skip tokens after an error. The expressions and blocks among them are kept.

        It stops at the token `until`, at the end of a statement, and at a line that is not
        indented under the token `statement`.
        """
        parts = [first] if first else []
        start = first.start if first else self.token.start
        self.descend()
        while self.index < until and self.kind not in _RECOVERY_STOPS:
            if self.kind == "{":
                parts += (
                    self.arms()[0] if self.layout.starts_arm(self.index + 1) else [self.block()]
                )
            elif self.kind not in EXPRESSION_STARTS:
                self.advance()
            elif statement is not None and self._starts_another(statement):
                break
            else:
                parts.append(self.expression())
        self.nesting -= 1
        return Invalid(start, max(start, self.end), parts)

"""The parser: recursive descent, with error recovery. It returns a tree for any text.

This module parses statements and blocks, and `expressions` parses expressions.

One missing brace could cause errors in all the code after it. So when braces are unbalanced, the
parser tracks the brace surplus: the number of unmatched `}` ahead, minus the number of open blocks.

    loop {
        if done {
            break;
        say('again')
    }

At `say`, two blocks are open and one `}` is ahead, so one is missing. Indentation says which:
`say` stands no further right than `if`, so that block ends before it, and the one message is a
missing `}` after `break`. A positive surplus means that a `{` is missing, and a block that lacks
its `{` is parsed as if it had one. When the braces are balanced, indentation never ends a block.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Literal, TypeVar, cast

from ratlang.base.limits import MAX_FILE_BYTES, MAX_NESTING, deep_recursion
from ratlang.syntax.cursor import describe
from ratlang.syntax.diagnostic import Diagnostic, insertion, replacement
from ratlang.syntax.expressions import (
    EXPRESSION_STARTS,
    ExpressionParser,
    TooDeepError,
    call_assignment_hint,
)
from ratlang.syntax.lexer import MAX_TOKENS, has_too_many_tokens, lex
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import (
    INFIX_FUNCTIONS,
    KEYWORDS,
    STATEMENT_KEYWORDS,
    USE_FOLDERS,
    Lexed,
    Token,
)
from ratlang.syntax.tree import (
    Arm,
    Assignment,
    Block,
    Break,
    Each,
    Header,
    Invalid,
    Loop,
    Name,
    Node,
    Parameter,
    Return,
    Statement,
    Tree,
    Use,
)

Item = TypeVar("Item")
Keyword = Literal["let", "mutable", "update"]

_STATEMENT_STARTS = EXPRESSION_STARTS | STATEMENT_KEYWORDS
_AFTER_A_BLOCK = frozenset({"else", "=>", ")", "]", ",", ";", "{"})
_AFTER_A_VARIABLE = frozenset({*INFIX_FUNCTIONS, "=", ")", "]", ",", ";", "{", "}", "end"})
_KEYWORD_PHRASES = {
    *((keyword, "{") for keyword in ("loop", "when", "else")),
    *((keyword, after) for keyword in ("break", "return") for after in (";", "}", "end")),
    *(("switch", operator) for operator in INFIX_FUNCTIONS),
}
# Keywords of other languages, and rat's keyword for the same kind of statement.
_FOREIGN_KEYWORDS = {
    "for": "each",
    "var": "mutable",
    "const": "let",
    "def": "function",
    "import": "use",
}
_COMPOUND_OPERATORS = ("+", "-", "*", "/", "^")
_UNEXPECTED_TOKEN_HINTS = {
    ")": "There is no `(` for it to close.",
    "]": "There is no `[` for it to close.",
    "[": "To get an element of a List, call `element(L, i)`.",
    "(": "Only a name or an expression in parentheses can be called.",
    "{": "A block belongs to `if`, `else`, `loop`, `each` or an arm.",
    ",": "It only stands between arguments, parameters or elements. Statements end with `;`.",
    "else": "`else { ... }` follows the closing `}` of `if`, `when`, `case` or `switch`.",
    "=>": "An arm belongs in `when`, `case` or `switch`.",
}


def parse(text: str, start: int = 0, end: int | None = None) -> Tree:
    """Parse `text`, or a part of it, with offsets into the whole."""
    end = len(text) if end is None else end
    if limit := _exceeded_size(text, start, end):
        message = f"This source is too large: the limit is {limit}"
        error = Diagnostic(
            "syntax", Span(start, start), message, "Split it into several functions."
        )
        return _rejected_tree(start, end, lex(""), error)
    tree = _parse_tokens(text, start, end, lex(text, start, end))
    if tree.errors and tree.statements:
        # Imported late, since correct code never needs it.
        from ratlang.syntax.recovery.idioms import find_idioms, mask

        if idioms := find_idioms(text, tree):
            # Lex again, since recovery changes the kinds of tokens.
            masked = mask(text, lex(text, start, end), idioms)
            tree = _parse_tokens(text, start, end, masked)
            tree.is_recovery_local = False
    return tree


def _parse_tokens(text: str, start: int, end: int, lexed: Lexed) -> Tree:
    parser = _Parser(text, lexed)
    try:
        with deep_recursion():
            statements = parser.sequence(parser.statement, None)
    except TooDeepError:
        message = f"This is nested too deeply: the limit is {MAX_NESTING} levels"
        hint = "Give an inner part a name with `let`, or a function of its own."
        return _rejected_tree(start, end, lexed, Diagnostic("syntax", parser.token, message, hint))
    errors = sorted(parser.errors, key=lambda error: error.span.start)
    tree = Tree(start, end, statements, lexed.tokens, lexed.comments, errors, parser.damaged)
    tree.is_recovery_local = parser.is_recovery_local
    return tree


def _exceeded_size(text: str, start: int, end: int) -> str | None:
    """Describe the size limit that the text exceeds, if any."""
    if end - start > MAX_FILE_BYTES:
        return f"{MAX_FILE_BYTES // 2**20} MiB"
    return f"{MAX_TOKENS:,} tokens" if has_too_many_tokens(text, start, end) else None


def _rejected_tree(start: int, end: int, lexed: Lexed, error: Diagnostic) -> Tree:
    """The empty tree of a text that is too large or too deep to parse."""
    return Tree(start, end, [], lexed.tokens, lexed.comments, [error], [Span(start, end)], False)


class _Parser(ExpressionParser):
    """Parses statements, blocks and arms, and recovers from errors in them."""

    def __init__(self, text: str, lexed: Lexed) -> None:
        super().__init__(text, lexed)
        self._open_blocks = 0
        self._explained_braces = 0  # stray `}` that an earlier message accounts for
        self._declared: dict[str, str] = {}  # each name so far, with the keyword that defined it
        kinds = [token.kind for token in lexed.tokens]
        self._is_balanced = kinds.count("{") == kinds.count("}")
        self.is_recovery_local = self.brace_surplus() <= 0  # a missing `{` may be anywhere

    def brace_surplus(self) -> int:
        if self._is_balanced:
            return 0
        return self.layout.unmatched_closing_braces[self.index] - self._open_blocks

    def sequence(self, read: Callable[[], Item], opener: int | None) -> list[Item]:
        """Statements or arms up to the end of the block that starts at the token `opener`."""
        items: list[Item] = []
        was_in_arms = self.is_in_arms
        self.is_in_arms = is_arms = read != self.statement
        outer = self.enter_block()
        while not self._is_at_close(opener):
            self.next_statement()
            first = self.index
            if self.kind == ";":
                fix = replacement(self.token, "", "Remove the `;`")
                self.report(self.token, "Unexpected `;`", "No statement comes before it.", fix)
            elif self.kind in _STATEMENT_STARTS or self.kind == "[":
                self.is_recovering = self.is_recovering and not self._starts_new_statement()
                items.append(read())
            if self.accept(";") or (is_arms and self._accept_comma_between_arms()):
                self.is_recovering = False
            elif not self._is_at_close(opener) and (rest := self._recover(first, is_arms)):
                arm = Arm(rest.start, rest.end, rest, Invalid(rest.end, rest.end, []))
                items.append(cast("Item", arm if is_arms else rest))
        self.leave_block(outer)
        self.is_in_arms = was_in_arms
        return items

    def _accept_comma_between_arms(self) -> bool:
        if self.kind != "," or self.is_recovering or self.brace_surplus() < 0:
            return False
        if self.peek() != "}" and not self.layout.starts_arm(self.index + 1):
            return False
        fix = replacement(self.token, ";", "Replace with `;`")
        self.report(self.advance(), "Arms are separated by `;`", "Write `;`.", fix, damages=False)
        return True

    def _starts_new_statement(self) -> bool:
        """Whether a new statement certainly starts here, so that errors are reported again."""
        return self.kind in STATEMENT_KEYWORDS or self.starts_line()

    def _is_at_close(self, opener: int | None) -> bool:
        """Whether the block that `opener` starts ends here, with its `}` or without."""
        if opener is None or self.kind == "end":
            return self.kind == "end"
        if self._is_balanced or self.brace_surplus() >= 0:
            return self.kind == "}"
        if self.kind == "{" and self.index == opener + 1:
            return False
        if self.kind == "}" or self.kind in _AFTER_A_BLOCK:
            return True
        return self._is_dedented(opener)

    def _is_dedented(self, opener: int) -> bool:
        """Whether the block's body is indented, and this token is outside that indentation."""
        is_outside = self.layout.is_outside
        return is_outside(self.index, opener) and not is_outside(opener + 1, opener)

    def _recover(self, first: int, is_arms: bool) -> Invalid | None:
        """Recover from a token that neither continues nor ends the statement begun at `first`."""
        if self.kind in _STATEMENT_STARTS and self.index > first:
            last = self.tokens[self.index - 1]
            certain = (
                self.kind in STATEMENT_KEYWORDS
                or last.kind == "}"
                or self.layout.is_outside(self.index, first)
            )
            if certain or (
                is_arms and not self.is_recovering and self.layout.starts_arm(self.index)
            ):
                hint = "Statements are separated by `;`" + (
                    ", after `}` too." if last.kind == "}" else "."
                )
                # A lone word on the same line, as in `export function`, is no statement.
                is_modifier = self.index == first + 1 and last.kind == "name"
                certain &= not (self.is_recovering or (is_modifier and not self.starts_line()))
                fix = insertion(self.end, ";", "Add `;`", certain=certain)
                self.report(
                    self.gap(), f"Missing `;` after {describe(last)}", hint, fix, damages=False
                )
                self.is_recovering = False
                return None
            self.expected("an operator or `;`", _juxtaposition_hint(last, self.token))
        elif self.kind == "}":
            if self._explained_braces:
                self._explained_braces -= 1
                self.is_recovering = True
            self.report(self.token, "Unexpected `}`", "There is no `{` for it to close.")
        else:
            if not self.is_recovering and self.brace_surplus() > 0:
                self._explained_braces += 1
            hint = _UNEXPECTED_TOKEN_HINTS.get(self.kind, "")
            self.report(self.token, f"Unexpected {describe(self.token)}", hint)
        if self.kind not in _STATEMENT_STARTS and self.kind != "{":
            self.advance()
        rest = self.skip(
            None, until=len(self.tokens), statement=first if self.index > first else None
        )
        if self.accept(";"):
            self.is_recovering = False
        return rest if rest.end > rest.start else Invalid(self.end, self.end, [])

    def _braced(
        self, read: Callable[[], Item], *, is_open: bool = False
    ) -> tuple[list[Item], Span]:
        """Parse `{ items }`; return them and the span. With `is_open`, assume a missing `{`."""
        opener, start = self.index, self.token.start
        if not self.accept("{"):
            self.expected("`{`")
            if not is_open and self.brace_surplus() <= 0:
                alone = self.kind in _STATEMENT_STARTS and not self.starts_line()
                start = start if alone else self.end
                return [read()] if alone else [], Span(start, self.end)
            opener, start = opener - 1, self.end
        was_recovering = self.is_recovering
        self.is_recovering = was_recovering and self.tokens[opener].kind != "{"
        self._open_blocks += 1
        items = self.sequence(read, opener)
        closes_outer_block = self.brace_surplus() < 0 and self.layout.is_outside(self.index, opener)
        self._open_blocks -= 1
        if self.kind == "}" and not closes_outer_block:
            self.advance()
            self.is_recovering = was_recovering
        else:
            last = self.tokens[self.index - 1]
            self.report_unclosed(opener, "}", last.start if last.kind == ";" else last.end)
        return items, Span(start, self.end)

    def block(self, *, is_open: bool = False) -> Block:
        statements, span = self._braced(self.statement, is_open=is_open)
        return Block(span.start, span.end, statements)

    def arms(self) -> tuple[list[Arm], Span]:
        return self._braced(self._arm)

    def _arm(self) -> Arm:
        first = self.index
        guard = self.expression()
        if self.kind != "=>":
            self.expected("`=>`", "An arm is written `guard => result`.")
            if self.layout.starts_arm(self.index):
                guard = self.skip(guard, until=self.layout.next_terminator(self.index))
        body: Block | Statement
        if not self.accept("=>") and self.index > first and self.kind not in _STATEMENT_STARTS:
            body = self.block() if self.kind == "{" else self.missing()
        elif self.kind == "{" or self._lacks_opening_brace():
            body = self.block(is_open=True)
        else:
            body = self.statement()
        return Arm(guard.start, self.end, guard, body)

    def _lacks_opening_brace(self) -> bool:
        """Whether what follows `=>` only makes sense as a block."""
        if self.brace_surplus() <= 0:
            return False
        stop = self.layout.next_terminator(self.index)
        if self.tokens[stop].kind == ";":
            if self.tokens[stop + 1].kind != "}":
                return not self.layout.starts_arm(stop + 1)
            stop += 1
        if self.tokens[stop].kind != "}":
            return False
        return self.tokens[stop + 1].kind == ";" and self.layout.starts_arm(stop + 2)

    def statement(self) -> Statement:
        if self.kind == "name":
            return self._statement_after_name()
        if self.kind not in STATEMENT_KEYWORDS:
            return self.expression()
        self.descend()
        keyword = self.advance()
        node: Statement
        match keyword.kind:
            case "let" | "mutable" | "update":
                node = self._assignment(keyword.start, keyword.kind)
            case "break":
                node = Break(keyword.start, keyword.end)
            case "return":
                value = self.expression() if self.kind in EXPRESSION_STARTS else None
                node = Return(keyword.start, self.end, value)
            case "loop":
                body = self.block()
                node = Loop(keyword.start, self.end, body)
            case "each":
                node = self._each(keyword.start)
            case "use":
                node = self._use(keyword.start)
            case _:
                node = self._header(keyword.start)
        self.nesting -= 1
        return node

    def _statement_after_name(self) -> Statement:
        """Parse an expression, or recover from a foreign statement such as `x = 1`."""
        word, after = self.token, self.peek()
        if after == "=" or (after in _COMPOUND_OPERATORS and self.peek(2) == "="):
            return self._bare_assignment()
        if after == "[" and (equals := self._equals_after_index(self.index + 1)):
            name = Name(word.start, self.advance().end, word.text)
            return self._element_assignment(word.start, name, equals)
        if word.text == "while" and self._is_while_loop():
            hint = "Write `loop { if done { break }; ... }`."
            self.report(self.advance(), "rat has no `while`", hint)
            return self.skip(None, until=len(self.tokens), statement=self.index - 1)
        correct = _FOREIGN_KEYWORDS.get(word.text)
        if (
            correct
            and after in ("name", *USE_FOLDERS)
            and not self.layout.starts_line(self.index + 1)
        ):
            fix = replacement(word, correct, f"Replace with `{correct}`", certain=False)
            self.report(word, f"rat has no `{word.text}`", f"Write `{correct}`.", fix)
            self.kind = word.kind = correct
            return self.statement()
        return self.expression()

    def _equals_after_index(self, opener: int) -> int | None:
        """The index of the `=`, if `[i] =`, `[i][j] =` or `[i] +=` starts at `opener`."""
        at = opener
        while self.tokens[at].kind == "[" and at in self.layout.closers:
            at = self.layout.closers[at] + 1
        at += self.tokens[at].kind in _COMPOUND_OPERATORS
        return at if at > opener + 1 and self.tokens[at].kind == "=" else None

    def _element_assignment(self, start: int, name: Name, equals: int) -> Assignment:
        """Read `L[i] = value`, from its `[`, as an update of `L` to an invalid value."""
        opener, closer = self.token, self.layout.closers[self.index]
        is_plain = closer == self.index + 2 and equals == closer + 1
        position = self.tokens[closer - 1].text if is_plain else "position"
        call = f"replace_element({name.name}, {position}, value)"
        self.report(
            Span(name.start, self.tokens[equals].end),
            "An element of a List cannot be assigned to",
            f"Write `update {name.name} = {call}`, with `use sys replace_element`.",
        )
        parts: list[Node] = []
        while self.kind == "[" and self.index < equals:
            parts += self.items("]")
        self.skip(None, until=equals + 1)
        parts.append(self.expression())
        value = Invalid(opener.start, self.end, parts)
        return Assignment(start, self.end, "update", name, False, value)

    def _is_while_loop(self) -> bool:
        after = self.index + 1
        if self.peek() == "(" and after in self.layout.closers:
            return self.tokens[self.layout.closers[after] + 1].kind == "{"
        return self.peek() in ("name", "number", "!") and not self.layout.starts_line(after)

    def _skip_compound(self, name: str) -> None:
        """Report an operator such as `+=`, and stop at its `=`."""
        operator = self.advance()
        hint = f"Write `update {name} = {name} {operator.text} ...`."
        self.report(Span(operator.start, self.token.end), f"rat has no `{operator.text}=`", hint)

    def _bare_assignment(self) -> Assignment:
        """Read `x = 1` or `x += 1` as the definition or the update that was meant."""
        word = self.advance()
        declared = self._declared.get(word.text)
        self.is_recovery_local = False
        if self.kind != "=":
            self._skip_compound(word.text)
        else:
            keyword = "update" if declared else "let"
            self.report(
                Span(word.start, self.token.end),
                "An assignment starts with a keyword",
                "Write `let` or `mutable` to define a name, and `update` to change a mutable one.",
                insertion(
                    word.start, f"{keyword} ", f"Add `{keyword}`", certain=declared == "mutable"
                ),
            )
        self.advance()
        self._declared.setdefault(word.text, "")
        lazy = self.accept("lazy")
        value = self.expression()
        name = Name(word.start, word.end, word.text)
        meant: Keyword = "mutable" if declared is None else "update"
        return Assignment(word.start, self.end, meant, name, lazy, value)

    def _assignment(self, start: int, keyword: Keyword) -> Assignment:
        if keyword == "let" and self.token.text in ("mut", "mutable") and self.peek() == "name":
            may_have_comment = self.starts_line()
            both, keyword = Span(start, self.advance().end), "mutable"
            fix = replacement(both, keyword, "Replace with `mutable`", certain=not may_have_comment)
            self.report(both, "A variable starts with `mutable` alone", "Write `mutable`.", fix)
        name = self._new_name("=")
        if self.kind == "[" and name and (equals := self._equals_after_index(self.index)):
            return self._element_assignment(start, name, equals)
        if name and keyword != "update":
            self._declared[name.name] = keyword
        if name and self.kind in _COMPOUND_OPERATORS and self.peek() == "=":
            self._skip_compound(name.name)
        if not self.accept("="):
            hint = f"Write `{keyword} name = value`."
            if name and self.kind == "(" and name.end == self.token.start:
                hint = call_assignment_hint(name.name)
            self.expected("`=`", hint)
            if not self.accept("==") and (self.kind not in EXPRESSION_STARTS or self.starts_line()):
                return Assignment(start, self.end, keyword, name, False, self.missing())
        lazy = self.accept("lazy")
        value = self.expression()
        return Assignment(start, self.end, keyword, name, lazy, value)

    def _each(self, start: int) -> Each:
        name = self._new_name("in")
        if not self.accept("in"):
            self.expected("`in`", "Write `each item in items { ... }`.")
        items = self.missing() if self.is_recovering and self.starts_line() else self.heading()
        body = self.block()
        return Each(start, self.end, name, items, body)

    def _use(self, start: int) -> Use:
        folder = name = alias = None
        if self.kind in USE_FOLDERS:
            folder = self.advance()
        elif self.token.text == "auto":
            hint = "They are always in scope. Remove this statement."
            self.report(self.advance(), "`auto` functions need no `use`", hint)
        else:
            self.expected("`sys`, `std`, `usr` or `my`", "Write the folder first: `use sys abs`.")
            if self.kind == "name" and self.peek() == "name" and not self.starts_line():
                self.advance()
        if self.kind == "name" and not (self.peek() == "(" and self.starts_line()):
            word = self.advance()
            name = Name(word.start, word.end, word.text)
        else:
            self.expected("a function's name")
        if self.accept("as"):
            alias = self._new_name(";", "end")
        if self.kind == "," and folder and name and self.peek() == "name":
            both = (name.name, self.tokens[self.index + 1].text)
            example = "; ".join(f"use {folder.text} {each}" for each in both)
            hint = f"Write one `use` for each function: `{example}`."
            self.report(self.token, "Unexpected `,`", hint)
        return Use(start, self.end, folder, name, alias)

    def _header(self, start: int) -> Header:
        name = self._new_name("(") if self.kind == "name" or self.peek() == "(" else None
        opener = self.index
        parameters: list[Parameter] = []
        if not self.accept("("):
            self.expected("`(`", "Write `function (a, b)`.")
            if name:  # it was the first parameter
                parameters.append(Parameter(name.start, name.end, name, False))
                name = None
            self.accept(",")
        while self.kind not in (")", ";", "end") and (parameter := self._parameter()):
            if parameters and parameters[-1].name is None:
                self.report(parameters[-1], "`...` must be the last parameter")
            parameters.append(parameter)
            if self.kind == "," and self.peek() in (")", ";"):
                fix = replacement(self.token, "", "Remove the `,`", certain=self.peek() == ")")
                self.report(self.token, "Parameters cannot end with `,`", "Remove it.", fix)
            if not self.accept(","):
                if self.kind != "name" or opener not in self.layout.closers:
                    break
                self.expected("`,` or `)`")
        self.close(opener, ")")
        if self.kind == "{":
            hint = "The whole file is the function's body. End this statement with `;`."
            self.report(self.token, "A `function` statement has no block", hint)
        return Header(start, self.end, name, parameters)

    def _parameter(self) -> Parameter | None:
        start = self.token.start
        lazy = self.peek() not in (",", ")") and self.accept("lazy")
        if self.accept("..."):
            return Parameter(start, self.end, None, lazy)
        name = self._new_name(",", ")")
        if name:
            self._declared[name.name] = "let"
        return Parameter(start, self.end, name, lazy) if name else None

    def _new_name(self, *followers: str) -> Name | None:
        """Parse a name being bound. Report but accept a keyword before one of `followers`."""
        word = self.token
        if self.kind in KEYWORDS and self.peek() in followers:
            self.report(word, f"`{word.text}` is a keyword", "Choose another name.")
            self._read_as_variable(word.kind)
        elif self.kind != "name":
            self.expected("a name")
            return None
        self.advance()
        return Name(word.start, word.end, word.text)

    def _read_as_variable(self, keyword: str) -> None:
        """Turn a keyword's later uses as a variable into names, so that they get no message."""
        self.is_recovery_local = False
        if keyword in self._declared:
            return
        self._declared[keyword] = ""
        for token, after in pairwise(self.tokens[self.index + 1 :]):
            is_variable = after.kind in _AFTER_A_VARIABLE and token.kind == keyword
            if is_variable and (keyword, after.kind) not in _KEYWORD_PHRASES:
                token.kind = "name"


# Words that stand for an operator on paper.
_OPERATOR_WORDS = {
    "mod": "Call `modulo(a, b)`, with `use sys modulo`.",
    "choose": "Call `binomial(n, k)`, with `use std binomial`.",
}


def _juxtaposition_hint(last: Token, token: Token) -> str:
    """The hint for two operands with no operator between them."""
    if token.kind == "!":
        return "`!` goes before a condition. For a factorial, call `factorial` from `std`."
    if last.kind == "number" and "." in last.text and (token.kind, token.start) == ("(", last.end):
        return "rat reads no repeating decimals: write `0.(3)` as `1/3`. To multiply, write `*`."
    is_times = last.kind == "number" and token.text == "x"
    if is_times or (last.kind in ("number", ")") and last.end == token.start):
        return "To multiply, write `*`."
    if token.text in _OPERATOR_WORDS:
        return _OPERATOR_WORDS[token.text]
    if last.kind == "name" and token.kind == "number":
        return f"To call a function, write `{last.text}({token.text})`. To multiply, write `*`."
    if last.kind == token.kind == "number" and "/" in token.text and last.text.isdigit():
        return f"For a mixed number, write `({last.text} + {token.text})`."
    return "Join the two with an operator, or end the statement with `;`."

"""rat as plainly as it can be evaluated: a walk over the tree, on Fractions and tuples.

It shares only the parser with the product, and knows a few functions.
"""

import math
import operator
from fractions import Fraction

from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse

ZERO, ONE = Fraction(0), Fraction(1)
COMPARISONS = {
    "==": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class FailedError(Exception):
    pass


class TooBigError(Exception):
    """The program is not worth waiting for."""


class _Jump(BaseException):
    def __init__(self, value=None):
        self.value = value


def run(source, steps=3000, size=4000):
    """The printed value of a script, or None if it fails."""
    try:
        return show(_Call(steps, size).evaluate(parse(source)))
    except _Jump as jump:
        return show(jump.value)
    except FailedError:
        return None
    finally:
        _SIZES.clear()


def show(value):
    return f"list[{', '.join(map(show, value))}]" if type(value) is tuple else str(value)


def need(condition):
    if not condition:
        raise FailedError


def rat(value):
    need(type(value) is not tuple)
    return value


def listed(value):
    need(type(value) is tuple)
    return value


def whole(value):
    need(type(value) is Fraction and value.denominator == 1)
    return int(value)


def rank(value):
    if type(value) is tuple:
        return (2, tuple(map(rank, value)))
    return (0,) if value != value else (1, value)


def sign(value):
    return value if type(value) is float else (value > 0) - (value < 0)


def finite_or_float(operation, a, b):
    """Where a float is involved, only the other operand's sign matters."""
    if float in (type(rat(a)), type(rat(b))):
        return operation(sign(a), sign(b))
    return operation(a, b)


def inverse(value):
    if type(rat(value)) is float:
        return value if value != value else Fraction(0)
    return 1 / value if value else math.inf


def power(base, exponent):
    exponent = whole(exponent)
    if abs(exponent) > 1000:
        raise TooBigError
    base = inverse(base) if exponent < 0 else rat(base)
    return base ** abs(exponent) if exponent else Fraction(1)


def add(a, b):
    return (*a, b) if type(a) is tuple else finite_or_float(operator.add, a, b)


def modulo(r, q):
    return math.nan if float in (type(rat(r)), type(rat(q))) or not q else r % abs(q)


def element(items, position):
    need(1 <= whole(position) <= len(listed(items)))
    return items[int(position) - 1]


def spliced(items, position, count, new):
    start, count = whole(position) - 1, whole(count)
    need(start >= 0 and count >= 0 and start + count <= len(listed(items)))
    return items[:start] + new + items[start + count :]


def sublist(items, position, count):
    spliced(items, position, count, ())
    return items[int(position) - 1 :][: int(count)]


def positions_of(pairs, key):
    return [at for at, pair in enumerate(pairs) if rank(pair[0]) == rank(key)]


def lookup(pairs, key, default):
    return pairs[found[0]][1] if (found := positions_of(pairs, key)) else default


def store(pairs, key, value):
    at = [*positions_of(pairs, key), len(pairs)][0]
    return (*pairs[:at], (key, value), *pairs[at + 1 :])


ARITHMETIC = {
    "+": add,
    "-": lambda a, b: add(a, -rat(b)),
    "*": lambda a, b: finite_or_float(operator.mul, a, b),
    "/": lambda a, b: finite_or_float(operator.mul, a, inverse(b)),
    "^": power,
}
FUNCTIONS = {
    "as_text": lambda value: tuple(Fraction(ord(char)) for char in show(value)),
    "catenate": lambda a, b: listed(a) + listed(b),
    "element": element,
    "eval": lambda value: value,
    "is_int": lambda value: type(value) is Fraction and value.denominator == 1,
    "length": lambda items: Fraction(len(listed(items))),
    "modulo": modulo,
    "reverse": lambda items: listed(items)[::-1],
    "drop": lambda items, count: items[int(count) :],
    "fill": lambda items, new: (new,) * len(items),
    "insert_sublist": lambda items, at, new: spliced(items, min(at, len(items) + ONE), ZERO, new),
    "lookup": lookup,
    "poke": lambda items, at, new: (spliced(items, at, ONE, (new,)), items),
    "range": lambda first, last: tuple(map(Fraction, range(whole(first), whole(last) + 1))),
    "repeat": lambda value, count: (value,) * int(count),
    "replace_element": lambda items, at, new: spliced(items, at, ONE, (new,)),
    "store": store,
    "sublist": sublist,
    "take": lambda items, count: items[: int(count)],
    "without_key": lambda pairs, key: tuple(p for p in pairs if rank(p[0]) != rank(key)),
    "without_sublist": lambda items, at, count: spliced(items, at, count, ()),
}


_SIZES = {}


def size(value):
    if type(value) is tuple:
        if id(value) not in _SIZES:  # with the value, so that its id is not used again
            _SIZES[id(value)] = (value, 1 + sum(map(size, value)))
        return _SIZES[id(value)][1]
    return 1 if type(value) is float else (value.numerator * value.denominator).bit_length()


class _Call:
    def __init__(self, steps, size):
        self.values, self.mutables, self.steps_left, self.largest = {}, set(), steps, size

    def evaluate(self, node):
        self.steps_left -= 1
        if self.steps_left < 0:
            raise TooBigError
        value = getattr(self, type(node).__name__.lower())(node)
        value = Fraction(value or 0) if value is None or type(value) is bool else value
        if type(node) is not t.Name and size(value) > self.largest:
            raise TooBigError
        return value

    def holds(self, node):
        return self.evaluate(node) == 1

    def lazily(self, node):
        try:
            return self.evaluate(node)
        except _Jump:
            raise FailedError from None

    def block(self, node):
        values = [self.evaluate(inner) for inner in node.statements if type(inner) is not t.Use]
        return values[-1] if values else None

    tree = block

    def number(self, node):
        return float(node.text) if node.text in ("inf", "nan") else Fraction(node.text)

    def text(self, node):
        return tuple(Fraction(ord(char)) for char in node.value)

    def listliteral(self, node):
        return tuple([self.evaluate(item) for item in node.items])

    def parenthesized(self, node):
        return self.evaluate(node.inner)

    def name(self, node):
        need(node.name in self.values)
        value = self.values[node.name]
        return self.lazily(value) if isinstance(value, t.Node) else value

    def call(self, node):
        name = t.unwrap(node.callee).name
        if name != "attempt":
            return FUNCTIONS[name](*[self.evaluate(argument) for argument in node.arguments])
        try:
            return self.lazily(node.arguments[0])
        except FailedError:
            return self.lazily(node.arguments[1])

    def prefix(self, node):
        value = self.evaluate(node.operand)
        return value != 1 if node.operator.kind == "!" else -rat(value)

    def infix(self, node):
        value = self.evaluate(node.operands[0])
        for token, operand in zip(node.operators, node.operands[1:], strict=True):
            if token.kind == "&&":
                value = value == 1 and self.evaluate(operand)
            elif token.kind == "||":
                value = value == 1 or self.evaluate(operand)
            elif token.kind in COMPARISONS:
                value = COMPARISONS[token.kind](rank(value), rank(self.evaluate(operand)))
            else:
                value = ARITHMETIC[token.kind](value, self.evaluate(operand))
        return value

    def otherwise(self, node):
        return self.evaluate(node.otherwise) if node.otherwise else None

    def conditional(self, node):
        return self.evaluate(node.then) if self.holds(node.condition) else self.otherwise(node)

    def choice(self, node):
        subject = rank(self.evaluate(node.subject) if node.subject else Fraction(1))
        compare = COMPARISONS[node.comparison.kind if node.subject else "=="]
        for arm in node.arms:
            if compare(rank(self.evaluate(arm.guard)), subject):
                return self.evaluate(arm.body)
        return self.otherwise(node)

    def assignment(self, node):
        name, value = node.name.name, node.value if node.lazy else self.evaluate(node.value)
        need(name in self.mutables if node.keyword == "update" else name not in self.values)
        self.values[name] = value
        if node.keyword == "mutable":
            self.mutables.add(name)

    def goes_on_after(self, body):
        try:
            self.evaluate(body)
        except _Jump as jump:
            if jump.value is not None:
                raise
            return False
        return True

    def loop(self, node):
        while self.goes_on_after(node.body):
            pass

    def each(self, node):
        name, items = node.name.name, listed(self.evaluate(node.items))
        need(name not in self.values)
        try:
            for self.values[name] in items:
                if not self.goes_on_after(node.body):
                    break
        finally:
            self.values.pop(name, None)

    def leave(self, node):
        raise _Jump(self.evaluate(node.value) if type(node) is t.Return else None)


for keyword, method in {
    "if": _Call.conditional,
    "break": _Call.leave,
    "return": _Call.leave,
}.items():
    setattr(_Call, keyword, method)

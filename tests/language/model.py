"""rat as plainly as it can be evaluated: a walk over the tree, on ints, Fractions and tuples.

It shares only the parser with the product, and knows a few functions. `inf` and `nan` are floats.
"""

import heapq
import math
import operator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial, reduce

from ratlang.syntax import tree as t
from ratlang.syntax.parser import parse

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


@dataclass(frozen=True)
class Function:
    """A function as a value. It is called and bound, but never printed or compared."""

    run: object
    lazy: tuple = ()  # for each parameter that is left
    bound: tuple = ()

    def __call__(self, *values):
        return self.call([partial(lambda value: value, value) for value in values])

    def call(self, thunks):
        lazy = [*self.lazy, *[False] * len(thunks)]
        taken = [thunk if lazy[index] else thunk() for index, thunk in enumerate(thunks)]
        return self.run(*self.bound, *taken)


@dataclass
class _Run:
    """What the calls of one run share."""

    files: dict
    steps_left: int
    largest: int
    output: list = field(default_factory=list)


def run(source, steps=3000, size=4000):
    """The printed value of a script, or None if it fails."""
    return run_project(source, {}, steps, size)[0]


def run_project(source, files, steps, size):
    """The result of `run` and the output, for a script that may use `files` such as `my/f.rat`."""
    shared = _Run({path: parse(text) for path, text in files.items()}, steps, size)
    try:
        printed = show(_function(shared, parse(source))())
    except FailedError:
        printed = None
    finally:
        _SIZES.clear()
    return printed, "".join(shared.output)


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
    need(type(value) is int)
    return value


def natural(value):
    need(whole(value) >= 0)
    return value


def string(value):
    need(all(type(char) is int and 0 <= char < 0xD800 for char in listed(value)))
    return "".join(map(chr, value))


def text(characters):
    return tuple(map(ord, characters))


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
        return value if value != value else 0
    return Fraction(1, value) if value else math.inf


def power(base, exponent):
    exponent = whole(exponent)
    if abs(exponent) > 1000:
        raise TooBigError
    base = inverse(base) if exponent < 0 else rat(base)
    return base ** abs(exponent) if exponent else 1


def add(a, b):
    return (*a, b) if type(a) is tuple else finite_or_float(operator.add, a, b)


def modulo(r, q):
    return math.nan if float in (type(rat(r)), type(rat(q))) or not q else r % abs(q)


def element(items, position):
    need(1 <= whole(position) <= len(listed(items)))
    return items[position - 1]


def spliced(items, position, count, new):
    start, count = whole(position) - 1, whole(count)
    need(start >= 0 and count >= 0 and start + count <= len(listed(items)))
    return items[:start] + new + items[start + count :]


def sublist(items, position, count):
    spliced(items, position, count, ())
    return items[position - 1 :][:count]


def positions_of(pairs, key):
    wanted = rank(key)
    for at, pair in enumerate(listed(pairs)):
        need(len(listed(pair)) == 2)
        if rank(pair[0]) == wanted:
            yield at


def lookup(pairs, key, default):
    return next((pairs[at][1] for at in positions_of(pairs, key)), default)


def store(pairs, key, value):
    at = next(positions_of(pairs, key), len(listed(pairs)))
    return (*pairs[:at], (key, value), *pairs[at + 1 :])


def without_key(pairs, key):
    gone = set(positions_of(pairs, key))
    return tuple(pair for at, pair in enumerate(pairs) if at not in gone)


def on_heap(change, items, *new):
    """A heap after `change` from `heapq`, whose order of elements rat's heaps have."""
    heap = [(rank(item), item) for item in listed(items)]
    need(heap[0][0] == min(heap)[0] if heap else new)
    if any(entry < heap[at // 2] for at, entry in enumerate(heap[1:])):
        heapq.heapify(heap)
    change(heap, *[(rank(item), item) for item in new])
    return tuple(item for _, item in heap)


def extreme(choose, items):
    need(listed(items))
    return choose(items, key=rank)


def split(whole_text, separator):
    need(string(separator))
    return tuple(map(text, string(whole_text).split(string(separator))))


def attempt(first, fallback):
    try:
        return first()
    except FailedError:
        return fallback()


def bind(function, *values):
    lazy = [*function.lazy, *[False] * len(values)]
    taken = [partial(lambda v: v, v) if lazy[at] else v for at, v in enumerate(values)]
    return replace(function, lazy=function.lazy[len(values) :], bound=(*function.bound, *taken))


ARITHMETIC = {
    "+": add,
    "-": lambda a, b: add(a, -rat(b)),
    "*": lambda a, b: finite_or_float(operator.mul, a, b),
    "/": lambda a, b: finite_or_float(operator.mul, a, inverse(b)),
    "^": power,
}
FUNCTIONS = {
    "abs": lambda r: abs(rat(r)),
    "as_text": lambda value: text(show(value)),
    "attempt": attempt,
    "bind": bind,
    "catenate": lambda a, b: listed(a) + listed(b),
    "ceil": lambda r: r if type(rat(r)) is float else math.ceil(r),
    "drop": lambda items, count: listed(items)[natural(count) :],
    "element": element,
    "eval": lambda value: value,
    "every": lambda items, function: tuple(map(function, listed(items))),
    "filter": lambda items, function: tuple(x for x in listed(items) if function(x) == 1),
    "floor": lambda r: r if type(rat(r)) is float else math.floor(r),
    "heap_pop": partial(on_heap, heapq.heappop),
    "heap_push": partial(on_heap, heapq.heappush),
    "insert_sublist": lambda items, at, new: spliced(
        items, min(whole(at), len(listed(items)) + 1), 0, listed(new)
    ),
    "is_int": lambda value: type(value) is int,
    "is_list": lambda value: type(value) is tuple,
    "join": lambda texts, mark: text(string(mark).join(map(string, listed(texts)))),
    "length": lambda items: len(listed(items)),
    "lookup": lookup,
    "max": partial(extreme, max),
    "min": partial(extreme, min),
    "modulo": modulo,
    "must": lambda condition, message: need(condition == 1),
    "op_add": add,
    "range": lambda first, last: tuple(range(whole(first), whole(last) + 1)),
    "reduce": lambda items, function, first: reduce(function, listed(items), first),
    "repeat": lambda value, count: (value,) * natural(count),
    "replace_element": lambda items, at, new: spliced(items, at, 1, (new,)),
    "reverse": lambda items: listed(items)[::-1],
    "sort": lambda items: tuple(sorted(listed(items), key=rank)),
    "split": split,
    "store": store,
    "sublist": sublist,
    "sum": lambda items: reduce(add, map(rat, listed(items)), 0),
    "take": lambda items, count: listed(items)[: natural(count)],
    "without_key": without_key,
    "without_sublist": lambda items, at, count: spliced(items, at, count, ()),
}
BUNDLED = {name: Function(code, (name == "attempt",) * 2) for name, code in FUNCTIONS.items()}


_SIZES = {}


def size(value):
    if type(value) is tuple:
        if id(value) not in _SIZES:  # with the value, so that its id is not used again
            _SIZES[id(value)] = (value, 1 + sum(map(size, value)))
        return _SIZES[id(value)][1]
    if type(value) is int:
        return value.bit_length()
    return size(value.numerator * value.denominator) if type(value) is Fraction else 1


def _function(shared, tree):
    """The function whose file has this tree."""
    header = next((node for node in tree.statements if type(node) is t.Header), None)
    parameters = header.parameters if header else []

    def call(*arguments):
        need(len(arguments) == len(parameters))
        values = {p.name.name: value for p, value in zip(parameters, arguments, strict=True)}
        try:
            return _Call(shared, values).evaluate(tree)
        except _Jump as jump:
            return jump.value

    return Function(call, tuple(parameter.lazy for parameter in parameters))


class _Call:
    """One call's scope. A name that is `lazy` holds a `partial`, which gives its value."""

    def __init__(self, shared, values):
        self.shared, self.values, self.mutables = shared, values, set()

    def evaluate(self, node):
        self.shared.steps_left -= 1
        if self.shared.steps_left < 0:
            raise TooBigError
        value = getattr(self, type(node).__name__.lower())(node)
        if value is None or type(value) is bool:
            return int(value or 0)
        if type(node) is not t.Name and size(value) > self.shared.largest:
            raise TooBigError
        return int(value) if type(value) is Fraction and value.denominator == 1 else value

    def holds(self, node):
        return self.evaluate(node) == 1

    def lazily(self, node):
        try:
            return self.evaluate(node)
        except _Jump:
            raise FailedError from None

    def block(self, node):
        code = [inner for inner in node.statements if type(inner) not in (t.Use, t.Header)]
        values = [self.evaluate(inner) for inner in code]
        return values[-1] if values else None

    tree = block

    def number(self, node):
        return float(node.text) if node.text in ("inf", "nan") else Fraction(node.text)

    def text(self, node):
        return text(node.value)

    def listliteral(self, node):
        return tuple([self.evaluate(item) for item in node.items])

    def parenthesized(self, node):
        return self.evaluate(node.inner)

    def name(self, node):
        if node.name in self.values:
            value = self.values[node.name]
            return value() if type(value) is partial else value
        if tree := self.shared.files.get(f"my/{node.name}.rat"):
            return _function(self.shared, tree)
        if node.name == "say":
            return Function(lambda line: self.shared.output.append(string(line) + "\n"))
        need(node.name in BUNDLED)
        return BUNDLED[node.name]

    def call(self, node):
        function = self.evaluate(node.callee)
        need(type(function) is Function)
        lazy = [*function.lazy, *[False] * len(node.arguments)]
        ways = [self.lazily if is_lazy else self.evaluate for is_lazy in lazy]
        return function.call([partial(ways[at], code) for at, code in enumerate(node.arguments)])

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
        subject = rank(self.evaluate(node.subject) if node.subject else 1)
        compare = COMPARISONS[node.comparison.kind if node.subject else "=="]
        for arm in node.arms:
            if compare(rank(self.evaluate(arm.guard)), subject):
                return self.evaluate(arm.body)
        return self.otherwise(node)

    def assignment(self, node):
        name = node.name.name
        value = partial(self.lazily, node.value) if node.lazy else self.evaluate(node.value)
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

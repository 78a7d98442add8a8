"""Operators and the commonest natives as inline code. The general function is the fallback."""

from ratlang.compiler.emitter import Code, Emitter, Known
from ratlang.limits import MAX_LIST_LENGTH
from ratlang.runtime.arithmetic import OPERATIONS, SMALL_BYTES, fold
from ratlang.syntax.source import Span

COMPARISONS = {
    "==": "a == b",
    "<>": "a != b",
    "<": "a < b",
    "<=": "a <= b",
    ">": "a > b",
    ">=": "a >= b",
}

_ARITHMETIC = {
    "+": "a + b",
    "-": "a - b",
    "*": f"product if (product := a * b).__sizeof__() < {SMALL_BYTES} else grown(product)",
    "/": "divide(a, b)",
    "^": "power(a, b)",
}
_NATIVES = {
    "auto/length": "a.size if type(a) is List else general(a)",
    "auto/element": (
        "a.buffer[b - 1] if type(a) is List and type(b) is int and 0 < b <= a.size"
        " else general(a, b)"
    ),
    "sys/is_int": "1 if type(a) is int else general(a)",
    "sys/modulo": "a % b if type(b) is int and b > 0 else general(a, b)",
}
INLINED = tuple(_NATIVES)
_GROWTHS = {
    "append": """
if type(x) is List and len(x.buffer) == x.size:
    x.buffer.append(part)
    x.size += 1
else:
    x = x + part
""",
    "catenate": f"""
if type(x) is List is type(part) and len(x.buffer) == x.size and len(part.buffer) == part.size \
        and (size := x.size + part.size) <= {MAX_LIST_LENGTH}:
    x.buffer += part.buffer
    x.size = size
else:
    x = catenate(x, part)
""",
    "print": """
if type(x) is List and len(x.buffer) == x.size and type(part) is int and 0 <= part < 1000000000:
    x.buffer += f"{part}".encode()
    x.size = len(x.buffer)
else:
    x = catenate(x, from_string(show(part)))
""",
}


def arithmetic(out: Emitter, span: Span, symbol: str, a: Code, b: Code, *, inline: bool) -> Code:
    if isinstance(a, Known) and isinstance(b, Known):
        value = fold(symbol, a.value, b.value)
        if value is not None:
            return Known(value)
    if not inline:
        return out.expression(span, "run(a, b)", run=Known(OPERATIONS[symbol]), a=a, b=b)
    if symbol == "/" and _is_positive_int(b):
        template = "a // b if type(a) is int and not a % b else divide(a, b)"
        return out.expression(span, template, a=out.atom(span, a), b=b)
    return out.expression(span, _ARITHMETIC[symbol], a=a, b=b)


def native_call(out: Emitter, span: Span, name: str, general: Code, arguments: list[Code]) -> Code:
    if name == "sys/modulo" and _is_positive_int(arguments[1]):
        return out.expression(span, "a % b", a=arguments[0], b=arguments[1])
    atoms = {hole: out.atom(span, code) for hole, code in zip("ab", arguments, strict=False)}
    return out.expression(span, _NATIVES[name], general=general, **atoms)


def grow(out: Emitter, span: Span, how: str, builder: str, part: Code) -> None:
    out.emit(span, _GROWTHS[how], x=builder, part=out.atom(span, part))


def _is_positive_int(code: Code) -> bool:
    return isinstance(code, Known) and type(code.value) is int and code.value > 0

"""The formatter. `style` says where lines may break, and `document` chooses where they do."""

from ratlang.project.module import Module
from ratls.format.gaps import find_gaps
from ratls.format.style import lay_out

__all__ = ["format_module"]


def format_module(module: Module, line_width: int) -> str:
    """The module's formatted text. It must have no syntax errors."""
    source, tree = module.source, module.tree
    if tree.errors:
        raise ValueError(f"{module.qualified_name} has syntax errors, so it cannot be formatted")
    document = lay_out(tree, find_gaps(source.text, tree))
    byte_order_mark = "\ufeff" * source.text.startswith("\ufeff")
    return byte_order_mark + "".join(line + source.newline for line in document.lines(line_width))

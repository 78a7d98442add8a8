"""The edit that adds a tag to a doc comment."""

from ratlang.project.docs import top_block
from ratlang.project.module import Module
from ratlang.syntax.diagnostic import Edit


def tag_insertion(module: Module, tag: str, summary: str = "", after: int | None = None) -> Edit:
    """The edit that adds the line `tag` below the line of the offset `after`.

    By default it goes above the tags that there are. A file with no doc comment gets one, which
    starts with `summary`.
    """
    source, newline = module.source, module.source.newline
    block = top_block(source.text, module.tree)
    if not block:
        first = module.tree.tokens[0].start
        lines = [f"# {summary}", "#"] * bool(summary) + [f"# {tag}"]
        return Edit(first, first, "".join(line + newline for line in lines))
    tagged = [each for each in block if each.text.lstrip("# \t").startswith("@")]
    if after is not None:
        above = next(each for each in block if each.touches(after))
        return Edit(above.end, above.end, f"{newline}{above.text.partition('@')[0]}{tag}")
    if tagged:
        first = tagged[0].start
        return Edit(first, first, f"{tagged[0].text.partition('@')[0]}{tag}{newline}")
    gap = f"{newline}#" * bool(block[-1].text.strip("# \t"))
    return Edit(block[-1].end, block[-1].end, f"{gap}{newline}# {tag}")

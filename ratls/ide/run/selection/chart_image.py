"""A chart as an SVG image, for editors that can show one."""

from html import escape

from ratlang.runtime.show.charts import Chart, Point

_WIDTH, _HEIGHT = 320, 130  # pixels, of the area inside the axes
_FONT = 11
_CHARACTER_WIDTH = 7
_GAP = 6
# An image cannot follow the editor's theme, so these stand out on light and on dark.
_LINE_COLOUR, _AXIS_COLOUR = "#3794ff", "#888"


def svg(chart: Chart) -> str:
    """The image's source. Its only text is the labels, which are numbers."""
    left = _CHARACTER_WIDTH * max(len(chart.y.low), len(chart.y.high)) + 2 * _GAP
    top, right, bottom = _FONT, left + _WIDTH, _FONT + _HEIGHT
    below = bottom + 2 * _GAP + _FONT

    def pixel(point: Point) -> str:
        return f"{left + round(point[0] * _WIDTH)} {bottom - round(point[1] * _HEIGHT)}"

    def label(text: str, x: float, y: float, anchor: str) -> str:
        return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{escape(text)}</text>'

    y_ends = {chart.y.low: bottom, chart.y.high: top}
    if len(y_ends) == 1:
        y_ends = {chart.y.low: (top + bottom) // 2}
    labels = [label(text, left - 2 * _GAP, y + _FONT // 3, "end") for text, y in y_ends.items()]
    if chart.x.low == chart.x.high:
        labels.append(label(chart.x.low, (left + right) / 2, below, "middle"))
    else:
        labels += label(chart.x.low, left, below, "start"), label(chart.x.high, right, below, "end")
    # A line of no length is drawn as a dot, for its round ends.
    path = "".join(f"M{'L'.join(map(pixel, stroke))}h0" for stroke in chart.strokes)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{right + _GAP}" height="{below + _GAP}">'
        f'<path d="M{left - _GAP} {top}V{bottom + _GAP}H{right}" fill="none"'
        f' stroke="{_AXIS_COLOUR}"/>'
        f'<path d="{path}" fill="none" stroke="{_LINE_COLOUR}" stroke-width="2"'
        ' stroke-linecap="round" stroke-linejoin="round"/>'
        f'<g fill="{_AXIS_COLOUR}" font-family="monospace" font-size="{_FONT}">'
        f"{''.join(labels)}</g></svg>"
    )

"""The names of `ratlang.render`, for modules that import them from here."""

from ratlang.render import display_width as _width
from ratlang.render import location, paint, render, visible, wants_colour

__all__ = ["_width", "location", "paint", "render", "visible", "wants_colour"]

"""Ladder diagrams. One layout, on a grid of character cells, serves the terminal and SVG."""

from consenso.engineering.ladder_drawing.sheet import DEFAULT_WIDTH, LadderSheet, lay_out
from consenso.engineering.ladder_drawing.svg import draw_svg
from consenso.engineering.ladder_drawing.terminal import draw_text

__all__ = ["DEFAULT_WIDTH", "LadderSheet", "draw_svg", "draw_text", "lay_out"]

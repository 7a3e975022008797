"""Ladder diagrams. One layout, on a grid of character cells, serves the terminal and SVG.

`selection` picks an element's rungs out of the program. `sheet.lay_out` puts them between two
rails, and `networks` fits each rung's contacts into the width, folding a series that is too long.
The result is a list of `shapes`: wires, contacts and coils.

`terminal` draws those shapes in box characters, and `svg` as a picture. Each wire carries the
condition under which it is powered, so the picture can light what conducts in a given scan.
"""

from consenso.engineering.ladder_drawing.sheet import DEFAULT_WIDTH, LadderSheet, lay_out
from consenso.engineering.ladder_drawing.svg import draw_svg
from consenso.engineering.ladder_drawing.terminal import draw_text

__all__ = ["DEFAULT_WIDTH", "LadderSheet", "draw_svg", "draw_text", "lay_out"]

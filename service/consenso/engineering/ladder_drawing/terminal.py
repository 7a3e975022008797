"""A diagram in box-drawing characters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from consenso.engineering.ladder_drawing.shapes import Contact, Load, RungCaption, Wire, cells
from consenso.engineering.ladder_drawing.sheet import LadderSheet

_LEFT, _RIGHT, _UP, _DOWN = 1, 2, 4, 8
# Indexed by the sum of the directions in which wires leave a cell.
_JOINTS = " ───│┘└┴│┐┌┬│┤├┼"
_ASCII_JOINTS = " ---|+++|+++|+++"


def draw_text(sheet: LadderSheet, *, ascii_only: bool = False) -> str:
    """`ascii_only` is for the wires and contacts. Labels stay as they are."""
    joints: dict[tuple[int, int], int] = defaultdict(int)
    for wire in sheet.shapes:
        if isinstance(wire, Wire):
            for x in range(wire.x1, wire.x2):
                joints[x, wire.y1] |= _RIGHT
                joints[x + 1, wire.y1] |= _LEFT
            for y in range(wire.y1, wire.y2):
                joints[wire.x1, y] |= _DOWN
                joints[wire.x1, y + 1] |= _UP
    grid = [[" "] * sheet.width for _ in range(sheet.height)]
    for (x, y), directions in joints.items():
        grid[y][x] = (_ASCII_JOINTS if ascii_only else _JOINTS)[directions]
    for shape in sheet.shapes:
        match shape:
            case Contact():
                sides = "||" if ascii_only else "┤├"
                symbol = sides[0] + ("/" if shape.normally_closed else " ") + sides[1]
                _centre(grid, shape.x, shape.y, [*shape.label, symbol])
            case Load():
                symbol = f"[{shape.mark}]" if shape.boxed else f"({shape.mark})"
                _centre(grid, shape.x, shape.y, [*shape.label, symbol])
            case RungCaption():
                _write(grid[shape.y], shape.x, f"{shape.number}  {shape.rule}")
    return "\n".join([sheet.title, "", *map("".join, grid)]) + "\n"


def _centre(grid: list[list[str]], x: int, bottom: int, lines: Sequence[str]) -> None:
    for y, line in enumerate(lines, bottom - len(lines) + 1):
        _write(grid[y], x - (cells(line) - 1) // 2, line)


def _write(row: list[str], x: int, text: str) -> None:
    # The text goes into one cell, so that a wide or combining character moves nothing after it.
    if taken := cells(text):
        row[x : x + taken] = [text, *[""] * (taken - 1)]

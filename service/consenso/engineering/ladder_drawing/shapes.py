"""What a diagram is made of. Positions are cells: x to the right, and y downward."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from consenso.kernel.ladder.expr import Expr, Relay

Labeller = Callable[[str], Sequence[str]]
"""Gives a relay's or counter's name as a label, in parts that may each take a line."""


@dataclass(frozen=True)
class Wire:
    """A horizontal or vertical wire. It runs from the lower position to the higher."""

    x1: int
    y1: int
    x2: int
    y2: int
    powered: Expr


@dataclass(frozen=True)
class Contact:
    """Takes the place of the wire from x - 1 to x + 1."""

    x: int
    y: int
    relay: Relay
    normally_closed: bool
    label: Sequence[str]


@dataclass(frozen=True)
class Load:
    """A coil, or the box of a timer or counter. Takes the wire's place for `reach` each way."""

    x: int
    y: int
    name: str
    mark: str
    boxed: bool
    label: Sequence[str]
    active: Expr

    @property
    def reach(self) -> int:
        return len(self.mark) // 2 + 1


@dataclass(frozen=True)
class RungCaption:
    x: int
    y: int
    number: int
    rule: str


Shape = Wire | Contact | Load | RungCaption


def cells(text: str) -> int:
    """How many columns the text takes."""
    if text.isascii():
        return len(text)
    spacing = (char for char in text if unicodedata.category(char) not in ("Mn", "Me"))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def fold_label(parts: Iterable[str], width: int) -> list[str]:
    """Breaks after a dot or a space where it can. Nothing is ever cut off."""
    lines = []
    for part in parts:
        line = ""
        for word in re.split(r"(?<=[ .>])", part):
            for piece in [word] if cells(word) <= width else word:
                if line and cells(line + piece.rstrip()) > width:
                    lines.append(line.rstrip())
                    line = ""
                line += piece
        lines.append(line)
    return lines

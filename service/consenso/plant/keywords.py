"""The fixed words of the plant file."""

from __future__ import annotations

from consenso.base.keywords import Keyword


class Direction(Keyword):
    """Up is from a track's `from` end to its `to` end."""

    UP = "up"
    DOWN = "down"

    @property
    def opposite(self) -> Direction:
        return Direction.DOWN if self is Direction.UP else Direction.UP


class Traffic(Keyword):
    UP = "up"
    DOWN = "down"
    BOTH = "both"


class Lie(Keyword):
    NORMAL = "normal"
    REVERSE = "reverse"

    @property
    def opposite(self) -> Lie:
        return Lie.REVERSE if self is Lie.NORMAL else Lie.NORMAL


class SignalKind(Keyword):
    HOME = "home"
    STARTING = "starting"
    MARKER = "marker"
    DWARF = "dwarf"
    DISTANT = "distant"
    BLOCK = "block"
    CROSSING = "crossing"
    CROSSING_DISTANT = "crossing_distant"


class SlipKind(Keyword):
    SINGLE = "single"
    DOUBLE = "double"


class BlockWorking(Keyword):
    AUTOMATIC = "automatic"
    MANUAL = "manual"


class Traction(Keyword):
    ELECTRIC = "electric"
    DIESEL = "diesel"


class Worked(Keyword):
    MOTOR = "motor"
    HAND = "hand"


class Flashing(Keyword):
    """What makes the lamps of a signal flash."""

    MODULE = "module"
    RUNGS = "rungs"

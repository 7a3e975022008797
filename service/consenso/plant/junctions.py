"""The shapes of points, diamonds and slips: their legs, and the ways between them.

A diamond or a slip has the legs a1 and a2 on one side, and b1 and b2 on the other. The straight
roads are a1-b1 and a2-b2. A single slip adds a1-b2, and a double slip a2-b1 too. A slip has one
machine for each side, which lies normal for leg 1 and reverse for leg 2.
"""

from __future__ import annotations

from typing import NamedTuple

from consenso.base.names import Kind, Ref
from consenso.plant.keywords import SlipKind, Worked
from consenso.plant.schema import Lie, SlipEntry
from consenso.plant.source import Source

_POINTS_LEGS = ("toe", "normal", "reverse")
_CROSS_LEGS = ("a1", "a2", "b1", "b2")
LEGS: dict[str, tuple[Kind, ...]] = {
    **dict.fromkeys(_POINTS_LEGS, (Kind.POINTS,)),
    **dict.fromkeys(_CROSS_LEGS, (Kind.DIAMONDS, Kind.SLIPS)),
}


class Way(NamedTuple):
    leg: str
    other: str
    lies: tuple[tuple[Ref, Lie], ...] = ()
    speed: float | None = None


class Shape(NamedTuple):
    legs: tuple[str, ...]
    machines: tuple[Ref, ...]
    ways: tuple[Way, ...]
    by_hand: bool = False
    detected: bool = True


def declared_shapes(source: Source) -> dict[Ref, Shape]:
    shapes: dict[Ref, Shape] = {}
    for name, station in source.file.stations.items():
        for id_, entry in station.points.items():
            ref = Ref(name, Kind.POINTS, id_)
            straight = Way("toe", "normal", ((ref, Lie.NORMAL),))
            diverging = Way("toe", "reverse", ((ref, Lie.REVERSE),), entry.speed)
            by_hand = entry.worked is Worked.HAND
            ways = (straight, diverging)
            shapes[ref] = Shape(_POINTS_LEGS, (ref,), ways, by_hand, entry.detected)
        for id_ in station.diamonds:
            ways = (Way("a1", "b1"), Way("a2", "b2"))
            shapes[Ref(name, Kind.DIAMONDS, id_)] = Shape(_CROSS_LEGS, (), ways)
        for id_, slip in station.slips.items():
            ref = Ref(name, Kind.SLIPS, id_)
            shapes[ref] = _slip(ref, slip)
            taken = [machine.id for machine in shapes[ref].machines if machine.id in station.points]
            if id_ in station.diamonds:
                source.report(ref, "a diamond has the same id", "Rename one.")
            elif taken:
                source.report(ref, f"its machine {taken[0]} has the id of points", "Rename one.")
    return shapes


def _slip(ref: Ref, entry: SlipEntry) -> Shape:
    side_a, side_b = machines = tuple(Ref(ref.area, Kind.POINTS, ref.id + side) for side in "ab")
    lie = {1: Lie.NORMAL, 2: Lie.REVERSE}
    pairs = [(1, 1), (2, 2), (1, 2), *([(2, 1)] if entry.kind is SlipKind.DOUBLE else [])]
    ways = (
        Way(f"a{a}", f"b{b}", ((side_a, lie[a]), (side_b, lie[b])), entry.speed if a != b else None)
        for a, b in pairs
    )
    return Shape(_CROSS_LEGS, machines, tuple(ways), entry.worked is Worked.HAND, entry.detected)

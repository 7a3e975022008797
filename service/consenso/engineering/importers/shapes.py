"""Tells links, points, diamonds and slips apart by the ways that join their track ends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from consenso.base.names import Kind
from consenso.engineering.importers.network import End, ImportedJunction, Network
from consenso.plant.keywords import Direction

Way = tuple[End, End]

_BETWEEN_POINTS_M = 1.0


def add_node(
    network: Network, id_: str, name: str, ways: Sequence[Way], speed: float | None = None
) -> None:
    """`ways` has the straight ones first. The first end of the first is on a slip's side a."""
    ways = list({frozenset(way): way for way in reversed(ways)}.values())[::-1]
    uses = Counter(end for way in ways for end in way)
    if not ways or any(start == end for start, end in ways):
        network.mistakes.append(f"{id_} does not join one track end to another")
    elif len(ways) == 1:
        network.links.append(ways[0])
    elif toe := next((end for end, count in uses.items() if count == len(ways)), None):
        _add_points(network, id_, name, toe, [_far(way, toe) for way in ways], speed)
    elif len(uses) == 4 and (legs := _crossed_legs(ways)):
        kind = Kind.DIAMONDS if len(ways) == 2 else Kind.SLIPS
        network.junctions.append(
            ImportedJunction(id_, name, kind, legs, speed, single=len(ways) == 3)
        )
    else:
        network.mistakes.append(
            f"{id_} joins {len(uses)} track ends by {len(ways)} ways, as no points, diamond or "
            f"slip does ({', '.join(end.track for end in uses)})"
        )


def _far(way: Way, end: End) -> End:
    return way[0] if way[1] == end else way[1]


def _add_points(
    network: Network, id_: str, name: str, toe: End, branches: list[End], speed: float | None
) -> None:
    straight, *diverging = branches
    if len(diverging) > 1:
        network.notes.assume("points with three or more ways are several sets in a row", id_)
    for number, branch in enumerate(diverging, 1):
        own = id_ if number == 1 else f"{id_}-{number}"
        normal = straight
        if number < len(diverging):
            between = f"{id_}-{number}-{number + 1}"
            while between in network.tracks:
                between += "-"
            network.tracks[between] = _BETWEEN_POINTS_M
            normal = End(between, Direction.DOWN)
        legs = {"toe": toe, "normal": normal, "reverse": branch}
        network.junctions.append(ImportedJunction(own, name, Kind.POINTS, legs, speed))
        toe = End(normal.track, Direction.UP)


def _crossed_legs(ways: Sequence[Way]) -> dict[str, End] | None:
    """Two ways with no end in common are the straight roads, and any others run across."""
    present = set(map(frozenset, ways))
    for number, (a1, b1) in enumerate(ways):
        for second in (way for way in ways[number + 1 :] if not {a1, b1} & set(way)):
            curved = present - {frozenset((a1, b1)), frozenset(second)}
            for a2, b2 in (second, second[::-1]):
                usual, mirrored = frozenset((a1, b2)), frozenset((a2, b1))
                if curved <= {usual, mirrored} and curved != {mirrored}:
                    return {"a1": a1, "b1": b1, "a2": a2, "b2": b2}
                if curved == {mirrored} and (a2, b2) == second:
                    return {"a1": a2, "b1": b2, "a2": a1, "b2": b1}
    return None

"""One speed for each track. It sets braking and warning distances, so it errs on the high side."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from consenso.engineering.importers.areas import AreaPart, Areas
from consenso.engineering.importers.chains import METRE, ChainLeg
from consenso.engineering.importers.network import ANY_TRAIN, ImportedLimit, LimitForce
from consenso.engineering.importers.notes import Notes
from consenso.plant.checks.signals import USUAL_BRAKING
from consenso.plant.keywords import Direction
from consenso.plant.schema import PlantFile

USUAL_SPEED: int = round(PlantFile.model_fields["speed"].default)
LONGEST_GAP = 300 * METRE
"""Over less than this with no limit, a train gains little speed."""
_ROUNDING_KMH = 0.2
"""What a file adds to a whole speed by giving it in m/s with one decimal."""
_STRAIGHT_ROADS = (("toe", "normal"), ("a1", "b1"), ("a2", "b2"))


def braking_metres(speed: float) -> float:
    return (speed / 3.6) ** 2 / (2 * USUAL_BRAKING)


def track_speeds(areas: Areas, trains: Collection[str], notes: Notes) -> dict[AreaPart, int]:
    """`trains` has the kinds of train that the limits must all cover."""
    parts = [part for own in areas.parts.values() for part in own]
    speeds, uncovered = {}, []
    for part in parts:
        speeds[part], is_covered = _own_speed(part, trains, notes)
        uncovered += [] if is_covered else [part]
    if len(uncovered) == len(parts) and set(speeds.values()) == {USUAL_SPEED}:
        limits = (limit for chain in areas.parts for _, _, limit in chain.speeds)
        if all(limit.force is LimitForce.DESIGN for limit in limits):
            notes.assume(f"the file has no speed limits, so all are {USUAL_SPEED} km/h")
            return speeds
    notes.assume("each track has the highest speed that is allowed anywhere on it")
    _carry_speeds_into(uncovered, speeds, _straight_neighbours(areas))
    for part in uncovered:
        notes.assume(
            "track that no limit covers, throughout and both ways for every train, has "
            f"{speeds[part]} km/h",
            *part.sources,
        )
    return speeds


def _own_speed(part: AreaPart, trains: Collection[str], notes: Notes) -> tuple[int, bool]:
    """The track's speed by its own limits, and whether those limits bind every train on it."""
    placed = [
        (max(start, part.start), min(end, part.end), limit)
        for start, end, limit in part.chain.speeds
        if (
            part.start <= start <= part.end
            if start == end
            else start < part.end and part.start < end
        )
    ]
    binding = [(start, end, limit) for start, end, limit in placed if limit.binds and start < end]
    highest, longest_gap = _highest_and_gap(part, binding, trains)
    if not highest or longest_gap > min(LONGEST_GAP, (part.end - part.start) // 2):
        # A train that nothing binds may run at any speed that the file names here.
        return _whole(max([USUAL_SPEED, *(limit.highest for _, _, limit in placed)])), False
    if longest_gap > METRE:
        notes.assume("short stretches with no limit have the speed of their track", *part.sources)
    speed = _whole(highest)
    for start, end, limit in placed:
        if _whole(limit.highest) <= _whole(highest) or (limit.binds and start < end):
            continue
        if limit.force is LimitForce.DESIGN:
            notes.drop("speeds of junctions that are above their track's limit", limit.id)
        else:
            notes.assume("speeds above a track's own limit raise it", limit.id)
            speed = max(speed, _whole(limit.highest))
    return speed, True


def _highest_and_gap(
    part: AreaPart, limits: Sequence[tuple[int, int, ImportedLimit]], trains: Collection[str]
) -> tuple[float, int]:
    """The highest speed allowed, and the most track on which some train has no limit one way."""
    edges = {at for start, end, _ in limits for at in (start, end)}
    highest, gaps = 0.0, dict.fromkeys(Direction, 0)
    for low, high in pairwise(sorted({part.start, *edges, part.end})):
        here = [limit for start, end, limit in limits if start <= low and high <= end]
        named = {train for limit in here for train in limit.by_train}
        # The kinds that no limit here names all fare alike.
        kinds = {train if train in named else ANY_TRAIN for train in trains}
        for direction in Direction:
            this_way = [limit for limit in here if limit.direction in (None, direction)]
            allowed = [_allowed(this_way, train) for train in kinds]
            highest = max([highest, *filter(None, allowed)])
            if None in allowed:
                gaps[direction] += high - low
    return highest, max(gaps.values())


def _allowed(limits: Sequence[ImportedLimit], train: str) -> float | None:
    """The speed for this kind of train: the lowest of the limits that have the greatest force."""
    by_force = defaultdict(list)
    for limit in limits:
        if speed := limit.by_train.get(train, limit.speed):
            by_force[limit.force].append(speed)
    if not by_force:
        return None
    force = max(by_force)
    # Where two lines share a track, a train is on only one of them.
    return max(by_force[force]) if force is LimitForce.LINE else min(by_force[force])


def _whole(speed: float) -> int:
    return max(1, math.ceil(speed - _ROUNDING_KMH))


def _carry_speeds_into(
    uncovered: Collection[AreaPart],
    speeds: dict[AreaPart, int],
    neighbours: Mapping[AreaPart, list[AreaPart]],
) -> None:
    """A train keeps its speed where no limit slows it, unless it must stop at a buffer stop."""
    open_to_any, pending = set(uncovered), sorted(speeds, key=speeds.__getitem__)
    while pending:
        part = pending.pop()
        speed = speeds[part]
        for onward in neighbours.get(part, ()):
            if onward in open_to_any and speeds[onward] < speed and _has_room(onward, speed):
                speeds[onward] = speed
                pending.append(onward)


def _has_room(part: AreaPart, speed: int) -> bool:
    is_dead_end = any(
        part.reaches_end(way) and part.chain.has_buffer_stop(way) for way in Direction
    )
    return not is_dead_end or part.end - part.start >= braking_metres(speed) * METRE


def _straight_neighbours(areas: Areas) -> dict[AreaPart, list[AreaPart]]:
    at_leg = {leg: part for own in areas.parts.values() for part in own for leg in part.legs()}

    def joined() -> Iterator[tuple[AreaPart, AreaPart]]:
        for part in (part for own in areas.parts.values() for part in own):
            if following := areas.next_to(part, Direction.UP):
                yield part, following
        for (junction, name), part in at_leg.items():
            for near, far in _STRAIGHT_ROADS:
                if name == near:
                    yield part, at_leg[ChainLeg(junction, far)]

    neighbours = defaultdict(list)
    for first, second in joined():
        neighbours[first].append(second)
        neighbours[second].append(first)
    return neighbours

"""Cuts the chains into the tracks of a plant, and gathers those into stations and lines."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from consenso.engineering.importers.chains import Chain, ChainLeg, junction_legs
from consenso.engineering.importers.grouping import connected
from consenso.engineering.importers.lines import OpenLine
from consenso.engineering.importers.naming import Ids
from consenso.engineering.importers.network import Network
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import Direction, Traffic

SIDE_BY_SIDE = 0.9
"""Two tracks between the same stations are one double line if their lengths are this alike."""
_AREAS = "areas"


@dataclass(eq=False)
class AreaPart:
    """A track of the plant."""

    chain: Chain
    start: int
    end: int
    traffic: Traffic | None = None
    """The directions in which a line's track is run. None for a track in a station."""
    area: str = ""
    id: str = ""

    @property
    def on_line(self) -> bool:
        return self.traffic is not None

    @property
    def sources(self) -> dict[str, int]:
        return self.chain.pieces_within(self.start, self.end)

    def reaches_end(self, direction: Direction) -> bool:
        return self.end == self.chain.length if direction is Direction.UP else self.start == 0

    def legs(self) -> list[ChainLeg]:
        ends = (end for way, end in self.chain.ends.items() if self.reaches_end(way))
        return [end for end in ends if isinstance(end, ChainLeg)]

    def places(self) -> list[str]:
        return [
            name
            for name, start, end in self.chain.places
            if (
                self.start <= start <= self.end
                if start == end
                else start < self.end and self.start < end
            )
        ]


class Areas:
    def __init__(
        self, lines: Mapping[Chain, Sequence[OpenLine]], network: Network, ids: Ids, notes: Notes
    ) -> None:
        self._ids, self._notes = ids, notes
        self.parts = {chain: list(_cut(chain, own)) for chain, own in lines.items()}
        self.stations: dict[str, list[AreaPart]] = {}
        self.lines: dict[str, list[AreaPart]] = {}
        every = [part for own in self.parts.values() for part in own]
        self._gather_stations([part for part in every if not part.on_line])
        self._gather_lines([part for part in every if part.on_line])
        for name, parts in (self.stations | self.lines).items():
            for part in parts:
                part.area, part.id = name, self._name_track(name, part)
        in_stations = {name for part in every if not part.on_line for name in part.places()}
        for place in (place for place in network.places if place.name not in in_stations):
            notes.drop("operational points that lie in no station, as halts do", place.name)
        on_lines = {track for part in every if part.on_line for track in part.sources}
        for track in sorted(network.line_tracks - on_lines):
            notes.assume("line that is short, or lacks a home signal, is station track", track)

    def part_at(self, chain: Chain, at: int, direction: Direction = Direction.UP) -> AreaPart:
        """The part that holds a position.

        At the border of two, it is the one that a train running in that direction is about to
        leave.
        """
        holding = [part for part in self.parts[chain] if part.start <= at <= part.end]
        return holding[0 if direction is Direction.UP else -1]

    def next_to(self, part: AreaPart, direction: Direction) -> AreaPart | None:
        own = self.parts[part.chain]
        if part.reaches_end(direction):
            closed = part.chain.ends[direction] is None
            return own[0 if direction is Direction.UP else -1] if closed else None
        return own[own.index(part) + (1 if direction is Direction.UP else -1)]

    def _gather_stations(self, parts: list[AreaPart]) -> None:
        joined = [
            [self.parts[chain][-1 if way is Direction.UP else 0] for chain, way in legs]
            for legs in junction_legs(self.parts).values()
        ]
        joined += [[own[0], own[-1]] for c, own in self.parts.items() if not c.ends[Direction.UP]]
        at_place: dict[str, list[AreaPart]] = defaultdict(list)
        for part in parts:
            for name in part.places():
                at_place[name].append(part)
        groups = connected(parts, [*joined, *at_place.values()])
        # Stations that the source names go first, so that no made-up name takes theirs.
        names = {
            group[0]: self._name_station(group)
            for group in sorted(groups, key=lambda group: not any(map(AreaPart.places, group)))
        }
        for group in groups:
            self.stations[names[group[0]]] = group
            for part in group:
                part.area = names[group[0]]

    def _name_station(self, parts: list[AreaPart]) -> str:
        places = Counter(name for part in parts for name in part.places())
        if not places:
            junctions = [leg.junction.id for part in parts for leg in part.legs()]
            name = self._ids.make(_AREAS, min(junctions or parts[0].sources))
            self._notes.assume("stations with no name take that of their points or track", name)
            return name
        name = self._ids.keep(_AREAS, places.most_common(1)[0][0])
        if len(places) > 1:
            self._notes.assume(f"with no line between them, station {name} is all of", *places)
        return name

    def _gather_lines(self, parts: list[AreaPart]) -> None:
        between: dict[tuple[str, ...], list[list[AreaPart]]] = defaultdict(list)
        for part in parts:
            lines = between[tuple(self._leads_to(part, w) for w in (Direction.DOWN, Direction.UP))]
            twin = next((own for own in lines if len(own) == 1 and _alike(own[0], part)), None)
            if twin:
                twin.append(part)
            else:
                lines.append([part])
        for stations, lines in between.items():
            for tracks in lines:
                sources = [max(part.sources, key=part.sources.__getitem__) for part in tracks]
                ends = filter(None, (*stations, "" if all(stations) else sources[0]))
                name = self._ids.make(_AREAS, "-".join(ends))
                self.lines[name] = tracks
                kind = "double" if len(tracks) > 1 else "single"
                self._notes.assume(f"these are {kind} lines with automatic block", name)

    def _leads_to(self, part: AreaPart, direction: Direction) -> str:
        """Names the end of a line: its station, or the last operational point before it ends."""
        if other := self.next_to(part, direction):
            return other.area
        chain, own = part.chain, part.places()
        places = {chain.along(direction, at): name for name, at, _ in chain.places if name in own}
        return places[max(places)] if places else ""

    def _name_track(self, area: str, part: AreaPart) -> str:
        sources = part.sources
        longest = max(sources, key=sources.__getitem__)
        id_ = self._ids.keep((area, "tracks"), longest)
        if len(sources) > 1:
            message = "linked tracks are one, named for the longest"
            self._notes.assume(message, f"{id_} ({' + '.join(sources)})")
        return id_


def _cut(chain: Chain, lines: Sequence[OpenLine]) -> Iterator[AreaPart]:
    start = 0
    for line in lines:
        if line.start > start:
            yield AreaPart(chain, start, line.start)
        yield AreaPart(chain, line.start, start := line.end, line.traffic)
    if start < chain.length:
        yield AreaPart(chain, start, chain.length)


def _alike(first: AreaPart, second: AreaPart) -> bool:
    shorter, longer = sorted(part.end - part.start for part in (first, second))
    return first.chain is not second.chain and shorter >= SIDE_BY_SIDE * longer

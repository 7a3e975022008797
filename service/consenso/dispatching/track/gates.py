"""Where trains take turns: at each station, and at each stretch of line between two loops."""

from __future__ import annotations

from collections.abc import Mapping, Set

from consenso.plant.layout import Heading
from consenso.plant.model import Plant


class Gates:
    """Single lines that join at a block post share one gate, since trains cannot meet there."""

    def __init__(self, plant: Plant, tracks: Mapping[str, tuple[str, ...]]) -> None:
        lines = plant.layout.lines
        self._shared = {name: name for name, line in lines.items() if len(line.tracks) == 1}
        joined: dict[str, set[str]] = {station: set() for station in plant.stations}
        for block in plant.blocks.values():
            for end in block.ends.values():
                joined[end.station].add(block.track.area)
        for station, own in joined.items():
            if len(tracks[station]) < 2 and len(own) == 2 and own <= self._shared.keys():
                kept, merged = sorted(self._shared[line] for line in own)
                self._shared[station] = kept
                self._shared |= {area: kept for area, to in self._shared.items() if to == merged}
        self.single: Set[str] = set(self._shared.values())
        """The gates that trains pass in both directions."""

    def of_station(self, station: str) -> str:
        return self._shared.get(station, station)

    def of_line(self, way: Heading) -> str:
        return self._shared.get(way.track.area, f"{way.track.area}/{way.direction}")

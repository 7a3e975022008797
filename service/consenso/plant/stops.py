"""The places at which passenger trains call: every station, and the halts of the lines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from consenso.base.names import Kind, Ref
from consenso.plant.layout import Layout
from consenso.plant.placing import offset_on
from consenso.plant.source import Source


@dataclass(frozen=True)
class Stop:
    name: str
    """Without the line's name, as a passenger knows it."""
    area: str
    """The station itself, or the line that a halt is on."""
    feed_ids: tuple[str, ...]
    """Its `stop_id` in a GTFS feed. Some feeds have several for one place."""
    offsets: Mapping[Ref, float]
    """Of a halt: metres from the `from` end of each track of its line. A station has none."""

    @property
    def is_halt(self) -> bool:
        return bool(self.offsets)


def place_stops(source: Source, layout: Layout) -> dict[str, Stop]:
    """By a station's name, and by `Line/Name` for a halt."""
    stops = {}
    users: dict[str, str] = {}

    def add(key: str, stop: Stop, *place: str) -> None:
        stops[key] = stop
        for id_ in stop.feed_ids:
            if users.setdefault(id_, key) != key:
                message = f"stop '{id_}' is already that of {users[id_]}"
                source.document.report((*place, "stop"), key, message, "Give each its own.")

    for name, station in source.file.stations.items():
        add(name, Stop(name, name, tuple(station.stop), {}), "stations", name)
    for name, line in source.file.lines.items():
        for id_, halt in line.halts.items():
            ref = Ref(name, Kind.HALTS, id_)
            offsets = {
                track: offset
                for track in layout.lines[name].tracks
                if (offset := offset_on(source, ref, layout.tracks[track], halt.at)) is not None
            }
            add(str(ref), Stop(id_, name, tuple(halt.stop), offsets), "lines", name, "halts", id_)
    return stops

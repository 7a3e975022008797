"""Crossings to which the train announces itself, with no signal: ATT-8 and ATT-14."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from consenso.base.names import Ref
from consenso.kernel.ladder import Expr, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.crossings.announcement import Announcement, sum_up
from consenso.logic.rules.crossings.barriers import Barriers
from consenso.logic.rules.crossings.line_works import LineWorks
from consenso.logic.rules.crossings.triggers import (
    Trigger,
    by_track_circuits,
    by_treadle,
    no_trigger,
    treadle_zone,
)
from consenso.plant.crossings import distances
from consenso.plant.crossings.placing import required_announcement, uses_track_circuits
from consenso.plant.crossings.schema import Working
from consenso.plant.crossings.sides import Side
from consenso.plant.layout import Crossing
from consenso.plant.model import Plant
from consenso.plant.schema import Direction
from consenso.plant.walk import next_signal_on_plain_track


def announces_itself(plant: Plant, side: Side) -> bool:
    return required_announcement(plant.layout, side.crossing, side.heading) is not None


def follow_treadles(
    line: LineWorks, circuit: Circuit, crossing: Crossing, released: Mapping[Ref, Expr]
) -> dict[Ref, Announcement]:
    frame = line.frame
    triggers: dict[Ref, dict[Direction, Trigger]] = defaultdict(dict)
    for side in line.sides(crossing):
        track, way = side.heading
        if not announces_itself(frame.plant, side):
            trigger = no_trigger(frame, side)
        elif uses_track_circuits(frame.plant.layout, crossing, side.heading):
            trigger = by_track_circuits(frame, side, treadle_zone(frame, side), from_station=False)
        else:
            paired = _is_supervised(frame.plant, side)
            trigger = by_treadle(frame, circuit, side, paired, released[track])
        triggers[track][way] = trigger
    practice = frame.plant.layout.practice
    tracks = {
        track: Announcement(
            circuit, frame.blocks[track], own, dict.fromkeys(Direction, released[track]), practice
        )
        for track, own in triggers.items()
    }
    sum_up(circuit, list(tracks.values()))
    return tracks


def _is_supervised(plant: Plant, side: Side) -> bool:
    """ATT-10. Half barriers always are, since nobody is there to notice a failure."""
    layout = plant.layout
    if side.crossing.working is Working.HALF_BARRIERS:
        return True
    if layout.tracks[side.heading.track].speed < distances.SUPERVISED_FROM_KMH:
        return False
    for other in plant.sides[side.crossing.ref]:
        path = next_signal_on_plain_track(layout, other.heading, beyond=other.road)
        large = path.signal and plant.source.file.stations[path.signal.ref.area].large
        if large and path.length <= distances.LARGE_STATION_M:
            return False
    return True


def half_barriers(line: LineWorks, crossing: Crossing, released: Mapping[Ref, Expr]) -> Expr:
    """Gives the alarms under which it may be released."""
    room = line.frame.room
    circuit = room.circuit(crossing.ref, Working=crossing.working)
    barriers = Barriers(room, circuit, crossing, line.frame.plant.layout.practice)
    tracks = follow_treadles(line, circuit, crossing, released).values()
    barriers.work([guard for track in tracks for guard in track.free], rule="ATT-14")
    announced = any_of(track.any_announced for track in tracks)
    circuit.show("Announced", announced, "about-train-announced")
    return barriers.stuck_closed

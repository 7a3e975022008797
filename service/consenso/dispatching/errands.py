"""What must be done, besides SetRoute, for a route's signal to clear: consents and the block."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Value
from consenso.plant.model import Plant
from consenso.plant.route import Route

Indications = Mapping[tuple[Ref, str], Value | None]


class Call(NamedTuple):
    element: Ref
    command: str
    arguments: Mapping[str, Value] = {}
    """All of them, in the command's order."""


def is_switched_out(station: str, shown: Indications) -> bool:
    return shown.get((Ref(station, Kind.KEYS, "SwitchOut"), "Active")) is True


def before_setting(plant: Plant, route: Route, shown: Indications) -> Iterator[Call | None]:
    """None stands for something that others must do first."""
    if _waits_for_an_overlap(plant, route, shown):
        yield None
    for track, sense in ((route.entrance, "arrival"), (route.exit, "departure")):
        if track in plant.stations[route.ref.area].cabins and track is not None:
            consent = Ref(track.area, Kind.CONSENTS, f"{track.id}-{sense}")
            if not shown[consent, "Given"]:
                yield Call(consent, "Give")
    if route.line and (block := plant.blocks[route.line.track]).manual:
        way = route.line.direction
        sending, receiving = block.ends[way], block.ends[way.opposite]
        state = shown[sending.key("Mr"), "Instrument"]
        against = shown.get((receiving.key("Mr"), "Instrument"), "Free")
        if state == "Free" and against == "Free":
            yield Call(sending.key("Mr"), "Mr")
        elif state == "Requested" and not is_switched_out(receiving.station, shown):
            ready = shown.get((receiving.relay("Ka"), "Up"), True) and shown[block.ref, "Clear"]
            yield Call(receiving.key("Mc"), "Mc") if ready else None
        elif state != "Consent":
            yield None
    if route.line:
        key = plant.blocks[route.line.track].ends[route.line.direction].key("Announce")
        if shown.get((key, "Active")) is False:
            yield Call(key, "Announce")


def _waits_for_an_overlap(plant: Plant, route: Route, shown: Indications) -> bool:
    """The arrival holds its points the other way, and they do not swing before a train (EQP-9)."""
    lies = route.points.items()
    if not any(shown[ref, "Locked"] and shown[ref, "Position"] != lie.title() for ref, lie in lies):
        return False
    arrivals = (
        r for r in plant.routes.values() if r.alternatives and r.destination == route.origin
    )
    return any(shown[arrival.ref, "Overlap"] != "None" for arrival in arrivals)

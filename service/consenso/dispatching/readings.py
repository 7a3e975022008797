"""The indications as the CTC last heard them, and what they say of a leg."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason, reason
from consenso.dispatching.errands import is_switched_out
from consenso.dispatching.track.legs import TrackLeg
from consenso.dispatching.track.network import BerthNetwork
from consenso.dispatching.track.setting_times import barriers_before
from consenso.kernel.declarations import Value
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.protocol.blocking import BLOCKED
from consenso.protocol.handover import LOCAL, control_key

Member = tuple[Ref, str]
SETTLING_MARGIN_S = 0.3


def watched_members(plant: Plant) -> Iterator[Member]:
    layout = plant.layout
    groups = [
        (layout.sections, ("Occupied", "Locked", "InOverlap", BLOCKED)),
        (plant.routes, ("State", "Locked", "LockedAtStop", "Overlap")),
        (layout.signals, ("AtStop", "AspectFailed", BLOCKED)),
        (layout.points, ("Position", "Locked", BLOCKED)),
        (layout.crossings, ("Open", "Closed")),
    ]
    yield from ((ref, name) for refs, names in groups for ref in refs for name in names)
    for block in plant.blocks.values():
        names = ("Direction", "Clear", "OutOfService", "TrainLost", BLOCKED)
        yield from ((block.ref, name) for name in names)
        for end in block.ends.values():
            yield from [(end.key("Mr"), "Instrument"), (end.key("Announce"), "Active")]
            yield end.relay("Ka"), "Up"
    for name, station in plant.stations.items():
        yield from [(control_key(name), "Mode"), (Ref(name, Kind.KEYS, "SwitchOut"), "Active")]
        for track in station.cabins:
            for sense in ("arrival", "departure"):
                yield Ref(name, Kind.CONSENTS, f"{track.id}-{sense}"), "Given"


class Readings(dict[Member, Value | None]):
    """What is not known, or does not exist in this plant, reads None."""

    def __init__(self, network: BerthNetwork) -> None:
        self._network, self.plant = network, network.plant
        self.locked_routes: dict[Ref, None] = {}
        self._clear_since: dict[Ref, float] = {}

    def __missing__(self, member: Member) -> None:
        return None

    def take(
        self, now: float, changed: Mapping[Member, Value | None]
    ) -> dict[Member, Value | None]:
        """Gives the former value of each that has really changed."""
        former = {}
        for member, value in changed.items():
            if (before := self[member]) == value:
                continue
            former[member], self[member] = before, value
            ref, name = member
            if name == "Occupied" and before is True:
                self._clear_since[ref] = now
            elif name == "Locked" and ref.kind is Kind.ROUTES:
                self.locked_routes.pop(ref, None)
                self.locked_routes |= {ref: None} if value else {}
        return former

    def is_local(self, station: str) -> bool:
        return self[control_key(station), "Mode"] == LOCAL

    def is_unasked(self, leg: TrackLeg) -> bool:
        """Its signal clears by itself."""
        return bool(leg.origin) and (not leg.route or is_switched_out(leg.route.ref.area, self))

    def barred_legs(self) -> frozenset[TrackLeg]:
        return frozenset(
            self._network.by_route[ref]
            for name, station in self.plant.stations.items()
            if is_switched_out(name, self)
            for ref in station.routes
            if ref in self._network.by_route and not any(ref in run for run in station.through_runs)
        )

    def block_on(self, leg: TrackLeg) -> Ref | None:
        """What a person has blocked or put out of service on the leg."""
        refs = [*leg.clear, *([leg.route.origin, *leg.route.points] if leg.route else [])]
        if leg.line and (leg.route or leg.enters):
            refs.append(block := self.plant.blocks[leg.line.track].ref)
            if self[block, "OutOfService"]:
                return block
        return next((ref for ref in refs if self[ref, BLOCKED]), None)

    def settled_at(self, leg: TrackLeg) -> float:
        """The interlocking trusts a section only once it has been clear for a while."""
        latest = max(
            (self._clear_since.get(ref, -math.inf) for ref in leg.clear), default=-math.inf
        )
        return latest + self.plant.layout.practice.settling + SETTLING_MARGIN_S

    def not_clear(self, leg: TrackLeg) -> Reason | None:
        for section in leg.clear:
            if (occupied := self[section, "Occupied"]) is not False:
                return reason("ctc-occupied" if occupied else "ctc-not-known", "CTC-3", section)
        return None

    def not_free(self, leg: TrackLeg) -> Reason | None:
        """Why the interlocking would refuse the leg's route, or not clear its signal."""
        if why := self.not_clear(leg):
            return why
        route = leg.route
        if route is None:
            held = (s for s in leg.clear if self[s, "Locked"] or self[s, "InOverlap"])
            if section := next(held, None):
                return reason("ctc-locked", "CTC-3", section)
        elif rival := self._rival_of(route):
            return reason("ctc-locked", "CTC-3", rival)
        if leg.line:
            block = self.plant.blocks[leg.line.track].ref
            ours = self[block, "Direction"] == leg.line.direction.title()
            if self[block, "TrainLost"] or not (ours or (route and self[block, "Clear"])):
                return reason("ctc-line-not-free", "CTC-3", block)
        return None

    def _rival_of(self, route: Route) -> Ref | None:
        if self[route.ref, "Locked"] is not False:
            return route.ref
        for conflict in self.plant.conflicts[route.ref]:
            until = (conflict.outlasted_by or conflict).until
            if conflict.other in self.locked_routes and self[until, "Locked"] is not False:
                return conflict.other
        return None

    def lies_right(self, route: Route) -> bool:
        return all(self[ref, "Position"] == lie.title() for ref, lie in route.points.items())

    def barriers_are_open(self, route: Route) -> bool:
        return all(self[ref, "Open"] for ref in barriers_before(self.plant, route))

    def shows_a_fault(self, leg: TrackLeg, route: Route) -> bool:
        """In something that the signal of a route needs, once that has had time to come right."""
        lies = route.all_points.items()
        block = self.plant.blocks[leg.line.track].ref if leg.line else None
        signals = (route.origin, route.destination, *route.flank_signals)
        return (
            self.not_clear(leg) is not None
            or any(self[ref, "Position"] != lie.title() for ref, lie in lies)
            or any(not self[ref, "Closed"] for ref in barriers_before(self.plant, route))
            or any(self[ref, "AspectFailed"] for ref in signals)
            or bool(block and self[block, "TrainLost"])
        )

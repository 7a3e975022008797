"""An operator who frees what a fault or a cancellation left locked, with the proper keys only."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.assurance.stress.desk import VirtualDesk
from consenso.base.names import Kind, Ref
from consenso.plant.route import Route

PATIENCE_S = 100.0
"""Longer than a route takes to release by itself, and than the dispatcher takes to try again."""
DRIVER_WAITS_S = 30.0

Remedy = tuple[Ref, str]


class TrafficRecovery:
    def __init__(self, desk: VirtualDesk) -> None:
        self._desk = desk
        self._since: dict[Remedy | str, float] = {}
        self._line_keys = {
            name: [(key, self._track_of(key)) for key in desk.offering(name)]
            for name in (
                "ReleaseBlock",
                "ReleaseMc",
                "CancelMr",
                "T1PLL",
                "ForceOutOfService",
                "ReleaseCrossings",
                "CancelAnnouncement",
            )
        }
        self._keepers = [ref for ref, member in desk.shown if member == "KeyNotNormal"]
        self._levers = desk.offering("ReleaseLever")
        self._held = [ref for ref in desk.offering("Resume") if ref.kind is Kind.SIGNALS]

    def _track_of(self, key: Ref) -> Ref:
        name = self._desk.logic.elements[key].properties["Track"]
        return next(track for track in self._desk.plant.blocks if str(track) == name)

    def work(self) -> None:
        desk, now = self._desk, self._desk.bench.time
        wanted: list[Remedy | str] = [*self._remedies()]
        wanted += [train.id for train in desk.world.trains.values() if train.held]
        wanted += self._held_by_a_train_that_is_gone()
        self._since = {remedy: self._since.get(remedy, now) for remedy in wanted}
        for remedy, since in list(self._since.items()):
            if isinstance(remedy, str) and now - since >= DRIVER_WAITS_S:
                desk.instruct(order="go", to=remedy)
            elif not isinstance(remedy, str) and now - since >= PATIENCE_S:
                self._apply(*remedy)
                del self._since[remedy]

    def _apply(self, ref: Ref, name: str) -> None:
        desk = self._desk
        if name == "pass":
            self._pass_permissive_signal(ref)
            return
        if name == "telephone":
            self._telephone_keeper(ref)
            return
        key = Ref(ref.area, Kind.KEYS, "Release") if ref.kind is Kind.ROUTES else None
        if desk.declare(ref, name, key) and name == "ForceOutOfService":
            desk.bench.run(2 * desk.plant.layout.practice.settling)
            desk.call(ref, "ReturnToService")

    def _held_by_a_train_that_is_gone(self) -> Iterator[Remedy]:
        """ReleaseBlock needs an empty line, so a train that waits on it must first go on."""
        desk = self._desk
        occupied = {Ref.from_path(path) for train in desk.trains for path in train.sections}
        for block in desk.plant.blocks.values():
            for way, signals in block.signals.items() if desk.shown[block.ref, "TrainLost"] else ():
                for signal in signals:
                    if occupied.isdisjoint(block.span(way, signal.ref)) and self._waiting_at(
                        signal.ref
                    ):
                        yield signal.ref, "pass"

    def _waiting_at(self, signal: Ref) -> list[str]:
        trains = self._desk.trains
        return [t.id for t in trains if t.next_signal == signal.path and t.speed_kmh == 0]

    def _pass_permissive_signal(self, signal: Ref) -> None:
        for train in self._waiting_at(signal)[:1]:
            self._desk.instruct(order="on_sight", to=train)
            self._desk.instruct(order="pass_signal", to=train)

    def _telephone_keeper(self, side: Ref) -> None:
        desk = self._desk
        crossing = desk.logic.elements[side].properties["Crossing"]
        track, _, direction = side.id.removeprefix(f"{crossing.partition('/')[2]}-").rpartition("-")
        desk.instruct(keeper="return_key", at=crossing, track=track, direction=direction)
        desk.bench.run(1)
        desk.instruct(keeper="work", at=crossing)

    def _remedies(self) -> Iterator[Remedy]:
        desk, shown = self._desk, self._desk.shown
        wanted = {move.route.ref for move in desk.dispatcher.given.values()}
        for ref, route in desk.plant.routes.items():
            state = shown[ref, "State"]
            # Its own lock may hold points that were left lying the wrong way.
            if state == "Set" and (ref not in wanted or self._has_wrong_points(route)):
                yield ref, "Cancel"
            elif state in ("Entered", "ApproachLocked") and not self._carries_a_train(route):
                yield ref, "Release"
        yield from ((ref, "telephone") for ref in self._keepers if shown[ref, "KeyNotNormal"])
        points = desk.plant.layout.points
        yield from ((ref, "ThrowNormal") for ref in points if shown[ref, "DetectionLost"])
        for ref, trap in desk.plant.traps.items():
            if shown[ref, "TrapOpen"]:
                yield ref, f"Throw{trap.lie.title()}"
        paths = desk.dispatcher.paths
        for signal in sorted(desk.signals_ahead()):
            if signal.area in paths.switched_out and not paths.moves(signal):
                yield Ref(signal.area, Kind.KEYS, "SwitchOut"), "SwitchIn"
        yield from ((ref, "Resume") for ref in self._held if shown[ref, "Held"])
        yield from ((ref, "ReleaseLever") for ref in self._levers if shown[ref, "Lever"])
        for name, keys in self._line_keys.items():
            for key, track in keys:
                if self._line_needs(name, key, track) and desk.line_is_empty(track):
                    yield key, name

    def _has_wrong_points(self, route: Route) -> bool:
        lies = route.all_points.items()
        return any(self._desk.shown[ref, "Position"] != lie.title() for ref, lie in lies)

    def _carries_a_train(self, route: Route) -> bool:
        trains = self._desk.world.trains.values()
        return any(t.last_signal == route.origin and (t.held or t.speed > 0) for t in trains)

    def _line_needs(self, remedy: str, key: Ref, track: Ref) -> bool:
        desk, shown = self._desk, self._desk.shown
        if remedy == "ReleaseBlock":
            return shown[desk.plant.blocks[track].ref, "TrainLost"] is True
        if remedy == "ReleaseMc":
            return shown[key, "Instrument"] in ("Consent", "Used")
        if remedy == "CancelAnnouncement":
            return shown[key, "Active"] is True
        if remedy == "CancelMr":
            return shown[key, "Instrument"] == "Requested"
        return any(
            shown.get((ref, alarm))
            for ref, crossing in desk.plant.layout.crossings.items()
            for alarm in ("ProlongedClosure", "OpeningFailed")
            if track in crossing.offsets
        )

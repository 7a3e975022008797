"""Whether trains can all still leave the plant: the dispatcher's guard against deadlock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass

from consenso.assurance.sim.driver import STOP_SHORT_M
from consenso.assurance.sim.instructions import AddTrain
from consenso.base.names import Ref
from consenso.plant.layout import ROUTE_KINDS, Heading, Signal
from consenso.plant.model import Plant
from consenso.plant.route import Route
from consenso.plant.schema import SignalKind
from consenso.plant.walk import behind, next_signal_on_plain_track, plain_path

Claim = Ref | Heading
"""A section, or a line track in one direction, which a train on it keeps from opposing ones."""

TRAIN_ROOM_M = STOP_SHORT_M + AddTrain.model_fields["length"].default
"""How far a train that waits at a signal reaches back from it."""
_WAITING_KINDS = ROUTE_KINDS | {SignalKind.BLOCK}


@dataclass(frozen=True)
class Stand:
    signal: Ref
    occupies: frozenset[Claim]


@dataclass(frozen=True)
class PathLeg:
    """From one signal to the next."""

    needs: frozenset[Claim]
    ends_at: Stand | None
    """None if the train leaves the plant, or ends its journey."""


@dataclass(frozen=True)
class PlannedMove(PathLeg):
    route: Route
    sections: tuple[Ref, ...]
    """Every section that must be clear for it."""
    against: frozenset[Heading]
    """The ways on which no other train may be: toward its departure, or into its overlap."""


class Paths:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.switched_out: Set[str] = frozenset()
        self.standing: Set[Ref] = frozenset()
        """The routes that were left set when their station was switched in."""
        self._through = {
            ref
            for station in plant.stations.values()
            for run in station.through_runs
            for ref in run
        }
        self._moves: dict[Ref, list[PlannedMove]] = defaultdict(list)
        trains = [route for route in plant.offered_routes.values() if route.is_train]
        self._origins = {route.origin for route in trains}
        for route in sorted(trains, key=lambda route: len(route.path.diverging)):
            self._moves[route.origin].append(self._move(route))
        self._block_legs = {
            signal.ref: PathLeg(frozenset(block.span(way, signal.ref)), self._beyond(signal))
            for block in plant.blocks.values()
            for way, signals in block.signals.items()
            for signal in signals
        }

    def moves(self, signal: Ref) -> list[PlannedMove]:
        """The straightest first."""
        moves = self._moves[signal]
        if signal.area in self.switched_out:
            return [move for move in moves if move.route.ref in self._through]
        return moves

    def all_moves(self) -> Iterator[PlannedMove]:
        return (move for signal in list(self._moves) for move in self.moves(signal))

    def ends_journeys(self, signal: Ref) -> bool:
        """No train route starts at it, as at a terminus. A train that reaches it has arrived."""
        kind = self._plant.layout.signals[signal].kind
        return kind in ROUTE_KINDS and signal not in self._origins

    def stand_at(self, ref: Ref) -> Stand | None:
        """Where a train that runs toward this signal may have to wait."""
        layout = self._plant.layout
        signal = layout.signals[ref]
        if signal.kind not in _WAITING_KINDS:
            return self._beyond(signal)
        # A train that is longer than the berth stands on the sections in rear too.
        rear = plain_path(layout, behind(layout, signal.heading, signal.along), TRAIN_ROOM_M)
        claims: list[Claim] = [*filter(None, [layout.berth(signal)]), *rear.sections]
        claims += [signal.heading] if layout.on_line(signal.heading.track) else []
        claims += [
            Heading(track, way)
            for track, block in self._plant.blocks.items()
            for way, home in block.homes.items()
            if home == ref
        ]
        return Stand(ref, frozenset(claims))

    def can_leave(self, signal: Ref, blocked: Set[Claim] = frozenset()) -> bool:
        seen, pending = {signal}, [signal]
        while pending:
            here = pending.pop()
            for leg in [self._block_legs[here]] if here in self._block_legs else self.moves(here):
                if leg.needs.isdisjoint(blocked):
                    if leg.ends_at is None:
                        return True
                    if leg.ends_at.signal not in seen:
                        seen.add(leg.ends_at.signal)
                        pending.append(leg.ends_at.signal)
        return False

    def all_can_leave(self, stands: Mapping[str, Stand]) -> bool:
        """One at a time, in some order. A train on a closed circuit is not asked to."""
        left = {train: self._carried_on(stand) for train, stand in stands.items()}
        while waiting := [train for train in left if self.can_leave(left[train].signal)]:
            for train in waiting:
                others = left.keys() - {train}
                # It must get past the others both where they are and where they will stop.
                if all(
                    self.can_leave(
                        places[train].signal,
                        frozenset().union(*(places[other].occupies for other in others)),
                    )
                    for places in (stands, left)
                ):
                    del left[train]
                    break
            else:
                return False
        return True

    def _carried_on(self, stand: Stand) -> Stand:
        """A train runs on unasked through a switched-out station, and over routes that stand."""
        end, claims, passed, unasked = stand, set(stand.occupies), set[Ref](), False
        while end.signal not in passed:
            passed.add(end.signal)
            if end.signal in self._block_legs:
                legs = [self._block_legs[end.signal]]
            else:
                is_out = end.signal.area in self.switched_out
                legs = [m for m in self.moves(end.signal) if is_out or m.route.ref in self.standing]
                unasked |= bool(legs)
            if not legs or legs[0].ends_at is None:
                break
            end = legs[0].ends_at
            claims |= end.occupies
        return Stand(end.signal, frozenset(claims)) if unasked else stand

    def _beyond(self, signal: Signal) -> Stand | None:
        layout = self._plant.layout
        path = next_signal_on_plain_track(layout, signal.heading, _WAITING_KINDS, signal.along)
        return self.stand_at(path.signal.ref) if path.signal else None

    def _move(self, route: Route) -> PlannedMove:
        plant = self._plant
        sections = tuple(plant.sections_needed(route))
        toward_it = route.line.reversed if route.line else plant.line_in_overlap(route)
        against = frozenset([toward_it] if toward_it else [])
        signal = route.path.signal
        if route.line:
            signal = next_signal_on_plain_track(plant.layout, route.line, _WAITING_KINDS).signal
        stand = self.stand_at(signal.ref) if signal and not self.ends_journeys(signal.ref) else None
        return PlannedMove(frozenset[Claim]([*sections, *against]), stand, route, sections, against)

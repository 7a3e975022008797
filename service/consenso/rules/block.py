"""BLK-1: the direction of a line track, and the trains that enter it."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

from consenso.interface.circuit import RelayRoom
from consenso.interface.declarations import Guard
from consenso.ladder import FALSE, TRUE, Expr, all_of, any_of
from consenso.names import Ref
from consenso.plant.blocks import Block
from consenso.plant.schema import Direction
from consenso.rules.routes import RouteCircuit
from consenso.rules.sections import SectionCircuit


class BlockCircuit:
    def __init__(
        self,
        room: RelayRoom,
        block: Block,
        sections: Mapping[Ref, SectionCircuit],
        departures: Mapping[Direction, Sequence[RouteCircuit]],
    ) -> None:
        self.block = block
        self.circuit = circuit = room.circuit(block.ref)
        self.departures = departures
        self._sections = sections
        self.clear = circuit.rung(
            "Clear", all_of(sections[ref].settled for ref in block.sections), rule="BLK-1"
        )
        self.train_lost = circuit.relay("TrainLost")
        self._reversible = len(block.directions) > 1
        self._direction = {way: circuit.relay(way.title()) for way in block.directions}
        self.departure_set: dict[Direction, Expr] = {}
        self.drawing_out: dict[Direction, Expr] = {}
        """A train with no route is on the station's last section, and may yet stop short."""
        self.leaving: dict[Direction, Expr] = {}
        """A train is on its way from the station onto the line."""
        self.entry: dict[Direction, Expr] = {}
        """Up for one scan for each such train."""
        self.new_movement: Expr = FALSE

    def sections_toward(self, direction: Direction) -> list[SectionCircuit]:
        return [self._sections[ref] for ref in self.block.sections_toward(direction)]

    def line_sections(self, direction: Direction) -> list[SectionCircuit]:
        """Without those that belong to a station."""
        area = self.block.ref.area
        return [one for one in self.sections_toward(direction) if one.circuit.ref.area == area]

    def exit_section(self, direction: Direction) -> SectionCircuit | None:
        """The station's last section, for trains that leave it in this direction."""
        end = self.block.ends.get(direction)
        return self._sections[end.exit_section] if end else None

    def consents(self, direction: Direction) -> list[Guard]:
        """What a starting signal needs, beyond the sections being clear."""
        complaint = f"is not set in the {direction} direction"
        has_direction = self.circuit.guard(self._direction[direction], complaint, rule="BLK-1")
        return [has_direction, self._no_train_lost()]

    def can_take(self, direction: Direction) -> list[Guard]:
        """An opposing departure is refused as a conflicting route, even within one scan."""
        can_turn = [
            section.circuit.guard(
                self._direction[direction] | section.settled,
                f"is occupied, so the line cannot be turned {direction}",
                rule="BLK-1",
            )
            for section in self.sections_toward(direction)
            if self._reversible
        ]
        return [*can_turn, self._no_train_lost()]

    def _no_train_lost(self) -> Guard:
        complaint = "has a train that was not seen to leave: if it is gone, use ReleaseBlock"
        return self.circuit.guard(~self.train_lost, complaint, rule="BLK-1")

    def follow_routes(self) -> None:
        circuit = self.circuit
        taken = {way: any_of(r.accepted for r in self.departures[way]) for way in Direction}
        routed = {way: any_of(r.entered for r in self.departures[way]) for way in Direction}
        for way, relay in self._direction.items():
            asked = taken[way] if self._reversible else TRUE
            circuit.latch(relay, asked, reset=taken[way.opposite], rule="BLK-1")
        for way in Direction:
            locked = any_of(route.locked for route in self.departures[way])
            self.departure_set[way] = circuit.rung(f"{way.title()}.Set", locked, rule="BLK-1")
            leaving = routed[way] | self._unrouted(way, any_of(routed.values()))
            self.leaving[way] = circuit.rung(f"{way.title()}.Leaving", leaving, rule="PLA-1")
            self.entry[way] = circuit.rising(
                f"{way.title()}.Entry", self.leaving[way], rule="PLA-1"
            )
        occupied = circuit.falling("Occupation", self.clear, rule="PLA-1")
        self.new_movement = any_of([*taken.values(), *self.entry.values(), occupied])
        directions = {way.title(): self._direction.get(way, FALSE) for way in Direction}
        circuit.show_choice("Direction", directions, "None", "Which way trains may be sent")
        circuit.show("Clear", self.clear, "Every section has been clear for the settling time")

    def _unrouted(self, direction: Direction, routed: Expr) -> Expr:
        """A train that leaves on a written order, or against the signal, with no route set."""
        circuit, name = self.circuit, direction.title()
        exit_ = self.exit_section(direction)
        if exit_ is None:
            self.drawing_out[direction] = FALSE
            return FALSE
        first, *further = self.line_sections(direction)
        from_within = any_of(
            self._sections[inner].detector.seen
            for inner in self._sections_before(exit_.circuit.ref, direction)
        )
        arriving = first.detector.seen & self._direction.get(direction.opposite, FALSE)
        # Any route over the exit explains a train there: an arrival, or an announced departure.
        starts = exit_.detector.entered & from_within & ~arriving & ~exit_.locked
        drawing_out = self.drawing_out[direction] = circuit.latch(
            f"{name}.DrawingOut", starts, reset=~exit_.detector.seen, rule="PLA-1"
        )
        from_the_line = any_of(section.detector.seen for section in further[:1])
        enters = first.detector.entered & ~routed & ~from_the_line
        # Behind another train it shows no entry of its own, so drawing out must do.
        on_the_line = enters | (drawing_out & first.detector.seen)
        return circuit.latch(
            f"{name}.Unrouted", on_the_line, reset=~exit_.detector.seen, rule="PLA-1"
        )

    def _sections_before(self, exit_section: Ref, direction: Direction) -> list[Ref]:
        runs = ((*r.route.approach[:1], *r.route.sections) for r in self.departures[direction])
        pairs = (pair for run in runs for pair in itertools.pairwise(run))
        return list(dict.fromkeys(inner for inner, outer in pairs if outer == exit_section))

"""BLK-1: the direction of a line track, and what it asks of the departures onto it.

`turning.py` writes the direction's rungs.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.block.failures import Failures
from consenso.logic.rules.block.instrument import Instrument
from consenso.logic.rules.routes import RouteCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.logic.sealing import Gathered, Late, LateTable
from consenso.plant.blocks import Block
from consenso.plant.layout import LineSiding
from consenso.plant.schema import Direction


class Emerging(NamedTuple):
    """A train that may come out of a siding, and go that way."""

    siding: LineSiding
    way: Direction
    begins: Expr
    held: Expr


class BlockCircuit:
    shows_no_train = Late[Expr]()
    """A station sent a train onto the line, and none of the line's sections shows it."""
    lost_in = Late[Mapping[Ref, Expr]]({})
    """For each section in which trains are followed, that one is lost there."""
    declared_empty = Late[Expr]()
    """A key has declared that no train is on it: one of `forgotten`, or ReleaseBlock."""
    wrong_line = Late[Relay | None](None)
    out_of_service = Late[Expr](FALSE)
    put_out_of_service = Late[Expr](FALSE)
    locked_in = Late[Expr](FALSE)
    """Up for the scan in which its train is locked into a siding."""
    in_siding = Late[Expr](FALSE)
    """Its train may be in a siding whose key is freed."""
    has_unescorted = Late[Expr](FALSE)
    """It had a train already, of which the crossings may not have been told."""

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
        self.sections = sections
        self.clear = circuit.rung(
            "Clear", all_of(sections[ref].settled for ref in block.sections), rule="BLK-1"
        )
        self.train_lost = circuit.relay("TrainLost")
        self.accounted_for = Gathered[Guard]("accounted_for", block.ref)
        """What a line that reads clear needs besides, to count as empty."""
        self.unseen_in_rear = LateTable[tuple[Direction, Ref], Expr]("unseen_in_rear", block.ref)
        """A train that does not show may be about to run into that section."""
        self.has_train: Relay | None = None
        self.has_train_against: Relay | None = None
        """One that entered without having the direction."""
        self.direction: dict[Direction, Expr] = dict.fromkeys(Direction, FALSE)
        self.direction_relays = {way: circuit.relay(way.title()) for way in block.directions}
        self.direction |= self.direction_relays
        self.departure_set = self._relays("Set")
        self.leaving = self._relays("Leaving")
        """A train is on its way from the station onto the line."""
        self.instruments = {
            way: Instrument(circuit, way) for way in block.directions if block.manual
        }
        self.granted = self._table("granted")
        self.may_grant = {way: Gathered[Guard]("may_grant", block.ref) for way in Direction}
        self.closed_to_trains = Gathered[Guard]("closed_to_trains", block.ref)
        self.forgotten = Gathered[Expr]("forgotten", block.ref)
        """The keys of manual block or of a reversible line that declare that no train is on it."""
        self.drawing_out = self._table("drawing_out")
        """A train with no route is on the station's last section, and may yet stop short."""
        self.entry = self._table("entry")
        """Up for one scan for each train that leaves."""
        self.taken = self._table("taken")
        self.unanswered = self._table("unanswered")
        """The far station has yet to hear from the daemon that runs the line."""
        self.heard = Gathered[Guard]("heard", block.ref)
        """The link to the far station, where each has its daemon."""
        self.waived_by_order = Gathered[Guard]("waived_by_order", block.ref)
        """Those of `closed_to_trains` that only a signal needs."""
        self.failures = Failures(self)
        self.reversing = self._table("reversing")
        self.escorted = self._table("escorted")
        """A train that enters now is announced to every crossing at once."""
        self.unseen_entry = self._table("unseen_entry")
        self.sidings_shut = Gathered[Guard]("sidings_shut", block.ref)
        self.from_siding = self._table("from_siding")
        self.emerging = Gathered[Emerging]("emerging", block.ref)

    def __str__(self) -> str:
        return str(self.circuit.ref)

    def _table(self, name: str) -> LateTable[Direction, Expr]:
        return LateTable(name, self.block.ref, dict.fromkeys(Direction, FALSE))

    def _relays(self, name: str) -> dict[Direction, Relay]:
        return {way: self.circuit.relay(f"{way.title()}.{name}") for way in Direction}

    def sections_toward(self, direction: Direction) -> list[SectionCircuit]:
        return [self.sections[ref] for ref in self.block.sections_toward(direction)]

    def span(self, direction: Direction, signal: Ref | None = None) -> list[SectionCircuit]:
        return [self.sections[ref] for ref in self.block.span(direction, signal)]

    def line_sections(self, direction: Direction) -> list[SectionCircuit]:
        """Without those that belong to a station."""
        area = self.block.ref.area
        return [
            section
            for section in self.sections_toward(direction)
            if section.circuit.ref.area == area
        ]

    def exit_section(self, direction: Direction) -> SectionCircuit | None:
        """The station's last section, for trains that leave it in this direction."""
        end = self.block.ends.get(direction)
        return self.sections[end.exit_section] if end else None

    def is_clear(self, code: str, *, rule: str) -> list[Guard]:
        sections = self.sections_toward(self.block.directions[0])
        return [section.circuit.guard(section.settled, code, rule=rule) for section in sections]

    def no_departure(self, ways: Iterable[Direction], *, rule: str) -> list[Guard]:
        return [
            route.circuit.guard(~route.locked, "route-set-toward-line", rule=rule)
            for way in ways
            for route in self.departures[way]
        ]

    def has_direction(self, direction: Direction, *, rule: str) -> Guard:
        return self.circuit.guard(
            self.direction[direction], "block-wrong-direction", rule=rule, direction=direction
        )

    def sent(self, direction: Direction) -> Expr:
        """Up for a scan for each train that enters, from a station or from the boundary."""
        if direction in self.block.ends or direction not in self.block.directions:
            return self.entry[direction] | self.unseen_entry[direction]
        first, *further = self.sections_toward(direction)
        running_out = any_of(section.detector.seen for section in further[:1])
        return first.detector.entered & ~(self.direction[direction.opposite] & running_out)

    def no_train_lost(self) -> Guard:
        return self.circuit.guard(~self.train_lost, "block-train-lost", rule="BLK-1")

    def none_lost_beyond(self, direction: Direction, signal: Ref) -> list[Guard]:
        """For a block signal. While other trains show, those clear of the lost one can go on."""
        whole_line = self.no_train_lost()
        if not self.lost_in:
            return [whole_line]
        return [
            whole_line.holding(~self.shows_no_train),
            *(
                self.sections[ref].circuit.guard(
                    ~self.lost_in[ref], "section-train-lost", rule="BLK-2"
                )
                for ref in self.block.span(direction, signal)
                if ref in self.lost_in
            ),
        ]

    def knows_of_a_train(self) -> Relay:
        """A track circuit that has failed is none. It has a rung only if some rule asks."""
        if self.has_train is None:
            self.has_train = self.circuit.relay("HasTrain")
        return self.has_train

    @property
    def has_lost_none(self) -> Expr:
        return all_of(guard.holds for guard in self.accounted_for)

    def gives_way(self, direction: Direction) -> Expr:
        """The block consent, as a starting signal needs it."""
        if state := self.instruments.get(direction):
            return state.consent & ~state.used
        return self.direction[direction] & all_of(
            section.settled for section in self.span(direction)
        )

    def open_to(self, direction: Direction) -> Expr:
        """A train could be sent this way, now or behind another."""
        if direction in self.instruments:
            return self.gives_way(direction)
        against = any_of(route.locked for route in self.departures[direction.opposite])
        in_service = all_of(guard.holds for guard in self.open_to_signals())
        return (self.direction[direction] | self.clear) & ~against & in_service & self.has_lost_none

    def brings_a_train(self, direction: Direction) -> Expr:
        if state := self.instruments.get(direction):
            return state.requested | state.consent
        in_use = self.departure_set[direction] | ~self.clear | ~self.has_lost_none
        return self.direction[direction] & in_use

    def ask_by_itself(self, direction: Direction, switched_out: Expr, due: Expr) -> None:
        if state := self.instruments.get(direction):
            state.ask_by_itself = switched_out & due
            state.withdraw_by_itself = switched_out & ~due

    def pass_on(self, direction: Direction, switched_out: Expr, beyond: Guard) -> None:
        """The station ahead can be switched out, and then takes only trains that can go on."""
        if state := self.instruments.get(direction):
            state.grant_by_itself = switched_out
            self.may_grant[direction].append(beyond)
        elif len(self.block.directions) > 1:
            for route in self.departures[direction]:
                route.set_guards.append(beyond)

    def open_to_signals(self) -> list[Guard]:
        return [*self.closed_to_trains, *self.failures.none_declared()]

    def _not_granted(self, direction: Direction) -> list[Guard]:
        if direction not in self.instruments:
            return []
        free = ~self.instruments[direction].consent
        return [
            self.circuit.guard(free, "block-granted-against", rule="BLK-1", direction=direction)
        ]

    def can_take_at_stop(self, direction: Direction) -> list[Guard]:
        """DEG-2: a written order covers what lies ahead, but never a train coming the other way."""
        waived = list(self.waived_by_order)
        guards = [g for g in self.closed_to_trains if all(g is not other for other in waived)]
        guards += self._not_granted(direction.opposite)
        if self.has_train_against is None:
            self.has_train_against = self.circuit.relay("HasTrainAgainst")
        known, against = self.knows_of_a_train(), self.direction[direction.opposite]
        none_coming = ~self.has_train_against & (self.direction[direction] | ~known)
        no_train = self.circuit.guard(none_coming, "block-has-train", rule="BLK-1")
        if len(self.block.directions) == 1:
            return [*guards, no_train]
        guards += [
            section.circuit.guard(
                ~against | section.settled, "section-needs-reversal", rule="DEG-5"
            )
            for section in self.sections_toward(direction)
        ]
        return [*guards, no_train]

    def can_take(self, direction: Direction) -> list[Guard]:
        """An opposing departure is refused as a conflicting route, even within one scan."""
        guards = [*self.open_to_signals(), *self._not_granted(direction.opposite)]
        if self.block.manual:
            return guards
        guards += [
            section.circuit.guard(
                self.direction[direction] | section.settled,
                "section-bars-turning",
                rule="BLK-1",
                direction=direction,
            )
            for section in self.sections_toward(direction)
            if len(self.block.directions) > 1
        ]
        return [*guards, self.no_train_lost()]

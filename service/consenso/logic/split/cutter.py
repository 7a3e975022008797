"""Writes one station's rungs into a new ladder."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Command, Element, Guard, Indication
from consenso.kernel.ladder import Counter, Expr, Ladder, Relay, all_of, any_of
from consenso.kernel.ladder.expr import Not, Parallel, Series, contacts
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Rung, Timer
from consenso.logic.circuit import guard_on
from consenso.logic.split.needs import Carried, Needs


class Board:
    """The new ladder, with each relay under its old name."""

    def __init__(self, needs: Needs) -> None:
        self.ladder = Ladder()
        self.needs = needs
        self.counters: dict[Counter, Counter] = {}
        self._relays: dict[str, Relay] = {}

    def relay(self, name: str, *, is_input: bool = False) -> Relay:
        if name not in self._relays:
            self._relays[name] = (self.ladder.input if is_input else self.ladder.relay)(name)
        return self._relays[name]

    def own(self, old: Relay) -> Relay:
        return self.relay(old.name, is_input=old.slot not in self.needs.logic.program.writers)

    def write(
        self, rung: Rung, relay: Callable[[Relay], Relay], network: Callable[[Expr], Expr]
    ) -> None:
        ladder, condition, rule = self.ladder, network(rung.condition), rung.rule
        match rung:
            case Coil(coil=coil):
                ladder.rung(relay(coil), condition, rule=rule)
            case Latch(coil=coil, reset=reset):
                ladder.latch(relay(coil), condition, reset=network(reset), rule=rule)
            case Edge(coil=coil, rising=rising):
                (ladder.rising if rising else ladder.falling)(relay(coil), condition, rule=rule)
            case Timer(coil=coil, preset_ns=preset_ns):
                ladder.timer(relay(coil), condition, preset_ns / 1e9, rule=rule)
            case Count(counter=counter):
                self.counters[counter] = ladder.count(counter.name, condition, rule=rule)

    def write_common(self) -> None:
        for rung in self.needs.logic.program.rungs:
            if self.needs.runner_of_rung(rung) is None:
                self.write(rung, self.own, lambda expr: substitute(expr, self.own))


def substitute(expr: Expr, contact: Callable[[Relay], Expr]) -> Expr:
    match expr:
        case Relay():
            return contact(expr)
        case Not(term):
            return ~substitute(term, contact)
        case Series(terms):
            return all_of(substitute(term, contact) for term in terms)
        case Parallel(terms):
            return any_of(substitute(term, contact) for term in terms)
    return expr


class Cutter:
    def __init__(self, board: Board, station: str, *, over_wires: bool) -> None:
        """`over_wires` makes what is received an input. Otherwise rungs must write it."""
        self._board, self._needs, self._station = board, board.needs, station
        self._borrowed = board.needs.borrowed[station]
        self._over_wires = over_wires
        self.neighbours = [there for here, there in self._needs.room.links if here == station]

    def live(self, neighbour: str) -> Relay:
        name = self._needs.room.links[self._station, neighbour].name
        return self._board.relay(name, is_input=self._over_wires)

    def received(self, neighbour: str) -> tuple[Relay, ...]:
        return tuple(map(self._wire, self._needs.message(neighbour, self._station)))

    def sent(self, neighbour: str) -> tuple[Relay, ...]:
        how = self._needs.borrowed[neighbour]
        return tuple(
            self._toggle(old, neighbour) if how[old] is Carried.PULSE else self._board.own(old)
            for old in self._needs.message(self._station, neighbour)
        )

    def _wire(self, old: Relay) -> Relay:
        link = f"{self._station}/Links/{self._needs.runner(old.name)}"
        return self._board.relay(f"{link}/In.{old.name}", is_input=self._over_wires)

    def _toggle(self, old: Relay, neighbour: str) -> Relay:
        return self._board.relay(f"{self._station}/Links/{neighbour}/Out.{old.name}")

    def relay(self, old: Relay) -> Relay:
        how = self._borrowed.get(old)
        if how is Carried.DIRECT:
            return self._wire(old)
        if how is not None:
            link = f"{self._station}/Links/{self._needs.runner(old.name)}"
            return self._board.relay(f"{link}/{old.name}", is_input=how is Carried.UNUSED)
        neighbour = next((n for n in self.neighbours if self._is_link(old, n)), None)
        return self.live(neighbour) if neighbour else self._board.own(old)

    def _is_link(self, old: Relay, neighbour: str) -> bool:
        return self._needs.room.links[self._station, neighbour] is old

    def network(self, expr: Expr) -> Expr:
        return substitute(expr, self._contact)

    def _contact(self, old: Relay) -> Expr:
        stand_in = self._needs.room.stand_ins.get((self._station, old))
        return self.relay(old) if stand_in is None else self.network(stand_in)

    def write(self) -> None:
        for neighbour in self.neighbours:
            self._take_in(neighbour)
        for rung in self._needs.logic.program.rungs:
            copied = not isinstance(rung, Count) and self._borrowed.get(rung.coil) is Carried.COPY
            if copied or self._needs.runner_of_rung(rung) == self._station:
                self._board.write(rung, self.relay, self.network)
        for neighbour in self.neighbours:
            for old in self._needs.message(self._station, neighbour):
                if self._needs.borrowed[neighbour][old] is Carried.PULSE:
                    bit = self._toggle(old, neighbour)
                    self._board.ladder.rung(bit, _differ(bit, self.relay(old)), rule="GEN-5")

    def _take_in(self, neighbour: str) -> None:
        ladder, live = self._board.ladder, self.live(neighbour)
        was_live = self._board.relay(f"{self._station}/Links/{neighbour}/WasLive")
        for old in self._needs.message(neighbour, self._station):
            how, wire, relay = self._borrowed[old], self._wire(old), self.relay(old)
            if how is Carried.PULSE:
                # A pulse from before the link came back is too old to act on.
                last = ladder.relay(f"{relay.name}.Last")
                ladder.rung(relay, live & was_live & _differ(wire, last), rule="GEN-5")
                ladder.rung(last, wire, rule="GEN-5")
            elif how is Carried.MIRROR:
                ladder.rung(relay, (live & wire) | (~live & relay), rule="GEN-1")
        ladder.rung(was_live, live & ~self._board.own(self._needs.logic.restart), rule="GEN-1")

    def command(self, old: Command) -> Command:
        return replace(
            old,
            arguments=tuple(
                replace(argument, relay=self.relay(argument.relay)) for argument in old.arguments
            ),
            guards=tuple(map(self._guard, old.guards)),
            request=self.relay(old.request),
            accepted=self.relay(old.accepted),
        )

    def _guard(self, old: Guard) -> Guard:
        """A stand-in speaks for all of a neighbour's departures, so no one route can be blamed."""
        stand_ins, there = self._needs.room.stand_ins, old.element.area
        holds = self.network(old.holds)
        is_foreign = old.element.kind is Kind.ROUTES and there != self._station
        if is_foreign and any((self._station, at) in stand_ins for at in contacts(old.holds)):
            link = Ref(self._station, Kind.LINKS, there)
            return guard_on(link, holds, "neighbour-departs", rule=old.rule, station=there)
        return old.holding(holds)

    def element(self, old: Element) -> Element:
        runner = self._needs.runner_of_element(old)
        heard = [] if runner == self._station else [self.live(runner)]
        return replace(
            old,
            inputs=[replace(terminal, relay=self.relay(terminal.relay)) for terminal in old.inputs],
            outputs=[
                replace(terminal, relay=self.relay(terminal.relay)) for terminal in old.outputs
            ],
            indications={n: self._indication(i, heard) for n, i in old.indications.items()},
            causes=[replace(cause, applies=self.network(cause.applies)) for cause in old.causes],
            commands={name: self.command(command) for name, command in old.commands.items()},
        )

    def _indication(self, old: Indication, heard: list[Relay]) -> Indication:
        return replace(
            old,
            trusted=all_of([self.network(old.trusted), *heard]),
            cases=tuple((self.network(condition), value) for condition, value in old.cases),
            counter=old.counter and self._board.counters[old.counter],
        )


def _differ(first: Expr, other: Expr) -> Expr:
    return (first & ~other) | (~first & other)

"""Barriers: those that are only watched, and those that we drive (PLA-1, PLA-6, PLA-7).

Driven barriers fall with their output at 0 (GEN-2). They are held up through the warning, so a
closure commanded while they rise lets them go on rising and gives the road its whole warning again.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.declarations import Cause, Guard
from consenso.kernel.ladder import FALSE, Expr, all_of
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.logic.rules.changed_parts import not_held
from consenso.logic.rules.crossings.road_signals import RoadSignals
from consenso.plant.layout import Crossing
from consenso.plant.schema import Practice


class Gate:
    """The barriers' detection."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        up = circuit.input("DetectedOpen", "about-barriers-up")
        down = circuit.input("DetectedClosed", "about-barriers-down")
        self.open = circuit.rung("Open", up & ~down, rule="GEN-1")
        self.closed = circuit.rung("Closed", down & ~up, rule="GEN-1")
        circuit.show("Open", self.open, "about-crossing-open")
        circuit.show("Closed", self.closed, "about-crossing-closed")
        circuit.alarm(
            "ContradictoryDetection", up & down, "alarm-barriers-contradictory", rule="GEN-1"
        )

    def show_state(self, warning: Expr, open_: Expr, closed: Expr, opening: Expr) -> None:
        states = {"Warning": warning, "Open": open_, "Closed": closed, "Opening": opening}
        self.circuit.show_choice("State", states, "Closing", "about-crossing-state")

    def watch(self, causes: Sequence[Cause] = (), warning: Expr = FALSE, *, rule: str) -> None:
        """For barriers that a keeper works."""
        circuit = self.circuit
        was_closed = circuit.latch("WasClosed", self.closed, reset=self.open, rule=rule)
        self.show_state(warning & self.open, self.open, self.closed, was_closed)
        by_hand = circuit.cause(~self.open, "crossing-worked-by-keeper", rule=rule)
        circuit.show_reason([*causes, by_hand], "about-crossing-reason")

    def locked_closed(self, *, rule: str) -> list[Guard]:
        """The key that the winch gives up once the barriers are down is in its lock."""
        key = self.circuit.input("BarrierKeyIn", "about-barrier-key-in")
        return [
            self.circuit.guard(self.closed, "crossing-not-detected-closed", rule=rule),
            self.circuit.guard(key, "crossing-key-not-in-lock", rule=rule),
        ]


class Barriers(Gate):
    def __init__(
        self, room: RelayRoom, circuit: Circuit, crossing: Crossing, practice: Practice
    ) -> None:
        super().__init__(circuit)
        self._crossing, self._practice, self._may_open = crossing, practice, room.may_open
        self._unheld = [not_held(room, circuit)] if room.parts_held else []
        self._raise = circuit.output("Raise", "about-raise-barriers")
        self._road = RoadSignals(circuit)
        self.closure = circuit.relay("Closure")
        self.closing_failed = self._closing_alarm()
        self._lit = self._road.supervise(practice)
        self.stuck_closed = self._stuck_closed_alarms()
        """The alarms under which the artificial release may be used."""

    def _closing_alarm(self) -> Expr:
        circuit = self.circuit
        unproved = ~self._raise & ~self.closed
        late = circuit.timer("ClosingLate", unproved, self._practice.barrier_closing, rule="PLA-6")
        had_closed = circuit.latch("HadClosed", self.closed, reset=self._raise, rule="PLA-6")
        failed = circuit.rung("ClosingFailed", late | (had_closed & unproved), rule="PLA-6")
        circuit.alarm("ClosingFailed", failed, "alarm-closing-failed", rule="PLA-6")
        return failed

    def _stuck_closed_alarms(self) -> Expr:
        circuit = self.circuit
        prolonged = prolonged_closure(circuit, self.closure | ~self.open, self._crossing)
        not_opened = circuit.timer(
            "OpeningLate", ~self.closure & ~self.open, self._practice.barrier_opening, rule="PLA-6"
        )
        circuit.alarm("OpeningFailed", not_opened, "alarm-opening-failed", rule="PLA-6")
        return prolonged | not_opened

    def work(self, may_rise: Sequence[Guard], *, rule: str) -> None:
        circuit = self.circuit
        once_down = (*self._may_open, *self._unheld)
        guards = [*may_rise, *(g.holding(g.holds | ~self.closure) for g in once_down)]
        nothing_holds = all_of(guard.holds for guard in guards)
        free = circuit.timer("Free", nothing_holds, self._practice.settling, rule=rule)
        closure = circuit.rung(self.closure, ~free, rule=rule)
        warned = circuit.timer("Warned", closure, self._crossing.warning, rule="PLA-1")
        circuit.rung(self._raise, ~closure | (self._raise & ~warned), rule="PLA-1")
        down_to_stay = self.closed & ~self._raise
        self._road.work(closure | ~self.open, closure & ~down_to_stay, rule="PLA-1")
        self.show_state(closure & self._raise, self.open & ~closure, down_to_stay, ~closure)
        circuit.show_reason((guard.as_cause() for guard in guards), "about-crossing-reason")

    def secured(self, confirmed: Expr = FALSE) -> list[Guard]:
        """What a protecting signal needs (PLA-2). An attendant's word stands in for detection."""
        guard = self.circuit.guard
        guards = [
            guard(self.closed | confirmed, "crossing-not-detected-closed", rule="PLA-2"),
            guard(self.closure & ~self._raise, "crossing-not-held-closed", rule="PLA-2"),
        ]
        if self._crossing.lights_hold_signal:
            guards.append(guard(self._lit | confirmed, "crossing-lights-out", rule="PLA-7"))
        return guards


def prolonged_closure(circuit: Circuit, barred: Expr, crossing: Crossing) -> Expr:
    prolonged = circuit.timer("Prolonged", barred, crossing.prolonged_closure, rule="PLA-6")
    circuit.alarm("ProlongedClosure", prolonged, "alarm-prolonged-closure", rule="PLA-6")
    return prolonged

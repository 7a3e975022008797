"""A signal's lamps: the aspect commanded, the aspect detected, and their agreement (RTE-7).

`Proceed` at 0 puts the signal to its most restrictive aspect, whatever the other outputs say. With
it at 1, one `Show` output selects the aspect. Each aspect has an input that proves it. A signal
that is wired lamp by lamp has other terminals for the same relays (`lamps.py`).

A head is written in three steps, each for every signal before the next: `command`, then `detect`,
then `light`. So a signal follows the one ahead within the scan in which that goes to stop.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from consenso.base.reasons import phrase
from consenso.kernel.declarations import Cause
from consenso.kernel.ladder import FALSE, TRUE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.signals.lamps import LampCircuit
from consenso.logic.sealing import Gathered, LateTable
from consenso.plant import aspects
from consenso.plant.layout import MAIN_KINDS, SELF_CLEARING_KINDS, STARTING_KINDS, Signal
from consenso.plant.schema import Practice, SignalKind
from consenso.plant.sighting import Ahead
from consenso.protocol.aspects import Aspect


@dataclass(frozen=True)
class SignalWay:
    """One way in which a signal can show proceed."""

    speed: int | None
    ahead: Ahead


def possible_aspects(
    signal: Signal, ways: Iterable[SignalWay], speeds_ahead: dict[Ahead, list[int | None]]
) -> list[Aspect]:
    if only := aspects.ONLY_PROCEED.get(signal.kind):
        return [only]
    found = set()
    for way in ways:
        diverging = way.speed is not None
        if way.ahead.has_distant:
            found.add(aspects.clear(diverging))
        else:
            found.add(aspects.caution(diverging))
            found |= {aspects.clear(diverging, speed) for speed in speeds_ahead[way.ahead]}
    return [
        aspect
        for aspect in Aspect
        if aspect in found and aspect is not aspects.at_rest(signal.kind)
    ]


class Head:
    def __init__(self, room: RelayRoom, signal: Signal, shown: Sequence[Aspect]) -> None:
        self.signal = signal
        self.circuit = circuit = room.circuit(signal.ref, Kind=signal.kind)
        self.proceed = circuit.output("Proceed", "about-signal-proceed")
        self.cleared = circuit.relay("Cleared") if signal.kind in SELF_CLEARING_KINDS else None
        """The same, as a relay that a restart does not drop."""
        self.causes = Gathered[Cause]("causes", signal.ref)
        self._rest = aspects.at_rest(signal.kind)
        self._ways = Gathered[tuple[SignalWay, Expr]]("ways", signal.ref)
        self._commanded: dict[Aspect, Relay] = dict.fromkeys(shown, self.proceed)
        if signal.kind not in aspects.ONLY_PROCEED:
            self._commanded = {aspect: self._selector(aspect) for aspect in shown}
        self._detected: dict[Aspect, Expr] = {self._rest: ~self.proceed, **self._commanded}
        self.failed: Expr = FALSE
        self._any_lamp: Expr = FALSE
        self._lamps = LampCircuit(circuit, signal, self._commanded) if signal.lamps else None
        if signal.proved:
            self._prove()
        self.at_stop = self._detected[self._rest]
        self.going_back: Expr = FALSE
        """It was last commanded to proceed, and is neither detected at stop nor in alarm."""
        if signal.kind in STARTING_KINDS:
            ended = (self.at_stop & ~self.proceed) | self.failed
            self.going_back = circuit.latch("GoingBack", self.proceed, reset=ended, rule="ACE-6")
        self.shows = LateTable[int | None, Expr]("shows", signal.ref)
        """By the speed that it allows: detected at a proceed aspect of the kind commanded."""

    def _selector(self, aspect: Aspect) -> Relay:
        name = f"Show{aspect.terminal}"
        if self.signal.lamps:
            return self.circuit.relay(name)
        about = phrase("about-select-aspect", aspect=aspect)
        return self.circuit.output(name, about, permits=False)

    def _prove(self) -> None:
        circuit = self.circuit
        if self._lamps:
            showing, self._any_lamp = self._lamps.showing(self._detected), self._lamps.any_lit
        else:
            showing, self._any_lamp = self._aspect_inputs()
        for aspect, alone in showing.items():
            self._detected[aspect] = circuit.rung(f"Shows{aspect.terminal}", alone, rule="GEN-1")
        self.failed = self._failed = circuit.relay("AspectFailed")

    def _aspect_inputs(self) -> tuple[dict[Aspect, Expr], Expr]:
        """For each aspect, that only its input is up; and that any is."""
        circuit = self.circuit
        lamps = {
            aspect: circuit.input(
                f"Detected{aspect.terminal}", phrase("about-aspect-lamp", aspect=aspect)
            )
            for aspect in self._detected
        }
        alone = {
            aspect: lamp & all_of(~other for lit, other in lamps.items() if lit is not aspect)
            for aspect, lamp in lamps.items()
        }
        return alone, any_of(lamps.values())

    @cached_property
    def guarding_flank(self) -> Condition:
        """What a route needs of this signal, if it lies on the route's flank."""
        guard = self.circuit.guard(self.at_stop, "signal-not-guarding-flank", rule="RTE-3")
        return Condition(guard, awaited=~self.failed)

    def add_way(self, way: SignalWay, proceeds: Expr) -> None:
        self._ways.append((way, proceeds))

    def command(self) -> None:
        self.circuit.rung(self.proceed, any_of(on for _, on in self._ways), rule="GEN-2")
        if self.cleared is not None:
            self.circuit.rung(self.cleared, self.proceed, rule="GEN-3")

    def detect(self) -> None:
        by_speed: dict[int | None, list[Expr]] = defaultdict(list)
        for way, proceeds in self._ways:
            by_speed[way.speed].append(proceeds)
        if self.signal.kind not in MAIN_KINDS or self.signal.kind is SignalKind.MARKER:
            return
        for speed, proceeds_ in by_speed.items():
            alike = (
                aspect for aspect in self._commanded if aspect.is_diverging == (speed is not None)
            )
            detected = any_of(self._detected[aspect] for aspect in alike)
            self.shows[speed] = self.circuit.rung(
                f"Announced.{speed or 'Line'}",
                any_of(proceeds_) & detected & ~self.failed,
                rule="ACE-9",
            )

    def light(self, heads_ahead: dict[Ahead, Head], practice: Practice) -> None:
        circuit = self.circuit
        if self.signal.kind not in aspects.ONLY_PROCEED:
            wanted: dict[Aspect, list[Expr]] = defaultdict(list)
            for way, proceeds in self._ways:
                for aspect, when in _aspects_for(way, heads_ahead.get(way.ahead)):
                    wanted[aspect].append(proceeds & when)
            for aspect, output in self._commanded.items():
                circuit.rung(output, any_of(wanted[aspect]), rule="RTE-7")
        if self._lamps:
            self._lamps.light(self.proceed, practice)
        if self.signal.proved:
            commanded = {self._rest: ~self.proceed, **self._commanded}
            agrees = any_of(on & self._detected[aspect] for aspect, on in commanded.items())
            circuit.timer(self._failed, ~agrees, practice.aspect_proving, rule="RTE-7")
            circuit.alarm("AspectFailed", self.failed, "alarm-aspect-failed", rule="RTE-7")
        self._indicate()

    def _indicate(self) -> None:
        circuit = self.circuit
        circuit.show("AtStop", ~self.proceed, "about-signal-at-stop")
        lit = {aspect: selected & self.proceed for aspect, selected in self._commanded.items()}
        lit[self._rest] = ~self.proceed
        cases = {str(aspect): lit.get(aspect, FALSE) for aspect in Aspect if aspect is not Aspect.R}
        circuit.show_choice("Aspect", cases, str(Aspect.R), "about-signal-aspect")
        self._show_detected()
        if self.signal.kind in MAIN_KINDS:
            white = any_of(on for aspect, on in self._detected.items() if aspect is not self._rest)
            lamps = {
                "Red": circuit.rung("RepeaterRed", self.at_stop, rule="ACE-14"),
                "White": circuit.rung("RepeaterWhite", white, rule="ACE-14"),
            }
            circuit.show_choice("Repeater", lamps, "Dark", "about-signal-repeater")
        circuit.show_reason(self.causes, "about-signal-reason")

    def _show_detected(self) -> None:
        """Every signal lists the same words, so that a number on Modbus has one meaning."""
        proved = self.signal.proved
        # The rungs take an unproved signal to show what is commanded. People are not told that.
        seen = self._detected if proved else {}
        cases = {
            "Unproved": FALSE if proved else TRUE,
            **{str(aspect): seen.get(aspect, FALSE) for aspect in Aspect},
            "Contradictory": self._any_lamp,
            "Dark": self.circuit.live,
        }
        self.circuit.show_choice("Detected", cases, "Unknown", "about-signal-detected", edition=2)


def _aspects_for(way: SignalWay, ahead: Head | None) -> list[tuple[Aspect, Expr]]:
    diverging = way.speed is not None
    if way.ahead.has_distant:
        return [(aspects.clear(diverging), TRUE)]
    shows: Mapping[int | None, Expr] = ahead.shows if ahead else {}
    return [
        (aspects.caution(diverging), ~any_of(shows.values())),
        *((aspects.clear(diverging, speed), on) for speed, on in shows.items()),
    ]

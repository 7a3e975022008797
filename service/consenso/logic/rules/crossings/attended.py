"""Attended crossings (circular 98 of 1966). Each side has its own regime.

Nothing here moves or locks the barriers: closing them, and keeping them closed, is the keeper's.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from consenso.base.names import Ref
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.crossings.announcement import Announcement, RoadDetectors
from consenso.logic.rules.crossings.barriers import Gate, prolonged_closure
from consenso.logic.rules.crossings.keeper import (
    delay_after_inteso,
    keeper_keys,
    read_key,
    side_element,
)
from consenso.logic.rules.crossings.line_works import LineWorks
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.crossings.road_signals import RoadSignals
from consenso.logic.rules.crossings.train_announced import announces_itself, follow_treadles
from consenso.logic.rules.crossings.triggers import terminal
from consenso.plant.crossings.schema import Regime
from consenso.plant.crossings.sides import Side
from consenso.plant.layout import Crossing
from consenso.plant.schema import Practice


def attended_crossing(line: LineWorks, crossing: Crossing, released: Mapping[Ref, Expr]) -> Expr:
    """Gives the alarm under which an automatic announcement may be released."""
    frame, options = line.frame, crossing.options
    practice = frame.plant.layout.practice
    circuit = frame.room.circuit(crossing.ref, Working=crossing.working)
    gate = Gate(circuit)
    protectors = line.protectors(line.sides(crossing))
    keyed = [p for p in protectors if _regime(p.side) in (Regime.SIGNAL, Regime.INTESO)]
    called = _keys(line, gate, keyed) if keyed else FALSE
    automatic = [side for side in line.sides(crossing) if announces_itself(frame.plant, side)]
    tracks = follow_treadles(line, circuit, crossing, released) if automatic else {}
    cut_out = _key_d1(circuit) if automatic else FALSE
    coming = _automatic_announcement(line, gate, automatic, tracks, cut_out) if automatic else FALSE
    lights: Expr = FALSE
    if options.road_signals:
        # They stay on until the barriers are raised again.
        lights = (coming | ~gate.open) & ~cut_out
        RoadSignals(circuit).work(lights, coming & ~gate.closed & ~cut_out, rule="ATT-8")
    if options.emergency_button:
        normal = circuit.input("EmergencyNormal", "about-emergency-button-normal")
        circuit.alarm("Emergency", ~normal, "alarm-keeper-emergency", rule="ATT-9")
        guard = circuit.guard(normal, "crossing-emergency-pressed", rule="ATT-9")
        for protector in protectors:
            protector.require([guard], awaited=FALSE)
    if options.train_passed:
        _train_passed(gate, crossing, tracks, called, practice)
    if options.on_request:
        _road_request(gate)
    circuit.show("Announced", called | coming, "about-train-announced")
    causes = [g.as_cause() for t in tracks.values() for c in t.coming.values() for g in c]
    gate.watch(causes, lights, rule="ATT-4")
    return prolonged_closure(circuit, coming, crossing) if automatic else FALSE


def _regime(side: Side) -> Regime | None:
    return side.crossing.regime(side.heading.direction)


def _keys(line: LineWorks, gate: Gate, protectors: Sequence[Protector]) -> Expr:
    """Up while a train is announced to the keeper."""
    circuit, keys = gate.circuit, []
    for protector in protectors:
        called = line.calls.of(circuit, protector)
        line.requests.send(circuit, protector.side, called)
        keys.append(read_key(circuit, protector, called))
    by_signal = [_regime(protector.side) is Regime.SIGNAL for protector in protectors]
    closed = gate.locked_closed(rule="ATT-2") if any(by_signal) else []
    given = keeper_keys(
        line.frame, circuit, keys, [closed if is_signal else [] for is_signal in by_signal]
    )
    intesi = []
    for protector, guard, protected in zip(protectors, given, by_signal, strict=True):
        protector.require([*(closed if protected else []), guard])
        if not protected:
            delay_after_inteso(line.frame, circuit, protector, guard.holds)
            intesi.append(guard.holds)
    if intesi:
        crossing, practice = protectors[0].side.crossing, line.frame.plant.layout.practice
        # It stands from the inteso until the barriers close, though the train has used that up.
        owed = circuit.latch("ClosureOwed", any_of(intesi), reset=gate.closed, rule="ATT-3")
        seconds = crossing.options.deferred + practice.barrier_closing
        late = circuit.timer("ClosingLate", owed, seconds, rule="ATT-3")
        circuit.alarm("NotClosed", late, "alarm-not-closed-after-inteso", rule="ATT-3")
    return any_of(key.called for key in keys)


def _automatic_announcement(
    line: LineWorks,
    gate: Gate,
    sides: Sequence[Side],
    tracks: Mapping[Ref, Announcement],
    cut_out: Expr,
) -> Expr:
    """SPL11. Up while a train is coming."""
    circuit, coming, entries = gate.circuit, [], []
    for side in sides:
        track, way = tracks[side.heading.track], side.heading.direction
        lamp = circuit.output(terminal("NoTrainLamp", side.heading), "about-no-train-lamp")
        circuit.rung(lamp, all_of(guard.holds for guard in track.coming[way]), rule="ATT-8")
        shown = side_element(line.frame, side)
        shown.show("Announced", ~lamp, "about-train-announced-this-way")
        shown.show("NoTrainLamp", lamp, "about-no-train-lamp-lit")
        coming.append(~lamp)
        entries.append(track.triggers[way].entry)
    ways = dict.fromkeys(side.heading.direction for side in sides)
    tests = [circuit.input(f"Test.{w.title()}", "about-test-button") for w in ways]
    # A second train must be heard although the barriers are down already.
    fresh = circuit.relay("FreshAnnouncement")
    heard = circuit.timer(
        "Heard", fresh & ~any_of(entries), sides[0].crossing.warning, rule="ATT-8"
    )
    circuit.latch(fresh, any_of(entries), reset=heard, rule="ATT-8")
    ringing = any_of(coming) & (~gate.closed | fresh)
    silent = circuit.output("OutsideBellOff", "about-outside-bell-off")
    circuit.rung(silent, ~((ringing & ~cut_out) | any_of(tests)), rule="ATT-9")
    circuit.show("OutsideBell", ~silent, "about-outside-bell")
    return any_of(coming)


def _key_d1(circuit: Circuit) -> Expr:
    turned = circuit.input("D1Turned", "about-key-d1")
    circuit.alarm("D1Turned", turned, "alarm-d1-turned", rule="ATT-9")
    used = circuit.rising("D1Used", turned, rule="ATT-9")
    circuit.show_count("D1Uses", used, "about-d1-uses", rule="ATT-9")
    return turned


def _train_passed(
    gate: Gate,
    crossing: Crossing,
    tracks: Mapping[Ref, Announcement],
    called: Expr,
    practice: Practice,
) -> None:
    circuit = gate.circuit
    detectors = [
        tracks[track].detectors if tracks else RoadDetectors(circuit, track.id, practice)
        for track in crossing.offsets
    ]
    passage = any_of(on for pair in detectors for on in pair.passage.values())
    lamp = circuit.output("TrainPassed", "about-train-passed-lamp")
    anew = circuit.rising("CalledAnew", called, rule="ATT-11")
    circuit.latch(lamp, passage, reset=gate.open | anew, rule="ATT-11")
    circuit.show("TrainPassed", lamp, "about-train-passed")


def _road_request(gate: Gate) -> None:
    circuit = gate.circuit
    button = circuit.input("RoadRequest", "about-road-request-button")
    lamp = circuit.output("RoadRequestLight", "about-road-request-light")
    circuit.latch(lamp, button, reset=gate.open, rule="ATT-11")
    circuit.show("RoadRequest", lamp, "about-road-request")

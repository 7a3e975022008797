"""Sections, read by an axle counter or a track circuit with any imbalance detector (BLK-5)."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.axle_counters import by_evaluator, by_raw_counts
from consenso.logic.rules.detection import NO_DETECTOR, detector_on
from consenso.logic.sealing import Gathered, Late
from consenso.plant.layout import Layout


class SectionCircuit:
    locks = Late[Sequence[Expr]]()
    """Those of the routes over it. Known once they are all written."""

    def __init__(self, room: RelayRoom, ref: Ref, layout: Layout, reverses: bool) -> None:
        """`reverses` is for a section of a reversible line."""
        self.is_detected = ref not in layout.undetected
        properties = {} if self.is_detected else _block_over(ref, layout)
        self.circuit = circuit = room.circuit(ref, None, **properties)
        self.detector = NO_DETECTOR
        self.settled: Expr = TRUE
        """Clear for long enough that it is not a train losing its shunt for a moment."""
        self.dropped: Expr = FALSE
        """Unlike the detector's own edge, this also takes a lost module for a train."""
        self.supervised = Gathered[Guard]("supervised", ref)
        """What a signal needs of its imbalance detector."""
        self.disconnect = None
        if self.is_detected:
            clear: Expr
            if ref in layout.axle_counts:
                clear = by_raw_counts(circuit, room.restart, room.forgot)
            elif ref in layout.axle_counters:
                clear = by_evaluator(circuit, room.forgot)
            else:
                clear = circuit.input("Clear", "about-track-circuit-clear")
            # The design checks refuse a section that has both a counter and a detector.
            counted = ref in layout.axle_counters or ref in layout.axle_counts
            if ref in layout.imbalance_detectors and not counted:
                if reverses:
                    self.disconnect = circuit.output("DisconnectRdS", "about-disconnect-receiver")
                tripped = self._imbalance(layout.practice.settling)
                clear = circuit.rung("Clear", clear & ~tripped, rule="BLK-5")
            self.detector = detector_on(circuit, "Clear", clear)
            self.settled = circuit.timer("Settled", clear, layout.practice.settling, rule="RTE-5")
            self.dropped = circuit.falling("Dropped", clear, rule="GEN-1")
        self.clear = self.detector.clear
        circuit.show("Occupied", ~self.clear, "about-section-occupied")
        cases = {
            "NoTrackCircuit": FALSE if self.is_detected else TRUE,
            "Clear": self.clear,
            "Occupied": self.detector.seen,
        }
        circuit.show_choice("Detected", cases, "Unknown", "about-section-detected", edition=2)

    def __str__(self) -> str:
        return str(self.circuit.ref)

    def _imbalance(self, pick_up_time: float) -> Expr:
        circuit = self.circuit
        balanced = circuit.input("Balanced", "about-receiver-up")
        listening: Expr = TRUE
        if self.disconnect is not None:
            # A receiver needs time to pick up, and meanwhile holds the signal but shows no train.
            listening = circuit.timer("Listening", ~self.disconnect, pick_up_time, rule="BLK-5")
            self.supervised += [
                circuit.guard(balanced | self.disconnect, "section-receiver-not-up", rule="BLK-5")
            ]
        tripped = circuit.rung("Imbalance", listening & ~balanced, rule="BLK-5")
        circuit.alarm("Imbalance", tripped, "alarm-imbalance", rule="BLK-5")
        return tripped

    def gather_locks(self, routes: Sequence[Expr], overlaps: Sequence[Expr]) -> None:
        self.locks = routes
        self.circuit.show("Locked", any_of(routes), "about-section-locked")
        self.circuit.show("InOverlap", any_of(overlaps), "about-section-in-overlap")


def _block_over(section: Ref, layout: Layout) -> dict[str, Ref]:
    """A block reads clear without seeing into this section, so explanations must find it."""
    line = layout.lines.get(section.area)
    for track in line.tracks if line else ():
        if any(stretch.section == section for stretch in layout.tracks[track].stretches):
            return {"Block": Ref(track.area, Kind.BLOCKS, track.id)}
    return {}

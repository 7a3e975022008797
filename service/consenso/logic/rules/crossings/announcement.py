"""What one track asks of a crossing (PLA-1, PLA-3, ATT-8, ATT-14).

The track holds the crossing closed while any of these is so:

- its trigger does, as for a departure that is set;
- a train is announced, and has not been seen to pass;
- one of the crossing's two detectors is occupied;
- a zone of approach is occupied, other than by a train that was seen to pass and is running away,
  or a fault that has been declared (DEG-4);
- a train that it might not see coming has set out (`escort.py`).

The two detectors overlap on the road, one reaching out to each side, so their order proves both
that a train passed and which way. Announced trains are not counted: when a second one follows,
a passage is not enough, and the whole zone must be clear as well. Where the zone has no track
circuits, it takes a second passage.
"""

from __future__ import annotations

from collections.abc import Mapping

from consenso.base.reasons import phrase
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.crossings.escort import follow_escorted
from consenso.logic.rules.crossings.triggers import Trigger
from consenso.logic.rules.detection import detector, left_behind
from consenso.plant.schema import Direction, Practice


class RoadDetectors:
    def __init__(self, circuit: Circuit, track: str, practice: Practice) -> None:
        self.sides = {
            side: detector(
                circuit,
                f"{side.title()}SideClear.{track}",
                phrase("about-side-detector-clear", side=side),
            )
            for side in Direction
        }
        self.passage: dict[Direction, Relay] = {}
        """Up for one scan when a train has passed that way."""
        for way in Direction:
            name, near, far = f"{track}.{way.title()}", self.sides[way.opposite], self.sides[way]
            passage = self.passage[way] = circuit.relay(f"{name}.Passage")
            left = left_behind(circuit, name, near, far, while_=~passage, rule="PLA-3")
            circuit.timer(passage, left & far.clear, practice.settling, rule="PLA-3")


class Announcement:
    def __init__(
        self,
        circuit: Circuit,
        block: BlockCircuit,
        triggers: Mapping[Direction, Trigger],
        released: Mapping[Direction, Expr],
        practice: Practice,
    ) -> None:
        """`released` cancels each direction's announcement: both do for the artificial release."""
        self._circuit, self._block, self._practice = circuit, block, practice
        self._track = block.block.track.id
        self.triggers = triggers
        self.detectors = RoadDetectors(circuit, self._track, practice)
        self.announced: dict[Direction, Expr] = {}
        self.escorted: dict[Direction, Expr] = dict.fromkeys(Direction, FALSE)
        self.detector_failed: Expr = FALSE
        self.coming: dict[Direction, list[Guard]] = {}
        """What holds the crossing for trains in each direction."""
        self.free: list[Guard] = []
        """All that must hold for this track to let the barriers rise."""
        passed = {}
        for way in Direction:
            self.announced[way], passed[way] = self._announce(way, released[way])
            guard = block.circuit.guard(
                ~self.announced[way], "block-train-announced", rule="PLA-3", direction=way
            )
            self.coming[way] = [*triggers[way].free, guard]
            if escort := triggers[way].escort:
                own, passage = triggers[way].zone[-1], self.detectors.passage[way]
                self.escorted[way], guards = follow_escorted(
                    circuit, block, way, escort, own, passage, released[way]
                )
                self.coming[way] += guards
            self.free += self.coming[way]
        release = all_of(released.values())
        self._watch_zones(passed, release)
        self._supervise_detectors(release)

    @property
    def any_announced(self) -> Expr:
        return any_of([*self.announced.values(), *self.escorted.values()])

    def _announce(self, way: Direction, released: Expr) -> tuple[Expr, Expr]:
        circuit, trigger = self._circuit, self.triggers[way]
        name = f"{self._track}.{way.title()}"
        passage, entry = self.detectors.passage[way], trigger.entry
        *rear, own = trigger.zone
        announced, following, passed = (
            circuit.relay(f"{name}.{member}") for member in ("Announced", "Following", "Passed")
        )
        since = circuit.latch(f"{name}.PassedSinceEntry", passage, reset=entry, rule="PLA-3")
        circuited = all(section.is_detected for section in trigger.zone)
        nothing_in_rear = all_of(section.settled for section in trigger.zone) & ~trigger.arriving
        nothing_in_rear &= self._block.has_lost_none
        last_of_several = following & since & nothing_in_rear if circuited else FALSE
        all_passed = circuit.rung(
            f"{name}.AllPassed", (passage & ~following) | last_of_several, rule="PLA-3"
        )
        done = (all_passed | released) & ~entry
        # An unrouted train is on the first section already in the scan that announces it.
        failures = self._block.failures
        others = [~section.clear & ~section.dropped & ~failures.of(section) for section in rear]
        others.append(~own.clear & ~own.dropped & ~passed & ~failures.of(own))
        one_ahead = (announced & ~all_passed) | (any_of(others) & trigger.zone_holds)
        one_left = done if circuited else done | (passage & ~entry)
        circuit.latch(following, entry & one_ahead, reset=one_left, rule="PLA-3")
        circuit.latch(announced, entry, reset=done, rule="PLA-1")
        on_the_road = any_of(~side.clear for side in self.detectors.sides.values())
        gone = all_of(section.settled for section in self.triggers[way.opposite].zone) & own.settled
        # Over a failed section it is never seen to be gone, and would excuse the next train.
        over = gone | on_the_road | own.dropped | failures.found_empty
        circuit.latch(passed, passage, reset=over, rule="PLA-3")
        return announced, passed

    def _watch_zones(self, passed: Mapping[Direction, Expr], released: Expr) -> None:
        block, triggers = self._block, self.triggers
        for section in block.sections_toward(Direction.UP):
            within = [way for way in Direction if section in triggers[way].zone]
            holds = any_of(triggers[way].zone_holds for way in within)
            if holds is FALSE:
                continue
            own = section is triggers[within[0]].zone[-1]
            excused = any_of(passed[w] for w in Direction if own or w.opposite in within)
            if block.block.reversible_double:
                # PLA-11: a track circuit that read occupied when the track was put out of service.
                ended = section.clear | ~block.out_of_service
                name = f"Masked.{section.circuit.ref}"
                excused |= self._circuit.latch(name, released, reset=ended, rule="PLA-11")
            free = section.clear | excused | block.failures.of(section) | ~holds
            guard = section.circuit.guard(free, "section-not-clear", rule="PLA-3")
            self.free.append(guard)
            for way in within:
                if triggers[way].zone_holds is not FALSE:
                    ours = guard.holds | block.direction[way.opposite]
                    self.coming[way].append(
                        section.circuit.guard(ours, "section-not-clear", rule="PLA-3")
                    )

    def _supervise_detectors(self, released: Expr) -> None:
        circuit, block = self._circuit, self._block
        occupied = circuit.falling(f"{self._track}.Occupation", block.clear, rule="PLA-9")
        self.new_movement = occupied | any_of(
            block.taken[way] | self.triggers[way].entry for way in Direction
        )
        escorts = (trigger.escort for trigger in self.triggers.values())
        self.new_movement |= any_of(escort.entry for escort in escorts if escort)
        self.closure_anew = circuit.relay(f"{self._track}.NewClosure")
        for side, detection in self.detectors.sides.items():
            name = f"{self._track}.{side.title()}Side"
            masked = circuit.latch(
                f"{name}.Masked", released, reset=detection.clear | self.closure_anew, rule="PLA-9"
            )
            no_train = detection.seen & block.clear & ~block.train_lost
            suspect = circuit.timer(
                f"{name}.Suspect", no_train, self._practice.detector_proving, rule="PLA-9"
            )
            self.detector_failed |= circuit.latch(
                f"{name}.Failed",
                suspect | (masked & detection.seen),
                reset=detection.clear,
                rule="PLA-9",
            )
            self.free.append(
                circuit.guard(
                    detection.clear | masked,
                    "crossing-detector-occupied",
                    rule="PLA-3",
                    side=side,
                    track=self._track,
                )
            )


def sum_up(circuit: Circuit, tracks: list[Announcement]) -> None:
    """Ends the tracks' rungs, and raises the alarms that they share."""
    anew = any_of(track.new_movement for track in tracks)
    for track in tracks:
        circuit.rung(track.closure_anew, anew, rule="PLA-9")
    circuit.alarm(
        "DetectorFailed",
        any_of(track.detector_failed for track in tracks),
        "alarm-detector-failed",
        rule="PLA-9",
    )
    failed = any_of(trigger.failed for track in tracks for trigger in track.triggers.values())
    if failed is not FALSE:
        circuit.alarm("TreadleFailed", failed, "alarm-treadle-failed", rule="ATT-10")

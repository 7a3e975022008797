"""What announces a train to a crossing: its departure, a track circuit, or a treadle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, TRUE, Expr, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.crossings.escort import Escort
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.sections import SectionCircuit
from consenso.plant.crossings.sides import Side, sections_from
from consenso.plant.layout import Heading


@dataclass
class Trigger:
    entry: Expr
    """Up for one scan for each train."""
    zone: Sequence[SectionCircuit]
    """From where it is announced to the road."""
    zone_holds: Expr = FALSE
    """While this conducts, a train in the zone holds the crossing closed, announced or not."""
    arriving: Expr = FALSE
    """A train is at the point of announcement, and perhaps not yet in the zone."""
    free: list[Guard] = field(default_factory=list)
    failed: Expr = FALSE
    escort: Escort | None = None


def terminal(name: str, heading: Heading) -> str:
    return f"{name}.{heading.track.id}.{heading.direction.title()}"


def _escort(frame: Frame, side: Side, applies: Expr = FALSE) -> Escort | None:
    """For those from a siding in rear and, while `applies` conducts, those from the line's end."""
    block, way = frame.blocks[side.heading.track], side.heading.direction
    length = frame.plant.layout.tracks[side.heading.track].length
    entry: Expr = FALSE
    for siding, leaves, begins, _ in block.emerging:
        along = siding.along if siding.heading == side.heading else length - siding.along
        if leaves is way and along <= side.road:
            entry |= begins
    escorted = block.escorted[way] & applies
    entry |= escorted & block.sent(way)
    expected = escorted & (block.departure_set[way] | block.drawing_out[way])
    return None if entry is FALSE else Escort(entry, expected)


def no_trigger(frame: Frame, side: Side) -> Trigger:
    return Trigger(FALSE, [frame.sections[side.own_section]])


def by_track_circuits(frame: Frame, side: Side, zone: Sequence[Ref], from_station: bool) -> Trigger:
    block, way = frame.blocks[side.heading.track], side.heading.direction
    sections = [frame.sections[ref] for ref in zone]
    # PLA-12: on reversible double track, a movement against the direction commands nothing.
    applies = ~block.direction[way.opposite] if block.block.reversible_double else TRUE
    if from_station and way in block.block.ends:
        guard = block.circuit.guard
        drawing_out = block.drawing_out[way] & applies
        free = [
            guard(~block.departure_set[way], "block-departure-set", rule="PLA-1", direction=way),
            guard(~drawing_out, "block-train-without-route", rule="PLA-1", direction=way),
        ]
        entry, leaving = block.sent(way) & applies, block.leaving[way]
        return Trigger(entry, sections, applies, leaving, free, escort=_escort(frame, side))
    order = block.sections_toward(way)
    before = order[: order.index(sections[0])][-1:]
    from_the_rear = all_of(section.detector.seen for section in before) & block.direction[way]
    unseen = block.unseen_in_rear.get((way, zone[0]), FALSE)
    reappears = unseen & any_of(section.detector.entered for section in sections)
    entry = (sections[0].detector.entered & from_the_rear) | reappears
    return Trigger(entry, sections, applies, escort=_escort(frame, side, applies))


def treadle_zone(frame: Frame, side: Side) -> tuple[Ref, ...]:
    treadle = side.crossing.treadles[side.heading]
    along = max(treadle.along, 0.001) if treadle.heading == side.heading else 0.0
    block = frame.plant.blocks[side.heading.track]
    return sections_from(frame.plant.layout, block, side.heading, along, side.own_section)


def by_treadle(frame: Frame, circuit: Circuit, side: Side, paired: bool, released: Expr) -> Trigger:
    """With a `paired` treadle either one announces, and each supervises the other (ATT-10)."""
    block, heading = frame.blocks[side.heading.track], side.heading
    practice = frame.plant.layout.practice
    zone = [frame.sections[ref] for ref in treadle_zone(frame, side)]
    pressed = [
        treadle(circuit, name, heading) for name in ("Treadle", "SecondTreadle")[: 1 + paired]
    ]
    # Each axle gives a pulse, so a train has passed only when they have ceased for a while.
    active = circuit.relay(terminal("Treadles", heading))
    quiet = circuit.timer(
        terminal("TreadlesQuiet", heading),
        active & ~any_of(pressed),
        practice.settling,
        rule="ATT-8",
    )
    circuit.latch(active, any_of(pressed), reset=quiet & ~any_of(pressed), rule="ATT-8")
    entry = circuit.rising(terminal("TreadleEntry", heading), active, rule="ATT-8")
    masked = circuit.latch(
        terminal("TreadleMasked", heading), released, reset=~active, rule="ATT-8"
    )

    vacant = _vacant(block, zone)
    sure = circuit.relay(terminal("Sure", heading))
    watching = circuit.live & ~frame.room.restart
    circuit.rung(sure, watching & (sure | vacant | released), rule="GEN-3")
    which = {"direction": heading.direction, "track": heading.track.id}
    free = [
        circuit.guard(~active | masked, "crossing-treadle-pressed", rule="ATT-8", **which),
        circuit.guard(sure, "crossing-treadle-missed", rule="GEN-3", **which),
    ]
    failed: Expr = FALSE
    if paired:
        stuck = circuit.timer(
            terminal("TreadleStuck", heading),
            active & vacant,
            practice.detector_proving,
            rule="ATT-10",
        )
        worked = [
            circuit.latch(
                terminal(f"Worked{number}", heading), wheel, reset=~active & ~quiet, rule="ATT-10"
            )
            for number, wheel in enumerate(pressed, 1)
        ]
        both = all_of(worked)
        failed = stuck | circuit.latch(
            terminal("TreadlesDiffer", heading), quiet & ~both, reset=quiet & both, rule="ATT-10"
        )
    return Trigger(entry, zone, FALSE, active & ~masked, free, failed, _escort(frame, side))


def treadle(circuit: Circuit, name: str, heading: Heading) -> Expr:
    """Up while a wheel is on it."""
    return ~circuit.input(terminal(name, heading), "about-treadle", momentary=True) & circuit.live


def _vacant(block: BlockCircuit, zone: Sequence[SectionCircuit]) -> Expr:
    if all(section.is_detected for section in zone):
        return all_of(section.settled for section in zone) & block.has_lost_none
    return block.clear & ~block.train_lost

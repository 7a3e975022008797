"""What goes wrong in a day, drawn from a seed. It does not depend on what the CTC does."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from consenso.assurance.sim.equipment import Fault
from consenso.assurance.sim.faults import faults_of
from consenso.base.names import Ref
from consenso.dispatching.timetable.booked import Timetable
from consenso.plant.layout import Layout

USUAL_SHARE = 0.25
SHARE_AT_THE_START = 2 / 3
FAULT_LASTS_S = (120, 900)
_SAFE_FAULTS = (Fault.OCCUPIED, Fault.JAMMED, Fault.NO_DETECTION, Fault.LIGHTS_OUT)
"""Those that the rules are to withstand. But a signal that jams may stay clear, so none does."""


class DayFault(NamedTuple):
    element: Ref
    fault: Fault
    start: int
    end: int


@dataclass(frozen=True)
class Upsets:
    delays: Mapping[tuple[str, int], int] = field(default_factory=dict)
    """By a train's number and the index of a call, the seconds for which it is kept there."""
    faults: Sequence[DayFault] = ()


def draw_upsets(
    layout: Layout,
    timetable: Timetable,
    seed: int,
    longest_delay: float = 0,
    share: float = USUAL_SHARE,
    faults: int = 0,
) -> Upsets:
    """Each train is delayed once with the chance `share`, by any time up to the longest."""
    chance, trains, delays = random.Random(seed), timetable.trains, {}
    for train in trains if longest_delay else ():
        if chance.random() < share:
            call = (
                0
                if chance.random() < SHARE_AT_THE_START
                else chance.randrange(len(train.calls) - 1)
            )
            delays[train.number, call] = round(chance.uniform(0, longest_delay))
    possible = [
        (ref, fault)
        for ref in (*layout.sections, *layout.points, *layout.signals, *layout.crossings)
        for fault in faults_of(layout, ref)
        if fault in _SAFE_FAULTS and not (fault is Fault.JAMMED and ref in layout.signals)
    ]
    drawn = []
    for ref, fault in chance.sample(possible, min(faults, len(possible))) if trains else ():
        train = chance.choice(trains)
        start = chance.randint(train.departure, train.arrival)
        drawn.append(DayFault(ref, fault, start, start + chance.randint(*FAULT_LASTS_S)))
    return Upsets(delays, sorted(drawn, key=lambda each: each.start))

"""Takes a train past whatever its head has reached: signals, derailers, sidings and points."""

from __future__ import annotations

from collections.abc import Callable

from consenso.assurance.sim import hazards
from consenso.assurance.sim.equipment import Fault
from consenso.assurance.sim.ground import Ground
from consenso.assurance.sim.hazards import Hazard, HazardKind
from consenso.assurance.sim.road import signals_for
from consenso.assurance.sim.trains import Train
from consenso.base.names import Ref
from consenso.plant.layout import ROUTE_KINDS, Passage
from consenso.plant.schema import Lie, SignalKind

Tell = Callable[[str], None]


def advance(ground: Ground, train: Train, start: float, tell: Tell) -> Hazard | None:
    """`start` is where its head was. A train that has left the plant is left with no path."""
    layout = ground.layout
    while True:
        heading = train.path[-1]
        length = layout.tracks[heading.track].length
        if ground.on_plain_track and (ref := _meet_machines(ground, train, start)):
            return Hazard(HazardKind.DERAILMENT, (train.id,), ref)
        _pass_signals(ground, train, start, tell)
        if (siding := train.siding) and siding.heading == heading:
            if train.head <= siding.along + siding.length:
                break
            train.head = siding.along + siding.length
            return Hazard(HazardKind.DERAILMENT, (train.id,), siding.ref)
        if train.head <= length or heading in layout.boundaries:
            break
        if (passage := ground.way_on(heading) or _trail(ground, train, tell)) is None:
            train.head = length
            return hazards.derailment(ground, train)
        train.path.append(passage.onto)
        start, train.head = start - length, train.head - length
    if train.path[1:] or train.siding or train.head > length:
        train.drop_tracks_behind(layout)
    if not train.path:
        tell(f"{train.id} left the plant by {heading.track}")
    return None


def _meet_machines(ground: Ground, train: Train, start: float) -> Ref | None:
    """Gives the derailer, or the siding's points, at which the train left the rails."""
    for along, ref in ground.machines_met(train, train.path[-1]):
        if start <= along < train.head:
            if not ground.lets_by(ref, train, train.path[-1]):
                train.head, train.thrown_clear = along, ref in ground.layout.derailers
                return ref
            if ref in ground.sidings and ground.points[ref].lie is Lie.REVERSE:
                train.siding = ground.layout.sidings[ref]
                break
    return None


def _trail(ground: Ground, train: Train, tell: Tell) -> Passage | None:
    """Only points that are met from behind can be forced."""
    passages = ground.layout.passages[train.path[-1]]
    if not train.may_trail or len(passages) != 1:
        return None
    train.may_trail = False
    for ref, lie in ground.layout.junction_lies(passages[0]):
        if ground.points[ref].lie is not lie:
            ground.points[ref].faults.add(Fault.TRAILED)
            ground.changed.add(ref)
            tell(f"{train.id} trailed {ref}")
    return passages[0]


def _pass_signals(ground: Ground, train: Train, start: float, tell: Tell) -> None:
    for signal in signals_for(ground, train, train.path[-1]):
        if start <= signal.along < train.head:
            proceed = ground.shows_proceed(signal)
            train.called_on = not proceed and ground.calls_on(signal)
            how = "" if proceed else " on its call-on" if train.called_on else " at stop"
            tell(f"{train.id} passed {signal.ref}{how}")
            train.held |= not (proceed or train.called_on or train.may_pass_signal)
            # A crossing's signal says nothing of the track ahead, so caution lasts beyond it.
            if signal.kind in ROUTE_KINDS or signal.kind in (SignalKind.BLOCK, SignalKind.DWARF):
                train.at_caution &= train.may_pass_signal
            train.may_pass_signal, train.last_signal = False, signal.ref
            # An on-sight order is for the crossings of one line.
            if train.crossed_on_sight:
                train.on_sight = train.crossed_on_sight = False

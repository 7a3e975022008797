"""Which faults one element can have, given what it is fitted with."""

from __future__ import annotations

from consenso.assurance.sim.equipment import FAULTS_BY_KIND, KEEPER_FAULTS, Fault
from consenso.assurance.sim.keeper import has_keeper
from consenso.assurance.sim.lamps import BURNT_OUT, lamps_of
from consenso.base.names import Kind, Ref
from consenso.plant.layout import Crossing, Layout, Points, Signal

_OF_AXLE_COUNTERS = (Fault.OCCUPIED, Fault.DISTURBED, Fault.MISCOUNT)
_OF_KEY_LOCKS = (Fault.JAMMED, Fault.NO_DETECTION, Fault.KEY_STUCK)


def faults_of(layout: Layout, ref: Ref) -> tuple[Fault, ...]:
    match ref.kind:
        case Kind.SECTIONS:
            return _of_section(layout, ref)
        case Kind.POINTS:
            return _of_points(layout.points[ref], ref in layout.derailers)
        case Kind.SIDINGS:
            return _OF_KEY_LOCKS
        case Kind.SIGNALS:
            return _of_signal(layout.signals[ref])
        case Kind.CROSSINGS:
            return _of_crossing(layout.crossings[ref])
    return FAULTS_BY_KIND.get(ref.kind, ())


def faults_accepted(layout: Layout, ref: Ref) -> tuple[Fault, ...]:
    """Also those of parts that it lacks, which do nothing. An axle counter has only its own."""
    own = faults_of(layout, ref)
    if own is _OF_AXLE_COUNTERS:
        return own
    return tuple(dict.fromkeys((*FAULTS_BY_KIND.get(ref.kind, ()), *own)))


def _of_section(layout: Layout, ref: Ref) -> tuple[Fault, ...]:
    if ref in layout.undetected:
        return ()
    if ref in layout.axle_counters or ref in layout.axle_counts:
        return _OF_AXLE_COUNTERS
    return _without(
        Kind.SECTIONS, *(() if ref in layout.imbalance_detectors else [Fault.IMBALANCE])
    )


def _of_points(points: Points, is_derailer: bool) -> tuple[Fault, ...]:
    if points.by_hand:
        return _OF_KEY_LOCKS
    if not points.detected:
        return (Fault.JAMMED,)
    return (*FAULTS_BY_KIND[Kind.POINTS], *(() if is_derailer else [Fault.TRAILED]))


def _of_signal(signal: Signal) -> tuple[Fault, ...]:
    lamps = [BURNT_OUT[lamp] for lamp in lamps_of(signal.kind) if signal.lamps]
    return (*_without(Kind.SIGNALS, *(() if signal.bracket else [Fault.UPPER_HEAD_OUT])), *lamps)


def _of_crossing(crossing: Crossing) -> tuple[Fault, ...]:
    return _without(
        Kind.CROSSINGS,
        *(() if has_keeper(crossing) else KEEPER_FAULTS),
        *(() if crossing.treadles else (Fault.TREADLE_STUCK, Fault.TREADLE_DEAD)),
        *(() if crossing.options.tv else (Fault.NO_PICTURE,)),
    )


def _without(kind: Kind, *unfitted: Fault) -> tuple[Fault, ...]:
    return tuple(fault for fault in FAULTS_BY_KIND[kind] if fault not in unfitted)

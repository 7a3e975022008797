"""Design checks on attended crossings and half barriers (circular 98 of 1966)."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.plant.checks.findings import Remarks, error, warning
from consenso.plant.crossings import distances
from consenso.plant.crossings.distances import Timing
from consenso.plant.crossings.placing import required_announcement
from consenso.plant.crossings.report import allowed_regimes, has_main_signal, signal_gaps, timing_of
from consenso.plant.crossings.schema import Regime, Working
from consenso.plant.crossings.sides import Side
from consenso.plant.model import Plant


def _sides(plant: Plant) -> Iterator[tuple[Side, Regime | None, str]]:
    for side in (side for sides in plant.sides.values() for side in sides if side.legal):
        track, way = side.heading
        yield side, side.crossing.regime(way), f"for {way} trains on track {track.id}"


def _signals(plant: Plant) -> Remarks:
    for side, regime, which in _sides(plant):
        ref, options = side.crossing.ref, side.crossing.options
        near = any(gap.actual < gap.required for gap in signal_gaps(plant, side.crossing))
        if options.remote and (regime is not Regime.SIGNAL or near):
            message = f"it is remote-worked, so it must be protected by a signal {which}."
            yield error(ref, message, rule="ATT-12")
        if regime in (Regime.SIGNAL, Regime.INTESO) and not has_main_signal(plant.layout, side):
            message = f"its {'consent' if regime is Regime.SIGNAL else regime} {which}"
            yield error(
                ref, f"{message} has no non-permissive main signal to act on.", rule="ATT-12"
            )
        if regime is Regime.AUTOMATIC_ANNOUNCEMENT and not options.road_signals:
            message = "automatic announcement needs road signals. Add 'road_signals: yes'."
            yield error(ref, message, rule="ATT-12")
        if (options.train_passed or options.on_request) and not options.remote:
            message = "'train_passed' and 'on_request' are meant for a remote-worked crossing."
            yield warning(ref, message, rule="ATT-11")


def _inteso(plant: Plant) -> Remarks:
    for side, regime, which in _sides(plant):
        ref, deferred = side.crossing.ref, side.crossing.options.deferred
        if regime is not Regime.INTESO or not side.distances:
            continue
        nearest = min(side.distances.values(), key=lambda reach: reach.signal)
        if timing_of(side) is Timing.SIGNAL_PROTECTED:
            message = f"an inteso {which} needs {_shortfall(side)}."
            yield error(ref, f"{message} That side must be protected by the signal.", rule="ATT-13")
        needed = distances.run_in(deferred + distances.DEFERRED_MARGIN_S, nearest.speed)
        if deferred and nearest.signal < needed:
            message = (
                f"closing {deferred:g} s after the inteso does not leave 2 minutes {which}: "
                f"it is {nearest.signal:g} m from the signal, and that needs {needed:.0f} m."
            )
            yield error(ref, message, rule="ATT-3")


def _shortfall(side: Side) -> str:
    for reach in side.distances.values():
        if reach.points_limits and reach.by_points is Timing.SIGNAL_PROTECTED:
            return f"{reach.points_limits.minimum:g} m from the points, and has {reach.points:g} m"
    nearest = min(side.distances.values(), key=lambda reach: reach.signal)
    minimum = distances.from_signal(nearest.speed).minimum
    return f"{minimum:.1f} m from the signal, and has {nearest.signal:g} m"


def _announcement(plant: Plant) -> Remarks:
    layout = plant.layout
    for side, _, which in _sides(plant):
        crossing = side.crossing
        if (required := required_announcement(layout, crossing, side.heading)) is None:
            continue
        treadle = crossing.treadles[side.heading]
        half = crossing.working is Working.HALF_BARRIERS
        if side.road < required or treadle.heading != side.heading:
            message = (
                f"its announcement {which} needs {required:.0f} m and a treadle outside the "
                f"station, and the line gives {side.road:g} m. "
                f"That side allows: {', '.join(allowed_regimes(layout, side)) or 'nothing'}."
            )
            yield error(crossing.ref, message, rule="ATT-14" if half else "ATT-12")
        elif treadle.metres < required:
            message = f"its treadle {which} is {treadle.metres:g} m away, under {required:.0f} m."
            yield error(crossing.ref, message, rule="ATT-14" if half else "ATT-13")
        elif half:
            closing = crossing.warning + layout.practice.barrier_closing
            if treadle.metres < distances.run_in(closing, layout.tracks[side.heading.track].speed):
                message = (
                    f"its warning and 'barrier_closing' take {closing:g} s, and a train comes "
                    f"sooner from the treadle {which}. Shorten them, or move the treadle."
                )
                yield error(crossing.ref, message, rule="ATT-14")


CHECKS = (_signals, _inteso, _announcement)

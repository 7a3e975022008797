"""What `consenso check` says of each crossing: its class, its protection and its distances."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.crossings import distances
from consenso.plant.crossings.distances import Timing
from consenso.plant.crossings.links import is_station_crossing
from consenso.plant.crossings.placing import required_announcement
from consenso.plant.crossings.schema import Link, Regime, Working
from consenso.plant.crossings.sides import Protection, Side
from consenso.plant.crossings.timetable import TimetableEntry, timetable_entries
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import Crossing, Layout
from consenso.plant.model import Plant

_GROUNDS = {
    Link.SAFETY: "the safety link with the signal (PRO-3)",
    Link.SAME_AGENT: "one agent works both barriers and signal (PRO-4)",
    Link.IN_SIGHT: "provisionally, the signaller sees the barriers (PRO-4)",
}


@dataclass(frozen=True)
class Distance:
    what: str
    rule: str
    required_m: float
    actual_m: float


@dataclass(frozen=True)
class SideReport:
    track: str
    direction: str
    protection: str
    signals: list[str]
    regime: str
    allowed: list[str]
    distances: list[Distance]


@dataclass(frozen=True)
class CrossingReport:
    id: str
    location: str
    """`station` or `line` (PRO-1)."""
    working: str
    protected: bool
    ground: str
    distances: list[Distance]
    """From each signal that it is linked to (PRO-2)."""
    sides: list[SideReport]
    timetable: list[TimetableEntry]


class Gap(NamedTuple):
    signal: Ref
    required: float
    actual: float


def crossing_reports(plant: Plant) -> list[CrossingReport]:
    return [_report(plant, crossing) for crossing in plant.layout.crossings.values()]


def _report(plant: Plant, crossing: Crossing) -> CrossingReport:
    protected, ground = protection_of(plant, crossing)
    sides = [side for side in plant.sides.get(crossing.ref, ()) if side.legal]
    return CrossingReport(
        str(crossing.ref),
        "station" if is_station_crossing(plant.layout, crossing) else "line",
        crossing.working,
        protected,
        ground,
        [Distance(f"from {g.signal}", "PRO-2", *g[1:]) for g in signal_gaps(plant, crossing)],
        [_side_report(plant.layout, side) for side in sides],
        timetable_entries(plant.layout, crossing, sides),
    )


def relies_on_signal(side: Side) -> bool:
    crossing = side.crossing
    regime = crossing.regime(side.heading.direction)
    if crossing.working is Working.ATTENDED:
        return regime in (Regime.SIGNAL, None)
    return crossing.working is Working.AUTOMATIC


def signal_gaps(plant: Plant, crossing: Crossing) -> list[Gap]:
    """The least distance from each signal that is to protect it."""
    layout, nearest = plant.layout, dict[Ref, float]()
    pairs = [
        (link.route.origin, link.metres)
        for link in plant.links.get(crossing.ref, ())
        if link.route.is_train and crossing.working in (Working.AUTOMATIC, Working.ATTENDED)
    ]
    pairs += [
        (plant.routes[ref].origin if ref in plant.routes else ref, measured.signal)
        for side in plant.sides.get(crossing.ref, ())
        if side.legal and relies_on_signal(side)
        for ref, measured in side.distances.items()
    ]
    for signal, metres in pairs:
        if layout.signals[signal].kind is not SignalKind.MARKER:
            nearest[signal] = min(metres, nearest.get(signal, metres))
    second = layout.practice.longest_train + distances.BEYOND_LONGEST_TRAIN_M
    return [
        Gap(ref, distances.MAIN_SIGNAL_M if layout.signals[ref].category == 1 else second, metres)
        for ref, metres in nearest.items()
    ]


def protection_of(plant: Plant, crossing: Crossing) -> tuple[bool, str]:
    """Whether it counts as protected by signals, and on what ground."""
    if crossing.working not in (Working.AUTOMATIC, Working.ATTENDED):
        return False, f"no signal is linked to it: its working is {crossing.working}"
    for side in plant.sides.get(crossing.ref, ()):
        if side.legal and not relies_on_signal(side):
            regime = crossing.regime(side.heading.direction)
            return False, f"its {side.heading.direction} trains are announced by {regime}"
        if side.legal and side.protection is Protection.NONE:
            return False, f"no signal stands before it for {side.heading.direction} trains"
    gaps = signal_gaps(plant, crossing)
    if short := next((gap for gap in gaps if gap.actual < gap.required), None):
        return False, (
            f"it is {short.actual:g} m from {short.signal}, under {short.required:g} m, "
            "so it is closed by timetable (PRO-5)"
        )
    links = plant.links.get(crossing.ref, ())
    both_homes = any(link.beyond_its_end for link in links)
    origins = [plant.layout.signals[link.route.origin] for link in links]
    origins += [
        plant.layout.signals[s] for side in plant.sides.get(crossing.ref, ()) for s in side.signals
    ]
    if not gaps or (any(origin.kind is SignalKind.MARKER for origin in origins) and not both_homes):
        return False, "trains can come to it with no signal before it"
    if crossing.options.link is Link.NONE:
        return False, "nothing ties its barriers to the signal (PRO-4)"
    ground = _GROUNDS[crossing.options.link]
    return True, f"{ground}, of both sides' home signals (PRO-6)" if both_homes else ground


def has_main_signal(layout: Layout, side: Side) -> bool:
    """ATT-12: a non-permissive main signal, on which a consent or an inteso can act."""
    return side.protection in (Protection.STARTING, Protection.DISTANT) and all(
        layout.signals[ref].kind is not SignalKind.MARKER and layout.signals[ref].category == 1
        for ref in side.signals
    )


def timing_of(side: Side) -> Timing:
    return distances.worst([measured.timing for measured in side.distances.values()])


def allowed_regimes(layout: Layout, side: Side) -> list[str]:
    speed = layout.tracks[side.heading.track].speed
    if side.crossing.options.remote:
        return [str(Timing.SIGNAL_PROTECTED)] if has_main_signal(layout, side) else []
    allowed = [] if side.protection is Protection.NONE else ["automatic"]
    if has_main_signal(layout, side):
        allowed += dict.fromkeys([Timing.SIGNAL_PROTECTED, timing_of(side)])
    if side.road >= distances.announcement_distance(speed):
        allowed.append(Regime.AUTOMATIC_ANNOUNCEMENT)
    if side.road >= distances.run_in(distances.HALF_BARRIER_WARNING_S, speed):
        allowed.append(Working.HALF_BARRIERS)
    return list(map(str, allowed))


def _side_report(layout: Layout, side: Side) -> SideReport:
    regime: str = side.crossing.regime(side.heading.direction) or side.crossing.working
    if regime == Regime.INTESO and timing_of(side) is Timing.INTESO_DELAYED:
        regime = Timing.INTESO_DELAYED
    return SideReport(
        side.heading.track.id,
        str(side.heading.direction),
        str(side.protection),
        [str(ref) for ref in side.signals],
        str(Timing.SIGNAL_PROTECTED if regime == Regime.SIGNAL else regime),
        allowed_regimes(layout, side),
        list(_side_distances(layout, side)),
    )


def _side_distances(layout: Layout, side: Side) -> Iterator[Distance]:
    crossing, measured = side.crossing, list(side.distances.values())
    if (required := required_announcement(layout, crossing, side.heading)) is not None:
        rule = "ATT-14" if crossing.working is Working.HALF_BARRIERS else "ATT-13"
        yield Distance(
            "announcement", rule, round(required, 1), crossing.treadles[side.heading].metres
        )
    elif crossing.working is Working.ATTENDED and measured:
        nearest = min(measured, key=lambda reach: reach.signal)
        pairs = [("signal", distances.from_signal(nearest.speed), nearest.signal)]
        pairs += dict.fromkeys(
            ("points", reach.points_limits, reach.points)
            for reach in measured
            if reach.points_limits and reach.points is not None
        )
        for what, limits, actual in pairs:
            yield Distance(
                f"inteso from the {what}, normal", "ATT-13", round(limits.normal, 1), actual
            )
            minimum = round(limits.minimum, 1)
            yield Distance(f"inteso from the {what}, minimum", "ATT-13", minimum, actual)

"""Design checks on hand points, derailers, sidings, axle counters, lamps and zones."""

from __future__ import annotations

from consenso.plant.checks.findings import Remarks, error, warning
from consenso.plant.keywords import Lie, SignalKind
from consenso.plant.model import Plant


def _hand_points(plant: Plant) -> Remarks:
    layout = plant.layout
    for route in plant.with_each_overlap():
        for ref, lie in route.all_points.items():
            if layout.points[ref].by_hand and lie is Lie.REVERSE:
                message = (
                    f"the overlap of route {route.ref.id} needs them reverse, and the key lock "
                    "holds them normal only. Exchange their legs, or give them a motor."
                )
                yield error(ref, message, rule="EQP-1")
    for ref, trap in plant.traps.items():
        if layout.points[ref].by_hand and trap.lie is Lie.REVERSE:
            message = "the key lock holds them normal, away from their trap. Exchange their legs."
            yield error(ref, message, rule="EQP-2")


def _derailers(plant: Plant) -> Remarks:
    for route in plant.offered_routes.values():
        for ref in plant.layout.derailers:
            if route.is_train and ref in route.points:
                message = (
                    f"train route {route.ref.id} runs over it. "
                    "Mark its track 'siding: yes', or use trap points."
                )
                yield error(ref, message, rule="EQP-2")


def _undetected_points(plant: Plant) -> Remarks:
    practice = plant.layout.practice
    for ref, points in plant.layout.points.items():
        if points.detected:
            continue
        if points.by_hand:
            message = "the key of hand points is their detection. Remove 'detected: no'."
            yield error(ref, message, rule="EQP-6")
        elif practice.points_travel >= practice.points_throw:
            message = (
                f"their motor is cut after {practice.points_throw:g} s, before they count as "
                "lying right. Make 'points_travel' shorter than 'points_throw'."
            )
            yield error(ref, message, rule="EQP-6")
        else:
            message = (
                f"nothing detects them, so they are taken to lie right {practice.points_travel:g} "
                "s after a throw begins. A signal may clear over points that have stuck."
            )
            yield warning(ref, message, rule="EQP-6")


def _line_sidings(plant: Plant) -> Remarks:
    layout = plant.layout
    for ref, siding in layout.sidings.items():
        track = siding.heading.track
        if siding.section in layout.undetected:
            message = f"section {siding.section.id} has no track circuit, to show a train at it."
            yield error(ref, message, rule="EQP-3")
        if not plant.blocks[track].ends:
            yield error(ref, "its line meets no station that could free its key.", rule="EQP-3")
        for home in map(layout.signals.__getitem__, plant.blocks[track].homes.values()):
            same_way = home.heading == siding.heading
            along = siding.along if same_way else layout.tracks[track].length - siding.along
            if home.heading.track == track and along >= home.along:
                message = f"it lies inside home signal {home.ref}. Make it hand points there."
                yield error(ref, message, rule="EQP-3")


def _axle_counters(plant: Plant) -> Remarks:
    layout = plant.layout
    counted = layout.axle_counters | layout.axle_counts
    if not counted:
        return
    where = {s.section: ref for ref, track in layout.tracks.items() for s in track.stretches}
    for sections, keys in (
        (layout.axle_counters & layout.axle_counts, "'axle_counters' and 'axle_counts'"),
        (counted & layout.undetected, "'no_track_circuit' and the axle counters"),
        (counted & layout.imbalance_detectors, "'imbalance_detectors' and the axle counters"),
    ):
        for section in sorted(sections):
            message = f"section {section.id} is among both {keys}. List it once."
            yield error(where[section], message, rule="EQP-4")


def _lamps(plant: Plant) -> Remarks:
    for name, area in plant.source.areas():
        for ref, signal in plant.layout.signals.items():
            if ref.area != name or (entry := area.signals.get(ref.id)) is None:
                continue
            if signal.lamps and signal.kind is SignalKind.MARKER:
                yield error(ref, "a marker has no lamps. Remove 'lamps'.", rule="EQP-5")
            elif signal.lamps and not signal.proved:
                message = (
                    "with a lamp out and not proved, it could show a less restrictive aspect. "
                    "Remove 'proved: no' or 'lamps'."
                )
                yield error(ref, message, rule="EQP-5")
            elif "flashing" in entry.model_fields_set and not signal.lamps:
                yield error(ref, "'flashing' is only for one with 'lamps: yes'.", rule="EQP-5")


def _zones(plant: Plant) -> Remarks:
    for ref, zone in plant.zones.items():
        if not zone.sections:
            message = "every section of it is shared with other tracks. Add the tracks beyond."
            yield warning(ref, message, rule="DEG-7")


CHECKS = (
    _hand_points,
    _derailers,
    _undetected_points,
    _line_sidings,
    _axle_counters,
    _lamps,
    _zones,
)

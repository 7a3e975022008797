"""Design checks on signals, points and routes. All are warnings."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.names import Ref
from consenso.plant.layout import Layout, Signal
from consenso.plant.model import Plant
from consenso.plant.schema import SignalKind

REQUIRED_OVERLAP_M = 100
FIRST_JOINT_M = (20, 38)
USUAL_FOULING_M = 25
USUAL_BRAKING = 1.0
"""In m/s²."""

Warnings = Iterator[tuple[str, Ref, str]]


def station_warnings(plant: Plant) -> Warnings:
    for check in (_overlaps, _waivers, _signals, _first_joints, _ways_out, _fouling):
        yield from check(plant)


def _overlaps(plant: Plant) -> Warnings:
    for route in plant.routes.values():
        signal = plant.layout.signals.get(route.destination)
        if signal and signal.kind is SignalKind.STARTING:
            subject = f"the overlap of route {route.ref.id}"
            if route.overlap.length < REQUIRED_OVERLAP_M:
                required = f"the {REQUIRED_OVERLAP_M} m of circular 89/1951, section 2"
                yield (
                    "RTE-1",
                    signal.ref,
                    f"{subject} is {route.overlap.length:g} m, under {required}.",
                )
            if any(plant.layout.on_line(section) for section in route.overlap.sections):
                yield (
                    "RTE-1",
                    signal.ref,
                    f"{subject} reaches the line, where a train may be coming.",
                )


def _waivers(plant: Plant) -> Warnings:
    for waiver in plant.waivers:
        message = (
            f"its conflict with {waiver.conflict.other} is removed although "
            f"{waiver.conflict.reason}. Reason given: {waiver.justification}"
        )
        yield waiver.conflict.rule, waiver.route, message


def _signals(plant: Plant) -> Warnings:
    layout = plant.layout
    origins = {route.origin for route in plant.routes.values()}
    destinations = {route.destination for route in plant.routes.values()}
    departing = {route.origin for route in plant.routes.values() if not route.ends_in_berth}
    for ref, signal in layout.signals.items():
        if ref not in origins:
            yield "RTE-1", ref, "no route starts at it, so it never clears."
        if signal.kind is SignalKind.HOME and ref in destinations and ref in departing:
            yield "RTE-1", ref, "trains leave by it, but as a home signal it gets no overlap."
        if signal.kind is SignalKind.STARTING and layout.on_line(signal.heading.track):
            yield "RTE-1", ref, "it stands on the line, so it should be a home signal."
        if layout.berth(signal) is None:
            message = "no section lies in rear of it, so after it clears Cancel frees nothing."
            yield "RTE-6", ref, message
        braking = (layout.tracks[signal.heading.track].speed / 3.6) ** 2 / (2 * USUAL_BRAKING)
        if signal.kind is SignalKind.HOME and layout.practice.approach < braking:
            message = f"trains need {braking:.0f} m to stop, which is more than 'approach'."
            yield "RTE-6", ref, message


def _first_joints(plant: Plant) -> Warnings:
    nearest, farthest = FIRST_JOINT_M
    for ref in dict.fromkeys(route.origin for route in plant.routes.values()):
        signal = plant.layout.signals[ref]
        metres = _metres_to_joint(plant.layout, signal)
        if metres < nearest or (metres > farthest and signal.kind is not SignalKind.STARTING):
            message = (
                f"the section that puts it to stop begins {metres:g} m beyond it, and "
                f"circular 89/1951, section 6b, gives {nearest} to {farthest} m."
            )
            yield "ACE-11", ref, message


def _metres_to_joint(layout: Layout, signal: Signal) -> float:
    """The signal has a route, so a joint comes before any points."""
    berth, heading, start = layout.berth(signal), signal.heading, -signal.along
    while True:
        track = layout.tracks[heading.track]
        for stretch in track.run(heading.direction):
            if stretch.section != berth and start + stretch.start >= 0:
                return round(start + stretch.start, 6)
        heading, start = layout.passages[heading][0].onto, start + track.length


def _ways_out(plant: Plant) -> Warnings:
    routes = plant.routes.values()
    berths_with_a_signal = {berth for route in routes for berth in route.approach}
    for route in routes:
        dead_end = route.ends_in_berth and route.destination not in plant.layout.signals
        if dead_end and route.sections[-1] not in berths_with_a_signal:
            yield "RTE-1", route.destination, "it receives trains, but no signal lets them leave."
    served = {route.line for route in routes}
    for track, block in plant.blocks.items():
        for way in block.directions:
            if way in block.ends and (track, way) not in served:
                station = block.ends[way].station
                yield "BLK-1", track, f"no signal of {station} leads {way} trains onto it."


def _fouling(plant: Plant) -> Warnings:
    for end, passages in plant.layout.passages.items():
        run = plant.layout.tracks[end.track].run(end.direction)
        covered = run[-1].end - run[-1].start
        if len(passages) == 1 and len(run) > 1 and covered < USUAL_FOULING_M:
            for ref, lie in passages[0].lies:
                message = (
                    f"its section covers {covered:g} m of the {lie} leg, so a train may stand "
                    f"foul of it unseen. Allow {USUAL_FOULING_M} m or more."
                )
                yield "RTE-1", ref, message

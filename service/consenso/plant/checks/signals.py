"""Design checks on signals."""

from __future__ import annotations

from consenso.plant.checks.findings import Remarks, error, warning
from consenso.plant.headshunts import leads_only_to_dead_ends
from consenso.plant.layout import MAIN_KINDS, ROUTE_KINDS, STARTING_KINDS, Layout, Signal
from consenso.plant.model import Plant
from consenso.plant.schema import SignalKind
from consenso.plant.walk import Path, next_signal_on_plain_track, plain_path

FIRST_JOINT_M = (20, 38)
USUAL_BRAKING = 1.0
"""In m/s²."""


def braking_distance(layout: Layout, signal: Signal) -> float:
    return (layout.tracks[signal.heading.track].speed / 3.6) ** 2 / (2 * USUAL_BRAKING)


def ends_the_track(layout: Layout, signal: Signal) -> bool:
    """Only buffer stops lie beyond it, as at a terminus, so it is meant never to clear."""
    path = next_signal_on_plain_track(layout, signal.heading, beyond=signal.along)
    return path.signal is None and leads_only_to_dead_ends(layout, path.heading)


def _route_signals(plant: Plant) -> Remarks:
    layout, routes = plant.layout, plant.offered_routes.values()
    origins = {route.origin for route in routes}
    destinations = {route.destination for route in routes if route.is_train}
    departing = {route.origin for route in routes if not route.ends_in_berth}
    diverging = {route.origin for route in routes if route.speed is not None}
    for ref, signal in layout.signals.items():
        is_home = signal.kind is SignalKind.HOME
        if signal.kind not in ROUTE_KINDS and signal.kind is not SignalKind.DWARF:
            continue
        if ref not in origins and not (ref in destinations and ends_the_track(layout, signal)):
            yield warning(ref, "no route starts at it, so it never clears.", rule="RTE-1")
        if is_home and ref in destinations and ref in departing:
            message = "trains leave by it, but as a home signal it gets no overlap."
            yield warning(ref, message, rule="RTE-1")
        if signal.kind in STARTING_KINDS and layout.on_line(signal.heading.track):
            message = "it stands on the line, so it should be a home signal."
            yield warning(ref, message, rule="RTE-1")
        if layout.berth(signal) is None:
            message = "no section lies in rear of it, so after it clears Cancel frees nothing."
            yield warning(ref, message, rule="RTE-6")
        if is_home and layout.practice.approach < (braking := braking_distance(layout, signal)):
            message = f"trains need {braking:.0f} m to stop, which is more than 'approach'."
            yield warning(ref, message, rule="RTE-6")
        if signal.bracket and ref not in diverging:
            yield warning(ref, "it is a bracket signal with no diverging route.", rule="ACE-6")


def _proving(plant: Plant) -> Remarks:
    for ref, signal in plant.layout.signals.items():
        if not signal.proved and signal.kind is not SignalKind.MARKER:
            message = "its aspect is not detected, so it is taken to show what is commanded."
            yield warning(ref, message, rule="RTE-7")


def _distants(plant: Plant) -> Remarks:
    layout = plant.layout
    for ref, signal in layout.signals.items():
        if signal.kind not in (SignalKind.DISTANT, SignalKind.CROSSING_DISTANT):
            continue
        path = next_signal_on_plain_track(layout, signal.heading, MAIN_KINDS, signal.along)
        if path.signal is None:
            yield error(ref, "no main signal follows it before any points.", rule="ACE-9")
        elif path.length < (braking := braking_distance(layout, signal)):
            message = (
                f"it stands {path.length:g} m before {path.signal.ref}, "
                f"and trains need {braking:.0f} m to stop."
            )
            yield warning(ref, message, rule="ACE-9")


def _first_joints(plant: Plant) -> Remarks:
    nearest, farthest = FIRST_JOINT_M
    layout, origins = plant.layout, {route.origin for route in plant.offered_routes.values()}
    for ref, signal in layout.signals.items():
        if signal.kind not in MAIN_KINDS or signal.kind is SignalKind.MARKER:
            continue
        if ref not in origins and ends_the_track(layout, signal):
            continue
        path, berth = plain_path(layout, Path(signal.heading, signal.along)), layout.berth(signal)
        joints = zip(path.sections, path.section_metres, strict=True)
        metres = next((at for section, at in joints if section != berth), None)
        may_be_farther = signal.kind is SignalKind.STARTING
        if metres is not None and (metres < nearest or (metres > farthest and not may_be_farther)):
            message = (
                f"the section that puts it to stop begins {metres:g} m beyond it, and "
                f"circular 89 of 1951, section 6b, gives {nearest} to {farthest} m."
            )
            yield warning(ref, message, rule="ACE-11")


CHECKS = (_route_signals, _proving, _distants, _first_joints)

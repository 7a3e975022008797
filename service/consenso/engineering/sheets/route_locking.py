"""A route's tests of what it locks and excludes, and of how it is released."""

from __future__ import annotations

import math
from collections.abc import Iterator

from consenso.assurance.sim.driver import STOP_SHORT_M
from consenso.assurance.sim.equipment import ROAD_HALF_WIDTH_M
from consenso.base.names import Kind, Ref
from consenso.engineering.sheets.setting import RouteSetting, is_track_circuit
from consenso.engineering.sheets.trials import (
    TRAIN,
    SheetRow,
    SheetTrial,
    StepEntry,
    TrainTime,
    at_stop,
    command,
    expect,
    fault,
    holds,
    mend,
    refused,
    trial,
)
from consenso.plant import aspects
from consenso.plant.crossings.placing import roads
from consenso.plant.layout import SELF_CLEARING_KINDS
from consenso.plant.model import Plant
from consenso.plant.sighting import ahead_of_route
from consenso.plant.walk import behind, plain_path

TRAIN_M, BEFORE_M = 15.0, 2.0
"""A light engine, close to its signal, which fits nearly anywhere."""
SLOWEST_MS = 2.0
EARLY = 0.9
"""Of a time that must run in full, the share after which nothing may have happened yet."""


def setting_trial(own: RouteSetting) -> SheetTrial:
    route = own.route
    shown: dict[Ref, dict[str, object]] = {ref: {"Locked": True} for ref in route.sections}
    shown |= {r: {"Position": lie.title(), "Locked": True} for r, lie in route.all_points.items()}
    if aspect := _aspect(own):
        shown[own.signal] = {"Aspect": aspect}
    if route.line:
        shown[own.plant.blocks[route.line.track].ref] = {"Direction": route.line.direction.title()}
    against = own.throw({ref: lie.opposite for ref, lie in route.all_points.items()})
    condition = "It sets, with all its points lying the other way"
    return trial(
        condition if route.all_points else "It sets", "RTE-1", *against, *own.clear(), expect(shown)
    )


def _aspect(own: RouteSetting) -> str | None:
    """None where it follows a signal that may have cleared by itself."""
    layout, diverging = own.plant.layout, own.route.speed is not None
    if only := aspects.ONLY_PROCEED.get(layout.signals[own.signal].kind):
        return str(only)
    ahead = ahead_of_route(layout, own.route)
    if ahead.has_distant:
        return str(aspects.clear(diverging))
    if ahead.signal and layout.signals[ahead.signal].kind in SELF_CLEARING_KINDS:
        return None
    return str(aspects.caution(diverging))


def locking_trials(own: RouteSetting) -> Iterator[SheetTrial]:
    plant, route = own.plant, own.route
    held = [
        SheetRow(f"The key of points {ref.id} is held", "EQP-1", [refused("FreeKey", ref, "EQP-1")])
        if plant.layout.points[ref].by_hand
        else SheetRow(
            f"Points {ref.id} are locked",
            "RTE-2",
            [refused(f"Throw{lie.opposite.title()}", ref, "RTE-2", ref)],
        )
        for ref, lie in route.all_points.items()
    ]
    if held:
        yield SheetTrial("Its points are locked", held, from_set=True)
    excluded = [
        SheetRow(
            f"It excludes {other.id if other.area == route.ref.area else other}",
            rule,
            [refused("SetRoute", other, rule, route.ref)],
        )
        for other, _, rule, *_ in plant.offered_conflicts(route)
    ]
    if excluded:
        yield SheetTrial("Conflicting routes are refused", excluded, from_set=True)
    for ref, zone in plant.zones.items():
        if zone.bars(route):
            yield trial(
                f"Zone {ref.id} is under possession",
                "DEG-7",
                *own.throw(zone.boundary),
                command("GivePossession", ref, Holder="Tester"),
                *own.consents(),
                refused("SetRoute", route.ref, "DEG-7"),
            )


def release_trials(own: RouteSetting) -> Iterator[SheetTrial]:
    route, seconds = own.route, own.practice.artificial_release
    cancel = command("Cancel", route.ref)
    approach = list(own.detected(route.approach))
    if starts_with_a_clear_approach(own):
        unlocked = {ref: {"Locked": False} for ref in (*route.sections, *route.all_points)}
        freed = expect({route.ref: {"State": "Free"}, **unlocked, **at_stop(own.signal)})
        yield trial(
            "It is cancelled with nothing approaching", "RTE-6", cancel, freed, from_set=True
        )
    still_locked = expect({route.ref: {"State": "ApproachLocked"}} | at_stop(own.signal))
    key = Ref(route.ref.area, Kind.KEYS, "Release")
    by_key = [
        command("Unseal", key),
        command("Release", route.ref, Reason="Test"),
        command("Reseal", key),
        {"wait": EARLY * seconds},
        holds({route.ref: {"Locked": True}}),
        expect({route.ref: {"State": "Free"}}, (1 - EARLY) * seconds + 1),
    ]
    needed = own.plant.sections_needed(route)
    for number, ref in enumerate(ref for ref in approach if ref not in needed):
        steps = [fault("occupied", ref), cancel, still_locked, *([] if number else by_key)]
        yield trial(f"It is cancelled with a train on {ref.id}", "RTE-6", *steps, from_set=True)
    yield from _sequence(own)
    if takes_a_train(own):
        yield trial("A train runs through it", "RTE-5", *_passage(own), from_set=True)


def _sequence(own: RouteSetting) -> Iterator[SheetTrial]:
    """A section is let go only if the next was occupied before it cleared, and it has settled."""
    pair, settling = own.route.sections[:2], own.practice.settling
    if len(pair) < 2 or not all(is_track_circuit(own.plant, ref) for ref in pair):
        return
    enters, goes_on = (fault("occupied", ref) for ref in pair)
    leaves, locked = mend("occupied", pair[0]), {pair[0]: {"Locked": True}}
    steps = enters, leaves, goes_on, holds(locked, 2 * settling)
    yield trial(f"Section {pair[0].id} clears out of sequence", "RTE-5", *steps, from_set=True)
    released = expect({pair[0]: {"Locked": False}, pair[1]: {"Locked": True}}, settling + 1)
    in_order = enters, goes_on, leaves, holds(locked, settling / 2), released
    yield trial(f"Section {pair[0].id} clears in sequence", "RTE-5", *in_order, from_set=True)


def starts_with_a_clear_approach(own: RouteSetting) -> bool:
    """After the reset that raw axle counts need at a start, a train may be unaccounted for."""
    approach, layout = set(own.route.approach), own.plant.layout
    blocks = (block.sections for block in own.plant.blocks.values())
    in_rear = approach.union(*(line for line in blocks if not approach.isdisjoint(line)))
    return (
        bool(approach)
        and approach.isdisjoint(layout.undetected)
        and in_rear.isdisjoint(layout.axle_counts)
        and not own.needs_waiting_train
    )


def takes_a_train(own: RouteSetting) -> bool:
    """Whether a train fits at its signal, and wholly into the section where it must stop."""
    route = own.route
    begins = dict(zip(route.path.sections, route.path.section_metres, strict=True))
    berth = route.length - begins[route.sections[-1]] if route.ends_in_berth else math.inf
    return berth > TRAIN_M + STOP_SHORT_M + BEFORE_M and has_room(own.plant, own.signal)


def has_room(plant: Plant, signal: Ref) -> bool:
    """Whether a train can be stood at the signal, on plain track and off any road."""
    layout, room = plant.layout, TRAIN_M + BEFORE_M + ROAD_HALF_WIDTH_M
    at = layout.signals[signal]
    rear = plain_path(layout, behind(layout, at.heading, at.along), room)
    places = (place for c in layout.crossings.values() for place in roads(layout, c).items())
    return rear.length >= room and all(rear.metres_to(*place) is None for place in places)


def train_at(signal: Ref) -> StepEntry:
    return {"train": TRAIN, "at": signal, "before": BEFORE_M, "length": TRAIN_M}


def _passage(own: RouteSetting) -> Iterator[StepEntry]:
    route, practice = own.route, own.practice
    running = TrainTime(60 + round(route.length / SLOWEST_MS))
    yield train_at(own.signal) | ({} if route.is_train else {"shunting": True})
    for number, ref in enumerate(route.sections):
        yield expect({TRAIN: {"Section": ref}}, running)
        ahead: dict[Ref, dict[str, object]] = {
            each: {"Locked": True} for each in route.sections[number:]
        }
        yield expect(ahead | at_stop(own.signal))
    if route.ends_in_berth:
        standing = practice.overlap_release if route.is_train else practice.shunting_release
        yield holds({route.ref: {"Locked": True}}, EARLY * standing)
        running = TrainTime(running + standing)
    yield expect({route.ref: {"State": "Free"}}, running)

"""Design checks on track circuits."""

from __future__ import annotations

from consenso.plant.checks.findings import Remarks, error, warning
from consenso.plant.model import Plant

USUAL_FOULING_M = 25


def _routes_are_detected(plant: Plant) -> Remarks:
    layout = plant.layout
    where = {s.section: ref for ref, track in layout.tracks.items() for s in track.stretches}
    for route in plant.offered_routes.values():
        for section in layout.undetected.intersection(route.sections):
            track, subject = where[section], f"section {section.id} has no track circuit"
            is_last = section == route.sections[-1]
            if route.is_train and is_last and route.ends_in_berth:
                mend = "Give it one, or mark the track 'siding: yes'."
                yield error(track, f"it receives trains, and {subject}. {mend}", rule="ACE-1")
            elif route.is_train:
                yield error(track, f"train routes run over it, and {subject}.", rule="ACE-10")
            elif not (is_last and route.may_end_occupied):
                message = f"{subject}, so it can only be the end of a longer shunting route."
                yield error(track, message, rule="RTE-5")
        beyond = (s for each in route.with_each_overlap for s in each.overlap.sections)
        for section in layout.undetected.intersection(beyond):
            message = f"section {section.id} is in an overlap, and cannot be shown clear."
            yield warning(where[section], message, rule="ACE-3")
    for ref, junction in layout.junctions.items():
        if junction.section in layout.undetected:
            message = f"its section {junction.section.id} has no track circuit."
            yield error(ref, message, rule="RTE-2")
    for section in sorted(layout.undetected & layout.imbalance_detectors):
        message = f"section {section.id} has an imbalance detector, and no track circuit."
        yield error(where[section], message, rule="BLK-5")


def _lines_are_detected(plant: Plant) -> Remarks:
    layout = plant.layout
    for track, block in plant.blocks.items():
        own = [stretch.section for stretch in layout.tracks[track].stretches]
        if not block.manual and not layout.undetected.isdisjoint(block.sections):
            message = "automatic block needs a track circuit in every section."
            yield error(track, message, rule="BLK-2")
        elif not layout.undetected.isdisjoint({own[0], own[-1], *set(block.sections) - set(own)}):
            message = "manual block needs track circuits at both ends, to see a train arrive."
            yield error(track, message, rule="BLK-3")


def _fouling(plant: Plant) -> Remarks:
    for ref, junction in plant.layout.junctions.items():
        # The toe of points is not fouled from the side.
        for end in junction.legs[1:] if ref in plant.layout.points else junction.legs:
            run = plant.layout.tracks[end.track].run(end.direction)
            covered = run[-1].end - run[-1].start
            if len(run) > 1 and covered < USUAL_FOULING_M:
                message = (
                    f"its section covers {covered:g} m of track {end.track.id}, so a train may "
                    f"stand foul of it unseen. Allow {USUAL_FOULING_M} m or more."
                )
                yield warning(ref, message, rule="RTE-1")


def _headshunts(plant: Plant) -> Remarks:
    layout = plant.layout
    on_points = {junction.section for junction in layout.junctions.values()}
    for ref, track in layout.tracks.items():
        own = {stretch.section for stretch in track.stretches} - on_points
        if track.headshunt and own <= layout.undetected:
            message = (
                "it has no track circuit of its own, so no locomotive is seen to reach it, and "
                "each run-round needs the sealed release."
            )
            yield warning(ref, message, rule="EQP-8")


CHECKS = (_routes_are_detected, _lines_are_detected, _fouling, _headshunts)

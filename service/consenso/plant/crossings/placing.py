"""Puts the crossings and their treadles on the track."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from consenso.base.names import Kind, Ref
from consenso.base.problems import suggest
from consenso.plant.crossings import distances
from consenso.plant.crossings.schema import (
    KEYS_IN_A_STATION,
    KEYS_ON_A_LINE,
    CrossingEntry,
    Regime,
    Working,
)
from consenso.plant.keywords import Direction, SignalKind
from consenso.plant.layout import Crossing, Heading, Layout, Treadle
from consenso.plant.placing import offset_on
from consenso.plant.source import Source, qualify
from consenso.plant.walk import Path, straight_path

_ONLY_WITH = {"deferred": (Regime.INTESO,), "train_triggered": (Regime.SIGNAL, Regime.INTESO)}


def place_crossings(source: Source, layout: Layout, graph_is_whole: bool) -> dict[Ref, Crossing]:
    crossings = {}
    for name, area in source.areas():
        for id_, entry in area.crossings.items():
            ref = Ref(name, Kind.CROSSINGS, id_)
            _report_foreign_keys(source, layout, ref, entry)
            crossing = Crossing(
                ref,
                _offsets(source, layout, ref, entry),
                Ref(name, Kind.CONSENTS, entry.group),
                entry.warning or layout.practice.warning,
                entry.prolonged_closure or layout.practice.prolonged_closure,
                entry,
                {},
            )
            if graph_is_whole and name in layout.lines:
                crossing = replace(crossing, treadles=_treadles(source, layout, crossing))
            crossings[ref] = crossing
    return crossings


def _report_foreign_keys(source: Source, layout: Layout, ref: Ref, entry: CrossingEntry) -> None:
    on_line = ref.area in layout.lines
    own = (KEYS_ON_A_LINE if on_line else KEYS_IN_A_STATION).get(entry.working)
    if own is None:
        source.report(ref, "half barriers belong on a line", "Choose another 'working'.", "working")
    elif not source.lost_a_key(ref):
        where = "on a line" if on_line else "in a station"
        for key in sorted(entry.model_fields_set - {"at", "working", *own}):
            message = f"'{key}' has no meaning with 'working: {entry.working}' {where}"
            source.report(ref, message, "Remove it, or mend 'working'.", key)
        regimes = {entry.regime_of(way) for way in Direction}
        for key, users in _ONLY_WITH.items():
            if key in own and getattr(entry, key) and regimes.isdisjoint(users):
                message = f"'{key}' has no meaning without the regime {' or '.join(users)}"
                source.report(ref, message, "Remove it, or mend 'regime'.", key)


def _offsets(source: Source, layout: Layout, ref: Ref, entry: CrossingEntry) -> dict[Ref, float]:
    ids = [track.id for track in layout.tracks if track.area == ref.area]
    if not isinstance(entry.at, dict) and ref.area not in layout.lines and len(ids) > 1:
        mend = f"Write each with its position, like 'at: {{{ids[0]}: 40}}'."
        source.report(ref, "it does not say which of the station's tracks it crosses", mend, "at")
        return {}
    places = entry.at if isinstance(entry.at, dict) else dict.fromkeys(ids, entry.at)
    offsets = {}
    for id_, at in places.items():
        track = qualify(id_, Kind.TRACKS, ref.area)
        if id_ not in ids:
            if not source.was_dropped(track):
                source.report(ref, f"{ref.area} has no track '{id_}'", suggest(id_, ids), "at")
        elif (offset := offset_on(source, ref, layout.tracks[track], at)) is not None:
            offsets[track] = offset
    return offsets


def roads(layout: Layout, crossing: Crossing) -> dict[Heading, float]:
    """Where the road lies for each way over it."""
    return {
        Heading(track, way): layout.tracks[track].along(way, offset)
        for track, offset in crossing.offsets.items()
        for way in Direction
    }


def required_announcement(layout: Layout, crossing: Crossing, heading: Heading) -> float | None:
    """For a side on which the train itself gives the announcement."""
    speed = layout.tracks[heading.track].speed
    if not layout.tracks[heading.track].carries(heading.direction):
        return None
    if crossing.working is Working.HALF_BARRIERS:
        return distances.run_in(distances.HALF_BARRIER_WARNING_S, speed)
    if crossing.regime(heading.direction) is Regime.AUTOMATIC_ANNOUNCEMENT:
        return distances.announcement_distance(speed)
    return None


def _treadles(source: Source, layout: Layout, crossing: Crossing) -> Mapping[Heading, Treadle]:
    given = _treadles_given(source, layout, crossing)
    treadles = {}
    for heading, road in roads(layout, crossing).items():
        treadle = given.pop(heading, None)
        required = required_announcement(layout, crossing, heading)
        keyed = crossing.regime(heading.direction) in (Regime.SIGNAL, Regime.INTESO)
        if required is not None:
            margin = distances.MARGIN if crossing.working is Working.HALF_BARRIERS else 1
            metres = min(road, math.ceil(round(required * margin, 6)))
            treadle = treadle or Treadle(heading, road - metres, metres)
        elif treadle and not (keyed and crossing.options.train_triggered):
            message = f"its {heading.direction} side has no use for a treadle"
            source.report(crossing.ref, message, "Remove it, or add 'train_triggered'.", "treadles")
        if treadle:
            treadles[heading] = treadle
    if crossing.options.train_triggered and not treadles and not source.document.problems:
        mend = "Add 'treadles: [{track: ..., at: ..., direction: ...}]'."
        source.report(crossing.ref, "no treadle triggers its announcement", mend, "train_triggered")
    return treadles


def _treadles_given(source: Source, layout: Layout, crossing: Crossing) -> dict[Heading, Treadle]:
    ref, found = crossing.ref, {}
    for entry in crossing.options.treadles:
        track = source.find(entry.track, Kind.TRACKS, layout.tracks, ref, "treadles")
        if not track or (offset := offset_on(source, ref, layout.tracks[track], entry.at)) is None:
            continue
        start = Path(
            Heading(track, entry.direction), layout.tracks[track].along(entry.direction, offset)
        )
        path = straight_path(layout, start, math.inf)
        reached = [
            (metres, heading)
            for heading, road in roads(layout, crossing).items()
            if (metres := path.metres_to(heading, road)) is not None
        ]
        if not reached or min(reached)[1] in found:
            what = "has a treadle already" if reached else "does not lead straight to the road"
            message = f"the way {entry.direction} from {entry.at.metres:g} m on {track} {what}"
            source.report(ref, message, "Mend its 'track', 'at' or 'direction'.", "treadles")
        else:
            found[min(reached)[1]] = Treadle(start.heading, start.along, min(reached)[0])
    return found


def uses_track_circuits(layout: Layout, crossing: Crossing, heading: Heading) -> bool:
    """ATT-8: an approach that spans several block sections is watched by its track circuits."""
    treadle = crossing.treadles.get(heading)
    if treadle is None or crossing.regime(heading.direction) is not Regime.AUTOMATIC_ANNOUNCEMENT:
        return False
    signals = layout.signals_facing(heading, {SignalKind.BLOCK})
    return any(treadle.along < signal.along < treadle.along + treadle.metres for signal in signals)

"""Where a driver stops for a call, and which way it lies."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Mapping

from consenso.assurance.sim.driver import STOP_SHORT_M
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import STARTING_KINDS, Heading, Layout
from consenso.plant.stops import Stop


def stopping_places(layout: Layout, stop: Stop, length: float) -> Mapping[Heading, float]:
    """Where the head of a train of that length comes to rest, for each way that it can come."""
    if stop.is_halt:
        return {
            end: min(track.along(end.direction, offset) + length / 2, track.length - STOP_SHORT_M)
            for ref, offset in stop.offsets.items()
            for track in (layout.tracks[ref],)
            for end in layout.ends(ref)
        }
    ends = [end for ref in layout.tracks if ref.area == stop.area for end in layout.ends(ref)]
    signals = [signal for signal in layout.signals.values() if signal.ref.area == stop.area]
    places = {end: layout.tracks[end.track].length for end in ends if layout.is_buffer_stop(end)}
    last = [signal for signal in signals if signal.kind in STARTING_KINDS]
    # A block post has no starting signals, and nor has a platform that runs on to the boundary.
    inside = {*places, *(signal.heading for signal in last)}
    homes = (signal for signal in signals if signal.kind is SignalKind.HOME)
    last += [home for home in homes if nearest(layout, home.heading, inside)[1] is None]
    places |= {signal.heading: signal.along for signal in sorted(last, key=lambda s: -s.along)}
    return {end: along - STOP_SHORT_M for end, along in places.items()}


def nearest(
    layout: Layout, start: Heading, wanted: Collection[Heading]
) -> tuple[float, Heading | None]:
    """The first of those that a train can reach without reversing, and the metres to its start."""
    waiting, seen = [(0.0, start)], set()
    while waiting:
        metres, heading = heapq.heappop(waiting)
        track = layout.tracks[heading.track]
        if heading in seen or not track.carries(heading.direction):
            continue
        if heading in wanted:
            return metres, heading
        seen.add(heading)
        for passage in layout.passages[heading]:
            if not layout.tracks[passage.onto.track].siding:
                heapq.heappush(waiting, (metres + track.length, passage.onto))
    return math.inf, None

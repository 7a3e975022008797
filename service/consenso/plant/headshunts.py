"""A headshunt, by which a locomotive runs round its train at a terminus (EQP-8).

    ---(01)----- I -----|---(02)--- headshunt
         `------ II ----|----'

No train runs into it, so arrivals must end short of its points. Where no main signal stands there
to end them, a marker is supplied.
"""

from __future__ import annotations

from collections.abc import Iterator

from consenso.base.names import Kind, Ref
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import ROUTE_KINDS, STARTING_KINDS, Heading, Layout, Signal
from consenso.plant.source import Source


def supplied_markers(source: Source, layout: Layout) -> dict[Ref, Signal]:
    markers = {}
    for ref, track in layout.tracks.items():
        if not track.headshunt:
            continue
        stops = [end for end in layout.ends(ref) if layout.is_buffer_stop(end)]
        if len(stops) != 1:
            mend = "Put 'headshunt: yes' on the track between the points and the buffer stop."
            source.report(ref, "a headshunt has a buffer stop at one end", mend, "headshunt")
            continue
        for heading in _receiving_tracks(layout, stops[0].reversed):
            marker = _marker(layout, heading)
            if marker.ref in layout.signals:
                message = f"the marker at the end of track {heading.track.id} needs this id"
                source.report(marker.ref, message, "Rename it.")
            markers[marker.ref] = marker
    return markers


def _receiving_tracks(layout: Layout, out: Heading) -> Iterator[Heading]:
    """Those that end in the headshunt with no main signal, each as it is run toward it."""
    pending, seen = [out], {out}
    while pending:
        heading = pending.pop()
        if layout.signals_facing(heading.reversed, ROUTE_KINDS) or layout.on_line(heading.track):
            continue
        if layout.signals_facing(heading, STARTING_KINDS):
            if leads_only_to_dead_ends(layout, heading.reversed):
                yield heading.reversed
            continue
        onward = [way.onto for way in layout.passages[heading] if way.onto not in seen]
        seen.update(onward)
        pending += onward


def leads_only_to_dead_ends(layout: Layout, start: Heading) -> bool:
    """Whether no main signal, line or boundary lies beyond the end of this track."""
    pending, seen = [start], {start}
    while pending:
        heading = pending.pop()
        onward = [way.onto for way in layout.passages[heading] if way.onto not in seen]
        if layout.leaves_station(heading) or any(map(layout.signals_facing, onward)):
            return False
        seen.update(onward)
        pending += onward
    return True


def _marker(layout: Layout, heading: Heading) -> Signal:
    """At the last dwarf, or where the section of the points begins."""
    run = layout.tracks[heading.track].run(heading.direction)
    has_points = any(way.junction for way in layout.passages[heading])
    along = run[-1].start if has_points and len(run) > 1 else run[-1].end
    for dwarf in layout.signals_facing(heading, {SignalKind.DWARF})[-1:]:
        if layout.berth(dwarf) == layout.section_at(heading, along):
            along = dwarf.along
    ref = Ref(heading.track.area, Kind.SIGNALS, f"end{heading.track.id}")
    return Signal(ref, SignalKind.MARKER, heading, along, proved=False)

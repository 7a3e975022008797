"""Design checks on every crossing's protection, and on automatic full barriers."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator

from consenso.base.names import Ref
from consenso.plant.checks.findings import Remarks, error, warning
from consenso.plant.crossings.links import is_station_crossing
from consenso.plant.crossings.report import protection_of, relies_on_signal, signal_gaps
from consenso.plant.crossings.schema import Link, Working
from consenso.plant.crossings.sides import Protection, Side
from consenso.plant.keywords import Direction, SignalKind
from consenso.plant.layout import Crossing
from consenso.plant.model import Plant
from consenso.plant.sighting import ahead_of_signal
from consenso.plant.source import NO_SECTION_BEYOND_SIGNAL

MAX_GROUP_SIZE = 4
MAX_GROUP_SPAN_M = 2000

_STARTING, _OWN, _BLOCK = Protection.STARTING, Protection.OWN, Protection.BLOCK
_ON_ANY_LINE = ({_STARTING}, {Protection.DISTANT, _STARTING}, {_BLOCK}, {_BLOCK, _STARTING})
_ON_SINGLE_TRACK = ({_OWN}, {_OWN, _STARTING})


def _automatic(plant: Plant) -> Iterator[tuple[Crossing, list[Side]]]:
    for ref, sides in plant.sides.items():
        if (crossing := plant.layout.crossings[ref]).working is Working.AUTOMATIC:
            yield crossing, [side for side in sides if side.legal]


def _place(plant: Plant) -> Remarks:
    layout = plant.layout
    for ref, crossing in layout.crossings.items():
        in_station = is_station_crossing(layout, crossing)
        if crossing.working in (Working.TIMETABLE, Working.ON_SIGHT):
            continue
        if ref in plant.sides and in_station:
            message = (
                "it lies beyond a home signal, so it is a station crossing. "
                "Start the station's track before it, and write it under the station."
            )
            yield error(ref, message, rule="PRO-1")
        elif ref in plant.links and not in_station:
            message = (
                "it lies outside the home signals, so it is a line crossing. Put it on a line."
            )
            yield error(ref, message, rule="PRO-1")
        elif ref in plant.links and not plant.links[ref]:
            yield warning(ref, "no route runs over it, so nothing commands it.", rule="PRO-3")


def _protection(plant: Plant) -> Remarks:
    layout = plant.layout
    for ref, crossing in layout.crossings.items():
        for side in plant.sides.get(ref, ()):
            track, way = side.heading
            if not (side.legal and relies_on_signal(side)):
                continue
            if side.protection is Protection.NONE and crossing.working is Working.AUTOMATIC:
                message = (
                    f"no signal protects it from {way} trains on track {track.id}. "
                    "Add one, or the station that they come from."
                )
                yield error(ref, message, rule="PLA-2")
            elif side.signal and layout.berth(side.signal) == side.own_section:
                message = (
                    f"no section begins between it and {side.signal.ref}, to put that to stop."
                )
                yield error(ref, message, rule="PLA-2", code=NO_SECTION_BEYOND_SIGNAL)
        for signal, required, actual in signal_gaps(plant, crossing):
            if actual < required:
                message = (
                    f"it is {actual:g} m from {signal}, and protection needs {required:g} m. It "
                    "stays linked, but counts as not protected: close it by timetable (PRO-5)."
                )
                yield warning(ref, message, rule="PRO-2")
        if crossing.options.link in (Link.IN_SIGHT, Link.NONE):
            protected, ground = protection_of(plant, crossing)
            verdict = "protected" if protected else "not protected"
            yield warning(ref, f"it has no safety link, and is {verdict}: {ground}.", rule="PRO-4")


def _pairs(plant: Plant) -> Remarks:
    layout = plant.layout
    for crossing, sides in _automatic(plant):
        single = len(layout.lines[crossing.ref.area].tracks) == 1
        allowed = _ON_ANY_LINE + (_ON_SINGLE_TRACK if single else ())
        up, down = (
            sorted({s.protection for s in sides if s.heading.direction is way} - {Protection.NONE})
            for way in Direction
        )
        for pair in itertools.product(up or [_STARTING], down or [_STARTING]):
            if set(pair) not in allowed:
                message = (
                    f"the circular does not list a {pair[0]} for up trains with a {pair[1]} for "
                    f"down trains on {'single' if single else 'double'} track."
                )
                yield error(crossing.ref, message, rule="PLA-4")
        for ref in (ref for side in sides for ref in side.signals):
            if layout.signals[ref].kind is SignalKind.MARKER:
                yield error(
                    crossing.ref, f"{ref} is no signal, and protects nothing.", rule="PLA-4"
                )
        if not layout.undetected.isdisjoint(
            s for t in crossing.offsets for s in plant.blocks[t].sections
        ):
            message = "automatic barriers need track circuits all along their line."
            yield error(crossing.ref, message, rule="PLA-3")


def _crossing_signals(plant: Plant) -> Remarks:
    layout = plant.layout
    used = {
        side.signal.ref
        for sides in plant.sides.values()
        for side in sides
        if side.signal and side.crossing.working in (Working.AUTOMATIC, Working.ATTENDED)
    }
    for ref, signal in layout.signals.items():
        if signal.kind in (SignalKind.CROSSING, SignalKind.CROSSING_DISTANT) and ref not in used:
            yield error(ref, "no crossing that it could protect lies beyond it.", rule="PLA-4")
        if signal.kind is SignalKind.CROSSING_DISTANT:
            ahead = ahead_of_signal(layout, signal).signal
            if ahead and layout.signals[ahead].kind is not SignalKind.HOME:
                yield error(ref, f"the signal after it, {ahead}, is no home signal.", rule="PLA-4")


def _groups(plant: Plant) -> Remarks:
    groups: dict[Ref, dict[Ref, Crossing]] = defaultdict(dict)
    for crossing, sides in _automatic(plant):
        for side in sides:
            if side.protection is _STARTING:
                groups[crossing.group][crossing.ref] = crossing
            elif side.protection is _OWN:
                groups[side.signals[0]][crossing.ref] = crossing
    for group, members in groups.items():
        crossings = list(members.values())
        is_signal = group in plant.layout.signals
        subject = f"{'signal' if is_signal else 'consent'} {group.id}"
        mend = "Add a signal between them." if is_signal else "Give some of them another 'group:'."
        if len(crossings) > MAX_GROUP_SIZE:
            message = (
                f"{subject} covers {len(crossings)} crossings, and {MAX_GROUP_SIZE} is the most."
            )
            yield error(crossings[MAX_GROUP_SIZE].ref, f"{message} {mend}", rule="PLA-5")
        for track in plant.layout.lines[group.area].tracks:
            places = sorted((c.offsets[track], c.ref) for c in crossings if track in c.offsets)
            span = places[-1][0] - places[0][0] if places else 0
            if span > MAX_GROUP_SPAN_M:
                message = (
                    f"{subject} spans {span:g} m from first crossing to last, "
                    f"and {MAX_GROUP_SPAN_M} m is the most. {mend}"
                )
                yield error(places[-1][1], message, rule="PLA-5")


def _tv(plant: Plant) -> Remarks:
    for crossing, sides in _automatic(plant):
        ref, options = crossing.ref, crossing.options
        if options.manual_working and options.attendance_panel:
            message = "the attendance panel is for crossings that have no lever A/nA."
            yield error(ref, message, rule="PLA-14")
        if not options.tv:
            continue
        ends = {end.station for t in crossing.offsets for end in plant.blocks[t].ends.values()}
        for station in (name for name in options.tv if name not in ends):
            message = f"'{station}' is not a station at an end of its line, to have the monitor."
            yield error(ref, message, rule="PLA-16")
        kinds = {side.protection for side in sides}
        single = len(plant.layout.lines[ref.area].tracks) == 1
        if kinds == {_OWN} or (single and Protection.DISTANT in kinds):
            message = "TV is not provided, as a rule, with this kind of protection."
            yield warning(ref, message, rule="PLA-18")
        if plant.layout.lines[ref.area].remote_controlled:
            yield warning(ref, "TV on a line under CTC needs special leave.", rule="PLA-18")
        if not (options.manual_working or options.attendance_panel):
            message = "with TV and automatic working only, it should have the attendance panel."
            yield warning(ref, message, rule="PLA-18")


CHECKS = (_place, _protection, _pairs, _crossing_signals, _groups, _tv)

"""Puts signals, and anything else with an `at`, in their place along a track."""

from __future__ import annotations

from collections.abc import Mapping

from consenso.base.files.values import Position
from consenso.base.names import Kind, Ref
from consenso.plant.keywords import SignalKind
from consenso.plant.layout import SELF_CLEARING_KINDS, Heading, Signal, Track
from consenso.plant.schema import SignalEntry
from consenso.plant.source import Source

_ONLY_FOR = {
    "bracket": {SignalKind.HOME},
    "call_on": {SignalKind.HOME},
    "category": {SignalKind.HOME},
    "command": SELF_CLEARING_KINDS,
}


def offset_on(source: Source, user: Ref, track: Track, at: Position) -> float | None:
    offset = at.metres
    if at.is_km_post:
        if track.km is None:
            if not source.lost_a_key(track.ref):
                mend = "Give the track 'km:', the post at its 'from' end, or write metres."
                source.report(user, f"track {track.ref} has no kilometre post", mend, "at")
            return None
        offset = round(offset - track.km, 6)
    if not 0 <= offset <= track.length:
        message = f"it lies {offset:g} m along track {track.ref}, which is {track.length:g} m long"
        source.report(user, message, "Mend 'at', or the track's lengths.", "at")
        return None
    return offset


def place_signals(source: Source, tracks: Mapping[Ref, Track]) -> dict[Ref, Signal]:
    signals = {}
    for name, area in source.areas():
        for id_, entry in area.signals.items():
            ref = Ref(name, Kind.SIGNALS, id_)
            track = source.find(entry.track, Kind.TRACKS, tracks, ref, "track")
            if track and (offset := offset_on(source, ref, tracks[track], entry.at)) is not None:
                signals[ref] = Signal(
                    ref,
                    entry.kind,
                    Heading(track, entry.direction),
                    tracks[track].along(entry.direction, offset),
                    entry.bracket,
                    entry.call_on,
                    entry.proved and entry.kind is not SignalKind.MARKER,
                    entry.category,
                    entry.command,
                    entry.lamps,
                    entry.flashing,
                )
                _report_misplaced(source, ref, entry, track)
    return signals


def _report_misplaced(source: Source, ref: Ref, entry: SignalEntry, track: Ref) -> None:
    kind, report = entry.kind, source.report
    in_line = ref.area in source.file.lines
    if kind in SELF_CLEARING_KINDS and (not in_line or track.area != ref.area):
        mend = "Write it under that line's 'signals', on one of its tracks."
        report(ref, f"a {kind} signal belongs to the line on which it stands", mend, "kind")
    elif in_line and kind not in (*SELF_CLEARING_KINDS, SignalKind.DISTANT):
        mend = "Write it under that station's 'signals'."
        report(ref, f"a {kind} signal belongs to a station", mend, "kind")
    elif kind is SignalKind.DWARF and track.area != ref.area:
        report(ref, "a dwarf signal stands in its own station", "Mend 'track'.", "track")
    for key, kinds in _ONLY_FOR.items():
        if getattr(entry, key) != SignalEntry.model_fields[key].default and kind not in kinds:
            owners = " or ".join(sorted(kinds))
            report(ref, f"only a {owners} signal can have '{key}'", "Remove it.", key)

"""PLA-19: an automatic crossing's entries in the working timetable (1991 circular, 3.7)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from consenso.plant.crossings.schema import Working
from consenso.plant.crossings.sides import Protection, Side
from consenso.plant.layout import Crossing, Heading, Layout
from consenso.plant.sighting import ahead_of_signal


@dataclass(frozen=True)
class TimetableEntry:
    track: str
    direction: str
    place: str
    position: str
    protection: str
    command_point: str | None


def timetable_entries(
    layout: Layout, crossing: Crossing, sides: Sequence[Side]
) -> list[TimetableEntry]:
    return [
        TimetableEntry(
            side.heading.track.id,
            str(side.heading.direction),
            "P.L.A.",
            _post(layout, side.heading, side.road),
            _protection(layout, side),
            _post(layout, side.heading, side.command_point)
            if side.protection in (Protection.OWN, Protection.BLOCK)
            else None,
        )
        for side in sides
        if crossing.working is Working.AUTOMATIC and side.protection is not Protection.NONE
    ]


def _protection(layout: Layout, side: Side) -> str:
    if side.signal is None:
        return f"Segn. partenza {side.departures[0].ref.area}"
    if side.protection is Protection.OWN:
        return f"Segn. {_post(layout, side.heading, side.signal.along)}"
    if side.protection is Protection.BLOCK:
        return f"Segn. {side.signal.ref.id}"
    home = ahead_of_signal(layout, side.signal).signal
    return f"Segn. avviso {(home or side.signal.ref).area}"


def _post(layout: Layout, heading: Heading, along: float) -> str:
    """On a track with no kilometre post, they count from its `from` end."""
    track = layout.tracks[heading.track]
    km, metres = divmod(round((track.km or 0) + track.along(heading.direction, along)), 1000)
    return f"Km {km}+{metres:03}"

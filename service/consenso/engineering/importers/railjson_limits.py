"""RailJSON's speed sections.

In OSRD a section's speed for a train's tag replaces its `speed_limit`, be it lower or higher, and
a train keeps to the lowest that its sections give it. A speed for its route replaces all those.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from consenso.engineering.importers.network import (
    ANY_TRAIN,
    ImportedLimit,
    ImportedSpan,
    LimitForce,
    Network,
)
from consenso.engineering.importers.railjson_schema import SpeedSection
from consenso.plant.keywords import Direction

_KMH_IN_A_METRE_A_SECOND = 3.6
_DIRECTIONS = {"START_TO_STOP": Direction.UP, "STOP_TO_START": Direction.DOWN, "BOTH": None}


def read_limits(sections: Iterable[SpeedSection], network: Network) -> None:
    notes, network.trains = network.notes, {ANY_TRAIN}
    for section in sections:
        tagged = section.speed_limit_by_tag or {}
        speed = _kmh(section.speed_limit)
        by_tag = {tag: kmh for tag, own in tagged.items() if (kmh := _kmh(own))}
        is_sound = not any(map(math.isnan, filter(None, (section.speed_limit, *tagged.values()))))
        if not is_sound:
            message = "speed limits with a speed that is no usable number, unless their others "
            notes.drop(f"{message}raise a track's", section.id)
        if not (speed or by_tag) or not section.track_ranges:
            notes.drop("speed limits with no speed or no track", section.id)
            continue
        network.trains.update(by_tag)
        if section.on_routes is not None:
            notes.drop("speed limits for some routes only, unless they raise a track's", section.id)
        for extent in section.track_ranges:
            sense = "BOTH" if extent.directions is None else str(extent.directions)
            if sense not in _DIRECTIONS:
                message = f"speed limits for direction '{sense}', unless they raise a track's"
                notes.drop(message, section.id)
            binds = is_sound and section.on_routes is None and sense in _DIRECTIONS
            span = ImportedSpan(extent.track, extent.begin, extent.end)
            force = LimitForce.OWN if binds else LimitForce.AT_TIMES
            network.speeds.append(
                ImportedLimit(section.id, span, force, speed, by_tag, _DIRECTIONS.get(sense))
            )


def _kmh(speed: float | None) -> float | None:
    return speed * _KMH_IN_A_METRE_A_SECOND if speed and speed > 0 else None

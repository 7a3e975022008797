"""Times of day as timetables write them."""

from __future__ import annotations

import functools
import re

DAY = 24 * 3600
LATEST_HOUR = 7 * 24
_TIME = re.compile(
    r"(?P<h>[0-9]{1,3})(?P<mark>[:.])(?P<m>[0-5][0-9])(?:(?P=mark)(?P<s>[0-5][0-9])(?:\.0+)?)?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?",
    re.IGNORECASE,
)


@functools.lru_cache(maxsize=16384)
def parse_time(text: str) -> int | None:
    """Seconds from 00:00, for `7:05`, `07.05`, `25:10:30` or `7:05 PM`. None for anything else."""
    if not (match := _TIME.fullmatch(text)):
        return None
    hours = int(match["h"])
    if half := match["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half in "pP" else 0)
    if hours >= LATEST_HOUR:
        return None
    return hours * 3600 + int(match["m"]) * 60 + int(match["s"] or 0)


def time_text(seconds: float) -> str:
    """As GTFS writes it, so ten past one in the night that ends the day is 25:10:00."""
    minutes, rest = divmod(abs(round(seconds)), 60)
    return f"{'-' if round(seconds) < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{rest:02}"

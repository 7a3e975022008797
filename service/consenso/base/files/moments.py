"""Moments in time, as people type and read them."""

from __future__ import annotations

import contextlib
import re
from datetime import UTC, datetime, timedelta

from consenso.base.files.values import parse_seconds
from consenso.base.problems import Mistake

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_CLOCK = re.compile(r"([0-9]{1,2})(:[0-9]{2}.*)")


def parse_moment(text: str, now: float, day_end: bool = False) -> float:
    """Unix seconds. With no offset it is local time, and a bare date is its start or its end."""
    typed = text.strip().upper()
    with contextlib.suppress(Mistake):
        return now - parse_seconds(typed.removesuffix("AGO"))
    if clock := _CLOCK.fullmatch(typed):
        typed = f"{datetime.fromtimestamp(now).date()}T{clock[1]:0>2}{clock[2]}"
    try:
        moment = datetime.fromisoformat(typed if _DATE.match(typed) else "")
        if day_end and _DATE.fullmatch(typed):
            moment += timedelta(days=1, microseconds=-1)
        seconds, other = moment.timestamp(), moment.replace(fold=1).timestamp()
    except (ValueError, OverflowError, OSError):
        mend = "Write it like 2026-12-20T14:05:30, 14:05 for today, or 10min for that long ago."
        raise Mistake(f"'{text}' is not a time", mend) from None
    if seconds != other:
        mend = "Add its offset from UTC, as in 02:30+01:00."
        raise Mistake(f"'{text}' is ambiguous, since the clocks changed then", mend)
    return seconds


def local_text(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).astimezone().isoformat(timespec="milliseconds")


def utc_text(seconds: float) -> str:
    text = datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
    return text.replace("+00:00", "Z")

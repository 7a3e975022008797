"""What the CTC shows. It is all plain data, which `msgspec.to_builtins` makes into JSON.

Times are seconds on the timetable's clock. A signal, and the berth in rear of it, is `Area/Id`.
"""

from __future__ import annotations

from enum import StrEnum

from consenso.base.reasons import Reason
from consenso.protocol.fields import Strict


class TrainState(StrEnum):
    EXPECTED = "expected"
    OFFERED = "offered"
    CALLED = "called"
    """Its berth is kept for it, and it may be brought there."""
    RUNNING = "running"
    """It is in a berth, moving or not."""
    ARRIVED = "arrived"
    """It stands at the end of its journey."""
    GONE = "gone"
    """It has left the plant, been stabled, or become the train that it forms."""
    CANCELLED = "cancelled"


class CallView(Strict, frozen=True):
    """A station or halt on a train's way, whether it stops there or not."""

    place: str
    track: str
    """Empty at a halt."""
    booked_arrival: float | None
    booked_departure: float | None
    """Both are None where it is not booked to stop."""
    arrival: float
    departure: float
    """The forecast, or once it has passed, what the indications told."""
    passed: bool
    held: bool = False
    track_fixed: bool = False


class TrainView(Strict, frozen=True):
    number: str
    state: TrainState
    berth: str
    """Where its number is. For a train that is called, where it is to come."""
    enters: str
    """The track by which a train that is called comes over the boundary, as `Area/Id`."""
    placeholder: bool
    timetabled: bool
    automatic: bool
    held: bool
    delay_s: float
    """At its next call, or at its last if it has arrived."""
    waits: Reason | None
    """Why its next route is not set."""
    calls: tuple[CallView, ...]


class MeetView(Strict, frozen=True):
    """Two trains that pass each other at a station of a single line, as now foreseen."""

    trains: tuple[str, str]
    station: str
    planned: str
    """Where they meet if all run on time. Empty if they then do not."""
    time: float
    fixed: bool


class Notice(Strict, frozen=True):
    """Something that the CTC has decided or seen, for the dispatcher to read."""

    serial: int
    time: float
    trains: tuple[str, ...]
    reason: Reason


class CtcView(Strict, frozen=True):
    time: float
    trains: tuple[TrainView, ...]
    berths: dict[str, tuple[str, ...]]
    """The numbers in each berth that has any, the foremost first."""
    meets: tuple[MeetView, ...]
    notices: tuple[Notice, ...]
    """The newest 200, oldest first."""
    manual_signals: tuple[str, ...]
    manual_stations: tuple[str, ...]

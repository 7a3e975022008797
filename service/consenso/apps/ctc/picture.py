"""All that the CTC shows, as it goes on the wire. Times are whole POSIX seconds on its clock."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping

import msgspec

from consenso.base.reasons import Reason, reason
from consenso.base.wording import say
from consenso.dispatching.views import CallView, CtcView, TrainState, TrainView

SCHEMA = 1
KEPT_FOR_S = 3 * 3600
"""How long a train is still shown after its journey."""


class Said(msgspec.Struct, frozen=True):
    """A reason, with its words."""

    message: str
    code: str
    rule: str
    element: str
    parameters: dict[str, str]

    @classmethod
    def of(cls, why: Reason) -> Said:
        return cls(say(why), why.code, why.rule, why.element, dict(why.parameters))


class ShownCall(msgspec.Struct, frozen=True):
    place: str
    track: str
    booked_arrival: int | None
    booked_departure: int | None
    arrival: int
    departure: int
    passed: bool
    held: bool
    track_fixed: bool


class ShownTrain(msgspec.Struct, frozen=True):
    number: str
    state: TrainState
    berth: str
    placeholder: bool
    timetabled: bool
    automatic: bool
    held: bool
    delay_s: int
    waits: Said | None
    calls: list[ShownCall]


class ShownMeet(msgspec.Struct, frozen=True):
    trains: tuple[str, str]
    station: str
    planned: str
    time: int
    fixed: bool


class ShownNotice(msgspec.Struct, frozen=True):
    serial: int
    time: int
    trains: tuple[str, ...]
    reason: Said


class Picture(msgspec.Struct, frozen=True):
    schema: int
    time: int
    utc_offset_s: int
    """Of the station clocks, at this time."""
    live: bool
    """Every daemon is heard."""
    troubles: list[Said]
    stops: list[str]
    trains: list[ShownTrain]
    berths: dict[str, tuple[str, ...]]
    meets: list[ShownMeet]
    notices: list[ShownNotice]
    manual_signals: tuple[str, ...]
    manual_stations: tuple[str, ...]

    def moment(self, seconds: int) -> datetime.datetime:
        zone = datetime.timezone(datetime.timedelta(seconds=self.utc_offset_s))
        return datetime.datetime.fromtimestamp(seconds, zone)


def draw_picture(
    view: CtcView,
    stops: Iterable[str],
    zone: datetime.tzinfo | None,
    lost: Mapping[str, str],
    unsaved: str,
) -> Picture:
    """`lost` has the cause for each daemon that is not heard, and `unsaved` that of a bad disk."""
    troubles = [reason("ctc-daemon-lost", "CTC-1", daemon=url, cause=lost[url]) for url in lost]
    troubles += [reason("ctc-state-unsaved", "CTC-1", cause=unsaved)] if unsaved else []
    moment = datetime.datetime.fromtimestamp(view.time, datetime.UTC).astimezone(zone)
    offset = moment.utcoffset() or datetime.timedelta()
    since = view.time - KEPT_FOR_S
    return Picture(
        SCHEMA,
        round(view.time),
        round(offset.total_seconds()),
        not lost,
        list(map(Said.of, troubles)),
        list(stops),
        [_train(train) for train in view.trains if _is_of_interest(train, since)],
        view.berths,
        [
            ShownMeet(meet.trains, meet.station, meet.planned, round(meet.time), meet.fixed)
            for meet in view.meets
            if meet.time > since
        ],
        [ShownNotice(n.serial, round(n.time), n.trains, Said.of(n.reason)) for n in view.notices],
        view.manual_signals,
        view.manual_stations,
    )


def _is_of_interest(train: TrainView, since: float) -> bool:
    is_over = train.state in (TrainState.GONE, TrainState.CANCELLED)
    return not is_over or any(call.arrival > since for call in train.calls)


def _train(train: TrainView) -> ShownTrain:
    flags = train.placeholder, train.timetabled, train.automatic, train.held
    waits = Said.of(train.waits) if train.waits else None
    calls = list(map(_call, train.calls))
    return ShownTrain(
        train.number, train.state, train.berth, *flags, round(train.delay_s), waits, calls
    )


def _call(call: CallView) -> ShownCall:
    return ShownCall(
        call.place,
        call.track,
        None if call.booked_arrival is None else round(call.booked_arrival),
        None if call.booked_departure is None else round(call.booked_departure),
        round(call.arrival),
        round(call.departure),
        call.passed,
        call.held,
        call.track_fixed,
    )

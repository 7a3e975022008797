"""What the timetable says of each train. Lengths are in metres, and times in seconds."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

from consenso.base.problems import UsageError

HALF_A_DAY = 12 * 3600
MAX_TRAINS = 2000
MAX_NUMBER_LENGTH = 40

Listed = TypeVar("Listed")


@dataclass(frozen=True)
class RollingStock:
    """How a train runs. The defaults are those of a regional multiple unit."""

    length: float = 80.0
    speed: float = 120 / 3.6
    """In metres a second. The track's own speed holds too."""
    acceleration: float = 0.8
    braking: float = 0.8
    dwell: float = 20.0
    """The shortest stop, which is all that a late train makes."""
    turn_round: float = 240.0
    """The shortest time from its arrival to the departure of a train that it forms."""


class BookedCall(NamedTuple):
    place: str
    """A key of `Plant.stops`: a station's name, or `Line/Name` for a halt."""
    arrival: int
    departure: int
    track: str | None = None
    """The station track that the timetable asks for, if it names one."""
    empty: bool = False
    """It is not in the timetable: the train runs empty between here and its first or last halt."""


@dataclass(frozen=True)
class BookedTrain:
    number: str
    """No other train of the day has it."""
    calls: tuple[BookedCall, ...]
    """Two or more, in order. The train runs through any place between them without stopping."""
    stock: RollingStock = RollingStock()
    from_beyond: bool = False
    """Its journey began outside the plant, so it comes in over a boundary if there is one."""
    goes_beyond: bool = False
    """Its journey ends outside the plant, so it leaves over a boundary if there is one."""
    forms: str | None = None
    """The number of the later train that it becomes, standing where it arrived.

    A train that neither forms another nor leaves the plant is stabled: it is taken off the track.
    """
    must_stable: bool = False
    """The timetable itself says that it forms nothing."""
    route: str = field(default="", compare=False)
    """The feed's name for the service, such as R3. It is only shown."""

    @property
    def departure(self) -> int:
        return self.calls[0].departure

    @property
    def arrival(self) -> int:
        return self.calls[-1].arrival

    def could_form(self, later: BookedTrain) -> bool:
        """Whether the other starts where this one ends, and after that."""
        if self.goes_beyond or later.from_beyond:
            return False
        return self.calls[-1].place == later.calls[0].place and self.arrival <= later.departure

    def later_by(self, seconds: int) -> BookedTrain:
        calls = (
            call._replace(arrival=call.arrival + seconds, departure=call.departure + seconds)
            for call in self.calls
        )
        return replace(self, calls=tuple(calls))


@dataclass(frozen=True)
class Timetable:
    date: datetime.date
    zone: datetime.tzinfo | None
    """None stands for this computer's."""
    trains: tuple[BookedTrain, ...]
    """In order of departure."""
    notes: tuple[str, ...] = ()
    """What the reader found odd, but not wrong."""

    @cached_property
    def origin(self) -> float:
        return day_origin(self.date, self.zone)

    @cached_property
    def by_number(self) -> Mapping[str, BookedTrain]:
        return {train.number: train for train in self.trains}

    @cached_property
    def formed_from(self) -> Mapping[str, BookedTrain]:
        """By the number of each train that an earlier one forms, that earlier one."""
        return {train.forms: train for train in self.trains if train.forms}

    def moment(self, seconds: float) -> datetime.datetime:
        """What the station clocks show at a time of this timetable."""
        return datetime.datetime.fromtimestamp(self.origin + seconds, datetime.UTC).astimezone(
            self.zone
        )

    def iso(self, seconds: float) -> str:
        return self.moment(round(seconds)).isoformat()

    def heading_of(self, train: BookedTrain) -> dict[str, str]:
        """How reports name a train: its number, and its first and last calls for passengers."""
        first, *_, last = (call for call in train.calls if not call.empty)
        times = {"departure": self.iso(first.departure), "arrival": self.iso(last.arrival)}
        return {"number": train.number, "from": first.place, "to": last.place, **times}

    def clock_offset(self, start: int | None, *, same_day: bool) -> float:
        """What to add to the POSIX clock, to run this day now.

        It is then `start` on this day, or with none this day's date at the present time of day.
        With `same_day`, nobody chose the date, and the clock is right as it is.
        """
        now = datetime.datetime.now(self.zone)
        if start is not None:
            return self.origin + start - now.timestamp()
        then = now if same_day else datetime.datetime.combine(self.date, now.timetz())
        return then.timestamp() - now.timestamp()


def within_the_limit(trains: Iterable[Listed], path: Path) -> list[Listed]:
    taken = list(itertools.islice(trains, MAX_TRAINS + 1))
    if len(taken) > MAX_TRAINS:
        raise UsageError(f"{path} has more than {MAX_TRAINS:,} trains that day, which is the limit")
    return taken


def day_origin(date: datetime.date, zone: datetime.tzinfo | None) -> float:
    """The POSIX time from which a day's times count: twelve hours before its noon, as in GTFS.

    That is midnight, except on the two days when the clocks change. So the difference between two
    times is always the time that really passes, and a time may be past 24 hours.
    """
    return datetime.datetime.combine(date, datetime.time(12), zone).timestamp() - HALF_A_DAY

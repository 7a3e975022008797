"""What the track cannot do of a timetable."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from consenso.base.wording import say
from consenso.dispatching.ctc import Ctc
from consenso.dispatching.timetable.booked import BookedCall, BookedTrain, Timetable
from consenso.dispatching.timetable.places import PlaceMap
from consenso.dispatching.track.legs import BerthKind
from consenso.dispatching.views import TrainState, TrainView

ROUNDING_S = 30
"""Most timetables give whole minutes, so a running time may be this much short and be no fault."""
LATE_S = 60


@dataclass(frozen=True)
class Objection:
    code: str
    trains: tuple[str, ...]
    places: tuple[str, ...]
    message: str


def find_objections(
    places: PlaceMap, timetable: Timetable, ctc: Ctc, planned: Mapping[str, TrainView]
) -> list[Objection]:
    rooms: dict[str, dict[str, float]] = defaultdict(dict)
    for berth in ctc.berths.values():
        if berth.kind is BerthKind.PLATFORM:
            known = rooms[berth.area].get(berth.track, berth.room)
            rooms[berth.area][berth.track] = min(known, berth.room)
    ways = {train.number: places.passing(train) for train in timetable.trains}
    found: list[Objection] = []
    for index, train in enumerate(timetable.trains):
        plan = planned[train.number]
        found += _too_long(train, ways[train.number], rooms)
        if plan.state is TrainState.CANCELLED:
            why = f": {say(plan.waits)}" if plan.waits else ""
            ends = train.calls[0].place, train.calls[-1].place
            found.append(
                Objection("no-way", (train.number,), ends, f"{train.number} cannot run{why}")
            )
        else:
            found += _too_fast(train, ctc.least_times(train.number))
        for other in timetable.trains[index + 1 :]:
            if other.calls[0].arrival <= train.calls[-1].departure:
                pair = [ways[each.number] for each in (train, other)]
                found += _without_loop(places, timetable, (train, other), pair, planned, rooms)
    explained = {number for objection in found for number in objection.trains}
    late = (_late(t, planned[t.number]) for t in timetable.trains if t.number not in explained)
    return [*found, *itertools.chain(*late)]


def _too_long(
    train: BookedTrain, way: Sequence[BookedCall], rooms: Mapping[str, Mapping[str, float]]
) -> Iterator[Objection]:
    longest = {call.place: max(rooms[call.place].values()) for call in way if rooms.get(call.place)}
    if short := {place: room for place, room in longest.items() if train.stock.length > room}:
        where = ", ".join(f"{place} ({room:.0f} m)" for place, room in short.items())
        message = (
            f"{train.number} is {train.stock.length:g} m long, which is longer than any loop or "
            f"other track at {where}"
        )
        yield Objection("train-too-long", (train.number,), tuple(short), message)


def _too_fast(train: BookedTrain, least_times: Sequence[float]) -> Iterator[Objection]:
    for (left, reached), least in zip(itertools.pairwise(train.calls), least_times, strict=False):
        if (booked := reached.arrival - left.departure) + ROUNDING_S < least:
            message = (
                f"the running time of {train.number} from {left.place} to {reached.place} is too "
                f"short: it has {booked} s, and needs {least:.0f} s"
            )
            ends = left.place, reached.place
            yield Objection("running-time-too-short", (train.number,), ends, message)


def _without_loop(
    places: PlaceMap,
    timetable: Timetable,
    trains: tuple[BookedTrain, BookedTrain],
    ways: Sequence[Sequence[BookedCall]],
    planned: Mapping[str, TrainView],
    rooms: Mapping[str, Mapping[str, float]],
) -> Iterator[Objection]:
    """Looks at each piece of single track that the two run over in opposite directions."""
    numbers = trains[0].number, trains[1].number
    booked = {call for train in trains for call in train.calls}
    is_on_time = all(_lateness(planned[number]) <= LATE_S for number in numbers)
    opposing = {(b.place, a.place): (a, b) for a, b in itertools.pairwise(ways[1])}
    for left, reached in itertools.pairwise(ways[0]):
        ends = left.place, reached.place
        if frozenset(ends) not in places.single_track or ends not in opposing:
            continue
        other_left, other_reached = opposing[ends]
        # Where a train runs through, its time is only a guess, and the plan may find a better.
        if is_on_time and not booked.issuperset((left, reached, other_left, other_reached)):
            continue
        at: tuple[str, ...] = ()
        if left.departure < other_reached.arrival and other_left.departure < reached.arrival:
            at, time = ends, max(left.departure, other_left.departure)
        for ours, theirs in ((left, other_reached), (reached, other_left)):
            together = max(ours.arrival, theirs.arrival) <= min(ours.departure, theirs.departure)
            becomes = trains[0].forms == numbers[1]
            if together and not becomes and len(rooms.get(ours.place, ())) < 2:
                at, time = (ours.place,), max(ours.arrival, theirs.arrival)
        if at:
            where = f"between {at[0]} and {at[1]}" if at[1:] else f"at {at[0]}"
            message = (
                f"{numbers[0]} and {numbers[1]} meet {where} at {timetable.moment(time):%H:%M}, "
                "where there is no loop"
            )
            yield Objection("meet-without-loop", numbers, at, message)
            return


def _lateness(plan: TrainView) -> float:
    booked = (call for call in plan.calls if call.booked_arrival is not None)
    return max((call.arrival - (call.booked_arrival or 0) for call in booked), default=0.0)


def _late(train: BookedTrain, plan: TrainView) -> Iterator[Objection]:
    """For any other cause, such as a train close ahead, or a station with every track taken."""
    calls = [call for call in plan.calls if call.booked_arrival is not None]
    delays = [(call.place, call.arrival - (call.booked_arrival or 0)) for call in calls[1:]]
    if delays and delays[-1][1] > LATE_S:
        first = next(place for place, delay in delays if delay > LATE_S)
        message = (
            f"{train.number} is late from {first} on, even if no train is delayed, and reaches "
            f"{delays[-1][0]} {delays[-1][1]:.0f} s late"
        )
        yield Objection("cannot-keep-time", (train.number,), (first,), message)

"""Makes the views of what the CTC knows and foresees."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from consenso.dispatching.office import Office
from consenso.dispatching.planning.outsets import place_in_queue
from consenso.dispatching.planning.passings import find_meets, passings_of
from consenso.dispatching.planning.runners import reckon
from consenso.dispatching.trains import Passing, TrainRecord
from consenso.dispatching.views import CallView, CtcView, MeetView, TrainState, TrainView


def view_of(office: Office, now: float) -> CtcView:
    register = office.register
    if office.planner.is_stale:
        office.plan(now)
    moves = office.planner.forecast(now)
    passings = {n: passings_of(t, moves.get(t, ()), now) for n, t in register.trains.items()}
    trains = [_view(train, passings[number]) for number, train in register.trains.items()]
    ghosts = list(_ghost_views(office))
    berths = defaultdict(list)
    for train in sorted(register.in_berths, key=place_in_queue):
        if train.berth and train.head >= 0:
            berths[train.berth.name].append(train.number)
    for ghost in ghosts:
        berths[ghost.berth].append(ghost.number)
    meets = []
    for pair, (station, time) in find_meets(passings, office.network.plant.layout).items():
        planned, fixture = register.planned_meets.get(pair), office.regulator.fixed.get(pair)
        fixed = fixture is not None and fixture.is_meet
        meets.append(MeetView(pair, station, planned.station if planned else "", time, fixed))
    return CtcView(
        now,
        (*trains, *ghosts),
        {name: tuple(numbers) for name, numbers in berths.items()},
        tuple(sorted(meets, key=lambda meet: meet.time)),
        tuple(register.notices),
        tuple(sorted(office.setter.manual.signals)),
        tuple(sorted(office.setter.manual.stations)),
    )


def train_view(office: Office, train: TrainRecord, now: float) -> TrainView:
    moves = reckon(train, now, wary=True)[1] if train.grants else []
    moves += (move for move in office.planner.pending if move.train is train)
    return _view(train, passings_of(train, moves, now))


def _view(train: TrainRecord, passings: Sequence[Passing]) -> TrainView:
    called = train.state is TrainState.CALLED
    enters = train.grants[0].hop.leg.enters if called else None
    calls = [_call_view(train, passing) for passing in passings]
    return TrainView(
        train.number,
        train.state,
        train.berth.name if train.berth else "",
        str(enters or ""),
        train.placeholder,
        train.booked is not None,
        train.standing.automatic,
        bool(train.standing.holds),
        _delay(calls),
        train.waits,
        tuple(calls),
    )


def _call_view(train: TrainRecord, passing: Passing) -> CallView:
    booked = train.booked.calls[passing.call] if train.booked and passing.call is not None else None
    arrival, departure = passing.arrival, passing.departure
    has_ended = train.state in (TrainState.ARRIVED, TrainState.GONE)
    if passing.call == 0 and train.booked and not train.booked.from_beyond and departure:
        arrival = min(arrival, departure)
    return CallView(
        passing.place,
        passing.track,
        booked and booked.arrival,
        booked and booked.departure,
        round(arrival, 1),
        round(arrival if departure is None else departure, 1),
        passing.passed or has_ended,
        passing.place in train.standing.holds,
        passing.place in train.standing.tracks,
    )


def _delay(calls: Sequence[CallView]) -> float:
    """A train that has yet to leave its first call is as late as it will leave."""
    booked = [call for call in calls if call.booked_arrival is not None]
    call = next((call for call in booked if not call.passed), booked[-1] if booked else None)
    if call is None:
        return 0.0
    late = [call.arrival - (call.booked_arrival or 0)]
    if call is not booked[-1]:
        late.append(call.departure - (call.booked_departure or 0))
    return round(max(0.0, *late), 1)


def _ghost_views(office: Office) -> Iterator[TrainView]:
    for section, ghost in office.describer.ghosts.items():
        if ghost.name and (berth := office.placeholders.berth_of(section)):
            flags = {"placeholder": True, "timetabled": False, "automatic": False, "held": False}
            yield TrainView(
                ghost.name,
                TrainState.RUNNING,
                berth.name,
                "",
                **flags,
                delay_s=0,
                waits=None,
                calls=(),
            )

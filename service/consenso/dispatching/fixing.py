"""The tracks, meets and orders that the dispatcher fixes (CTC-4)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from consenso.base.reasons import Reason, reason
from consenso.dispatching.office import Office
from consenso.dispatching.orders import ChangeTrack, FixMeet, FixOrder
from consenso.dispatching.planning.passings import find_meets, pair_of, passings_of
from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.regulation import Fixture
from consenso.dispatching.planning.runners import TrainMove
from consenso.dispatching.trains import FINISHED, TrainRecord


def change_track(
    office: Office, train: TrainRecord, order: ChangeTrack, now: float
) -> Reason | None:
    station, track, tracks = order.station, order.track, train.standing.tracks
    words = {"train": train.number, "track": track}
    if track and track not in office.network.tracks.get(station, ()):
        return reason("ctc-unknown-track", "CTC-4", station, **words)
    if track and not office.router.can_use(train, station, track):
        return reason("ctc-track-out-of-reach", "CTC-4", station, **words)
    before = tracks.copy()
    tracks.pop(station, None)
    tracks |= {station: track} if track else {}
    office.router.forget()
    if track and not office.planner.is_possible(now):
        train.standing.tracks = before
        office.router.forget()
        return reason("ctc-would-deadlock", "CTC-3", station)
    return None


def fix(office: Office, train: TrainRecord, order: FixMeet | FixOrder, now: float) -> Reason | None:
    regulator, other = office.regulator, office.register.trains.get(order.other)
    if other is None or other.state in FINISHED or other is train:
        return reason("ctc-unknown-train", "CTC-4", order.other)
    pair, station = pair_of(train.number, other.number), order.station
    if not station:
        regulator.fixed.pop(pair, None)
        return None
    moves, is_meet = office.planner.forecast(now), isinstance(order, FixMeet)
    turns = [(train, other), (other, train)] if is_meet else [(train, other)]
    found = [each for turn in turns for each in _turn_at(station, *turn, moves, is_meet)]
    words = {"train": train.number, "other": other.number}
    if not found or not all(_comes_to(station, each, moves) for each in (train, other)):
        return reason(
            "ctc-cannot-meet" if is_meet else "ctc-cannot-order", "CTC-4", station, **words
        )
    for first, then, gate in found:
        if then.has_passed(gate) and not first.has_passed(gate):
            return reason("ctc-departure-set", "CTC-4", station, train=then.number)
    before = regulator.fixed.copy()
    regulator.fixed[pair] = Fixture(station, is_meet, tuple(found))
    refusal = None
    if not office.planner.is_possible(now):
        refusal = reason("ctc-would-deadlock", "CTC-3", station)
    elif is_meet and _meeting_place(office, train, other, now) != station:
        refusal = reason("ctc-would-not-meet", "CTC-3", station, **words)
    if refusal:
        regulator.fixed = before
    return refusal


def _meeting_place(office: Office, train: TrainRecord, other: TrainRecord, now: float) -> str:
    moves = office.planner.forecast(now)
    passings = {each.number: passings_of(each, moves[each], now) for each in (train, other)}
    meets = find_meets(passings, office.network.plant.layout).values()
    return next((meet.station for meet in meets), "")


def _comes_to(
    station: str, train: TrainRecord, moves: Mapping[TrainRecord, Sequence[TrainMove]]
) -> bool:
    legs = [move.hop.leg for move in moves.get(train, ())]
    return any(leg.target.area == station for leg in legs)


def _turn_at(
    station: str,
    first: TrainRecord,
    then: TrainRecord,
    moves: Mapping[TrainRecord, Sequence[TrainMove]],
    opposed: bool,
) -> Iterator[Precedence]:
    """For the line by which `then` leaves the station, if `first` uses it too."""
    legs = (move.hop.leg for move in moves.get(then, ()))
    leaving = next((leg for leg in legs if leg.leaves(station)), None)
    if leaving is None or leaving.line is None:
        return
    ways = {move.hop.leg.line for move in moves.get(first, ()) if move.hop.leg.gate == leaving.gate}
    came_by = any(p.came_by == leaving.line.track.area for p in first.history)
    same_way = any(way and way.direction is leaving.line.direction for way in ways)
    if (leaving.line.reversed in ways or came_by) if opposed else same_way:
        yield Precedence(first, then, leaving.gate)

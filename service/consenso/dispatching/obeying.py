"""Carries out the dispatcher's orders, or says why not."""

from __future__ import annotations

import dataclasses
import math

from consenso.base.reasons import Reason, reason
from consenso.dispatching import orders
from consenso.dispatching.fixing import change_track, fix
from consenso.dispatching.numbering import describe, erase, is_a_number, renumber
from consenso.dispatching.office import Office
from consenso.dispatching.planning.runners import reckon
from consenso.dispatching.register import no_way
from consenso.dispatching.timetable.booked import RollingStock
from consenso.dispatching.trains import FINISHED, Standing, TrainRecord
from consenso.dispatching.views import TrainState

LONGEST_DELAY_S = 24 * 3600.0
LONGEST_TRAIN_M = 5000.0


def obey(office: Office, order: orders.Order, now: float) -> Reason | None:
    """Gives the refusal."""
    office.planner.upset(searches=True)
    station = getattr(order, "station", "")
    if station and station not in office.network.plant.stations:
        return reason("ctc-unknown-station", "CTC-4", station)
    match order:
        case orders.SwitchAutomatic(scope="signal" | "station"):
            return _switch_place(office, order)
        case orders.Describe():
            return describe(office, order, now)
        case orders.Renumber():
            return renumber(office, order, now)
        case orders.Erase():
            return erase(office, order.train, now)
        case orders.Offer():
            return _offer(office, order, now)
    number = order.name if isinstance(order, orders.SwitchAutomatic) else order.train
    train = office.register.trains.get(number)
    if train is None or train.state in FINISHED:
        return reason("ctc-unknown-train", "CTC-4", number)
    match order:
        case orders.Hold():
            return _hold(office, train, order, now)
        case orders.ChangeTrack():
            return change_track(office, train, order, now)
        case orders.ExpectLate():
            return _expect(train, order.delay_s, now)
        case orders.SwitchAutomatic():
            train.standing.automatic = order.on
            if order.on:
                _resume(train, "")
            return None
        case _:
            return fix(office, train, order, now)


def _switch_place(office: Office, order: orders.SwitchAutomatic) -> Reason | None:
    manual, network = office.setter.manual, office.network
    if order.scope == "station":
        if order.name not in network.plant.stations:
            return reason("ctc-unknown-station", "CTC-5", order.name)
    elif not any(leg.route for leg in getattr(network.berths.get(order.name), "legs", ())):
        return reason("ctc-unknown-signal", "CTC-5", order.name)
    names = manual.stations if order.scope == "station" else manual.signals
    names.discard(order.name) if order.on else names.add(order.name)
    for train in office.register.in_berths if order.on else ():
        _resume(train, order.name)
    return None


def _resume(train: TrainRecord, place: str) -> None:
    """What a person cancelled or put to stop there may be set again. No place means anywhere."""

    def is_there(berth: str) -> bool:
        return place in ("", berth, berth.partition("/")[0])

    train.standing.cancelled_at -= {
        berth for berth in train.standing.cancelled_at if is_there(berth)
    }
    for grant in train.ahead:
        if grant.hop.leg.origin and is_there(grant.hop.leg.origin.name):
            grant.progress.faulted, grant.progress.stopped = True, False


def _hold(office: Office, train: TrainRecord, order: orders.Hold, now: float) -> Reason | None:
    """The CTC cancels no route, so one that is set already is for a person to take back."""
    holds = train.standing.holds
    if not order.held:
        holds -= {order.station} if order.station else set(holds)
        return None
    moves = office.planner.forecast(now).get(train, ())[len(train.grants) :]
    starts = (move.hop.leg for move in moves)
    if order.station and not any(leg.leaves(order.station) for leg in starts):
        given = any(grant.hop.leg.leaves(order.station) for grant in train.ahead)
        code = "ctc-departure-set" if given else "ctc-not-leaving"
        return reason(code, "CTC-4", order.station, train=train.number)
    holds.add(order.station)
    return None


def _expect(train: TrainRecord, delay: float, now: float) -> Reason | None:
    if not 0 <= delay <= LONGEST_DELAY_S:
        return reason("ctc-bad-delay", "CTC-4", train.number)
    if train.booked is None:
        return reason("ctc-no-timetable", "CTC-4", train.number)
    call = train.made
    moves = reckon(train, now, wary=False)[1] if train.grants else []
    begun = len(train.grants) - len(train.ahead)
    for number, move in reversed(list(enumerate(moves))):
        if move.hop.call is not None and number >= begun - 1:
            call = move.hop.call
        for piece, (_, halt) in reversed(list(enumerate(move.hop.halts))):
            call = halt if move.starts[piece + 1] > now else call
    train.standing.late = call, delay
    train.reckon_times()
    return None


def _offer(office: Office, order: orders.Offer, now: float) -> Reason | None:
    register = office.register
    train = register.trains.get(order.train)
    if not order.offered:
        return _take_back(office, train, order.train, now)
    if train and train.waits == no_way(train.number):
        return train.waits
    if train is None or (order.berth and train.state in FINISHED):
        if order.berth not in office.network.berths:
            unknown = (
                ("ctc-unknown-berth", order.berth)
                if order.berth
                else ("ctc-unknown-train", order.train)
            )
            return reason(unknown[0], "CTC-1", unknown[1])
        if not is_a_number(order.train):
            return reason("ctc-bad-number", "CTC-1", order.train)
        if not (math.isfinite(order.length) and 0 < order.length <= LONGEST_TRAIN_M):
            return reason("ctc-bad-length", "CTC-3", order.train)
        stock = dataclasses.replace(RollingStock(), length=order.length)
        train = TrainRecord(order.train, stock, standing=Standing(entry=order.berth, by=order.by))
        register.trains[order.train] = train
    elif train.state is TrainState.OFFERED or train.state is TrainState.CALLED:
        return None
    elif train.grants or train.history:
        return reason("ctc-has-started", "CTC-1", train.number)
    train.state, train.standing.offered_at, train.made = TrainState.OFFERED, now, 0
    office.placeholders.trains_are_offered |= train.booked is not None
    register.refresh()
    return None


def _take_back(office: Office, train: TrainRecord | None, number: str, now: float) -> Reason | None:
    if train is None or train.state not in (TrainState.OFFERED, TrainState.CALLED):
        return reason("ctc-not-offered", "CTC-1", number)
    if train.booked is None:
        office.register.finish(train, TrainState.CANCELLED, now)
    else:
        train.leave_berths(TrainState.EXPECTED)
        train.made, train.standing.offered_at = 0, None
        office.register.refresh()
    office.planner.upset(order_holds=False)
    return None

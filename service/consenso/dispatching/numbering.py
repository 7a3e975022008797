"""Numbers that are entered, changed and removed by hand (CTC-1)."""

from __future__ import annotations

from consenso.base.names import Ref
from consenso.base.reasons import Reason, reason
from consenso.dispatching.office import Office
from consenso.dispatching.orders import Describe, Renumber
from consenso.dispatching.placeholders import PREFIX
from consenso.dispatching.register import no_way
from consenso.dispatching.timetable.booked import RollingStock
from consenso.dispatching.track.legs import Berth
from consenso.dispatching.trains import FINISHED, TrainRecord
from consenso.dispatching.views import TrainState

LONGEST_NUMBER = 40


def is_a_number(text: str) -> bool:
    """Any short text will do, except one that looks like a placeholder."""
    is_plain = text.isprintable() and text == text.strip() and not text.startswith(PREFIX)
    return is_plain and 0 < len(text) <= LONGEST_NUMBER


def describe(office: Office, order: Describe, now: float) -> Reason | None:
    if (berth := office.network.berths.get(order.berth)) is None:
        return reason("ctc-unknown-berth", "CTC-1", order.berth)
    if not is_a_number(order.number):
        return reason("ctc-bad-number", "CTC-1", order.number)
    there = [t for t in office.register.in_berths if t.berth is berth and t.head >= 0]
    if not any(train.number == order.number for train in there):
        if there:
            _swap(office, there[0], order.number, now)
        else:
            _enter(office, berth, order.number, now)
    return None


def renumber(office: Office, order: Renumber, now: float) -> Reason | None:
    if not is_a_number(order.number):
        return reason("ctc-bad-number", "CTC-1", order.number)
    train, holder = map(office.register.trains.get, (order.train, order.number))
    if holder and holder is not train and holder.head >= 0 and holder.unseen_since is None:
        where = holder.berth.name if holder.berth else ""
        return reason("ctc-number-in-use", "CTC-1", where, train=order.number)
    section = office.placeholders.section_of(order.train) if order.train else None
    if section and (berth := _berth_for(office, section, holder)):
        _enter(office, berth, order.number, now)
    elif train is None or train.head < 0:
        return reason("ctc-in-no-berth", "CTC-1", order.train)
    elif holder is not train:
        _swap(office, train, order.number, now)
    return None


def erase(office: Office, number: str, now: float) -> Reason | None:
    train = office.register.trains.get(number)
    if number and (section := office.placeholders.section_of(number)):
        office.describer.ghosts[section].name = ""
    elif train is None or train.state in FINISHED:
        return reason("ctc-unknown-train", "CTC-1", number)
    else:
        _remove(office, train, now)
        office.describer.note_removed(now)
    return None


def _remove(office: Office, train: TrainRecord, now: float) -> None:
    arrived = train.state is TrainState.ARRIVED
    office.register.finish(train, TrainState.GONE if arrived else TrainState.CANCELLED, now)
    office.planner.upset(order_holds=False)


def _record_for(office: Office, number: str, stock: RollingStock) -> TrainRecord:
    """A number that the timetable has brings its calls with it."""
    train = office.register.trains.get(number)
    if train is None or train.waits == no_way(number):
        return TrainRecord(number, stock)
    return train


def _berth_for(office: Office, section: Ref, train: TrainRecord | None) -> Berth | None:
    """A platform has a berth each way, and the train's timetable tells which it faces."""
    likeliest = office.placeholders.berth_of(section)
    if train and train.booked and likeliest:
        own = [likeliest, *office.network.berths_in.get(section, ())]
        return min(own, key=lambda berth: office.router.unfitness(train, berth))
    return likeliest


def _enter(office: Office, berth: Berth, number: str, now: float) -> None:
    train, rear = _record_for(office, number, RollingStock()), berth.rear
    pairs = zip(rear.sections, rear.section_metres, strict=True)
    shown = ((s, m) for s, m in pairs if s in berth.sections and office.shown[s, "Occupied"])
    section, metres = next(shown, (None, 0.0))
    for other in office.register.in_berths:
        if other is not train and other.head >= 0 and other.path[other.head].section == section:
            _remove(office, other, now)
    office.register.place(train, berth, metres + train.stock.length, now)
    _settle(office, train, now)


def _swap(office: Office, former: TrainRecord, number: str, now: float) -> None:
    """The new number takes over the legs of the former, and where it shows on them."""
    grants, tail, head = former.grants, former.tail, former.head
    train = _record_for(office, number, former.stock)
    _remove(office, former, now)
    train.leave_berths(TrainState.RUNNING)
    train.made = 0
    train.made = office.router.calls_before(train, grants[0].hop.leg)
    for grant in grants:
        grant.progress.pin = None
        train.grant(office.router.hop(train, grant.hop.leg), grant.progress).ask_at = grant.ask_at
    train.tail, train.head, train.seen_at = tail, head, now
    office.register.trains[number] = train
    office.register.refresh()
    _settle(office, train, now)


def _settle(office: Office, train: TrainRecord, now: float) -> None:
    office.describer.take_over(train, now)
    office.planner.upset(order_holds=False)
    if office.router.is_astray(train) and train.limit:
        train.standing.automatic = False
        why = reason("ctc-astray", "CTC-5", train.limit.name, train=train.number)
        office.register.note(now, why, train.number)

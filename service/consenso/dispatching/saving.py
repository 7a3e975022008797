"""What the CTC keeps across a restart, as JSON.

It is kept by name, so it still serves after the plant has changed. A train on a leg that no longer
exists is left out, and shows as a placeholder.
"""

from __future__ import annotations

from collections.abc import Iterable

import msgspec

from consenso.base.names import Ref
from consenso.base.problems import UsageError
from consenso.dispatching.describer import Ghost
from consenso.dispatching.office import Office
from consenso.dispatching.planning.passings import Pair
from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.regulation import Fixture
from consenso.dispatching.route_setting import ManualControl
from consenso.dispatching.timetable.booked import BookedTrain, RollingStock
from consenso.dispatching.trains import FINISHED, GrantProgress, Passing, Standing, TrainRecord
from consenso.dispatching.views import Notice, TrainState

FORMAT = 1

_Turn = tuple[str, str, str]
"""The first train, the other, and the gate."""


class SavedGrant(msgspec.Struct):
    leg: str
    made: int
    progress: GrantProgress


class SavedTrain(msgspec.Struct, omit_defaults=True):
    number: str
    state: TrainState
    standing: Standing
    departure: int | None = None
    """Tells a booked train from another day's with the same number."""
    booked: BookedTrain | None = None
    """Only while it is in a berth, so that it finishes its journey whatever the timetable says."""
    stock: RollingStock | None = None
    placeholder: bool = False
    grants: list[SavedGrant] = []
    tail: int = 0
    head: int = -1
    seen_at: float = 0.0
    history: list[Passing] = []
    gates: list[str] = []


class SavedHeading(msgspec.Struct):
    format: int


class SavedCtc(SavedHeading):
    trains: list[SavedTrain]
    ghosts: dict[str, Ghost]
    placeholders: int
    trains_are_offered: bool
    manual: ManualControl
    fixed: list[tuple[Pair, str, bool, list[_Turn]]]
    decided: list[tuple[Pair, bool, list[_Turn]]]
    told: list[tuple[Pair, str]]
    notices: list[Notice]


def save(office: Office) -> bytes:
    regulator = office.regulator
    trains = office.register.trains.values()
    state = SavedCtc(
        FORMAT,
        [
            _saved(t)
            for t in trains
            if t.state is not TrainState.EXPECTED or t.standing != Standing()
        ],
        {section.path: ghost for section, ghost in office.describer.ghosts.items()},
        office.placeholders.count,
        office.placeholders.trains_are_offered,
        office.setter.manual,
        [
            (pair, f.station, f.is_meet, _turns(f.precedences))
            for pair, f in regulator.fixed.items()
        ],
        [(pair, inward, _turns(own)) for (pair, inward), own in regulator.decided.items()],
        list(office.announcer.told.items()),
        list(office.register.notices),
    )
    return msgspec.json.encode(state, order="deterministic")


def _saved(train: TrainRecord) -> SavedTrain:
    grants = [SavedGrant(grant.hop.leg.name, grant.made, grant.progress) for grant in train.grants]
    saved = SavedTrain(train.number, train.state, train.standing, grants=grants)
    saved.departure = train.booked.departure if train.booked else None
    saved.booked, saved.stock = (
        train.booked if grants else None,
        None if train.booked else train.stock,
    )
    saved.placeholder, saved.history, saved.gates = (
        train.placeholder,
        train.history,
        sorted(train.gates),
    )
    saved.tail, saved.head, saved.seen_at = train.tail, train.head, train.seen_at
    return saved


def _turns(precedences: Iterable[Precedence]) -> list[_Turn]:
    return [(first.number, then.number, gate) for first, then, gate in precedences]


def restore(office: Office, data: bytes, booked: Iterable[BookedTrain]) -> None:
    try:
        if (found := msgspec.json.decode(data, type=SavedHeading).format) != FORMAT:
            raise UsageError(
                f"the CTC's state is in format {found}, and this release reads {FORMAT}"
            )
        state = msgspec.json.decode(data, type=SavedCtc)
    except msgspec.DecodeError as error:
        raise UsageError(f"the CTC's state cannot be read: {error}") from error
    register, regulator = office.register, office.regulator
    register.add([*(saved.booked for saved in state.trains if saved.booked), *booked])
    for saved in state.trains:
        _restore_train(office, saved)
    register.refresh()
    sections = {section.path: section for section in office.network.plant.layout.sections}
    ghosts: dict[Ref, Ghost] = {sections[p]: g for p, g in state.ghosts.items() if p in sections}
    office.describer.ghosts.update(ghosts)
    office.placeholders.count = state.placeholders
    office.placeholders.trains_are_offered = state.trains_are_offered
    office.setter.manual, office.announcer.told = state.manual, dict(state.told)
    register.notices.extend(state.notices)
    live = {train.number: train for train in register.unfinished}

    def precedences(turns: list[_Turn]) -> tuple[Precedence, ...]:
        known = (turn for turn in turns if turn[0] in live and turn[1] in live)
        return tuple(Precedence(live[first], live[then], gate) for first, then, gate in known)

    for pair, station, is_meet, turns in state.fixed:
        if live.keys() >= set(pair):
            regulator.fixed[pair] = Fixture(station, is_meet, precedences(turns))
    for pair, inward, turns in state.decided:
        if live.keys() >= set(pair):
            regulator.decided[pair, inward] = precedences(turns)


def _restore_train(office: Office, saved: SavedTrain) -> None:
    network, trains = office.network, office.register.trains
    train = trains.get(saved.number)
    if saved.stock:
        train = TrainRecord(saved.number, saved.stock, placeholder=saved.placeholder)
    elif not (train and train.booked and train.booked.departure == saved.departure):
        return
    legs = [leg for grant in saved.grants if (leg := network.leg_named(grant.leg))]
    on_its_legs = saved.tail >= 0 and saved.head < sum(len(leg.sections) for leg in legs)
    has_a_place = train.booked or legs or saved.standing.entry in network.berths
    if (
        len(legs) < len(saved.grants)
        or not (on_its_legs and has_a_place)
        or train.state in FINISHED
    ):
        return
    train.state, train.standing, train.history = saved.state, saved.standing, saved.history
    train.reckon_times()
    for leg, grant in zip(legs, saved.grants, strict=True):
        train.made = grant.made
        train.grant(office.router.hop(train, leg), grant.progress)
    train.tail, train.head, train.seen_at = saved.tail, saved.head, saved.seen_at
    train.gates, trains[train.number] = set(saved.gates), train

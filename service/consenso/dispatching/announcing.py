"""Tells the dispatcher of each meet that moves, and why (CTC-4)."""

from __future__ import annotations

from collections import defaultdict

from consenso.base.reasons import Reason, reason
from consenso.dispatching.planning.passings import Pair, find_meets, passings_of
from consenso.dispatching.planning.planner import Planner
from consenso.dispatching.planning.regulation import Regulator
from consenso.dispatching.planning.runners import reckon
from consenso.dispatching.register import Register
from consenso.dispatching.trains import Passing, TrainRecord
from consenso.plant.layout import Layout

LATE_S = 60.0
ANNOUNCED_WITHIN_S = 2700.0
"""A meet that is farther off may well move again."""


class Announcer:
    def __init__(
        self, register: Register, regulator: Regulator, planner: Planner, layout: Layout
    ) -> None:
        self._register, self._regulator, self._planner = register, regulator, planner
        self._layout = layout
        self.told: dict[Pair, str] = {}
        """Where each meet that has moved was last said to be."""

    def announce(self, now: float, meets_too: bool) -> None:
        register, regulator = self._register, self._regulator
        while regulator.broken:
            train, other = regulator.broken.pop()
            why = reason("ctc-fixture-dropped", "CTC-3", train=train, other=other)
            register.note(now, why, train, other)
        while regulator.news:
            order, gain = regulator.news.pop(0)
            if self._run_alike(order.first, order.then):
                numbers = order.first.number, order.then.number
                words = {"train": numbers[0], "other": numbers[1], "seconds": round(gain)}
                place = order.gate.partition("/")[0]
                register.note(now, reason("ctc-order-changed", "CTC-4", place, **words), *numbers)
        if meets_too:
            self._announce_meets(now)

    def _run_alike(self, train: TrainRecord, other: TrainRecord) -> bool:
        """Of trains that run toward each other, it is the meet that is announced."""
        lines: dict[TrainRecord, set[object]] = {train: set(), other: set()}
        for move in self._planner.pending:
            if move.train in lines and move.hop.leg.line:
                lines[move.train].add(move.hop.leg.line)
        return not lines[train].isdisjoint(lines[other])

    def _announce_meets(self, now: float) -> None:
        register = self._register
        moves = defaultdict(list, {t: reckon(t, now, wary=True)[1] for t in register.in_berths})
        for move in self._planner.pending:
            moves[move.train].append(move)
        passings = {t.number: passings_of(t, own, now) for t, own in moves.items() if t.booked}
        self.told = {pair: at for pair, at in self.told.items() if passings.keys() >= set(pair)}
        for pair, (station, time) in find_meets(passings, self._layout).items():
            planned = register.planned_meets.get(pair)
            before = self.told.get(pair, planned.station if planned else "")
            if station != before and now <= time < now + ANNOUNCED_WITHIN_S:
                self.told[pair] = station
                register.note(now, self._why(pair, station, before, passings), *pair)

    def _why(
        self, pair: Pair, station: str, before: str, passings: dict[str, list[Passing]]
    ) -> Reason:
        words = {"train": pair[0], "other": pair[1], "before": before}
        if pair in self._regulator.fixed:
            return reason("ctc-meet-fixed", "CTC-4", station, **words)
        trains = self._register.trains
        delay, late = max((_present_delay(trains[n], passings[n]), n) for n in pair)
        if delay < LATE_S:
            code = "ctc-meet-moved-for-others" if before else "ctc-meet-added-for-others"
            return reason(code, "CTC-4", station, **words)
        code = "ctc-meet-moved" if before else "ctc-meet-added"
        return reason(code, "CTC-4", station, **words, late=late, minutes=round(delay / 60))


def _present_delay(train: TrainRecord, passings: list[Passing]) -> float:
    """As it will leave its next call, which is before any later meet adds to it."""
    for passing in passings:
        if train.booked and passing.call is not None and not passing.passed:
            call = train.booked.calls[passing.call]
            if passing.call == 0 and passing.departure is not None:
                return passing.departure - call.departure
            return passing.arrival - call.arrival
    return 0.0

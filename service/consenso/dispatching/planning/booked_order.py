"""The order in which the timetable has opposing trains take each single line."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from consenso.dispatching.planning.precedences import Precedence
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.planning.runners import Runner, TrainMove
from consenso.dispatching.trains import TrainRecord
from consenso.plant.layout import Heading

FAR_APART_S = 3 * 3600.0
"""Trains whose journeys are farther apart than this have no order to keep."""


class GateRun(NamedTuple):
    middle: float
    ways: frozenset[Heading]


def run_alone(train: TrainRecord, router: Router) -> list[TrainMove]:
    """By its best way, with every signal clear, and keeping to its booked departures."""
    stage, moves = router.stage(train), []
    runner = Runner(train, router.network.stands.nowhere, -1e12, round(train.stock.speed))
    while stage.choices:
        hop, stage, _ = stage.choices[0]
        moves.append(runner.take(hop, runner.at, runner.at - runner.notice))
    return moves


def run_in_time(train: TrainRecord, router: Router) -> float:
    """How long a train from the boundary takes to its first call."""
    seconds, stand, speed = 0.0, router.network.stands.nowhere, round(train.stock.speed)
    stage = router.stage(train)
    while stage.choices and stage.made == 0:
        hop, stage, _ = stage.choices[0]
        timing = hop.timing(stand, speed)
        seconds, stand, speed = seconds + timing.pieces[0], timing.stand, timing.speed
    return seconds


def booked_precedences(
    trains: Sequence[TrainRecord], router: Router
) -> Iterator[tuple[Precedence, ...]]:
    """For each pair, those on either side of its meet, which imply all the rest."""
    runs = {train: _gate_runs(train, router) for train in trains}
    ordered = sorted(trains, key=lambda train: train.departures[0])
    for number, train in enumerate(ordered):
        for other in ordered[number + 1 :]:
            if other.departures[0] > train.arrivals[-1] + FAR_APART_S:
                break
            pair = (_last_gate_won(train, other, runs), _last_gate_won(other, train, runs))
            if any(pair):
                yield tuple(filter(None, pair))


def _last_gate_won(
    train: TrainRecord, other: TrainRecord, runs: dict[TrainRecord, dict[str, GateRun]]
) -> Precedence | None:
    for gate, ours in reversed(runs[train].items()):
        theirs = runs[other].get(gate)
        wins = theirs and (ours.middle, train.number) < (theirs.middle, other.number)
        if theirs and wins and any(way.reversed in theirs.ways for way in ours.ways):
            return Precedence(train, other, gate)
    return None


def _gate_runs(train: TrainRecord, router: Router) -> dict[str, GateRun]:
    moves, runs = run_alone(train, router), {}
    single = (move for move in moves if move.hop.leg.gate in router.network.gates.single)
    for gate, group in itertools.groupby(single, key=lambda move: move.hop.leg.gate):
        own = list(group)
        ways = frozenset(filter(None, (move.hop.leg.line for move in own)))
        middle = (_as_booked(own[0].starts[0], moves) + _as_booked(own[-1].arrives, moves)) / 2
        runs[gate] = GateRun(middle, ways)
    return runs


def _as_booked(time: float, moves: Sequence[TrainMove]) -> float:
    """A timetable's spare time between two calls is taken to be spread evenly between them."""
    train, left = moves[0].train, None
    for call, arrives, leaves in calls_of(moves):
        if time <= arrives:
            if left is None or arrives == left:
                return train.arrivals[call] - (arrives - time)
            booked = train.departures[call - 1], train.arrivals[call]
            return booked[0] + (booked[1] - booked[0]) * max(0, time - left) / (arrives - left)
        left = leaves
    return time


def calls_of(moves: Sequence[TrainMove]) -> Iterator[tuple[int, float, float]]:
    """The number of each call, with the times at which the train arrives and leaves."""
    for move, onward in itertools.zip_longest(moves, moves[1:]):
        for piece, (_, call) in enumerate(move.hop.halts):
            yield call, move.starts[piece] + move.timing.pieces[piece], move.starts[piece + 1]
        if move.hop.call is not None:
            yield move.hop.call, move.arrives, onward.starts[0] if onward else move.arrives

"""An automatic dispatcher. It sees what an operator would, and does no I/O of its own.

It sets one route at a time ahead of each train, and only if every train could still leave the
plant afterwards. It is not vital: whatever it asks for, the interlocking decides.
"""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence

from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic.entrances import Entrance, find_entrances, stands_at_departures
from consenso.assurance.traffic.errands import (
    Call,
    Indications,
    Instruction,
    before_setting,
    is_switched_out,
    tv_consents,
)
from consenso.assurance.traffic.paths import Claim, Paths, PlannedMove, Stand
from consenso.assurance.traffic.readings import is_excluded, is_free, is_spent, none_shows
from consenso.assurance.traffic.shunting.roster import Roster
from consenso.base.names import Ref
from consenso.plant.model import Plant

__all__ = ["Dispatcher", "Indications", "Instruction"]

RETRY_AFTER_S = 30.0
NEW_TRAIN_EVERY_S = 20.0


class Dispatcher:
    def __init__(self, plant: Plant, chance: random.Random | None = None) -> None:
        """With `chance` it sends trains by any route, and otherwise by the straightest."""
        self.plant, self._chance = plant, chance
        self.paths = Paths(plant)
        self.roster = Roster(plant, self.paths)
        self.adds_trains = True
        self.stands: dict[str, Stand] = {}
        """Where each train will come to rest if nothing more is done for it."""
        self.given: dict[str, PlannedMove] = {}
        """The route that each train is to take from its next signal."""
        self.waiting: dict[str, PlannedMove] = {}
        """The route that a train would be given, but for what reads occupied or locked."""
        self.errands: list[Call] = []
        """The other commands that the last decision needs, to be given before its routes."""
        self._names = (f"R{number}" for number in itertools.count(1))
        self._own: set[str] = set()
        self._waiting_since: dict[str, float] = {}
        self._entrances = list(find_entrances(plant))
        self._most_trains = max(2, len(plant.layout.stations) + 1, len(self._entrances))
        self._opening_trains = list(stands_at_departures(plant.layout, self.paths))
        self._next_train_at = 0.0

    def decide(
        self, now: float, trains: Sequence[TrainReport], shown: Indications
    ) -> tuple[list[Ref], list[Instruction]]:
        """The routes to set, and the instructions for the simulator."""
        self._note_switched_out(shown)
        self._own &= {train.id for train in trains}
        self.given = {t.id: move for t in trains if (move := self._move_given(t, trains, shown))}
        self.stands = {t.id: stand for t in trains if (stand := self._stand(t))}
        self.errands = list(tv_consents(self.plant, shown))
        self.waiting = {}
        routes: list[Ref] = []
        instructions: list[Instruction] = []
        for deed in self.roster.decide(now, trains, shown):
            self.errands.append(deed) if isinstance(deed, Call) else instructions.append(deed)
        if self.roster.job or instructions:
            self.given = {}
            return routes, instructions
        spoken_for: list[PlannedMove] = []
        # Oldest first, and a train that waits only for a lock to go keeps its turn.
        for train in trains:
            if train.next_signal is None or self._is_on_its_last_leg(train):
                # Its route is released only once it has stood there for a while.
                released = none_shows(map(Ref.from_path, train.sections), "Locked", shown)
                if train.id in self._own and self._has_arrived(train) and released:
                    instructions.append({"order": "withdraw", "to": train.id})
                continue
            signal = Ref.from_path(train.next_signal)
            if train.shunting or signal.area in self.paths.switched_out:
                continue
            if train.id not in self.given:
                self._choose(train.id, signal, spoken_for, shown)
            if move := self.given.get(train.id):
                if is_excluded(self.plant, move, shown) and not train.on_sight:
                    instructions.append({"order": "on_sight", "to": train.id})
                if self._is_due(train.id, move, now, shown):
                    routes.append(move.route.ref)
        room = self.adds_trains and len(trains) < self._most_trains
        room = room and self.roster.admits_a_train(any_running=bool(trains))
        if room and not routes and now >= self._next_train_at:
            instructions += self._new_train(now, shown, any_running=bool(trains))
        return routes, instructions

    def _note_switched_out(self, shown: Indications) -> None:
        paths, stations = self.paths, self.plant.stations
        unasked = {*paths.standing, *(r for s in paths.switched_out for r in stations[s].routes)}
        paths.standing = {ref for ref in unasked if shown[ref, "State"] == "Set"}
        paths.switched_out = {name for name in stations if is_switched_out(name, shown)}

    def _is_on_its_last_leg(self, train: TrainReport) -> bool:
        signal = train.next_signal
        return signal is not None and self.paths.ends_journeys(Ref.from_path(signal))

    def _has_arrived(self, train: TrainReport) -> bool:
        return train.at_buffer_stop or (self._is_on_its_last_leg(train) and train.speed_kmh == 0)

    def _move_given(
        self, train: TrainReport, trains: Sequence[TrainReport], shown: Indications
    ) -> PlannedMove | None:
        """The route that stands for the train, whoever set it, or else the one chosen for it."""
        if train.next_signal is None or train.shunting:
            return None
        moves = self.paths.moves(Ref.from_path(train.next_signal))
        # A route whose train went in unseen, on a written order, still shows as set.
        used = {path for t in trains if t.last_signal == train.next_signal for path in t.sections}
        if used and train.last_signal != train.next_signal:
            moves = [move for move in moves if not is_spent(move, used, shown)]
        chosen = self.given.get(train.id)
        standing = (move for move in moves if shown[move.route.ref, "State"] == "Set")
        return next(standing, chosen if chosen in moves else None)

    def _stand(self, train: TrainReport) -> Stand | None:
        if move := self.given.get(train.id):
            return move.ends_at
        stand = self.paths.stand_at(Ref.from_path(train.next_signal)) if train.next_signal else None
        if stand is None or train.speed_kmh > 0:
            return stand
        return Stand(stand.signal, stand.occupies.union(map(Ref.from_path, train.sections)))

    def _choose(
        self, train: str, signal: Ref, spoken_for: list[PlannedMove], shown: Indications
    ) -> None:
        if not (options := self._safe_moves(train, signal, spoken_for)):
            return
        if self._chance and self._chance.random() < 0.5:
            self._chance.shuffle(options)
        move = next((option for option in options if is_free(self.plant, option, shown)), None)
        spoken_for.append(move or options[0])
        if move:
            self.given[train] = move
            self.stands = _after(self.stands, train, move)
        else:
            self.waiting[train] = options[0]

    def _is_due(self, train: str, move: PlannedMove, now: float, shown: Indications) -> bool:
        """Whether to set the route now, or again after a passing fault dropped its signal."""
        route = move.route
        if shown.get((route.ref, "LockedAtStop")):
            return False
        waiting = shown[route.origin, "AtStop"] is True and none_shows(
            move.sections, "Occupied", shown
        )
        errands = list(before_setting(self.plant, route, shown)) if waiting else []
        self.errands += filter(None, errands)
        since = self._waiting_since.pop(train, now)
        if errands or not waiting:
            return False
        if shown[route.ref, "State"] == "Free":
            return is_free(self.plant, move, shown)
        if now - since < RETRY_AFTER_S:
            self._waiting_since[train] = since
        return now - since >= RETRY_AFTER_S

    def _safe_moves(
        self, train: str, signal: Ref, spoken_for: Sequence[PlannedMove]
    ) -> list[PlannedMove]:
        paths = self.paths
        promised = [*spoken_for, *self.given.values()]
        taken = frozenset[Claim]().union(
            *(stand.occupies for other, stand in self.stands.items() if other != train),
            *(move.needs for move in promised),
        )
        rivals = {c.other for move in promised for c in self.plant.conflicts[move.route.ref]}
        return [
            move
            for move in paths.moves(signal)
            if taken.isdisjoint(move.sections)
            and self._lines_are_open(train, move, promised)
            and move.route.ref not in rivals
            and (
                not move.ends_at
                or paths.can_leave(move.ends_at.signal)
                or not paths.can_leave(signal)
            )
            and paths.all_can_leave(_after(self.stands, train, move))
        ]

    def _lines_are_open(
        self, train: str, move: PlannedMove, promised: Sequence[PlannedMove]
    ) -> bool:
        others = (stand for other, stand in self.stands.items() if other != train)
        return all(move.against.isdisjoint(stand.occupies) for stand in others) and all(
            other.route.line not in move.against and move.route.line not in other.against
            for other in promised
        )

    def _new_train(self, now: float, shown: Indications, any_running: bool) -> list[Instruction]:
        opening = bool(self._opening_trains)
        # The entrances take strict turns, or the busier direction would shut the other out.
        in_turn = self._entrances[:1] if any_running else self._entrances
        for entrance in [self._opening_trains.pop(0)] if opening else in_turn:
            if (
                self._has_room(entrance, shown)
                and (self.paths.can_leave(entrance.signal) or not any_running)
                and (opening or not self._takes_only_way_out(entrance))
            ):
                if not opening:
                    self._entrances.remove(entrance)
                    self._entrances.append(entrance)
                if not self._opening_trains:
                    self._next_train_at = now + NEW_TRAIN_EVERY_S
                self.roster.note_new_train()
                self._own.add(name := next(self._names))
                return [{"train": name, **entrance.instruction}]
        return []

    def _has_room(self, entrance: Entrance, shown: Indications) -> bool:
        sections, stand = entrance.sections, self.paths.stand_at(entrance.signal)
        if line := entrance.line:
            block = self.plant.blocks[line.track].ref
            ours = shown[block, "Direction"] == line.direction.title()
            if not ours or shown.get((block, "OutOfService")):
                return False
        return (
            stand is not None
            and (
                "enters" in entrance.instruction or stand.signal.area not in self.paths.switched_out
            )
            and all(
                none_shows(sections, name, shown) for name in ("Occupied", "Locked", "InOverlap")
            )
            and all(sections.isdisjoint(other.occupies) for other in self.stands.values())
            and all(sections.isdisjoint(move.sections) for move in self.given.values())
            and self.paths.all_can_leave({**self.stands, "": stand})
        )

    def _takes_only_way_out(self, entrance: Entrance) -> bool:
        """A dead end is not refilled while a train is bound for it."""
        return "at" in entrance.instruction and not all(
            self.paths.can_leave(stand.signal, entrance.sections) for stand in self.stands.values()
        )


def _after(stands: dict[str, Stand], train: str, move: PlannedMove) -> dict[str, Stand]:
    others = {id_: stand for id_, stand in stands.items() if id_ != train}
    return others | {train: move.ends_at} if move.ends_at else others

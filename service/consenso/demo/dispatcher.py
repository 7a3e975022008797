"""An automatic dispatcher. It sees what an operator would, and does no I/O of its own.

It sets one route at a time ahead of each train, and only if every train could still leave the
plant afterwards. It is not vital: whatever it asks for, the interlocking decides.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from consenso.demo.paths import Move, Paths, Stand
from consenso.interface.declarations import Value
from consenso.names import Ref
from consenso.plant.model import Plant
from consenso.plant.walk import next_signal_on_plain_track
from consenso.sim.world import TrainReport

RETRY_AFTER_S = 30.0
NEW_TRAIN_EVERY_S = 20.0

Indications = Mapping[tuple[Ref, str], Value | None]
Instruction = dict[str, str]


@dataclass(frozen=True)
class Entrance:
    instruction: Instruction
    signal: Ref
    sections: frozenset[Ref]


class Dispatcher:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._paths = Paths(plant)
        self._most_trains = max(2, len(plant.layout.stations) + 1)
        self._names = (f"R{number}" for number in itertools.count(1))
        self._own: set[str] = set()
        self._asked: dict[str, tuple[Move, float]] = {}
        self._entrances = list(self._find_entrances())
        self._opening_trains = list(self._stands_at_departures())
        self._next_train_at = 0.0

    def decide(
        self, now: float, trains: Sequence[TrainReport], shown: Indications
    ) -> tuple[list[Ref], list[Instruction]]:
        """The routes to set, and the instructions for the simulator."""
        self._asked = {
            train.id: self._asked[train.id] for train in trains if train.id in self._asked
        }
        self._own &= {train.id for train in trains}
        given = {train.id: self._move_given(train, shown) for train in trains}
        stands = {t.id: stand for t in trains if (stand := self._stand(t, given[t.id]))}
        routes: list[Ref] = []
        instructions: list[Instruction] = []
        spoken_for: list[Move] = []
        # Oldest first, and a train that waits only for a lock to go keeps its turn.
        for train in trains:
            move = given[train.id]
            if train.next_signal is None:
                # Its route is released only once it has stood there for a while.
                released = _none(map(Ref.from_path, train.sections), "Locked", shown)
                if train.id in self._own and train.at_buffer_stop and released:
                    instructions.append({"order": "withdraw", "to": train.id})
            elif move:
                if self._is_excluded(move, shown) and not train.on_sight:
                    instructions.append({"order": "on_sight", "to": train.id})
                if self._is_overdue(train.id, move, now, shown):
                    routes.append(move.route.ref)
            elif options := self._safe_moves(train.id, stands, spoken_for):
                move = next((one for one in options if self._is_free(one, shown)), None)
                spoken_for.append(move or options[0])
                if move:
                    self._asked[train.id] = move, now
                    routes.append(move.route.ref)
                    stands = _after(stands, train.id, move)
        if not routes and len(trains) < self._most_trains and now >= self._next_train_at:
            instructions += self._new_train(now, stands, shown, any_running=bool(trains))
        return routes, instructions

    def _move_given(self, train: TrainReport, shown: Indications) -> Move | None:
        """The route that stands for the train, whoever set it."""
        if train.next_signal is None:
            return None
        asked = self._asked.get(train.id, (None,))[0]
        for move in self._paths.moves[Ref.from_path(train.next_signal)]:
            state = shown[move.route.ref, "State"]
            if state == "Set" or (move is asked and state != "Free"):
                return move
        return None

    def _stand(self, train: TrainReport, move: Move | None) -> Stand | None:
        """Where the train will come to rest if nothing more is done for it."""
        if move:
            return Stand(move.next_signal, move.occupies) if move.next_signal else None
        if train.next_signal is None:
            return None
        layout = self._plant.layout
        signal = layout.signals[Ref.from_path(train.next_signal)]
        berth = layout.berth(signal)
        standing_on = map(Ref.from_path, train.sections if train.speed_kmh == 0 else ())
        return Stand(signal.ref, frozenset([*standing_on, *([berth] if berth else [])]))

    def _is_overdue(self, train: str, move: Move, now: float, shown: Indications) -> bool:
        """A signal that was dropped by a passing fault needs its route commanded again."""
        since = self._asked.get(train, (move, now))[1]
        waiting = shown[move.route.origin, "AtStop"] is True and _none(
            move.needs, "Occupied", shown
        )
        overdue = waiting and now - since >= RETRY_AFTER_S
        self._asked[train] = move, since if waiting and not overdue else now
        return overdue

    def _is_excluded(self, move: Move, shown: Indications) -> bool:
        """Whoever operates Ecs PLL declares the on-sight order, so the driver must be handed it."""
        if (line := move.route.line) is None:
            return False
        key = self._plant.blocks[line.track].ends[line.direction].key("EcsPLL")
        return shown.get((key, "Active")) is True

    def _safe_moves(
        self, train: str, stands: dict[str, Stand], spoken_for: Sequence[Move]
    ) -> list[Move]:
        paths, signal = self._paths, stands[train].signal
        taken = frozenset[Ref]().union(
            *(stand.occupies for other, stand in stands.items() if other != train),
            *(move.needs for move in spoken_for),
        )
        rivals = {c.other for move in spoken_for for c in self._plant.conflicts[move.route.ref]}
        return [
            move
            for move in paths.moves[signal]
            if move.needs.isdisjoint(taken)
            and move.route.ref not in rivals
            and (
                not move.next_signal
                or paths.can_leave(move.next_signal)
                or not paths.can_leave(signal)
            )
            and paths.all_can_leave(_after(stands, train, move))
        ]

    def _is_free(self, move: Move, shown: Indications) -> bool:
        rivals = [move.route.ref, *(c.other for c in self._plant.conflicts[move.route.ref])]
        line = [self._plant.blocks[move.route.line.track].ref] if move.route.line else []
        return (
            _none(move.needs, "Occupied", shown)
            and _none(rivals, "Locked", shown)
            and all(shown[block, "Clear"] for block in line)
        )

    def _new_train(
        self, now: float, stands: dict[str, Stand], shown: Indications, any_running: bool
    ) -> list[Instruction]:
        opening = bool(self._opening_trains)
        # The entrances take strict turns, or the busier direction would shut the other out.
        in_turn = self._entrances[:1] if any_running else self._entrances
        candidates = [self._opening_trains.pop(0)] if opening else in_turn
        for entrance in candidates:
            with_it = {**stands, "": Stand(entrance.signal, entrance.sections)}
            if (
                all(_none(entrance.sections, m, shown) for m in ("Occupied", "Locked", "InOverlap"))
                and all(entrance.sections.isdisjoint(stand.occupies) for stand in stands.values())
                and (self._paths.can_leave(entrance.signal) or not any_running)
                and self._paths.all_can_leave(with_it)
                and (opening or not self._takes_only_way_out(entrance, stands))
            ):
                if not opening:
                    self._entrances.remove(entrance)
                    self._entrances.append(entrance)
                if not self._opening_trains:
                    self._next_train_at = now + NEW_TRAIN_EVERY_S
                self._own.add(name := next(self._names))
                return [{"train": name, **entrance.instruction}]
        return []

    def _takes_only_way_out(self, entrance: Entrance, stands: dict[str, Stand]) -> bool:
        """A dead end is not refilled while a train is bound for it."""
        return "at" in entrance.instruction and not all(
            self._paths.can_leave(stand.signal, entrance.sections) for stand in stands.values()
        )

    def _find_entrances(self) -> Iterator[Entrance]:
        """The boundaries, and the signals that lead out of dead ends."""
        layout = self._plant.layout
        for end, passages in layout.passages.items():
            path = next_signal_on_plain_track(layout, end.reversed)
            if not passages and path.signal and path.sections:
                rolls_in = end in layout.boundaries
                where = {"enters": str(end.track)} if rolls_in else {"at": str(path.signal.ref)}
                yield Entrance(where, path.signal.ref, frozenset(path.sections))

    def _stands_at_departures(self) -> Iterator[Entrance]:
        """A train ready to leave by each end of each line, so that things happen at once."""
        moves = [move for from_signal in self._paths.moves.values() for move in from_signal]
        first = {move.route.line: move for move in reversed(moves) if move.route.line}
        for move in [*reversed(first.values())] or moves[:1]:
            if berth := frozenset(move.route.approach[:1]):
                yield Entrance({"at": str(move.route.origin)}, move.route.origin, berth)


def _none(refs: Iterable[Ref], member: str, shown: Indications) -> bool:
    """Whether the member is known to be false on all of them."""
    return all(shown[ref, member] is False for ref in refs)


def _after(stands: dict[str, Stand], train: str, move: Move) -> dict[str, Stand]:
    others = {id_: stand for id_, stand in stands.items() if id_ != train}
    return others | {train: Stand(move.next_signal, move.occupies)} if move.next_signal else others

"""What every shunting job has in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from consenso.assurance.sim.world import TrainReport
from consenso.assurance.traffic.errands import Instruction
from consenso.base.names import Ref
from consenso.dispatching.errands import Call, Indications

TRIES_AGAIN_S = 10.0
HAND_THROW_S = 6.0

Deeds = Sequence[Call | Instruction]
Steps = Iterator[Deeds]


class ShuntingJob:
    """One train's work. Its procedure sees the effect of each round's deeds in the next."""

    now: float
    shown: Indications
    train: TrainReport
    trains: Sequence[TrainReport]

    def __init__(self, train: str, procedure: Callable[[ShuntingJob], Steps]) -> None:
        self.id = train
        self.reserved: set[Ref] = set()
        """The routes and points that nobody else is to touch."""
        self.parked: set[str] = set()
        """The vehicles that it has left standing, which have no driver."""
        self._steps = procedure(self)

    def decide(self, now: float, trains: Sequence[TrainReport], shown: Indications) -> Deeds | None:
        """None once it is done, or if someone has taken its train away."""
        self.now, self.trains, self.shown = now, trains, shown
        if (train := next((train for train in trains if train.id == self.id), None)) is None:
            return None
        self.train = train
        return next(self._steps, None)

    def order(self, order: str, at: Ref | None = None) -> Instruction:
        return {"order": order, "to": self.id, **({"at": at.path} if at else {})}

    def wait(self, seconds: float) -> Steps:
        until = self.now + seconds
        while self.now < until:
            yield ()

    def until(self, done: Callable[[], object], *deeds: Call | Instruction) -> Steps:
        """A fault or another's command may refuse the deeds, so they are given again and again."""
        again_at = self.now
        while not done():
            if self.now < again_at:
                yield ()
            else:
                again_at = self.now + TRIES_AGAIN_S
                yield deeds

    def run_until(self, arrived: Callable[[], object]) -> Steps:
        yield from self.until(lambda: arrived() and self.train.speed_kmh == 0)

    def shows(self, element: Ref, member: str, value: object = True) -> Callable[[], bool]:
        return lambda: self.shown[element, member] == value


def shunter(act: str, at: Ref) -> Instruction:
    return {"shunter": act, "at": at.path}

"""DEG-2: a train's route that is locked with its signal at stop, for a written order.

LockRoute picks up the same locks as SetRoute, so points, flanks, conflicts and crossings cannot
tell the two apart. It differs in asking for no signal, and so for no track to be clear.

A failed track circuit breaks the sequence that releases a route behind its train. The sealed
ReleasePassed then frees what is left, unless the track circuits that work contradict it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from consenso.base.names import Kind
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, Relay, all_of, any_of
from consenso.logic.circuit import SharedGuards
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.keys import Seal

if TYPE_CHECKING:
    from consenso.logic.rules.routes import RouteCircuit
    from consenso.logic.rules.signals.head import Head

_UNPROVED = {
    Kind.SECTIONS: ("UnprovedTrack", "about-unproved-track"),
    Kind.POINTS: ("UnprovedPoints", "about-unproved-points"),
    Kind.SIDINGS: ("UnprovedPoints", "about-unproved-points"),
    Kind.CROSSINGS: ("UnprovedCrossings", "about-unproved-crossings"),
    Kind.BLOCKS: ("UnprovedBlock", "about-unproved-block"),
    Kind.SIGNALS: ("UnprovedSignals", "about-unproved-signals"),
}
_UNPROVED_OTHER = ("UnprovedOther", "about-unproved-other")


class StopLock:
    def __init__(self, route: RouteCircuit) -> None:
        self._route, self._circuit = route, route.circuit
        self.active = route.circuit.relay("LockedAtStop")
        self._at_end = route.circuit.relay("ReachedEnd")
        self._occupied = [~section.clear for section in route.sections if section.is_detected]

    def release_passed(self, key: Seal, guards: Sequence[Guard]) -> Relay:
        circuit = self._circuit
        # With all its track circuits failed, only the berth can show that the train has gone.
        gone = (berth.clear for berth in self._route.approach[:1])
        may_have_passed = self._at_end | all_of([*self._occupied, *gone])
        return key.command(
            circuit,
            "ReleasePassed",
            "about-release-passed",
            [
                circuit.guard(self.active, "route-not-locked-at-stop", rule="DEG-2"),
                circuit.guard(may_have_passed, "route-train-not-passed", rule="DEG-2"),
                *guards,
            ],
            rule="DEG-2",
            declarations=(circuit.declaration("TrainHasPassed", "about-train-has-passed"),),
        )

    def lock_route(self, shared: SharedGuards) -> Relay:
        route, circuit = self._route, self._circuit
        unasked = ~route.signalled & ~route.set_by_itself
        return circuit.command(
            "LockRoute",
            "about-lock-route",
            [circuit.guard(unasked, "route-being-set", rule="DEG-2"), *route.lock_guards],
            rule="DEG-2",
            shared=shared,
            # Its list then ends as SetRoute's begins, and an image holds that part once.
            own_first=True,
        )

    def follow_train(self) -> None:
        """After the route's locks."""
        route, circuit = self._route, self._circuit
        circuit.latch(
            self.active, route.locking, reset=route.signalled | ~route.locked, rule="DEG-2"
        )
        at_end = route.entered & all_of(self._occupied[-1:])
        circuit.latch(self._at_end, at_end, reset=route.accepted | ~self.active, rule="DEG-2")
        circuit.show("LockedAtStop", self.active, "about-locked-at-stop", edition=Edition.THIRD)


def show_unproved(head: Head, routes: Sequence[RouteCircuit]) -> None:
    """Each kind of thing that the signal would need and lacks, since `Reason` names only one."""
    lockable = [route for route in routes if route.stop_lock]
    if not lockable:
        return
    lacking: dict[tuple[str, str], list[Expr]] = defaultdict(list)
    for route in lockable:
        needs: dict[tuple[str, str], list[Expr]] = defaultdict(list)
        for guard in (condition.guard for condition in route.conditions):
            needs[_UNPROVED.get(guard.element.kind, _UNPROVED_OTHER)].append(guard.holds)
        needs[_UNPROVED[Kind.SIGNALS]].append(~head.failed)
        for flag, own in needs.items():
            lacking[flag].append(route.at_stop & route.standing & ~all_of(own))
    for name, about in (*dict.fromkeys(_UNPROVED.values()), _UNPROVED_OTHER):
        head.circuit.show(name, any_of(lacking[name, about]), about, edition=Edition.THIRD)

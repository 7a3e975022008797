"""A station's sealed key for its points: a forced throw (DEG-1), and an inspection (EQP-7)."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Argument, Guard
from consenso.kernel.ladder import Expr, Relay, any_of
from consenso.logic.circuit import About, Circuit, RelayRoom
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.keys import Seal


class PointsKey:
    """Each machine enrols, gives its commands, and signs off. The last one writes the counter."""

    def __init__(self, room: RelayRoom, station: str) -> None:
        self._key = room.circuit(Ref(station, Kind.KEYS, "PointsKey"))
        self.ref = self._key.ref
        self._seal = Seal(self._key, Edition.THIRD)
        self._waiting: set[Ref] = set()
        self._uses: list[Expr] = []

    def enrol(self, points: Ref) -> None:
        self._waiting.add(points)

    def command(
        self,
        circuit: Circuit,
        name: str,
        about: About,
        guards: Iterable[Guard],
        *,
        rule: str,
        declarations: tuple[Argument, ...] = (),
    ) -> Relay:
        # One use a scan, so that the counter misses none.
        free = self._key.guard(~self._used(), "key-in-use", rule="GEN-6")
        accepted = self._seal.command(
            circuit, name, about, [*guards, free], rule=rule, declarations=declarations
        )
        self._uses.append(accepted)
        return accepted

    def sign_off(self, circuit: Circuit) -> None:
        self._uses = [circuit.rung("KeyUsed", self._used(), rule="GEN-6")]
        self._waiting.remove(circuit.ref)
        if not self._waiting:
            self._seal.count(self._used())

    def _used(self) -> Expr:
        return any_of(self._uses)

"""Who wrote what to the simulated modules, and the check that two never drive one at once.

Modbus has no login, so a writer is known only by its connection. One writer may follow another,
as when a standby takes over. But a writer that is back within a second, with another's write in
between, never stopped: the two are driving the same outputs.
"""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Hashable, Iterable
from typing import TextIO

from consenso.assurance.sim.ground import Wire
from consenso.assurance.sim.hazards import Hazard, HazardKind
from consenso.assurance.sim.world import World
from consenso.base.addresses import Address
from consenso.base.names import Ref

RECORD_FORMAT = 1
BACK_WITHIN_S = 1.0


class Writers:
    def __init__(
        self, world: World, record: TextIO | None = None, clock: Callable[[], float] = time.time
    ) -> None:
        self._world, self._record, self._clock = world, record, clock
        self._writer = Address("", 0)
        self._recent: dict[Hashable, dict[Address, float]] = {}
        """For each block of outputs, when each connection last wrote it, the latest last."""
        self._reported: set[tuple[Ref, frozenset[Address]]] = set()
        self._keep(format=RECORD_FORMAT)

    def hear(self, writer: Address) -> None:
        """The next write is from this connection."""
        self._writer = writer

    def note(self, module: Ref, block: Hashable, outputs: Iterable[tuple[Wire, bool]]) -> None:
        """To be called before the write takes effect."""
        now, writer = self._clock(), self._writer
        earlier = self._recent.get((module, block), {})
        recent = {other: at for other, at in earlier.items() if now - at < BACK_WITHIN_S}
        if writer in recent and (latest := next(reversed(recent))) != writer:
            self._report(module, latest)
        recent.pop(writer, None)
        self._recent[module, block] = recent | {writer: now}
        if self._record:
            changed = {
                ref.member(name): level
                for (ref, name), level in outputs
                if level != self._world.read_output((ref, name))
            }
            self._keep(time=now, writer=str(writer), module=str(module), changed=changed)

    def _report(self, module: Ref, other: Address) -> None:
        if (case := (module, frozenset((self._writer, other)))) not in self._reported:
            self._reported.add(case)
            hazard = Hazard(HazardKind.TWO_WRITERS, (), module)
            self._world.hazards.append(hazard)
            self._world.tell(f"HAZARD: {hazard}: {other} and {self._writer}")

    def _keep(self, **fields: object) -> None:
        if self._record:
            print(json.dumps(fields), file=self._record, flush=True)

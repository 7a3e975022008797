"""An engine that starts where the last one stopped, and whose every scan is on record."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import structlog

from consenso.base.chores import Chores
from consenso.controller.journal.fingerprint import fingerprint
from consenso.controller.journal.folder import Folder
from consenso.controller.journal.recorder import Recorder, UserRequest
from consenso.controller.journal.records import Origin
from consenso.controller.journal.recovery import Start, recover
from consenso.controller.journal.writer import DiskTrouble, Writer
from consenso.kernel.declarations import Logic
from consenso.kernel.scan import Machine, ScanInput, ScanResult, Shown
from consenso.logic.rules.controller import Health
from consenso.plant.model import Plant

SLOW_DISK_S = 2.0
_RESTRICTIVE = {Start.DAMAGED: Health.STATE_DAMAGED, Start.CHANGED: Health.PLANT_CHANGED}
_STARTS = {Start.FIRST: "there was no earlier state", Start.RESTORED: "the state was restored"}

log = structlog.get_logger(__name__)


class JournalledMachine:
    """It waits for nothing. `shown` holds the relays as the outside may see them."""

    def __init__(
        self,
        plant: Plant,
        logic: Logic,
        path: Path,
        limit: int,
        period: float,
        chores: Chores | None = None,
    ) -> None:
        program = logic.program
        self.logic = logic
        self.origin = Origin(
            plant.name, plant.text, fingerprint(program), version("consenso"), plant.area or ""
        )
        self.durable = 0
        """The last scan that was on the disk when the outputs were last let through."""
        self.trouble: DiskTrouble | None = None
        """As the last scan was told."""
        folder = Folder(path)
        try:
            self.recovery = recovery = recover(folder, self.origin, plant, program)
        except BaseException:
            folder.release()
            raise
        self.machine = Machine(logic, recovery.state.state(program), recovery.state.scan)
        self.shown = Shown(self.machine)
        self._writer = Writer(folder, self.origin, recovery, limit, chores or Chores())
        self.recorder = Recorder(logic, self._writer, recovery.state)
        inputs = {relay.name: relay.slot for relay in program.inputs}
        self._health = {health: inputs[health] for health in Health}
        self._told = {_RESTRICTIVE[recovery.start]} if recovery.start in _RESTRICTIVE else set()
        self._restarting = recovery.start is Start.RESTORED
        self._slow_after = round(SLOW_DISK_S / period)
        self._waited, self._waited_from = 0, 0
        self.recorder.note(
            "Start",
            start=recovery.start,
            message=recovery.cause or _STARTS[recovery.start],
            fingerprint=self.origin.fingerprint,
            release=self.origin.release,
        )
        if recovery.cause:
            log.error(
                "restrictive start: every station must use its Resume key", cause=recovery.cause
            )

    @property
    def scans(self) -> int:
        """The number of the last scan. It goes on counting across restarts."""
        return self.recorder.scan

    def step(
        self, now_ns: int, inputs: Mapping[int, bool], orders: Sequence[UserRequest] = ()
    ) -> ScanResult:
        self.trouble = self._disk_trouble()
        if self.trouble:
            self._told.add(Health.DISK_FULL if self.trouble.is_full else Health.DISK_FAILING)
        levels = {**inputs, **{slot: health in self._told for health, slot in self._health.items()}}
        requests = [order.request for order in orders]
        self.durable = self._writer.durable
        result = self.machine.step(
            ScanInput(now_ns, levels, requests, self._restarting, self.durable)
        )
        self._told.clear()
        self._restarting = False
        self.recorder.record(self.machine.state(), now_ns, orders, result.verdicts)
        self.shown.follow(result)
        return result

    def overran(self, seconds: float) -> None:
        """Drops every output now. The next scan is like the first after a restart."""
        self.drop_outputs()
        self._restarting = True
        self._told.add(Health.OVERRUN)
        self.recorder.note("Overrun", message=f"no scan ended for {seconds:.2f} s")

    def drop_outputs(self) -> None:
        self.shown.set(self.machine.shut())

    def close(self, cause: str = "stopped") -> None:
        """Waits a little for the disk."""
        # With no scan behind it, a new file would pass for a state that needs no Resume.
        if self.scans > self.recovery.state.scan and not self._writer.is_closing:
            self.recorder.note("Stop", message=cause)
            self.recorder.finish()
        self._writer.close()

    def _disk_trouble(self) -> DiskTrouble | None:
        # Counted in scans, since a frozen process is no fault of the disk's.
        progressed = self._writer.is_idle or self.durable != self._waited_from
        self._waited, self._waited_from = 0 if progressed else self._waited + 1, self.durable
        if self._writer.trouble is None and self._waited > self._slow_after:
            return DiskTrouble(f"a write has taken over {SLOW_DISK_S:g} s")
        return self._writer.trouble

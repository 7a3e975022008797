"""Who controls each station, its operator or the CTC dispatcher, and the handover between them.

This decides whose commands reach the rungs, and nothing about what is safe. So it is a small
program of its own, scanned only when it is given a command.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from consenso.kernel.commands import Request, Verdict
from consenso.kernel.image import Image
from consenso.kernel.scan import Machine, ScanInput
from consenso.protocol.handover import CTC, LOCAL, control_key
from consenso.protocol.stream import ControlState


class Control:
    _machine: Machine

    def __init__(self, image: Image, under_ctc: Iterable[str] = ()) -> None:
        self._connect(image)
        self.restore(dict.fromkeys(under_ctc, CTC))

    def take_up(self, image: Image) -> None:
        """After a reload, each station is in the same hands, and an open offer stays open."""
        old = self._machine
        up = {relay.name for relay in old.logic.program.relays if old.relays[relay.slot]}
        handovers = self.handovers()
        self._connect(image)
        start = self._machine.state()
        start.relays[:] = bytes(relay.name in up for relay in image.control.program.relays)
        self._machine = Machine(image.control, start)
        self.restore({}, handovers)

    def _connect(self, image: Image) -> None:
        self._machine = Machine(image.control)
        self.commands = image.control.commands()
        slots = {relay.name: relay.slot for relay in image.control.program.relays}
        self._ctc_slots = {
            station: slots[control_key(station).member("Ctc")]
            for station in image.site.own_stations
        }

    def mode(self, station: str) -> str:
        return CTC if self._machine.relays[self._ctc_slots[station]] else LOCAL

    def snapshot(self) -> dict[str, str]:
        """Each station's mode. An offer that is still open is not part of it."""
        return {station: self.mode(station) for station in self._ctc_slots}

    def handovers(self) -> dict[str, int]:
        """How often each station has changed hands, if it ever has."""
        counts = zip(self._ctc_slots, self._machine.counts, strict=True)
        return {station: count for station, count in counts if count}

    def restore(self, modes: Mapping[str, str], handovers: Mapping[str, int] = {}) -> None:
        start = self._machine.state()
        for station in modes.keys() & self._ctc_slots.keys():
            start.relays[self._ctc_slots[station]] = modes[station] == CTC
        start.counts[:] = [handovers.get(station, 0) for station in self._ctc_slots]
        self._machine = Machine(self._machine.logic, start)
        self._take_state()

    def adopt(self, state: ControlState) -> None:
        """The active daemon's, with any offer that is open."""
        start = self._machine.state()
        start.relays[:], start.counts[:] = state.relays, state.counts
        self._machine = Machine(self._machine.logic, start)
        self._take_state()

    def hand_over(self, request: Request, now_ns: int) -> Verdict:
        (verdict,) = self._machine.step(ScanInput(now_ns, requests=[request])).verdicts
        self._take_state()
        return verdict

    def _take_state(self) -> None:
        self.state = ControlState(bytes(self._machine.relays), tuple(self._machine.counts))

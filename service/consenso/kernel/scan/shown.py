"""The relays as the outside world is shown them."""

from __future__ import annotations

from collections.abc import Mapping

from consenso.kernel.scan.events import ScanResult
from consenso.kernel.scan.machine import Machine


class Shown:
    """A copy that follows a machine's results, with each output as driven, not as wanted.

    So SCADA sees no signal clear before the field does, and nothing of a scan that was disowned.
    """

    def __init__(self, machine: Machine) -> None:
        self.relays = bytearray(machine.relays)
        self.counts = list(machine.counts)
        self._output_slots = frozenset(machine.outputs)
        self.set(machine.outputs)

    def follow(self, result: ScanResult) -> dict[int, bool]:
        """Returns the relays that now show otherwise."""
        for index, count in result.counts.items():
            self.counts[index] = count
        outputs = self._output_slots
        levels = {slot: level for slot, level in result.relays.items() if slot not in outputs}
        return self.set({**levels, **result.outputs})

    def set(self, levels: Mapping[int, bool]) -> dict[int, bool]:
        relays = self.relays
        moved = {slot: level for slot, level in levels.items() if relays[slot] != level}
        for slot, level in moved.items():
            relays[slot] = level
        return moved

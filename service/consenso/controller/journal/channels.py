"""How many channels run, what they have disagreed on, and whether to try them again."""

from __future__ import annotations

import time
import zlib
from collections import deque
from dataclasses import fields

import structlog

from consenso.base.reasons import Reason, reason
from consenso.controller.journal.records import Snapshot
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder.tables import Tables
from consenso.kernel.scan import Disagreement, Machine, second_channel_trouble

MAX_DISAGREEMENTS = 3
DISAGREEMENT_WINDOW_S = 60
"""One disagreement may be a stray bit. So many within this time are a fault that stays."""

log = structlog.get_logger(__name__)


class ChannelsUntrusted(Exception):
    """No new machine would be any better, so the daemon must end."""


class Channels:
    def __init__(self, logic: Logic, two_channels: bool | None) -> None:
        """With None, two run wherever they can."""
        self.trouble = "it is switched off" if two_channels is False else second_channel_trouble()
        """Why the second does not run. Empty if it does."""
        self.count = 1 if self.trouble else 2
        self.disagreements = 0
        self.last: Disagreement | None = None
        self.last_at: float | None = None
        """In seconds since the epoch."""
        self._recent_ns: deque[int] = deque(maxlen=MAX_DISAGREEMENTS)
        self.take_up(logic)
        if self.trouble:
            log.warning("running on one channel, with no second to check it", cause=self.trouble)

    def machine(self, state: Snapshot, scan: int) -> Machine:
        """Raises ChannelsUntrusted."""
        recent, program = self._recent_ns, self._logic.program
        if (
            len(recent) == MAX_DISAGREEMENTS
            and recent[-1] - recent[0] < DISAGREEMENT_WINDOW_S * 1e9
        ):
            raise ChannelsUntrusted(
                f"the two channels have disagreed {MAX_DISAGREEMENTS} times within "
                f"{DISAGREEMENT_WINDOW_S} s. Have this computer's memory checked"
            )
        # Both new channels would be made from these tables, and so would agree on their error.
        if _checksum(program.tables) != self._tables_checksum:
            raise ChannelsUntrusted(
                "the program has changed in memory. Have this computer's memory checked"
            )
        return self.machine_for(self._logic, state._replace(scan=scan))

    def machine_for(self, logic: Logic, state: Snapshot) -> Machine:
        """It changes nothing here, so another thread may make one for a reload."""
        return Machine(logic, state.state(logic.program), state.scan, two_channels=self.count == 2)

    def take_up(self, logic: Logic) -> None:
        self._logic, self._tables_checksum = logic, _checksum(logic.program.tables)

    def disagreed(self, found: Disagreement, now_ns: int) -> Reason:
        self.disagreements += 1
        self.last, self.last_at = found, time.time()
        self._recent_ns.append(now_ns)
        log.error(
            "the two channels disagree, so every output falls",
            relay=found.name,
            channel_a=found.channel_a,
            channel_b=found.channel_b,
        )
        if found.name:
            values = {"channel_a": found.channel_a, "channel_b": found.channel_b}
            return reason("channels-differ", "GEN-2", relay=found.name, **values)
        channel, error = ("A", found.channel_a) if found.channel_a else ("B", found.channel_b)
        return reason("channel-broke-down", "GEN-2", channel=channel, error=error)


def _checksum(tables: Tables) -> int:
    checksum = 0
    for field in fields(tables):
        table = getattr(tables, field.name)
        checksum = zlib.crc32(b"%d" % table if isinstance(table, int) else table, checksum)
    return checksum

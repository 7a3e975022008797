"""The first scan of a daemon that has just become active.

A takeover is sound only if the field is as the state believes. A falling output waits for nobody,
so the old daemon may have dropped one in a scan that never reached us, on a treadle's pulse, say.
Raising it again could lift a barrier in front of a train. So the modules are read before they are
written. If an output is down that the first scan wants up, or the gap has been too long, the
takeover becomes a restart.
"""

from __future__ import annotations

import time
from collections.abc import Mapping

import structlog

from consenso.base.reasons import Reason, reason
from consenso.controller.journal.records import output_names
from consenso.controller.scanning import READ_PATIENCE_S, Outside, Scanner
from consenso.controller.standby.inheritance import Inheritance
from consenso.controller.standby.mirrored import MirroredMachine
from consenso.kernel.scan import ScanResult
from consenso.protocol.pair import PAIR_RULE

SURVEY_PATIENCE_S = 0.3
"""One module that does not answer must not starve the watchdogs of the others."""

log = structlog.get_logger(__name__)


class TermScanner(Scanner):
    _engine: MirroredMachine
    _inheritance: Inheritance | None = None
    _should_stand: set[int] | None = None
    """Until the first scan, the outputs that were surely written as 1, and were found at 0."""

    async def scan_term(
        self, outside: Outside, inheritance: Inheritance | None, limit: float, epoch: int
    ) -> None:
        """Until it is cancelled, which writes nothing. With no inheritance, it is a restart."""
        self._inheritance, self._gap_limit, self._epoch = inheritance, limit, epoch
        self._rewired = self._should_stand = None
        self._is_starting = True
        counts = inheritance.pulse_counts if inheritance else None
        self._io.begin_term(self._engine.machine.relays, counts)
        self._engine.begin_term()
        await self.scan(outside)

    async def _begin(self) -> None:
        io, inheritance = self._io, self._inheritance
        if inheritance is None:
            self._note(reason("pair-restarted", PAIR_RULE, epoch=self._epoch))
            return
        until = time.monotonic() + SURVEY_PATIENCE_S
        while not io.has_surveyed() and time.monotonic() < until:
            io.start_reads()
            await self._pacer.wait_for(io.has_surveyed, READ_PATIENCE_S)
        found_down, gap = io.end_survey(), f"{inheritance.gap_s():.3f}"
        if inheritance.gap_s() > self._gap_limit:
            self._restart(reason("pair-gap-too-long", PAIR_RULE, seconds=gap))
            return
        outputs = self._engine.machine.outputs
        self._should_stand = {slot for slot in found_down - inheritance.unwritten if outputs[slot]}
        # What the neighbours said, and what users asked, before this moment still counts.
        self._is_starting, self._started_ns = False, 0
        self._note(reason("pair-took-over", PAIR_RULE, epoch=self._epoch, seconds=gap))

    def _to_write(self, result: ScanResult) -> Mapping[int, bool]:
        should_stand, self._should_stand = self._should_stand, None
        if should_stand is None or self._is_starting:
            return super()._to_write(result)
        outputs = self._engine.machine.outputs
        if fallen := [slot for slot in should_stand if outputs[slot]]:
            name = "/".join(output_names(self._engine.logic)[min(fallen)])
            self._restart(reason("pair-output-fell", PAIR_RULE, output=name))
            return {}
        return outputs

    def _restart(self, why: Reason) -> None:
        self._note(why)
        self._engine.restart()
        self._start_again()

    def _note(self, why: Reason) -> None:
        self._engine.recorder.note("Takeover", why)
        log.warning("this daemon is active", how=why.code, **dict(why.parameters))

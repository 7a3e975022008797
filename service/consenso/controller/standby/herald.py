"""Tells the gateway, the log and the alarm list of a daemon's part, and says when it is ready."""

from __future__ import annotations

from collections.abc import Callable

import structlog

from consenso.controller.standby.clock import fence_clock_ns
from consenso.controller.standby.parts import PairParts
from consenso.controller.standby.redundancy import STRANDED
from consenso.controller.supervisor import GatewaySupervisor
from consenso.protocol.pair import PairStatus, Part

SETTLING_NS = 10_000_000_000
"""A start waits so long to find its part. Then it says that it is ready, though out of step."""

log = structlog.get_logger(__name__)


class Herald:
    def __init__(self, parts: PairParts, gateway: GatewaySupervisor) -> None:
        self.has_scanned = False
        """Until then the gateway is told nothing, so that it starts with a state to show."""
        self.on_settled: Callable[[], None] | None = None
        """Called once, when this daemon is active or in step, or has waited long enough."""
        self._parts = parts
        self._gateway = gateway
        self._began_ns = fence_clock_ns()
        self._told: PairStatus | None = None

    def tell(self, status: PairStatus, *, is_driving: bool) -> bool:
        """Returns whether that was news."""
        parts, told = self._parts, self._told
        has_waited = fence_clock_ns() - self._began_ns > SETTLING_NS
        if not (self.has_scanned or has_waited):
            return False
        if status != told:
            self._told = status
            self._gateway.tell_status(status)
        if told is None or (told.part, told.lack) != (status.part, status.lack):
            lack = {"lack": status.lack.code, **dict(status.lack.parameters)} if status.lack else {}
            log.info("part in the pair", part=str(status.part), epoch=status.epoch, **lack)
            if status.lack and status.lack.code == STRANDED:
                log.error(
                    "only the state folder that was active last has the locks. Start that daemon, "
                    "or if it is gone for good: consenso switchover --other-is-off"
                )
        # While it follows, it shows the active daemon's alarms.
        if is_driving or not parts.has_recent_scan:
            parts.feed.alarms.tell_redundancy(is_lacking=status.lack is not None)
            if not is_driving:
                parts.feed.publish_events()
        if self.on_settled and (status.part in (Part.ACTIVE, Part.STANDBY) or has_waited):
            settled, self.on_settled = self.on_settled, None
            settled()
        return status != told

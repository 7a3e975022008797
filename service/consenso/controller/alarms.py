"""Which alarms stand, and which still want acknowledging. It reads the relays and writes none.

It is kept beside the scan, so an alarm of one scan is seen even while the gateway is down.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from consenso.kernel.commands import Verdict
from consenso.kernel.declarations import Indication, Logic
from consenso.kernel.watch import Watch

UNKNOWN_EVENT_RULE = "ALM-1"
ACKNOWLEDGED_RULE = "ALM-2"
FIRST_CONTACT_NS = 1_000_000_000
"""At a start, the modules have this long to answer before they count as lost."""
_SEVERITIES = {"GEN-6": 300, "GEN-1": 800, "BLK": 800, "PLA": 700, "ATT": 700}


def severity(alarm: Indication) -> int:
    """On OPC UA's scale of 1 to 1000, by the alarm's rule or that rule's family."""
    rule = alarm.alarm_rule or ""
    return _SEVERITIES.get(rule) or _SEVERITIES.get(rule.partition("-")[0], 500)


@dataclass
class AlarmState:
    active: bool = False
    acknowledged: bool = True
    occurrence: int = 0
    """How often it was raised. An acknowledgement counts for one occurrence only."""
    comment: str = ""
    user: str = ""
    changed_at: float = 0.0
    """When it was last raised or cleared, in seconds since the epoch."""

    @property
    def is_retained(self) -> bool:
        return self.active or not self.acknowledged


class AlarmBook:
    def __init__(self, logic: Logic, record: Callable[[dict[str, Any]], None]) -> None:
        self.alarms = {i.element.member(i.name): i for i in logic.indications() if i.is_alarm}
        self._paths = list(self.alarms)
        self._states = {path: AlarmState() for path in self.alarms}
        self._watch = Watch([alarm] for alarm in self.alarms.values())
        self._live = [relay.slot for relay in logic.module_live.values()]
        self._record = record
        self._first_scan_ns: int | None = None
        self._has_begun = False

    def observe(self, relays: Sequence[int], now_ns: int, now: float | None = None) -> None:
        if not (self._has_begun or self._begin(relays, now_ns)):
            return
        self._watch.visit_moved(relays, lambda at: self._update(self._paths[at], relays, now))

    def _update(self, path: str, relays: Sequence[int], now: float | None) -> None:
        alarm, state = self.alarms[path], self._states[path]
        # A lost module's inputs all read as faults. Its own alarm says what is wrong.
        if not alarm.is_trusted(relays) or alarm.read(relays, ()) == state.active:
            return
        state.active, state.changed_at = not state.active, now or time.time()
        if state.active:
            state.acknowledged, state.comment, state.user = False, "", ""
            state.occurrence += 1
        self._report(path, "raised" if state.active else "cleared")

    def _begin(self, relays: Sequence[int], now_ns: int) -> bool:
        if self._first_scan_ns is None:
            self._first_scan_ns = now_ns
        waited = now_ns - self._first_scan_ns >= FIRST_CONTACT_NS
        self._has_begun = waited or all(relays[slot] for slot in self._live)
        return self._has_begun

    def annotate(
        self, path: str, occurrence: int, user: str, comment: str, *, acknowledge: bool
    ) -> Verdict:
        state, alarm = self._states[path], self.alarms[path]
        element = str(alarm.element)
        if occurrence != state.occurrence:
            message = f"{alarm.name} of {element} has no such event since it was last raised"
            return Verdict(False, UNKNOWN_EVENT_RULE, element, message)
        if acknowledge and state.acknowledged:
            message = f"{alarm.name} of {element} is already acknowledged"
            return Verdict(False, ACKNOWLEDGED_RULE, element, message)
        state.acknowledged |= acknowledge
        state.comment, state.user = comment or state.comment, user
        self._report(path, "acknowledged" if acknowledge else "commented")
        return Verdict(True)

    def snapshot(self) -> dict[str, dict[str, Any]]:
        """Every alarm that was ever raised."""
        return {path: asdict(state) for path, state in self._states.items() if state.occurrence}

    def restore(self, snapshot: dict[str, dict[str, Any]]) -> None:
        for path in snapshot.keys() & self._states.keys():
            self._states[path] = AlarmState(**snapshot[path])
        self._watch.forget()

    def _report(self, path: str, change: str) -> None:
        alarm = self.alarms[path]
        self._record(
            {
                "type": "alarm",
                "element": alarm.element.path,
                "alarm": alarm.name,
                "change": change,
                "rule": alarm.alarm_rule,
                "message": alarm.description,
                "severity": severity(alarm),
                **vars(self._states[path]),
            }
        )

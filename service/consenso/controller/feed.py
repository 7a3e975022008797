"""What the vital process tells its gateway. Nothing here ever makes the scan wait or fail."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import Any

import structlog

from consenso.base.chores import Chores
from consenso.base.names import Ref
from consenso.controller.alarms import AlarmBook
from consenso.controller.control import Control
from consenso.controller.memory import Memory
from consenso.gateway.figures import CrossingMeters
from consenso.kernel.declarations import Logic
from consenso.kernel.scan import Shown
from consenso.protocol.link import STATE_AT_LEAST_EVERY_S, ProcessLink

MAX_WAITING_EVENTS = 10_000

Event = dict[str, Any]

log = structlog.get_logger(__name__)


class Feed:
    """A gateway that is away or behind misses states, but events wait for it."""

    def __init__(
        self,
        logic: Logic,
        control: Control,
        health: Callable[[int], Event],
        chores: Chores,
        memory: Memory | None = None,
    ) -> None:
        self._chores = chores
        self.alarms = AlarmBook(logic, self.record)
        self.meters = CrossingMeters(logic)
        self._control = control
        self._health = health
        self._link: ProcessLink | None = None
        self._waiting: deque[tuple[Event, float]] = deque(maxlen=MAX_WAITING_EVENTS)
        self._dropped = 0
        self._owes_alarms = False
        self._owed_figures: set[Ref] = set()
        self._sent: tuple[bytes, bytes] | None = None
        self._beat_at_ns = 0
        self._scan_time: float | None = None
        self._memory = memory
        if memory:
            memory.restore(control, self.alarms, self.meters)

    def attach(self, link: ProcessLink | None) -> None:
        self._link, self._sent, self._beat_at_ns = link, None, 0
        self._owes_alarms, self._owed_figures = True, set(self.meters.crossings)

    def record(self, event: Event) -> None:
        """Journals the event, and announces it."""
        if self._memory:
            self._memory.record(event, self._scan_time or time.time())
        self.announce(event)

    def announce(self, event: Event) -> None:
        """Every alarm change, command, refusal and login passes through here."""
        with self._chores["log of events"]:
            _log(event)
        if len(self._waiting) == self._waiting.maxlen:
            self._dropped += 1
            self._owes_alarms = True
        self._waiting.append((event, self._scan_time or time.time()))

    def publish_scan(self, state: Shown, now_ns: int) -> None:
        # The wall clock as it was when the scan latched its inputs.
        self._scan_time = now = time.time() - (time.monotonic_ns() - now_ns) / 1e9
        with self._chores["alarm list"]:
            self.alarms.observe(state.relays, now_ns, now)
        self._scan_time = None
        with self._chores["crossings' figures"]:
            if measured := set(self.meters.observe(state.relays, now_ns)):
                self._owed_figures |= measured
                if self._memory:
                    self._memory.keep_figures(self.meters)
        link = self._link
        if link is None or link.is_backed_up:
            return
        # A new gateway must know the alarms before it serves. Otherwise events follow their state.
        if self._owes_alarms:
            self.publish_events()
        is_beat = now_ns - self._beat_at_ns >= STATE_AT_LEAST_EVERY_S * 1e9
        if is_beat:
            self._beat_at_ns = now_ns
            with self._chores["health report"]:
                link.send("health", dropped_events=self._dropped, **self._health(now_ns))
            link.send("chores", chores=self._chores.report())
        if (
            is_beat
            or self._owed_figures
            or (bytes(state.relays), bytes(self._control.state.relays)) != self._sent
        ):
            self._send_state(link, state, now)
        self.publish_events()

    def _send_state(self, link: ProcessLink, state: Shown, now: float) -> None:
        control, figures = self._control.state, {}
        with self._chores["crossings' figures"]:
            figures = {ref.path: self.meters.figures(ref) for ref in self._owed_figures}
        link.send(
            "state",
            bytes(state.relays),
            counts=state.counts,
            control=(list(control.relays), list(control.counts)),
            figures=figures,
            time=now,
        )
        self._sent, self._owed_figures = (bytes(state.relays), bytes(control.relays)), set()

    def publish_events(self) -> None:
        link = self._link
        if link is None:
            return
        while self._waiting and not link.is_backed_up:
            event, moment = self._waiting.popleft()
            with self._chores["feed"]:
                link.send("event", event=event, time=moment)
        if self._owes_alarms and not self._waiting:
            with self._chores["alarm list"]:
                link.send("alarms", alarms=self.alarms.snapshot())
                self._owes_alarms = False


def _log(event: Event) -> None:
    kind, facts = event["type"], {key: value for key, value in event.items() if key != "type"}
    if kind != "alarm":
        accepted = event["accepted"]
        write = log.warning if kind == "login" and not accepted else log.info
        write(f"{kind} {'accepted' if accepted else 'refused'}", **facts)
    elif event["change"] == "raised":
        log.warning(
            "alarm raised", **{k: facts[k] for k in ("element", "alarm", "rule", "message")}
        )
    elif event["change"] == "cleared":
        log.info("alarm cleared", **{key: facts[key] for key in ("element", "alarm", "rule")})

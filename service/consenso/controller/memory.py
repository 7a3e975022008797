"""What the journal keeps besides the scans: alarms, figures, and who controls each station."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from consenso.base.chores import Chores
from consenso.controller.alarms import AlarmBook, AlarmState
from consenso.controller.control import Control
from consenso.controller.journal.events import as_entry
from consenso.controller.journal.journalled import JournalledMachine
from consenso.gateway.figures import CrossingMeters


class Memory:
    """Whatever it is told is written with the next scan. None of it is vital, so no call raises."""

    def __init__(self, engine: JournalledMachine, chores: Chores) -> None:
        self._recorder = engine.recorder
        self._kept = engine.recovery.state.kept
        self._chore = chores["record of alarms, figures and control"]

    def restore(self, control: Control, alarms: AlarmBook, meters: CrossingMeters) -> None:
        saved = self._kept
        with self._chore:
            control.restore(saved.get("control", {}), saved.get("handovers", {}))
        with self._chore:
            meters.restore(saved.get("figures", {}))
        self._keep(alarms={})
        with self._chore:
            known = {
                path: was for path, was in saved.get("alarms", {}).items() if path in alarms.alarms
            }
            alarms.restore(known)
            self._keep(alarms=known)

    def record(self, event: Mapping[str, Any], time: float) -> None:
        """An alarm's change, or a command that reached no rung."""
        with self._chore:
            if event["type"] != "login":
                self._recorder.add(as_entry(event, self._recorder.scan, time))
            if event["type"] == "alarm":
                self._keep_alarm(event)

    def keep_control(self, control: Control) -> None:
        """A station that has never changed hands goes on following the settings."""
        with self._chore:
            handovers, modes = control.handovers(), control.snapshot()
            self._keep(control={name: modes[name] for name in handovers}, handovers=handovers)

    def keep_figures(self, meters: CrossingMeters) -> None:
        with self._chore:
            self._keep(figures=meters.snapshot())

    def _keep_alarm(self, event: Mapping[str, Any]) -> None:
        """One that nobody has acknowledged must not vanish with the daemon."""
        path = f"{event['element']}/{event['alarm']}"
        state = {field.name: event[field.name] for field in fields(AlarmState)}
        retained = {**self._kept["alarms"], path: state}
        if not AlarmState(**state).is_retained:
            del retained[path]
        self._keep(alarms=retained)

    def _keep(self, **parts: object) -> None:
        # The writer's thread may be reading the old mapping.
        self._kept = {**self._kept, **parts}
        self._recorder.keep(self._kept)

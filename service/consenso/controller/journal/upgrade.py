"""Opens what an earlier release wrote, whose rules made other rungs of the same plant."""

from __future__ import annotations

from dataclasses import replace

from consenso.controller.journal.fingerprint import fingerprint
from consenso.controller.journal.records import Snapshot
from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Program
from consenso.logic.rules.build import build_logic
from consenso.logic.rules.editions import LATEST, Edition
from consenso.plant.model import Plant


def earlier_logic(plant: Plant, recorded_fingerprint: str) -> Logic | None:
    """The plant's program under the earlier edition of the rules that has this fingerprint."""
    builds = (build_logic(plant, edition) for edition in reversed(Edition) if edition < LATEST)
    return next((old for old in builds if fingerprint(old.program) == recorded_fingerprint), None)


def carried_over(state: Snapshot, earlier: Program, program: Program) -> Snapshot:
    """Each relay keeps its value by name. New ones start dropped, and timers start anew."""
    was_up = {relay.name for relay in earlier.relays if state.relays[relay.slot]}
    relays = bytes(relay.name in was_up for relay in program.relays)
    return replace(state, relays=relays, timer_starts=())

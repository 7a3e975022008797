"""A bench whose program can be changed between two scans, and which checks every scan."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.assurance.reloads.monitor import PropertyMonitor
from consenso.assurance.reloads.versions import PlantVersion
from consenso.assurance.scenario.bench import Bench
from consenso.base.names import Kind, Ref
from consenso.controller.change.carrying import carry_relays, in_use
from consenso.controller.journal.bits import pack
from consenso.controller.journal.carried_state import carry
from consenso.controller.journal.records import Snapshot
from consenso.kernel.scan import Machine, ScanInput, ScanResult
from consenso.kernel.scan.verdicts import request_slots
from consenso.plant.schema import Lie
from consenso.protocol.change_plan import NEW

SIDE_BY_SIDE_S = 0.5
"""For how long the old program runs on beside the new one."""


class ReloadingBench(Bench):
    """`plant` is always the ground, and `logic` the program that runs."""

    def __init__(self, versions: Sequence[PlantVersion]) -> None:
        self.running = versions[0]
        self.failures: dict[str, None] = {}
        self._monitors = {version: PropertyMonitor(version.properties) for version in versions}
        self._pulses: list[int] = []
        self._has_moved = True
        self._old: tuple[PlantVersion, Machine] | None = None
        super().__init__(self.running.plant, self.running.logic)

    def step(self, given: ScanInput) -> ScanResult:
        result = self.machine.step(given)
        self._has_moved = bool(result.relays)
        ended, self._pulses = self._pulses, request_slots(given.requests)
        levels = dict.fromkeys(ended, False) | dict.fromkeys(self._pulses, True) | {**result.relays}
        for version, monitor in self._monitors.items():
            slots = self.running.slots_in(version)
            moved = {slots[slot]: up for slot, up in levels.items() if slot in slots}
            monitor.follow(moved, given.now_ns)
        for claim in self._monitors[self.running].broken:
            self._fail(f"property {claim.id}: {claim.statement}")
        if self._old:
            self._compare_with(*self._old, given)
        return result

    def can_be_laid(self, version: PlantVersion) -> bool:
        """What the engineers see to: points are clamped normal, and restrictions are ended."""
        plan, points = self.running.plan_to(version), self.world.ground.points
        removed = (ref for ref in map(Ref.from_path, plan.removed) if ref in points)
        are_normal = all(points[ref].lie is Lie.NORMAL for ref in removed)
        return are_normal and not carry_relays(plan, bytes(self.machine.relays)).lost

    def reload(self, version: PlantVersion) -> bool:
        """Whether it was accepted."""
        while self._has_moved or self._is_due():
            self.scan()
            self._has_moved &= self._is_due()
        old, plan = self.machine, self.running.plan_to(version)
        if in_use(plan, old.relays) or not self.can_be_laid(version):
            return False
        state, counters = old.state(), self.logic.program.counters
        counts = {counter.name: state.counts[counter.index] for counter in counters}
        saved = Snapshot(old.scan, 0, pack(state.relays), counts, state.timer_starts)
        slots, machine = self.running.slots_in(version), Machine(version.logic)
        standing = {slots[slot] for slot, up in old.outputs.items() if up and slot in slots}
        machine.take_over(carry(plan, saved).state.state(version.logic.program), old.scan, standing)
        self._old = self.running, old
        self._change_to(version, machine)
        self.run(SIDE_BY_SIDE_S)
        self._old = None
        return True

    def _is_due(self) -> bool:
        due_ns = self.machine.next_due_ns
        return due_ns is not None and due_ns <= self.now_ns

    def _change_to(self, version: PlantVersion, machine: Machine) -> None:
        self.note(f"reload to {version.plant.source.document.name}")
        # What was not there yet has no past.
        self._monitors[version].forget(version.newly_laid(self.running))
        self.running, self._pulses = version, []
        self.rewire(version.logic, version.image.wirings, machine)
        # Each monitor is told of every relay, as some have come or gone.
        for watched, monitor in self._monitors.items():
            slots = version.plan_to(watched).slots
            monitor.set_all([slot != NEW and machine.relays[slot] for slot in slots])

    def _compare_with(self, earlier: PlantVersion, old: Machine, given: ScanInput) -> None:
        """No barrier may move for a reload, nor anything that it does not change."""
        slots, changed = self.running.slots_in(earlier), earlier.plan_to(self.running).changed
        inputs = {slots[slot]: up for slot, up in given.inputs.items() if slot in slots}
        old.step(ScanInput(given.now_ns, inputs))
        for ref, element in self.logic.elements.items():
            if ref.kind is Kind.CROSSINGS or ref.path not in changed:
                for terminal in element.outputs:
                    slot = terminal.relay.slot
                    if slot in slots and self.machine.outputs[slot] != old.outputs[slots[slot]]:
                        self._fail(f"the reload moved {terminal.name} of {ref}")

    def _fail(self, failure: str) -> None:
        if failure not in self.failures:
            self.failures[failure] = None
            self.note(failure)

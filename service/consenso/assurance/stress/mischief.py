"""A careless operator, and equipment that fails one piece at a time.

The operator gives any command at any moment, but never makes a false declaration, and never sends
a train where it could not get out again: the rules do not guard against either.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from consenso.assurance.sim.equipment import Fault
from consenso.assurance.sim.faults import faults_of
from consenso.assurance.stress.desk import VirtualDesk
from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import Relay
from consenso.logic.split.joined import LinkModel
from consenso.plant.layout import Layout

COMMANDS_A_SECOND = 0.1
FAULTS_A_SECOND = 0.01
LONGEST_FAULT_S = 90.0
LONGEST_ACT_S = 60.0
LASTING_SHARE = 0.15
LASTING_FAULT_S = 600.0
"""Long enough that the operator must get trains past it."""

_HARMLESS = ("Cancel", "Stop", "ThrowNormal", "ThrowReverse", "Withdraw", "CancelMr")
_UNDONE_BY = {
    "SetRoute": "Cancel",
    "Give": "Withdraw",
    "Mr": "CancelMr",
    "Tcl": "RemoveTcl",
    "StartM45": "EndM45",
    "PutOutOfService": "ReturnToService",
    "Announce": "CancelAnnouncement",
    "GTV": "RestoreGTV",
    "TexTV": "RestoreTexTV",
    "ExemptTrains": "EndExemption",
    "LockRoute": "Cancel",
    "CloseByHand": "WithdrawClosure",
    "FreeKey": "ReturnKey",
    "Block": "Unblock",
    "StopAll": "Lift",
    "GivePossession": "HandBack",
    "HandBack": "AcceptBack",
}
_RESETS = ("Reset", "PreparatoryReset")
_DECLARING = ("ForceNormal", "ForceReverse", "Inspect", "DeclareFailed", "ReverseBlock", *_RESETS)
_IN_A_POSSESSION = ("MoveNormal", "MoveReverse")
_UNSEEN = (Fault.NO_SHUNT, Fault.DETECTOR_DEAD, Fault.TREADLE_DEAD)


class Mischief:
    def __init__(
        self, desk: VirtualDesk, chance: random.Random, channels: Sequence[LinkModel]
    ) -> None:
        self._channels = channels
        self._link_faults: list[Relay] = []
        self._desk, self._chance = desk, chance
        self.faults = 0
        self.fault: tuple[Fault, Ref] | None = None
        self._mend_at = 0.0
        self._lasts = False
        self._undo: list[tuple[float, Ref, str]] = []
        names = (
            *_HARMLESS,
            *_UNDONE_BY,
            *_DECLARING,
            *_IN_A_POSSESSION,
            "SetRoute",
            "SetRoute",
            "Release",
            "CallOn",
            "EcsPLL",
            "ETV",
        )
        self._offered = [(name, refs) for name in names if (refs := desk.keys.offering(name))]
        self._levers = desk.keys.offering("AuthoriseManual")
        layout = desk.plant.layout
        counters, modules = desk.world.ground.counters.keys(), desk.plant.modules.items()
        self._counting = [ref for ref, module in modules if not counters.isdisjoint(module.serves)]
        targets: dict[tuple[Kind, Fault], list[Ref]] = {}
        for ref in desk.world.ground.equipment:
            for fault in faults_of(layout, ref):
                if not _defeats_any_interlocking(layout, ref, fault):
                    targets.setdefault((ref.kind, fault), []).append(ref)
        self._faults = [(fault, refs) for (_, fault), refs in targets.items()]

    @property
    def is_over(self) -> bool:
        return not self.is_faulty and not self._undo

    @property
    def is_faulty(self) -> bool:
        return bool(self.fault or self._link_faults)

    @property
    def will_pass(self) -> bool:
        """The operator need do nothing about a fault that is soon mended."""
        return self.is_faulty and not (self.fault and self._lasts)

    def switch_stations_out(self) -> None:
        for key in self._desk.keys.offering("SwitchOut"):
            if self._chance.random() < 0.5:
                self._desk.call(key, "SwitchOut")

    def tidy(self) -> None:
        """Mends the fault and undoes each act when its time has come."""
        desk = self._desk
        now = desk.bench.time
        if self.fault and now >= self._mend_at:
            desk.instruct(mend=self.fault[0], on=self.fault[1].path)
            self.fault = None
        while self._link_faults and now >= self._mend_at:
            desk.bench.force(self._link_faults.pop().slot, False)
        ahead = desk.yard.signals_ahead(desk.trains)
        for entry in list(self._undo):
            at, ref, name = entry
            stray = name == "Cancel" and desk.plant.routes[ref].origin in ahead
            if now >= at or stray:
                self._undo.remove(entry)
                if desk.declare(ref, name):
                    self._undo_later(ref, name)
                elif self._still_stands(ref, name):
                    self._undo.append((now + LONGEST_ACT_S / 6, ref, name))

    def _undo_later(self, ref: Ref, name: str) -> None:
        if name in _UNDONE_BY:
            at = self._desk.bench.time + self._chance.uniform(1, LONGEST_ACT_S)
            self._undo.append((at, ref, _UNDONE_BY[name]))

    def _still_stands(self, ref: Ref, undoing: str) -> bool:
        """A fault can refuse these for a while, and nobody else would give them."""
        shown = self._desk.shown
        if undoing == "ReturnKey":
            return shown.get((ref, "KeyFreed"), shown.get((ref, "State"))) not in (False, "Locked")
        return undoing in ("HandBack", "AcceptBack") and shown[ref, "State"] != "Free"

    def act(self) -> None:
        chance, desk = self._chance, self._desk
        if chance.random() < COMMANDS_A_SECOND:
            name, refs = chance.choice(self._offered)
            self._command(name, chance.choice(refs))
        if chance.random() < 0.002 and self._levers:
            self._turn_lever(chance.choice(self._levers))
        if chance.random() < 0.001:
            for key in desk.keys.offering("SwitchIn"):
                desk.call(key, "SwitchIn")
        if self._counting and not self.is_faulty and chance.random() < FAULTS_A_SECOND / 20:
            desk.instruct(restart=chance.choice(self._counting).path, takes=chance.choice("01"))
            self.faults += 1
        if self._channels and not self.is_faulty and chance.random() < 3 * FAULTS_A_SECOND:
            self._disturb_link()
        if not self.is_faulty and chance.random() < FAULTS_A_SECOND:
            fault, refs = chance.choice(self._faults)
            ref = self._near_a_train(refs)
            if desk.instruct(fault=fault, on=ref.path):
                self.fault, self.faults = (fault, ref), self.faults + 1
                self._lasts = fault not in _UNSEEN and chance.random() < LASTING_SHARE
                lasts = LASTING_FAULT_S if self._lasts else self._duration(fault, ref)
                self._mend_at = desk.bench.time + lasts

    def _disturb_link(self) -> None:
        """Messages are late for a moment, or one way or both are cut for a while."""
        chance, bench = self._chance, self._desk.bench
        link = chance.choice(self._channels)
        self._link_faults, self._mend_at = [chance.choice(link.stalls)], bench.time
        if chance.random() < 0.15:
            pair = {link.sender, link.receiver}
            both = [other.cut for other in self._channels if {other.sender, other.receiver} == pair]
            self._link_faults = chance.choice([both, [link.cut]])
            self._mend_at += chance.uniform(0, LONGEST_FAULT_S)
            self.faults += 1
            bench.note(f"the link from {link.sender} to {link.receiver} is cut")
        for relay in self._link_faults:
            bench.force(relay.slot, True)

    def _turn_lever(self, crossing: Ref) -> None:
        desk = self._desk
        if desk.shown[crossing, "Mode"] == "Manual":
            desk.instruct(keeper="lever_automatic", at=crossing.path)
        elif desk.declare(crossing, "AuthoriseManual"):
            desk.instruct(keeper="lever_manual", at=crossing.path)

    def _near_a_train(self, refs: list[Ref]) -> Ref:
        """Half of the faults strike where they matter: under a train, or on its next route."""
        near = {Ref.from_path(path) for train in self._desk.trains for path in train.sections}
        for route in self._desk.yard.given.values():
            near |= {*self._desk.plant.sections_needed(route), *route.all_points, route.origin}
        hit = [ref for ref in refs if ref in near]
        return self._chance.choice(hit if hit and self._chance.random() < 0.5 else refs)

    def _duration(self, fault: Fault, ref: Ref) -> float:
        if fault is Fault.NO_SHUNT and ref.area not in self._desk.plant.layout.lines:
            # A station's track circuits are trusted to see a train again within the settling time.
            return 0.0
        return self._chance.choice([0.0, self._chance.uniform(1, LONGEST_FAULT_S)])

    def _command(self, name: str, ref: Ref) -> None:
        desk = self._desk
        if not self._is_fair(name, ref):
            return
        if name in ("SetRoute", "LockRoute", "Release"):
            origin = desk.plant.routes[ref].origin
            if (
                origin in desk.yard.signals_ahead(desk.trains)
                or origin in desk.last_signal.values()
            ):
                return
        if name == "CallOn":
            self._call_on(ref)
        elif desk.declare(ref, name):
            self._undo_later(ref, name)

    def _is_fair(self, name: str, ref: Ref) -> bool:
        """Its declarations are true, and it takes nothing out of a shunter's hands."""
        desk = self._desk
        seen, layout = desk.situation(), desk.plant.layout
        match name:
            case "ForceNormal" | "ForceReverse":
                return seen.are_empty([layout.points[ref].section])
            case "DeclareFailed" | "ReverseBlock":
                track = desk.keys.property_of(ref, "Track")
                return all(seen.line_is_empty(t) for t in desk.plant.blocks if str(t) == track)
            case "Reset" | "PreparatoryReset":
                return seen.is_empty_and_stays_so(ref)
            case "Block" | "FreeKey" | "GivePossession":
                return not desk.yard.roster.job and not desk.shown.get((ref, "Blocked"))
        return True

    def _call_on(self, key: Ref) -> None:
        desk = self._desk
        signal = desk.logic.elements[key].properties["Signal"]
        for train in desk.trains:
            waits = train.next_signal and str(Ref.from_path(train.next_signal)) == signal
            if waits and train.id in desk.yard.given and desk.declare(key, "CallOn"):
                desk.instruct(order="on_sight", to=train.id)


def _defeats_any_interlocking(layout: Layout, ref: Ref, fault: Fault) -> bool:
    """A signal stuck at proceed, blades forced open before a train, or a jam that nothing shows."""
    if fault is Fault.JAMMED and ref.kind is not Kind.CROSSINGS:
        points = layout.points.get(ref)
        return points is None or points.by_hand or not points.detected
    return fault is Fault.TRAILED

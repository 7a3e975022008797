"""Who controls each station, its operator or the CTC dispatcher, and the handover between them.

This decides whose commands reach the rungs, and nothing about what is safe. So it is a small
program of its own, scanned only when it is given a command.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from consenso.base.names import Kind, Ref
from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Command, Duty, Logic
from consenso.kernel.scan import Machine, ScanInput
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.plant.layout import Heading
from consenso.plant.model import Plant
from consenso.plant.schema import Direction
from consenso.protocol.roles import ROLE_RULE, Identity, Role

CONTROL_RULE = "AUT-2"
HANDOVER_RULE = "AUT-3"
LOCAL, CTC = "Local", "CTC"
_ROLES = {LOCAL: Role.OPERATOR, CTC: Role.DISPATCHER}
_BY_THE_OTHER_SIDE = ("TakeControl", "SeizeControl")


def control_key(station: str) -> Ref:
    return Ref(station, Kind.KEYS, "Control")


def control_logic(plant: Plant) -> Logic:
    room = RelayRoom()
    for station in filter(plant.runs, plant.stations):
        _handover(room.circuit(control_key(station)))
    return room.logic()


def _handover(key: Circuit) -> None:
    rule = HANDOVER_RULE
    ctc, offered = key.relay("Ctc"), key.relay("Offered")
    on_offer = key.guard(offered, "has not been offered", rule=rule)
    offer = key.command(
        "OfferControl",
        "Offers the station to the other side. Control stays here until it is taken",
        [key.guard(~offered, "is already offered", rule=rule)],
        rule=rule,
    )
    withdraw = key.command("WithdrawOffer", "Takes the offer back", [on_offer], rule=rule)
    take = key.command("TakeControl", "Takes the station that was offered", [on_offer], rule=rule)
    reason = key.text("Reason", "Why the other side cannot hand over")
    seize = key.command(
        "SeizeControl",
        "Takes the station without an offer",
        [key.guard(reason.relay, "needs a Reason", rule=rule)],
        rule=rule,
        arguments=(reason,),
        duty=Duty.SEALED,
    )
    handed = take | seize
    key.latch(offered, offer, reset=withdraw | handed, rule=rule)
    key.rung(ctc, (ctc & ~handed) | (~ctc & handed), rule=rule)
    key.show_choice("Mode", {CTC: ctc}, LOCAL, "Who controls the station")
    key.show("Offered", offered, "The side in control has offered it to the other")
    key.show_count("Uses", handed, "How often control has changed hands", rule=rule)


class Control:
    def __init__(self, plant: Plant, under_ctc: Iterable[str] = ()) -> None:
        self._layout, self._area = plant.layout, plant.area
        self.state = Machine(control_logic(plant))
        self.commands = self.state.logic.commands()
        slots = {relay.name: relay.slot for relay in self.state.logic.program.relays}
        own = filter(plant.runs, plant.stations)
        self._ctc_slots = {one: slots[control_key(one).member("Ctc")] for one in own}
        self.restore(dict.fromkeys(under_ctc, CTC))

    def mode(self, station: str) -> str:
        return CTC if self.state.relays[self._ctc_slots[station]] else LOCAL

    def snapshot(self) -> dict[str, str]:
        """Each station's mode. An offer that is still open is not part of it."""
        return {station: self.mode(station) for station in self._ctc_slots}

    def handovers(self) -> dict[str, int]:
        """How often each station has changed hands, if it ever has."""
        counts = zip(self._ctc_slots, self.state.counts, strict=True)
        return {station: count for station, count in counts if count}

    def restore(self, modes: Mapping[str, str], handovers: Mapping[str, int] = {}) -> None:
        start = self.state.state()
        for station in modes.keys() & self._ctc_slots.keys():
            start.relays[self._ctc_slots[station]] = modes[station] == CTC
        start.counts[:] = [handovers.get(station, 0) for station in self._ctc_slots]
        self.state = Machine(self.state.logic, start)

    def hand_over(self, request: Request, now_ns: int) -> Verdict:
        return self.state.step(ScanInput(now_ns, requests=[request])).verdicts[0]

    def stations_of(self, element: Ref) -> list[str]:
        """A line is worked from either end, but its crossings from the control post, if named."""
        if self._area:
            return [self._area]
        layout = self._layout
        line = layout.lines.get(element.area)
        if line is None:
            return [element.area] if element.area in self._ctc_slots else []
        if line.control and element.kind is Kind.CROSSINGS:
            return [line.control]
        ends = (Heading(track, direction) for track in line.tracks for direction in Direction)
        beyond = {way.onto.track.area for end in ends for way in layout.passages[end]}
        return [station for station in layout.stations if station in beyond]

    def refuse_role(self, who: Identity, element: Ref, duty: Duty | None) -> Verdict | None:
        if role := who.missing_role(duty):
            return Verdict(False, ROLE_RULE, str(element), f"{who.name} lacks the role {role}")
        if who.stations and not any(map(who.works_at, self.stations_of(element))):
            message = f"{who.name} works only at {', '.join(sorted(who.stations))}"
            return Verdict(False, ROLE_RULE, str(element), message)
        return None

    def refuse(self, who: Identity, command: Command) -> Verdict | None:
        """None if this user may give the command now."""
        if refusal := self.refuse_role(who, command.element, command.duty):
            return refusal
        stations = list(filter(who.works_at, self.stations_of(command.element)))
        if command.duty is Duty.MAINTENANCE or command.restricts or not stations:
            return None
        key, mode = str(control_key(stations[0])), self.mode(stations[0])
        if command.path in self.commands and command.name in _BY_THE_OTHER_SIDE:
            if _ROLES[LOCAL if mode == CTC else CTC] in who.roles:
                return None
            return Verdict(False, HANDOVER_RULE, key, f"{who.name} already has {stations[0]}")
        if any(_ROLES[self.mode(station)] in who.roles for station in stations):
            return None
        verb, side = "are" if stations[1:] else "is", "CTC" if mode == CTC else "local"
        message = f"{' and '.join(stations)} {verb} under {side} control"
        return Verdict(False, CONTROL_RULE, key, message)

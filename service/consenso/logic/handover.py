"""The program that hands a station over between its operator and the CTC dispatcher.

It decides whose commands reach the rungs, and nothing about what is safe. So it is a small
program of its own, which the controller scans only when it is given one of these commands.
"""

from __future__ import annotations

from consenso.kernel.declarations import Duty, Logic
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.plant.model import Plant
from consenso.protocol.handover import CTC, HANDOVER_RULE, LOCAL, control_key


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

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
    on_offer = key.guard(offered, "control-not-offered", rule=rule)
    offer = key.command(
        "OfferControl",
        "about-offer-control",
        [key.guard(~offered, "control-already-offered", rule=rule)],
        rule=rule,
    )
    withdraw = key.command("WithdrawOffer", "about-withdraw-offer", [on_offer], rule=rule)
    take = key.command("TakeControl", "about-take-control", [on_offer], rule=rule)
    reason = key.text("Reason", "about-seizure-reason")
    seize = key.command(
        "SeizeControl",
        "about-seize-control",
        [key.guard(reason.relay, "needs-reason", rule=rule)],
        rule=rule,
        arguments=(reason,),
        duty=Duty.SEALED,
    )
    handed = take | seize
    key.latch(offered, offer, reset=withdraw | handed, rule=rule)
    key.rung(ctc, (ctc & ~handed) | (~ctc & handed), rule=rule)
    key.show_choice("Mode", {CTC: ctc}, LOCAL, "about-control-mode")
    key.show("Offered", offered, "about-control-offered")
    key.show_count("Uses", handed, "about-control-uses", rule=rule)

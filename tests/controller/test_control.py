import pytest

from consenso.base.names import Ref
from consenso.base.reasons import phrase
from consenso.base.wording import say
from consenso.controller.commands.rights import Rights
from consenso.controller.control import Control
from consenso.kernel.commands import Request
from consenso.kernel.declarations import Command, Duty
from consenso.kernel.ladder import Relay
from consenso.logic.imaging import build_image
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant, parse_plant
from consenso.protocol.roles import Identity, Role
from support.plants import EXAMPLES, LINE

IMAGE = build_image(parse_plant(LINE))


def user(rights):
    roles, *stations = rights.split("@")
    return Identity("u", frozenset(map(Role, roles.split(","))), frozenset(stations))


def objection_with_bra_under_ctc(rights, command):
    return Rights(IMAGE.site, Control(IMAGE, ["Bra"])).objection(user(rights), command)


def hand(control, rights, name, **arguments):
    command = control.commands[f"Alba/Keys/Control/{name}"]
    refusal = Rights(IMAGE.site, control).objection(user(rights), command)
    return (refusal or control.hand_over(Request(command, arguments), 0)).rule


@pytest.mark.parametrize(
    ("rights", "element", "duty", "rule"),
    [
        ("observer", "Alba/Signals/S1", "ordinary", "AUT-1"),
        ("maintainer,keyholder", "Alba/Signals/S1", "ordinary", "AUT-1"),
        ("operator", "Alba/Signals/S1", "ordinary", None),
        ("operator", "Bra/Signals/S1", "ordinary", "AUT-2"),
        ("dispatcher", "Alba/Signals/S1", "ordinary", "AUT-2"),
        ("dispatcher", "Bra/Signals/S1", "ordinary", None),
        ("operator@Bra", "Alba/Signals/S1", "ordinary", "AUT-1"),
        ("operator", "Alba/Keys/Release", "sealed", "AUT-1"),
        ("keyholder", "Alba/Keys/Release", "sealed", "AUT-1"),
        ("operator,keyholder", "Alba/Keys/Release", "sealed", None),
        ("operator,keyholder", "Bra/Keys/Release", "sealed", "AUT-2"),
        ("operator,keyholder", "Alba/Points/01", "maintenance", "AUT-1"),
        ("maintainer", "Bra/Points/01", "maintenance", None),
        ("maintainer@Alba", "Bra/Points/01", "maintenance", "AUT-1"),
        # A line is worked from either end, and its crossings from the control post, Alba.
        ("operator@Alba", "Alba-Bra/Blocks/1", "ordinary", None),
        ("dispatcher@Bra", "Alba-Bra/Blocks/1", "ordinary", None),
        ("operator@Bra", "Alba-Bra/Blocks/1", "ordinary", "AUT-2"),
        ("operator", "Alba-Bra/Crossings/PL1", "ordinary", None),
        ("dispatcher", "Alba-Bra/Crossings/PL1", "ordinary", "AUT-2"),
    ],
)
def test_who_may_command_with_bra_under_ctc(rights, element, duty, rule):
    relay = Relay(0, "")
    command = Command(
        Ref.from_path(element), "Do", phrase(""), (), (), relay, relay, duty=Duty(duty)
    )
    refusal = objection_with_bra_under_ctc(rights, command)
    assert (refusal and refusal.rule) == rule


@pytest.mark.parametrize(
    ("rights", "under_ctc", "element", "words"),
    [
        ("observer", [], "Alba/Signals/S1", "u lacks the role operator or dispatcher"),
        ("operator@Bra", [], "Alba/Signals/S1", "u works only at Bra"),
        ("operator", ["Alba"], "Alba/Signals/S1", "Alba is under CTC control"),
        ("dispatcher", [], "Alba-Bra/Blocks/1", "Alba and Bra are under local control"),
    ],
)
def test_a_refusal_is_a_reason_that_the_edge_can_word(rights, under_ctc, element, words):
    relay = Relay(0, "")
    command = Command(Ref.from_path(element), "Do", phrase(""), (), (), relay, relay)
    objection = Rights(IMAGE.site, Control(IMAGE, under_ctc)).objection(user(rights), command)
    assert say(objection) == words


def test_a_handover_needs_both_sides():
    control = Control(IMAGE)
    for rights, name, rule, mode in (
        ("dispatcher", "TakeControl", "AUT-3", "Local"),
        ("dispatcher", "OfferControl", "AUT-2", "Local"),
        ("operator", "OfferControl", "", "Local"),
        ("operator", "TakeControl", "AUT-3", "Local"),
        ("operator", "WithdrawOffer", "", "Local"),
        ("dispatcher", "TakeControl", "AUT-3", "Local"),
        ("operator", "OfferControl", "", "Local"),
        ("dispatcher", "TakeControl", "", "CTC"),
        ("operator", "TakeControl", "AUT-3", "CTC"),
        ("dispatcher", "OfferControl", "", "CTC"),
        ("operator", "TakeControl", "", "Local"),
    ):
        assert (hand(control, rights, name), control.mode("Alba")) == (rule, mode), (rights, name)
    assert control.mode("Bra") == "Local"


def test_seizing_needs_a_keyholder_and_a_reason_and_the_modes_can_be_stored():
    control = Control(IMAGE)
    assert hand(control, "dispatcher", "SeizeControl", Reason="unstaffed") == "AUT-1"
    assert hand(control, "dispatcher,keyholder", "SeizeControl", Reason=" ") == "AUT-3"
    assert hand(control, "dispatcher,keyholder", "SeizeControl", Reason="unstaffed") == ""
    later = Control(IMAGE, ["Bra"])
    later.restore(control.snapshot() | {"Gone": "CTC"})
    assert later.snapshot() == {"Alba": "CTC", "Bra": "Local"}


@pytest.mark.parametrize(
    ("rights", "station", "rule"),
    [
        ("operator", "Bra", None),
        ("dispatcher", "Alba", None),
        ("observer", "Alba", "AUT-1"),
        ("operator@Alba", "Bra", "AUT-1"),
    ],
)
def test_stop_is_taken_from_the_side_without_control_if_the_user_is_authorised(
    rights, station, rule
):
    stop = IMAGE.logic.commands()[f"{station}/Signals/S1/Stop"]
    refusal = objection_with_bra_under_ctc(rights, stop)
    assert (refusal and refusal.rule) == rule


def test_only_commands_that_can_free_nothing_are_taken_from_either_side():
    logics = (build_logic(load_plant(example)) for example in EXAMPLES)
    names = {c.name for logic in logics for c in logic.commands().values() if c.restricts}
    assert names == {
        *("Stop", "StopAll", "Block", "Withdraw"),
        *("CloseCrossings", "CloseByHand", "GTV", "RestoreTexTV"),
    }

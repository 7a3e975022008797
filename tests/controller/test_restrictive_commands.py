"""RTE-4: nothing between an authorised user and the rungs refuses a Stop."""

import contextlib

import pytest

from consenso.base.names import Ref
from consenso.gateway.desk import Desk
from consenso.protocol.roles import Identity, Role
from support.fed import FedDesk
from support.plants import LINE

OPERATOR = Identity("anna", frozenset({Role.OPERATOR}))
DISPATCHER = Identity("ctc", frozenset({Role.DISPATCHER}))
SIGNAL, ROUTE = "Alba/Signals/H1", "Alba/Routes/H1-S1"


@pytest.fixture
def desk(tmp_path):
    desk = FedDesk(LINE, tmp_path / "state")
    desk.command("SetRoute", ROUTE)
    desk.run_until(SIGNAL, "AtStop", False)
    with contextlib.closing(desk.journalled):
        yield desk


def refusals(desk, *commands, late_s=0):
    """The rule that refuses each of these, given for one scan. It is empty if accepted."""
    calls = [desk.submit(who, f"{path}/{name}", late_s=late_s) for who, name, path in commands]
    return [desk.answer_to(call).outcome.verdict.rule for call in calls]


def test_the_side_without_control_stops_a_signal_but_frees_nothing(desk):
    commands = (DISPATCHER, "Stop", SIGNAL), (DISPATCHER, "Cancel", ROUTE)
    assert refusals(desk, *commands) == ["", "AUT-2"]
    assert desk.shows(SIGNAL, "AtStop")
    assert desk.shows(ROUTE, "Locked")


def test_two_users_who_stop_it_in_one_scan_are_both_accepted(desk):
    assert refusals(desk, (OPERATOR, "Stop", SIGNAL), (DISPATCHER, "Stop", SIGNAL)) == ["", ""]
    assert desk.shows(SIGNAL, "AtStop")


def test_it_is_taken_when_any_other_command_is_too_late(desk):
    commands = (OPERATOR, "Cancel", ROUTE), (OPERATOR, "Stop", SIGNAL)
    assert refusals(desk, *commands, late_s=3) == ["GEN-5", ""]
    assert desk.shows(SIGNAL, "AtStop")


def test_a_flood_of_other_commands_does_not_keep_it_out():
    class BackedUpLink:
        is_backed_up = True

    gate, route = Desk(BackedUpLink(), command_rate=1), Ref.from_path(ROUTE)
    assert not all(gate.admits(OPERATOR, route, "SetRoute") for _ in range(50))
    assert gate.admits(OPERATOR, Ref.from_path(SIGNAL), "Stop", restricts=True)

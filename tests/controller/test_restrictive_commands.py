"""RTE-4: nothing between an authorised user and the rungs refuses a Stop."""

import contextlib

import pytest

from consenso.base.chores import Chores
from consenso.base.names import Ref
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.memory import Memory
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.orders import Orders
from consenso.gateway.desk import Desk
from consenso.gateway.settings import load_settings
from consenso.protocol.link import Order
from consenso.protocol.roles import Identity, Role
from support.plants import LINE
from support.recorded import RecordedDesk

OPERATOR = Identity("anna", frozenset({Role.OPERATOR}))
DISPATCHER = Identity("ctc", frozenset({Role.DISPATCHER}))
SIGNAL, ROUTE = "Alba/Signals/H1", "Alba/Routes/H1-S1"


@pytest.fixture
def desk(tmp_path):
    desk = RecordedDesk(LINE, tmp_path / "state")
    desk.command("SetRoute", ROUTE)
    desk.run_until(SIGNAL, "AtStop", False)
    with contextlib.closing(desk.journalled):
        yield desk


def refusals(desk, *commands, late_s=0):
    """The rule that refuses each of these, given for one scan. It is empty if accepted."""
    engine, chores, control = desk.journalled, Chores(), Control(desk.plant)
    memory = Memory(engine, chores)
    neighbours = Neighbourhood(desk.plant, desk.logic, load_settings(None, {}))
    feed = Feed(desk.logic, control, dict, chores, memory)
    orders, verdicts = Orders(engine, control, feed, memory, neighbours, chores), []
    now_ns = round(desk.time * 1e9)
    common = {"arguments": {}, "sent_ns": now_ns - late_s * 10**9}
    given = [
        Order({"element": path, "command": name, **common, **who.as_message()}, verdicts.append)
        for who, name, path in commands
    ]
    for waiting in (given, []):
        orders.answer(engine.step(now_ns, {}, orders.requests(waiting, now_ns, 0)).verdicts)
        desk.let_the_disk_catch_up()
    return [verdict.rule for verdict in verdicts]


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

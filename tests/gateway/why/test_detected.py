"""What is detected is shown and told, and never what was merely commanded in its place."""

import functools

import pytest

from consenso.base.wording import say
from consenso.gateway.why.explanation import explain
from consenso.kernel.declarations import Indication
from consenso.kernel.lookup import find_elements
from consenso.kernel.wiring.server_map import map_server
from consenso.logic.wiring.terminals import wire
from consenso.protocol.signal_state import SignalState
from support.plants import LINE, ROOT, Desk, edit


@functools.cache
def example(name):
    return (ROOT / "config" / f"{name}.yaml").read_text(encoding="utf-8")


def why(desk, name):
    (ref,) = find_elements(name, desk.logic.elements)
    return [str(reason) for reason in explain(desk.logic, ref, desk.machine.relays)]


def accepted(desk, command, on, **arguments):
    verdict = desk.command(command, on, **arguments)
    assert verdict.accepted, verdict


# The plant, a signal, the route that clears it, and what it then shows.
MAIN = "line", "Alba/H1", "Alba/H1-S1", "G"
DISTANT = "scenarios/plants/fast-loop", "A/A", "A/H-S1", "V"
SHUNTING = "junction", "Fossano/D7", "Fossano/D7-B", "Shunt"
KINDS = pytest.mark.parametrize(
    ("plant", "signal", "route", "aspect"), [MAIN, DISTANT, SHUNTING], ids=lambda word: word
)


def rest_of(signal):
    return ("G", "showing G", "caution") if signal == DISTANT[1] else ("R", "at stop", "stop")


@KINDS
def test_a_signal_stuck_at_proceed(plant, signal, route, aspect):
    desk, (rest, _, order) = Desk(example(plant)), rest_of(signal)
    accepted(desk, "SetRoute", route)
    desk.run(8)
    assert desk.shows(signal, "Detected") == aspect
    assert why(desk, signal)[0].startswith(f"showing {aspect}: ")
    desk.instruct(fault="jammed", on=signal)
    accepted(desk, "Cancel", route)
    desk.run(0.5)
    assert (desk.shows(signal, "Aspect"), desk.shows(signal, "Detected")) == (rest, aspect)
    first, *others = why(desk, signal)
    assert first.endswith(f"is detected showing {aspect}, but commanded to {order} (RTE-7)")
    assert {line.partition(":")[0] for line in others} == {f"commanded to {order}"}


@KINDS
def test_a_signal_stuck_at_stop(plant, signal, route, aspect):
    desk, (rest, seen, _) = Desk(example(plant)), rest_of(signal)
    desk.instruct(fault="jammed", on=signal)
    accepted(desk, "SetRoute", route)
    desk.run(8)
    assert desk.shows(signal, "Detected") == rest
    assert f"is detected {seen}, but commanded to show {aspect} " in why(desk, signal)[0]


@pytest.mark.parametrize(
    ("plant", "signal"),
    [MAIN[:2], DISTANT[:2], SHUNTING[:2], ("barriers", "hills/X1"), ("barriers", "hills/X5")],
)
def test_a_signal_that_is_dark_or_shows_several_aspects(plant, signal):
    desk = Desk(example(plant))
    for fault, detected, words in (
        ("lights_out", "Dark", "dark"),
        ("contradictory", "Contradictory", "showing several aspects at once"),
    ):
        desk.instruct(fault=fault, on=signal)
        desk.run(0.5)
        assert desk.shows(signal, "Detected") == detected
        assert f"is detected {words}, but commanded to" in why(desk, signal)[0]


def test_a_wrong_aspect_is_named_by_the_signal_and_by_those_that_depend_on_it():
    desk = Desk(example(DISTANT[0]))
    accepted(desk, "SetRoute", DISTANT[2])
    desk.run(3)
    desk.instruct(fault="jammed", on="A/H")
    accepted(desk, "Stop", "A/H")
    desk.run(3)
    stuck = "signal H is detected showing G, but commanded to stop (RTE-7)"
    assert why(desk, "A/A")[0] == f"at caution: {stuck}"
    assert "with its signal detected showing G, but" in why(desk, DISTANT[2])[0]

    desk = Desk(LINE)
    accepted(desk, "SetRoute", "Bra/H1-S1")
    desk.run(3)
    desk.instruct(fault="jammed", on="Bra/H1")
    accepted(desk, "SetRoute", "Bra/S1-east")
    desk.run(3)
    wrong = "signal H1 is detected showing G, but commanded to show V (RTE-7)"
    assert why(desk, "Bra/H1")[0] == wrong


def test_a_signal_with_no_proving_is_only_commanded():
    desk = Desk(edit(LINE, "575,    direction: up}", "575, direction: up, proved: no}"))
    accepted(desk, "SetRoute", "Alba/H1-S1")
    desk.run(1)
    assert desk.shows("Alba/H1", "Detected") == "Unproved"
    first, second, *_ = why(desk, "Alba/H1")
    assert first == "signal H1 is only commanded to show G, as nothing proves its aspect (RTE-7)"
    assert second.startswith("commanded to show G: route H1-S1 is set")


def test_a_call_on_is_only_commanded():
    desk = Desk(example("manual"))
    desk.instruct(fault="occupied", on="Garessio/Sections/I")
    desk.run(1)
    accepted(desk, "SetRoute", "Garessio/H1-I")
    accepted(desk, "Unseal", "Garessio/CallOn-H1")
    accepted(desk, "CallOn", "Garessio/CallOn-H1", Reason="a test")
    desk.run(1)
    assert "call-on commanded lit, and nothing proves those lamps" in why(desk, "Garessio/H1")[0]


def test_nothing_is_known_of_a_section_with_no_track_circuit_nor_does_its_block_hide_that():
    desk = Desk(example("manual"))
    desk.instruct(fault="occupied", on="lower/L1")
    desk.run(1)
    detected = [desk.shows(f"lower/L{number}", "Detected") for number in (1, 2, 3)]
    assert detected == ["Occupied", "NoTrackCircuit", "Clear"]
    unseen = "has no track circuit, so nothing is known of what is on it"
    assert why(desk, "lower/L2") == [
        f"section L2 {unseen}",
        "section L2 is not locked, not in overlap",
    ]
    assert [line for line in why(desk, "upper/1") if unseen in line] == [f"section U2 {unseen}"]


def test_a_section_whose_train_was_not_seen_to_leave_is_not_simply_clear():
    desk = Desk(LINE)
    doubt = "section L3 reads clear, but may hold a train: what occupied it was not seen to leave"
    assert not any("may hold" in line for line in why(desk, "Alba-Bra/L3"))
    desk.instruct(fault="occupied", on="Alba-Bra/L3")
    desk.run(1)
    desk.instruct(mend="occupied", on="Alba-Bra/L3")
    desk.run(5)
    assert why(desk, "Alba-Bra/L3")[0] == f"{doubt} (RTE-6)"


def test_nothing_on_a_lost_module_is_given_a_state():
    desk = Desk(LINE)
    for module in ("Alba/cabin", "Alba-Bra/lineside"):
        desk.instruct(fault="silent", on=module)
    desk.run(3)
    for name in ("Alba/H1", "Alba/11", "Alba/01", "Alba-Bra/PL1"):
        assert why(desk, name)[0].startswith("in an unknown state: I/O module")
    assert {desk.shows(name, "Detected") for name in ("Alba/H1", "Alba/11")} == {"Unknown"}


def test_barriers_that_have_not_moved_are_not_merely_closing_or_opening():
    desk = Desk(LINE)
    desk.instruct(fault="jammed", on="Alba-Bra/PL1")
    accepted(desk, "SetRoute", "Alba/S1-toBra")
    desk.run(30)
    desk.instruct(fault="jammed", on="Alba-Bra/PL2")
    assert "is detected open, but commanded to close" in why(desk, "Alba-Bra/PL1")[0]
    accepted(desk, "Cancel", "Alba/S1-toBra")
    desk.run(10)
    assert "is detected closed, but commanded to open" in why(desk, "Alba-Bra/PL2")[0]


def test_an_older_daemons_signal_is_only_commanded():
    assert say(SignalState.of({"AtStop": True, "Aspect": "R"}).account).startswith(
        "only commanded to stop"
    )


def test_what_a_release_adds_is_on_modbus_after_all_that_was_there():
    desk = Desk(LINE)
    cells = map_server(desk.logic, wire(desk.plant, desk.logic))
    registers = [
        cell
        for (table, _), cell in cells.items()
        if table == "input_register" and isinstance(cell, Indication)
    ]
    editions = [cell.edition for cell in registers]
    assert editions == sorted(editions)
    detected = {cell.element for cell in registers if cell.name == "Detected"}
    assert detected == {*desk.plant.layout.signals, *desk.plant.layout.sections}

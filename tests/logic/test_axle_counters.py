"""What scenarios cannot show of EQP-4: restarts, a daemon at each station, and the addresses."""

import pytest

from consenso.kernel.health import Health
from consenso.kernel.wiring.server_map import map_server
from consenso.kernel.wiring.tables import Table
from consenso.logic.imaging import build_image
from consenso.logic.rules.build import build_linked, build_logic
from consenso.logic.wiring.placing import place_missing
from consenso.logic.wiring.terminals import default_channels, wire
from consenso.plant.model import parse_plant
from support.plants import ROOT, Desk
from support.recorded import RecordedDesk

PLANT = (ROOT / "config/scenarios/plants/axle-counters.yaml").read_text(encoding="utf-8")
BRANCH = (ROOT / "config/branch.yaml").read_text(encoding="utf-8")
EMPTY = {"SectionEmpty": True, "Reason": "walked"}


def _reset(line, section, command="Reset"):
    line.command("Unseal", section)
    assert line.command(command, section, **EMPTY).accepted
    line.run(3)


@pytest.mark.parametrize("section", ["a/L1", "a/L2"])
def test_a_restart_keeps_what_a_section_reads(tmp_path, section):
    line = RecordedDesk(PLANT, tmp_path / "state")

    def after_restart(*members):
        line.restart()
        line.run(3)
        return [line.shows(section, member) for member in members]

    line.instruct(counts=40, on=section)
    line.instruct(fault="disturbed", on=section)
    line.run(1)
    line.instruct(mend="disturbed", on=section)
    assert after_restart("Occupied", "Disturbed") == [True, True]
    _reset(line, section, "PreparatoryReset")
    assert after_restart("Occupied", "AwaitingTrain") == [True, True]
    _reset(line, section)
    assert after_restart("Occupied", "Disturbed") == [False, False]
    line.instruct(train="T", on=section, direction="up", length=50, held=True)
    line.run(1)
    assert after_restart("Occupied") == [True]
    line.instruct(restart="a/io", takes="0s")
    assert after_restart("Occupied") == [True]
    line.journalled.close()


def test_a_start_that_lost_the_state_disturbs_both_kinds_until_resumed_and_reset():
    line = Desk(PLANT)
    _reset(line, "a/L2")
    told = next(r for r in line.logic.program.relays if r.name == Health.STATE_DAMAGED)
    for level in (True, False):
        line.force(told.slot, level)
        line.scan()
    assert line.command("Reset", "a/L2", **EMPTY).rule == "GEN-3"
    declared = {"AllStopped": True, "RestrictionsRenewed": True, "Reason": "checked"}
    for key in ("Ovest/Resume", "Est/Resume"):
        line.command("Unseal", key)
        assert line.command("Resume", key, **declared).accepted
    for section in ("a/L1", "a/L2"):
        assert line.shows(section, "Occupied")
        _reset(line, section)
        assert not line.shows(section, "Occupied")


def test_with_a_daemon_at_each_station_a_reset_frees_the_line_for_the_far_one():
    line = Desk(PLANT, lambda plant: build_linked(plant).logic)
    assert not line.command("SetRoute", "Est/S-I").accepted
    _reset(line, "a/L2")
    line.run(15)
    assert line.command("SetRoute", "Est/S-I").accepted
    line.run(10)
    assert not line.shows("Est/S", "AtStop")
    line.instruct(fault="disturbed", on="a/L2")
    line.run(3)
    assert line.shows("Est/S", "AtStop")


def _channels(text):
    plant = parse_plant(text)
    return plant, default_channels(plant, build_logic(plant))


def _registers(channels):
    return [(c.wire[1], c.address, c.bit) for c in channels if c.table is Table.INPUT_REGISTER]


def test_each_raw_count_is_one_register_by_default_and_when_added_to_a_list():
    plant, channels = _channels(PLANT)
    names = list(enumerate(("AxlesIn", "AxlesOut")))
    expected = [(f"{name}.Bit{bit}", at, bit) for at, name in names for bit in range(16)]
    assert _registers(channels) == expected
    listed = [channel for channel in channels if channel.bit is None]
    missing = [channel for channel in channels if channel.bit is not None]
    assert _registers(place_missing(plant.modules, listed, missing)) == expected


def _served_terminals(logic, wirings):
    cells = map_server(logic, wirings).items()
    return {(place, cell.wire) for place, cell in cells if hasattr(cell, "wire")}


NEWER_KEYS = [
    "        axle_counters: [L1, L2, L3]\n",
    "    derailers:\n      D1: {track: goods, at: 35, worked: hand}\n",
    "    sidings:\n      Cava: {track: 1, at: 1500, direction: up, length: 200}\n",
]


@pytest.mark.parametrize("key", NEWER_KEYS)
def test_a_key_that_adds_terminals_moves_no_other(key):
    old = BRANCH.replace(", lamps: yes", "").replace("{worked: hand}", "{}")
    for other in NEWER_KEYS:
        old = old if other == key else old.replace(other, "")
    before, after = parse_plant(old.replace(key, "")), parse_plant(old)
    logic = build_logic(before)
    assert set(default_channels(before, logic)) < set(default_channels(after, build_logic(after)))
    image = build_image(after)
    served = _served_terminals(image.logic, image.wirings)
    assert _served_terminals(logic, wire(before, logic)) < served

"""What the export puts around the rungs. blark takes seconds over even the smallest plant."""

import pytest

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.sim.obeying import obey
from consenso.engineering.export.plc import write_st
from consenso.kernel.commands import Request
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant, parse_plant
from support.soft_plc import AWKWARD, Twin, record, replay

WIRED = """\
format: 1
plant: wired
wiring: list.csv
stations:
  A:
    tracks:
      I: {from: boundary, to: boundary, sections: [1: 300, 2: 300]}
    modules:
      main: {address: 127.0.0.1:15021, heartbeat: yes}
      card: {address: 127.0.0.1:15022, part_of: main}
"""
WIRING_LIST = """\
module,element,terminal,mode,table,address,bit,inverted
A/main,A/Sections/1,Clear,,discrete_input,0,,
A/main,A/Sections/1,Clear,counter,input_register,8,,
A/card,A/Sections/2,Clear,,input_register,0,15,yes
A/main,A/Modules/main,Heartbeat,,coil,31,,
"""


@pytest.fixture(scope="module")
def awkward():
    plant = parse_plant(AWKWARD)
    logic = build_logic(plant)
    return plant, logic, Twin(write_st(plant, logic).decode("ascii"))


def test_a_recorded_run_with_a_lost_module_gives_the_same_outputs(awkward):
    plant, logic, twin = awkward
    bench = Bench(plant, logic)
    recording = record(bench)
    (route,), (module,) = plant.routes, plant.modules
    release = next(ref for ref in logic.elements if ref.id == "Release")
    commands = logic.commands()
    bench.come_to_rest()
    assert bench.scan([Request(commands[route.member("SetRoute")])])[0].accepted
    bench.run(1)
    for instruction in ("fault", "mend"):
        assert obey(bench.world, {instruction: "silent", "on": module.path})["ok"]
        bench.run(3)
    for path, arguments, accepted in (
        (release.member("Unseal"), {}, True),
        (route.member("Release"), {}, False),
        (route.member("Release"), {"Reason": "a test"}, True),
    ):
        assert bench.scan([Request(commands[path], arguments)])[0].accepted == accepted
        bench.scan()
    seen = replay(twin, recording)
    proceed = ("Q", plant.routes[route].origin.member("Proceed"))
    assert {(proceed, True), (proceed, False), (("IND", release.member("Uses")), 1)} <= seen


def test_the_wiring_list_s_inversions_parts_and_heartbeats_are_kept(tmp_path):
    (tmp_path / "plant.yaml").write_text(WIRED)
    (tmp_path / "list.csv").write_text(WIRING_LIST)
    plant = load_plant(tmp_path / "plant.yaml")
    twin = Twin(write_st(plant, build_logic(plant)).decode())

    def occupied(*, card_live):
        twin["LIVE", "A/Modules/main"], twin["LIVE", "A/Modules/card"] = True, card_live
        twin.plc.scan(0)
        return [twin["IND", f"A/Sections/{id_}/Occupied"] for id_ in "12"]

    assert occupied(card_live=True) == [True, False]
    assert twin["Q", "A/Modules/main/Heartbeat"]
    twin["I", "A/Sections/1/Clear"] = True
    assert occupied(card_live=True) == [False, False]
    assert not twin["Q", "A/Modules/main/Heartbeat"]
    assert occupied(card_live=False) == [True, True]


def test_a_held_command_counts_once_and_not_at_all_from_power_up(awkward):
    _, logic, twin = awkward
    key = next(ref for ref in logic.elements if ref.id == "Release")

    def unsealed_after(*held):
        for name in ("Unseal", "Reseal"):
            twin["CMD", key.member(name)] = name in held
        twin.plc.scan(0)
        return twin["ALM", key.member("Unsealed")]

    twin.plc.cold_start()
    presses = [["Unseal"], [], ["Unseal"], ["Unseal", "Reseal"], ["Unseal"]]
    assert [unsealed_after(*held) for held in presses] == [False, False, True, False, False]

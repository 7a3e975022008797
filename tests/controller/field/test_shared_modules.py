"""One I/O module that serves several areas, as at a small station and on its line."""

import contextlib
import re

import pytest

from consenso.assurance.scenario.bench import Bench
from consenso.assurance.sim.equipment import Fault
from consenso.base.addresses import Address
from consenso.base.names import Kind, Ref
from consenso.base.problems import InvalidFile, UsageError
from consenso.cli.preflight import check_settings
from consenso.controller.field.plant_io import PlantIo
from consenso.engineering.export.plc import write_st
from consenso.gateway.settings import load_settings
from consenso.logic.imaging import build_image
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.io_list import wiring_rows
from consenso.logic.wiring.terminals import wire
from consenso.plant.areas import share
from consenso.plant.model import load_plant, parse_plant
from support.cabinet import cabinet
from support.plants import LINE, edit, problems_in
from support.racks import LINKS, serve_line
from support.running import Scada, fetch, railway, run_cli, until

CABIN, LINESIDE = Ref("Alba", Kind.MODULES, "cabin"), Ref("Alba-Bra", Kind.MODULES, "lineside")
AT_CABIN = "address: 127.0.0.1:15021"
STATION_CLEAR, LINE_CLEAR = "Alba/Sections/I/Clear", "Alba-Bra/Sections/L2/Clear"


def line(cabin=AT_CABIN, lineside=AT_CABIN, bra="address: 127.0.0.1:15022"):
    text = LINE
    for port, keys in ((15021, cabin), (15022, bra), (15023, lineside)):
        text = edit(text, f"{{address: 127.0.0.1:{port}}}", f"{{ {keys}}}")
    return text


def rows_of(plant):
    plant = parse_plant(plant) if isinstance(plant, str) else plant
    rows = wiring_rows(wire(plant, build_logic(plant)))
    return {f"{row.element}/{row.terminal}": row for row in rows if not row.mode}


def places(rows):
    return [(row.table, row.address) for row in rows]


@pytest.mark.parametrize(
    ("cabin", "lineside"),
    [
        (AT_CABIN, AT_CABIN),
        (AT_CABIN, "part_of: Alba/cabin"),
        (AT_CABIN, f"{AT_CABIN}, part_of: Alba/cabin"),
        (AT_CABIN, "address: LocalHost:15021, unit: 1"),
        (f"{AT_CABIN}, framing: rtu, unit: 7", f"{AT_CABIN}, unit: 7"),
        ("serial: /dev/ttyS0, baud: 9600, unit: 7", "serial: /dev/ttyS0, unit: 7"),
        ("serial: /dev/ttyS0, baud: 9600, unit: 7", "part_of: Alba/cabin"),
    ],
)
def test_the_line_s_terminals_follow_the_station_s_which_do_not_move(cabin, lineside):
    plant, apart = parse_plant(line(cabin, lineside)), rows_of(LINE)
    first, second = plant.modules[CABIN], plant.modules[LINESIDE]
    assert first.names == second.names == (CABIN, LINESIDE)
    assert (first.address, first.framing, first.unit) == (
        second.address,
        second.framing,
        second.unit,
    )
    rows = rows_of(plant)
    stations = [name for name in rows if not name.startswith("Alba-Bra/")]
    assert places(map(rows.get, stations)) == places(map(apart.get, stations))
    shared = places(row for row in rows.values() if row.module != "Bra/cabin")
    for table in {table for table, _ in shared}:
        used = [address for own, address in shared if own is table]
        assert used == list(range(len(used)))


def test_the_relays_are_the_same_however_the_plant_is_wired():
    shared, apart = (build_logic(parse_plant(text)).program for text in (line(), LINE))
    assert repr(shared.rungs) == repr(apart.rungs)


def test_another_unit_is_another_module():
    rows = rows_of(line(lineside=f"{AT_CABIN}, unit: 2"))
    assert places(rows.values()) == places(rows_of(LINE).values())


def test_what_one_name_says_holds_for_the_module_which_has_one_heartbeat():
    text = line(f"{AT_CABIN}, heartbeat: yes", f"{AT_CABIN}, timeout: 2s, heartbeat: yes")
    assert [parse_plant(text).modules[ref].timeout for ref in (CABIN, LINESIDE)] == [2, 2]
    assert [name for name in rows_of(text) if "Heartbeat" in name] == [CABIN.member("Heartbeat")]


@pytest.mark.parametrize(
    ("cabin", "lineside", "message"),
    [
        (f"{AT_CABIN}, timeout: 1s", f"{AT_CABIN}, timeout: 2s", "has another 'timeout'"),
        ("serial: x, baud: 9600", "serial: ./x, baud: 1200", "has another 'baud'"),
        (AT_CABIN, "part_of: Alba/cabin, unit: 2", "'unit' is only for a module with its own"),
        (AT_CABIN, "part_of: Alba/cabn", "Did you mean 'Alba/cabin'"),
        ("pushed: yes", "part_of: Alba/cabin", "cannot be part of Alba/cabin"),
    ],
)
def test_names_that_disagree_are_reported(cabin, lineside, message):
    (problem,) = problems_in(line(cabin, lineside))
    assert (problem.element, message in str(problem)) == ("Alba-Bra/lineside", True), problem


def test_the_default_module_of_an_area_is_not_shared_by_accident():
    text = edit(LINE, "    modules:\n      cabin: {address: 127.0.0.1:15021}\n", "")
    (problem,) = problems_in(edit(text, "15023", "15021"))
    assert "Alba/io has the same address and unit, by default" in str(problem)
    shared = parse_plant(edit(text, "address: 127.0.0.1:15023", "part_of: Alba/io"))
    assert shared.modules[LINESIDE].device == Ref("Alba", Kind.MODULES, "io")


def test_a_list_may_use_either_name_but_no_address_twice(tmp_path):
    plant, file = tmp_path / "plant.yaml", tmp_path / "wiring.csv"
    plant.write_text(line() + "wiring: wiring.csv\n")
    assert run_cli("io", plant, "--update").returncode == 0
    written, expected = file.read_text(), rows_of(line())
    for name in ("Alba/cabin", "cabin"):
        file.write_text(written.replace("Alba-Bra/lineside", name))
        rows = rows_of(load_plant(plant))
        assert places(map(rows.get, expected)) == places(expected.values())
    file.write_text(run_cli("io", _saved(tmp_path, LINE), "--csv").stdout)
    with pytest.raises(InvalidFile, match="discrete_input 0 is already that of Alba/10 Clear"):
        rows_of(load_plant(plant))


def _saved(folder, text):
    (path := folder / "other.yaml").write_text(text)
    return path


@contextlib.asynccontextmanager
async def polled(link, lineside_keys=""):
    async with serve_line(link) as wires, serve_line() as bra:
        cabin = f"{wires.keys}, timeout: 2s, heartbeat: yes"
        plant = parse_plant(line(cabin, wires.keys + lineside_keys, bra.keys))
        async with cabinet(plant) as running:
            yield wires, running, rows_of(plant)


@pytest.mark.parametrize("link", LINKS)
async def test_it_is_polled_as_one_and_lost_under_both_names(link):
    outputs = "Alba/Signals/H1/Proceed", "Alba-Bra/Crossings/PL1/Raise"
    async with polled(link) as (wires, running, rows):
        unit = wires.units[1]
        running.lit = dict.fromkeys(outputs, CABIN.path)
        await until(lambda: all(unit.coils[rows[name].address] for name in outputs))
        await until(lambda: len({function for function, *_ in unit.requests}) == 3)
        assert len(set(unit.requests)) == 3, "one write, its read-back, and one read"
        assert len(wires.writers) == (link != "serial")
        unit.inputs[rows[LINE_CLEAR].address] = 0
        await running.wait(LINE_CLEAR, False)
        assert running.seen(STATION_CLEAR)[-1]
        unit.trouble = "exception"
        await running.wait(CABIN.path, False)
        assert running.seen(LINESIDE.path) == running.seen(CABIN.path)
        assert not running.seen(STATION_CLEAR)[-1]


async def test_a_part_in_another_area_serves_that_area_and_takes_its_owner_with_it():
    async with polled("tcp", ", unit: 2, part_of: Alba/cabin") as (wires, running, _):
        wires.units[1].trouble = "exception"
        await running.wait(CABIN.path, False)
        assert (running.seen(LINESIDE.path)[-1], running.seen(LINE_CLEAR)[-1]) == (True, True)
        wires.units[1].trouble = None
        await running.wait(STATION_CLEAR, True)
        wires.units[2].trouble = "exception"
        await running.wait(LINESIDE.path, False)
        assert not any(running.seen(name)[-1] for name in (CABIN.path, STATION_CLEAR, LINE_CLEAR))


@pytest.mark.parametrize("silent", [CABIN, LINESIDE])
def test_in_a_scenario_it_falls_silent_under_both_names(silent):
    plant = parse_plant(line())
    bench = Bench(plant, logic := build_logic(plant))
    bench.world.ground.equipment[silent].faults.add(Fault.SILENT)
    bench.scan()
    relays = bench.machine.relays
    assert {ref for ref, live in logic.module_live.items() if not relays[live.slot]} == {
        CABIN,
        LINESIDE,
    }


def test_a_plc_loses_it_under_both_names():
    plant = parse_plant(line())
    text = write_st(plant, build_logic(plant)).decode()
    for first, second in (("cabin", "lineside"), ("lineside", "cabin")):
        assert re.search(rf"(\w+_{first}_Live) := \1 AND \w+_{second}_Live;", text)


def moved(text, **addresses):
    plant = parse_plant(text)
    names = {"cabin": str(CABIN), "lineside": str(LINESIDE)}
    logic = build_logic(plant)
    return PlantIo(logic, wire(plant, logic), {names[n]: at for n, at in addresses.items()})


def test_settings_cannot_part_one_module_nor_lay_two_over_each_other():
    here, there = Address("127.0.0.1", 1), Address("127.0.0.1", 2)
    with pytest.raises(UsageError, match="are one module, and cannot be at two addresses"):
        moved(line(), cabin=here, lineside=there)
    with pytest.raises(UsageError, match=r"would both be unit 1 at 127\.0\.0\.1:15021"):
        moved(LINE, lineside=Address("localhost", 15021))


async def test_settings_move_it_by_either_name():
    async with serve_line("rtu over tcp") as wires, serve_line() as bra:
        plant = parse_plant(line("serial: absent, timeout: 5s", "serial: absent", bra.keys))
        async with cabinet(plant, moved={str(LINESIDE): wires.address}) as running:
            await running.wait(STATION_CLEAR, True)
            assert len(wires.writers) == 1


def test_the_daemon_that_runs_both_areas_drives_it():
    plant = parse_plant(line())
    whole = rows_of(plant)
    alba, bra = (rows_of(share(plant, station)) for station in ("Alba", "Bra"))
    assert (alba | bra, LINE_CLEAR in alba) == (whole, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (line(bra=AT_CABIN), "Bra/cabin is the same module as Alba/cabin"),
        (edit(line(), "control: Alba", "run_by: Bra"), "lineside is the same module as Alba/cabin"),
        (line(lineside="address: h:1, part_of: Bra/cabin"), "lineside is part of Bra/cabin"),
    ],
    ids=["two stations", "a line run by its far end", "a part"],
)
def test_two_daemons_never_drive_one_module(text, message):
    plant = parse_plant(text)
    for station in plant.stations:
        with pytest.raises(UsageError, match=f"{message}, and the daemons of"):
            share(plant, station)


def test_settings_cannot_move_a_module_onto_that_of_another_daemon():
    plant = share(parse_plant(edit(LINE, "127.0.0.1:15022", "192.0.2.7:502")), "Alba")
    with pytest.raises(UsageError, match="Bra/cabin of the daemon of Bra"):
        check_settings(
            build_image(plant).site, load_settings(None, {"modules": ["Alba/cabin=192.0.2.7:502"]})
        )


async def test_the_daemon_and_the_simulator_agree_on_it(tmp_path):
    text = line(f"{AT_CABIN}, timeout: 5s, heartbeat: yes", "part_of: Alba/cabin")
    with railway(tmp_path, text, "--metrics", "127.0.0.1:0") as plant:
        assert plant.modules[str(CABIN)] == plant.modules[str(LINESIDE)]
        async with Scada(plant.url) as scada:
            await scada.wait("Alba-Bra/Blocks/1/Clear", True)
            await plant.instruct(fault="silent", on=str(LINESIDE))
            await scada.wait(CABIN.member("Lost"), True)
            await scada.wait(LINESIDE.member("Lost"), True)
            health = f"{plant.daemon.ready['metrics']}/health"
            await until(
                lambda: all(f"{ref} is lost" in fetch(health)[1] for ref in (CABIN, LINESIDE))
            )

"""The I/O checkout, against the simulator's modules and against plain ones."""

import asyncio
import csv
import os
import signal

import pytest
import serial

from consenso.kernel.wiring.tables import Table
from support.cabinet import cabinet, default_rows, pinned_plant, station
from support.checkout import checkout, simulated_field
from support.plants import edit
from support.racks import serve_line
from support.running import railway, run_cli, until

ROWS = default_rows("io: {address: 127.0.0.1:502}")
PROCEED = int(ROWS["Signals/H/Proceed"]["address"])


def plant_file(folder, keys):
    (file := folder / "plant.yaml").write_text(station(f"io: {{{keys}}}"))
    return file


def miswired(folder, module):
    """The cabinet as it was built: two pairs of wires are crossed, and one is inverted."""
    rows = {name: dict(row) for name, row in ROWS.items()}
    for first, second in (
        ("Sections/I/Clear", "Sections/II/Clear"),
        ("Points/01/MotorNormal", "Signals/S2/Proceed"),
    ):
        rows[first]["address"], rows[second]["address"] = (
            ROWS[second]["address"],
            ROWS[first]["address"],
        )
    rows["Sections/11/Clear"]["inverted"] = "yes"
    folder.mkdir()
    pinned_plant(folder, [module], rows.values())
    return folder / "plant.yaml"


@pytest.mark.parametrize("link", ["address: 127.0.0.1:502", "serial: /dev/ttyUSB0"])
async def test_it_spots_crossed_and_inverted_inputs_and_resumes(tmp_path, link):
    plant = plant_file(tmp_path, link)
    sections = [f"--only=A/{id_}" for id_ in ("10", "11", "I", "II")]
    with simulated_field(miswired(tmp_path / "built", f"io: {{{link}}}")) as field:
        async with checkout(plant, *sections, *field.flags, "--tester", "=Rossi") as first:
            results = await first.work(field, quit_at="A/I Clear")
        assert list(results.values()) == ["ok", "inverted", "untested", "untested"]
        assert "live: A/10 Clear is now 0" in first.screen
        async with checkout(plant, *sections, *field.flags) as second:
            results = await second.work(field)
        assert list(results.values()) == ["ok", "inverted", "crossed", "crossed"]
        assert "1 of 3: A/I Clear" in second.screen
        assert field.writes() == []
    with open(tmp_path / "plant-checkout.csv") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["tester"], rows[2]["detail"]) == ("'=Rossi", "A/II Clear moved in its place")


async def test_outputs_go_up_one_at_a_time_and_a_crossed_motor_shows(tmp_path):
    keys = "address: 127.0.0.1:502"
    only = "--only=outputs", "--only=A/01", "--only=A/S2", "--pulse=0.4s"
    with simulated_field(miswired(tmp_path / "built", f"io: {{{keys}}}")) as field:
        async with checkout(plant_file(tmp_path, keys), *only, *field.flags) as session:
            results = await session.work(field)
        history = list(field.outputs_up())
    assert (results["01 MotorReverse"], results["S2 Proceed"]) == ("ok", "crossed")
    assert "inputs that moved: A/01 DetectedNormal, A/01 DetectedReverse" in session.screen
    assert (max(map(len, history)), history[-1]) == (1, set())


async def test_it_refuses_the_module_of_a_daemon_on_this_machine_even_a_frozen_one(tmp_path):
    with railway(tmp_path, station("io: {address: 127.0.0.1:502}")) as line:
        await until(lambda: any(entry["event"] == "module is live" for entry in line.log()))
        os.kill(line.daemon.pid, signal.SIGSTOP)
        try:
            async with checkout(line.file, f"--module=A/io={line.modules['A/io']}") as session:
                status, result = await session.ending()
        finally:
            os.kill(line.daemon.pid, signal.SIGCONT)
    assert (status, "another program on this machine" in result["error"]) == (2, True)
    assert not (tmp_path / "plant-checkout.csv").exists()


@pytest.mark.parametrize(
    ("keys", "lit", "flags", "sign"),
    [
        (", heartbeat: yes", False, (), "Heartbeat changed"),
        ("", True, (), "A/H Proceed is at 1"),
        ("", False, ("--only=outputs",), "ShowG changed"),
    ],
    ids=["its heartbeat", "a clear signal", "only zeros"],
)
async def test_it_sees_a_daemon_elsewhere_by_what_it_writes(tmp_path, keys, lit, flags, sign):
    """The one unit answers on two ports, so that the daemon's connection gives nothing away."""
    async with serve_line() as theirs, serve_line() as ours:
        ours.units[1] = unit = theirs.units[1]
        async with cabinet(station(f"io: {{{theirs.keys}{keys}}}")) as daemon:
            daemon.lit = {"Signals/H/Proceed": "Modules/io"} if lit else {}
            await until(lambda: unit.coils[PROCEED] == lit)
            async with checkout(plant_file(tmp_path, ours.keys + keys), *flags) as session:
                while await session.question():
                    session.answer("y")
                status, result = await session.ending()
            assert all(daemon.seen("Modules/io"))
    assert (status, sign in result["error"]) == (2, True), result
    assert any(values[PROCEED] for _, values in unit.writes) == lit


async def test_it_refuses_a_serial_line_that_is_held(tmp_path):
    async with serve_line("serial") as line:
        with serial.Serial(line.address.device, exclusive=True):
            async with checkout(plant_file(tmp_path, line.keys)) as session:
                status, result = await session.ending()
    assert (status, "holds its serial line" in result["error"]) == (2, True)


@pytest.mark.parametrize(
    ("link", "ending"),
    [("tcp", signal.SIGINT), ("rtu", signal.SIGHUP), ("serial", signal.SIGTERM), ("tcp", None)],
)
async def test_an_output_goes_back_to_0_however_the_pulse_ends(tmp_path, link, ending):
    async with serve_line(link) as line:
        unit, plant = line.units[1], plant_file(tmp_path, line.keys)
        async with checkout(plant, "--only=A/H", "--pulse=30s") as session:
            for _ in ("the probe", "the pulse"):
                assert await session.question()
                assert not any(unit.coils.values())
                session.answer("y")
            await until(lambda: unit.coils[PROCEED])
            session.process.send_signal(ending) if ending else line.hang_up()
            status, _ = await session.ending()
    assert (status, any(unit.coils.values())) == (1 if ending else 2, False)


async def test_nothing_is_written_without_a_yes_and_what_was_left_up_needs_a_flag(tmp_path):
    async with serve_line() as line:
        unit, plant = line.units[1], plant_file(tmp_path, line.keys)
        async with checkout(plant, "--only=A/H") as session:
            for answer in ("", "maybe", "n"):
                await session.question()
                session.answer(answer)
            assert (await session.ending())[1]["counts"]["skipped"] == 1
        unit.coils[PROCEED] = 1
        async with checkout(plant) as session:
            assert "--zero-first" in (await session.ending())[1]["error"]
        assert unit.writes == []
        async with checkout(plant, "--zero-first") as session:
            assert ((await session.ending())[0], unit.coils[PROCEED]) == (1, 0)


async def test_watching_shows_each_change(tmp_path):
    async with serve_line("serial") as line:
        async with checkout(plant_file(tmp_path, line.keys), "--watch") as session:
            await session.question()
            line.units[1].inputs[0] = 0
            moved = await asyncio.wait_for(session.process.stderr.readline(), 30)
            status, result = await session.ending()
        assert line.units[1].writes == []
    assert (moved.strip(), status) == (b"live: A/10 Clear is now 0", 0)
    assert result["inputs"]["A/Sections/10/Clear"] is False


async def test_counters_and_axle_counts_are_tested_too(tmp_path):
    async with serve_line() as line:
        module, unit = f"io: {{{line.keys}}}", line.units[1]
        registers = unit.values[Table.INPUT_REGISTER]
        counter = {"mode": "counter", "table": "input_register"}
        counters = [
            ROWS[f"Sections/{id_}/Clear"] | counter | {"address": at}
            for at, id_ in enumerate(("10", "11"))
        ]
        pinned_plant(tmp_path, [module], [*ROWS.values(), *counters])
        plant = tmp_path / "plant.yaml"
        plant.write_text(
            edit(plant.read_text(), "I: 400]}\n      II", "I: 400], axle_counts: [I]}\n      II")
        )
        listed = (tmp_path / "wiring.csv").read_text().splitlines(keepends=True)
        (tmp_path / "wiring.csv").write_text("".join(row for row in listed if "/I," not in row))
        assert run_cli("io", plant, "--update").returncode == 0
        changes = {
            "A/10 Clear": lambda: (unit.inputs.update({0: 0}), registers.update({0: 1})),
            "A/11 Clear": lambda: (unit.inputs.update({1: 0}), registers.update({0: 2})),
            "A/I AxlesIn": lambda: registers.update({2: 4}),
            "A/I AxlesOut": lambda: registers.update({2: 8}),
        }
        async with checkout(plant, "--only=inputs") as session:
            while question := await session.question():
                if session.terminal in changes and ("FALSE" in question or "Pass" in question):
                    changes[session.terminal]()
                session.answer("" if session.terminal in changes else "s")
            _, summary = await session.ending()
    found = [
        (row["result"], row["detail"]) for row in summary["terminals"] if row["result"] != "skipped"
    ]
    assert found == [
        ("ok", ""),
        ("crossed", "the counter of A/10 Clear caught its pulse"),
        ("ok", "it counted 4"),
        ("crossed", "A/I AxlesIn.Bit2, A/I AxlesIn.Bit3 moved in its place"),
    ]

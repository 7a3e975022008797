"""The real daemon killed, frozen, and short of disk."""

import asyncio
import json
import os
import resource
import signal

import pytest

from support.cabinet import default_rows, pinned_plant
from support.plants import SHORT, edit
from support.racks import serve_line
from support.recorded import entries
from support.running import PASSWORD, ROLES, Scada, railway, run_cli, service, until

CONTROLLER = "A/Controllers/interlocking"
AT_STOP, STATE = "A/Signals/H/AtStop", "A/Routes/H-I/State"


@pytest.fixture
def line(tmp_path):
    with railway(
        tmp_path, SHORT, "--scan-limit", "3s", CONSENSO_ROLES=f"{ROLES},dispatcher"
    ) as line:
        yield line


async def clear_the_home_signal(scada):
    await scada.wait("A-B/Blocks/1/Clear", True)
    await scada.accepted("A/Routes/H-I/SetRoute")
    await scada.wait(AT_STOP, False)


def replays(line):
    report = json.loads(run_cli("replay", line.state, "--json").stdout)
    return report["identical"] and report["scans"] > 0


async def test_all_that_was_answered_comes_back_after_kill_9(line):
    second = run_cli("run", line.file, "--state-dir", line.state, "--opcua", "127.0.0.1:0")
    assert (second.returncode, "another daemon" in second.stderr) == (2, True)
    async with Scada(line.url) as scada:
        await clear_the_home_signal(scada)
        await scada.accepted("B/Keys/Release/Unseal")
        await scada.accepted("B/Keys/Release/Reseal")
        await scada.accepted("B/Keys/Control/OfferControl")
        await scada.accepted("B/Keys/Control/SeizeControl", "a test")
        await scada.accepted("A/Keys/Release/Unseal")
        line.daemon.kill()
    line.start_daemon()
    async with Scada(line.url) as scada:
        await scada.wait(STATE, "Set")
        assert await scada.value("A/Keys/Release/Unsealed") is True
        assert await scada.value("B/Keys/Release/Unsealed") is False
        assert await scada.value("B/Keys/Release/Unsealed/AckedState/Id") is False
        assert await scada.value("B/Keys/Control/Mode") == "CTC"
        assert await scada.value("B/Keys/Control/Uses") == 1
        await scada.wait("A-B/Blocks/1/Clear", True)
        assert (await scada.value(STATE), await scada.value(AT_STOP)) == ("Set", True)
        await clear_the_home_signal(scada)
    commands = [(one.name, one.user) for one in entries(line.state, types=["command"])]
    assert commands[4:] == [(name, "operator") for name in ("SeizeControl", "Unseal", "SetRoute")]
    assert replays(line)


async def test_after_a_freeze_nothing_old_is_acted_on(line):
    async with Scada(line.url) as scada:
        await clear_the_home_signal(scada)
        os.kill(line.daemon.pid, signal.SIGSTOP)
        try:
            await until(lambda: "watchdog of A/io" in line.sim.log())
            await asyncio.sleep(1.2)
            late = asyncio.create_task(scada.command("B/Routes/H-I/SetRoute"))
            await asyncio.sleep(0.3)
        finally:
            os.kill(line.daemon.pid, signal.SIGCONT)
        accepted, rule, *_ = await late
        assert (accepted, rule) == (False, "GEN-5")
        await scada.wait(f"{CONTROLLER}/Overrun", True)
        await scada.wait("A-B/Blocks/1/Clear", True)
        assert (await scada.value(STATE), await scada.value(AT_STOP)) == ("Set", True)
        await clear_the_home_signal(scada)
    assert replays(line)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="it limits another process's files")
async def test_with_a_failing_disk_a_stop_works_and_a_sealed_key_does_not(line):
    def limit_files_to(size):
        resource.prlimit(line.daemon.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    async with Scada(line.url) as scada:
        await clear_the_home_signal(scada)
        limit_files_to(0)
        unseal = asyncio.create_task(scada.command("A/Keys/Release/Unseal"))
        await scada.wait(f"{CONTROLLER}/DiskFailing", True)
        (outcome,) = await asyncio.gather(unseal, return_exceptions=True)
        assert "BadTimeout" in repr(outcome) or outcome[:2] == [False, "GEN-3"]
        accepted, _, _, message = await scada.command("A/Signals/H/Stop")
        assert (accepted, "not yet in the journal" in message) == (True, True)
        assert await scada.value(AT_STOP) is True
        for command in ("A/Routes/H-I/SetRoute", "B/Keys/Release/Unseal"):
            assert (await scada.command(command))[:2] == [False, "GEN-3"]
        limit_files_to(resource.RLIM_INFINITY)
        await scada.wait(f"{CONTROLLER}/DiskFailing", False)
        await clear_the_home_signal(scada)
    names = [one.name for one in entries(line.state, types=["command"])]
    assert names == ["SetRoute", "Unseal", "Stop", "SetRoute", "Unseal", "SetRoute"]
    assert replays(line)


async def test_a_kill_stops_the_heartbeat_and_an_idle_change_needs_no_key(tmp_path):
    async with serve_line() as rack:
        areas = {"  A:\n": 1, "  B:\n": 2, "  A-B:\n": 3}
        modules = "    modules: {{io: {{{}, unit: {}, heartbeat: yes}}}}\n"
        text = edit(
            SHORT, *(t for a, n in areas.items() for t in (a, a + modules.format(rack.keys, n)))
        )
        flags = ["--opcua", "127.0.0.1:0", "--modbus", "127.0.0.1:0", "--state-dir", "state"]
        roles = {"CONSENSO_PASSWORD": PASSWORD}

        def daemon(plant):
            (tmp_path / "plant.yaml").write_text(plant)
            return service(tmp_path / "run.log", "run", "plant.yaml", *flags, **roles)

        running = daemon(text)
        process = await asyncio.to_thread(running.__enter__)
        try:
            beats = rack.units[1].writes
            await until(lambda: len({values[-1] for _, values in beats}) == 2, "a heartbeat")
            await until(lambda: entries(tmp_path / "state"))
            process.kill()
            await asyncio.to_thread(process.wait)
            await asyncio.sleep(0.2)
            beats.clear()
            await asyncio.sleep(0.5)
            assert beats == []
        finally:
            running.__exit__(None, None, None)

        running = daemon(edit(text, "L2: 150", "L2: 75, L3: 75"))
        process = await asyncio.to_thread(running.__enter__)
        try:
            async with Scada(process.ready["opcua"]) as scada:
                await scada.wait(f"{CONTROLLER}/PlantChanged", False)
                await scada.wait("A-B/Blocks/1/Clear", True)
                await scada.accepted("B/Routes/H-I/SetRoute")
        finally:
            await asyncio.to_thread(running.__exit__, None, None, None)


async def test_the_simulator_follows_a_wiring_list_over_a_shared_rtu_bus(tmp_path):
    modules = [
        "io: {serial: /dev/none, heartbeat: yes, timeout: 5s}",
        "lamps: {serial: /dev/none, unit: 2, part_of: io, timeout: 5s}",
        "plc: {pushed: yes, serves: [I], timeout: 5s}",
    ]
    rows = default_rows(*modules)
    rows["Signals/H/Proceed"] |= {"module": "lamps", "table": "holding_register", "bit": 9}
    rows["Sections/11/Clear"] |= {"table": "input_register", "bit": 3, "inverted": "yes"}
    rows["Sections/I/Clear"] |= {"address": 30_007}
    plant = pinned_plant(tmp_path, modules, rows.values())
    with railway(tmp_path, plant.text) as line:
        async with Scada(line.url) as scada:
            for section in ("11", "I"):
                await scada.wait(f"A/Sections/{section}/Occupied", False)
            await line.instruct(train="R1", at="A/H")
            await scada.accepted("A/Routes/H-I/SetRoute")
            await until(lambda: "R1 passed A/H" in line.sim.log(), "the train to leave")

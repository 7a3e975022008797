import asyncio
import contextlib
import os
import signal
import socket

import pytest
from asyncua import ua

from consenso.controller.field.connection import connect
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.tables import Table
from support.plants import SHORT
from support.running import Heard, Scada, fetch, is_running, railway, service, until


async def field_shows_proceed(line):
    async with connect(line.modules["A/io"], 10) as module:
        return (await module.read(1, CellRange(Table.COIL, line.wiring["A/Signals/H/Proceed"], 1)))[
            0
        ]


async def field_shows_stop(line):
    return not await field_shows_proceed(line)


@pytest.fixture
async def line(tmp_path):
    """With a signal clear."""
    with railway(tmp_path, SHORT, "--metrics", "127.0.0.1:0") as line:
        async with Scada(line.url) as scada:
            await scada.wait("A-B/Blocks/1/Clear", True)
            await scada.accepted("A/Routes/H-I/SetRoute")
        await until(lambda: field_shows_proceed(line))
        line.gateway = line.daemon.ready["pids"]["gateway"]
        yield line


async def test_a_killed_gateway_comes_back_and_a_stop_writes_safe_outputs(line):
    os.kill(line.gateway, signal.SIGKILL)

    async def restarted():
        assert await field_shows_proceed(line)
        return [one["pid"] for one in line.log() if one["event"] == "gateway is ready"][1:]

    (gateway,) = await until(restarted)
    async with Scada(line.url) as scada:
        assert await scada.value("A/Signals/H/AtStop") is False

    line.daemon.send_signal(signal.SIGINT)
    assert line.daemon.wait(30) == 0
    assert await field_shows_stop(line)
    assert not is_running(gateway)
    assert "stopped, with every output at 0" in line.daemon.log()


async def test_a_killed_daemon_leaves_it_to_the_watchdog_and_takes_its_gateway_along(line):
    async with Scada(line.url) as scada:
        at_stop = Heard()
        subscription = await scada.create_subscription(20, at_stop)
        await subscription.subscribe_data_change(scada.node("A/Signals/H/AtStop"))
        line.daemon.kill()
        await until(lambda: at_stop == [False, None], "bad quality, as its last words")
    await until(lambda: field_shows_stop(line))
    await until(lambda: "watchdog of A/io" in line.sim.log())
    await until(lambda: not is_running(line.gateway))


async def test_a_frozen_scan_shows_bad_quality_and_acts_on_nothing_old_when_it_thaws(line):
    async with Scada(line.url) as scada:
        line.daemon.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(Exception, match="BadTimeout"):
                await scada.command("A/Keys/Release/Unseal")
            await scada.wait("A/Signals/H/AtStop", None)
            assert await scada.get_node(ua.ObjectIds.Server_ServiceLevel).read_value() == 1
            assert fetch(f"{line.daemon.ready['metrics']}/health")[0] == 503
            await until(lambda: field_shows_stop(line))
        finally:
            line.daemon.send_signal(signal.SIGCONT)
        await scada.wait("A/Signals/H/AtStop", True)
        await asyncio.sleep(1)
        assert await field_shows_stop(line)
        assert await scada.value("A/Keys/Release/Unsealed") is False
    assert [one["rule"] for one in line.log() if one["event"] == "command refused"] == ["GEN-5"]
    assert (
        "consenso_scan_overruns_total 0" not in fetch(f"{line.daemon.ready['metrics']}/metrics")[1]
    )


@pytest.mark.parametrize(("flag", "other"), [("--opcua", "--modbus"), ("--modbus", "--opcua")])
def test_a_port_in_use_is_a_clear_error(tmp_path, flag, other):
    (tmp_path / "plant.yaml").write_text(SHORT)
    with contextlib.ExitStack() as stack:
        mute = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(4)]
        address, *modules = (f"127.0.0.1:{server.getsockname()[1]}" for server in mute)
        flags = [flag, address, other, "127.0.0.1:0"]
        flags += map("--module={}/io={}".format, ("A", "B", "A-B"), modules)
        with service(tmp_path / "log", "run", "plant.yaml", *flags) as daemon:
            assert daemon.wait(30) == 2
    assert address in daemon.ready["error"]
    assert "Traceback" not in daemon.log()

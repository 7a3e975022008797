import asyncio

import pytest
from pymodbus.client import AsyncModbusTcpClient

from support.plants import SHORT, edit
from support.running import Scada, python_examples, railway, until

PLANT = edit(SHORT, "  B:\n", "  B:\n    modules: {plc: {pushed: yes, timeout: 2s}}\n")
FLAGS = ("--period", "10ms", "--modbus-writer", "127.0.0.1")
ILLEGAL_FUNCTION, ILLEGAL_ADDRESS = 1, 2


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    with railway(tmp_path_factory.mktemp("modbus"), PLANT, *FLAGS) as line:
        yield line


@pytest.fixture
async def modbus(line):
    async with AsyncModbusTcpClient(line.modbus.host, port=line.modbus.port) as client:
        yield client


@pytest.fixture
async def scada(line):
    async with Scada(line.url) as client:
        yield client


async def test_the_image_shows_inputs_outputs_indications_and_status(line, modbus, scada):
    async def bit(table, name):
        read = modbus.read_coils if table == "coil" else modbus.read_discrete_inputs
        return (await read(line.at[table, name])).bits[0]

    await scada.wait("A-B/Blocks/1/Clear", True)
    assert await bit("discrete_input", "A/Sections/I/Clear") is True
    assert await bit("coil", "A/Signals/H/Proceed") is False
    await scada.accepted("A/Routes/H-I/SetRoute")
    assert await bit("coil", "A/Signals/H/Proceed") is True
    assert await bit("discrete_input", "A/Signals/H/AtStop") is False
    state = await modbus.read_input_registers(line.at["input_register", "A/Routes/H-I/State"])
    assert state.registers == [1]
    scans, period = (await modbus.read_input_registers(0, count=2)).registers
    await asyncio.sleep(0.1)
    assert period == 10
    assert (await modbus.read_input_registers(0)).registers != [scans]


async def test_nothing_else_can_be_written(line, modbus):
    signal = line.at["coil", "A/Signals/S1/Proceed"]
    last_pushed = max(at for (table, _), at in line.at.items() if table == "coil")
    for reply in (
        await modbus.write_coil(signal, True),
        await modbus.write_coils(signal, [True, True]),
        await modbus.write_coils(last_pushed, [True, True]),
        await modbus.write_register(1, 5),
        await modbus.read_coils(20_000),
    ):
        assert reply.exception_code == ILLEGAL_ADDRESS
    assert (await modbus.mask_write_register(address=0)).exception_code == ILLEGAL_FUNCTION
    assert (await modbus.read_coils(signal)).bits[0] is False


async def test_a_host_that_is_not_listed_may_read_and_not_write(line, modbus):
    coil = line.at["coil", "B/Sections/I/Clear"]
    heartbeat = line.at["holding_register", "B/Modules/plc/Heartbeat"]
    other = {"port": line.modbus.port, "source_address": ("127.0.0.2", 0)}
    async with AsyncModbusTcpClient(line.modbus.host, **other) as stranger:
        assert not (await stranger.read_coils(coil)).isError()
        for reply in (
            await stranger.write_coil(coil, True),
            await stranger.write_coils(coil, [True]),
            await stranger.write_register(heartbeat, 1),
            await stranger.write_registers(heartbeat, [1]),
            await stranger.readwrite_registers(read_count=1, write_address=heartbeat, values=[1]),
        ):
            assert reply.exception_code == ILLEGAL_FUNCTION
    assert not (await modbus.write_coil(coil, True)).isError()
    assert await until(lambda: [e["host"] for e in line.log() if "Modbus write" in e["event"]]) == [
        "127.0.0.2"
    ]


async def test_the_example_in_the_manual(line):
    is_scanning = python_examples("modbus")["is_scanning"]
    assert await until(lambda: is_scanning(*line.modbus))


async def test_pushed_inputs_count_only_while_the_heartbeat_changes(line, modbus, scada):
    occupied = "B/Sections/I/Occupied"
    coil = line.at["coil", "B/Sections/I/Clear"]
    heartbeat = line.at["holding_register", "B/Modules/plc/Heartbeat"]
    await scada.wait(occupied, False)
    await line.instruct(fault="silent", on="B/plc")

    async def is_stale_despite_writes():
        await modbus.write_coil(coil, True)
        await modbus.write_register(heartbeat, 7)
        return (await scada.data(occupied)).StatusCode.is_bad()

    await until(is_stale_despite_writes)
    assert await scada.value("B/Modules/plc/Lost") is True
    latched = await modbus.read_discrete_inputs(line.at["discrete_input", "B/Sections/I/Clear"])
    assert latched.bits[0] is False

    # The other section was pushed before the silence, and a heartbeat does not bring that back.
    await modbus.write_coil(coil, True)
    await modbus.write_register(heartbeat, 8)
    await scada.wait(occupied, False)
    assert await scada.value("B/Sections/21/Occupied") is True
    await line.instruct(mend="silent", on="B/plc")
    await scada.wait("B/Sections/21/Occupied", False)

"""Polled modules against units that misbehave, on every kind of link."""

import asyncio
import os

import pytest

from consenso.controller.field.connection import LinkError, connect
from consenso.kernel.wiring.channels import CellRange
from consenso.kernel.wiring.modules import Framing, Parity, SerialLine
from consenso.kernel.wiring.tables import Table
from support.cabinet import cabinet, station
from support.racks import LINKS, connected, serve_line
from support.running import until

CLEAR, LIVE, PROCEED = "Sections/I/Clear", "Modules/io", "Signals/H/Proceed"
TROUBLES = ["silent", "short", "long", "wrong echo", "wrong function", "exception"]


def one_module(line, more=""):
    return station(f"io: {{{line.keys}, timeout: 500ms{more}}}")


def address(running, name):
    channels = (one for wiring in running.wirings for one in wiring.channels)
    return next(c.address for c in channels if f"{c.wire[0].path}/{c.wire[1]}" == f"A/{name}")


@pytest.mark.parametrize(
    ("link", "trouble"),
    [
        *(("tcp", trouble) for trouble in TROUBLES),
        *(("serial", trouble) for trouble in ("silent", "short", "wrong echo", "noise")),
        *(("rtu over tcp", trouble) for trouble in ("wrong function", "exception")),
    ],
)
async def test_a_bad_reply_reads_restrictive_until_the_module_recovers(link, trouble):
    async with serve_line(link) as line, cabinet(one_module(line)) as running:
        unit = line.units[1]
        unit.trouble = trouble
        await running.wait(CLEAR, False)
        running.scans.clear()
        asked = len(unit.requests)
        await until(lambda: len(unit.requests) >= asked + 2, "two more attempts")
        assert not any(running.seen(CLEAR) + running.seen(LIVE))
        unit.trouble = None
        await running.wait(CLEAR, True)


async def test_a_silent_module_is_stale_at_its_timeout_however_long_the_reply_is_awaited():
    async with serve_line() as line, cabinet(one_module(line)) as running:
        (module,) = running.io.modules.values()
        await until(lambda: module.data_from)
        assert module.is_fresh(module.data_from + 500_000_000)
        assert not module.is_fresh(module.data_from + 500_000_001)


@pytest.mark.parametrize("link", LINKS)
async def test_an_all_clear_that_comes_late_never_answers_the_next_request(link):
    async with serve_line(link) as line, cabinet(one_module(line)) as running:
        unit = line.units[1]
        unit.trouble = "late"
        await until(lambda: unit.held_back)
        unit.inputs[address(running, CLEAR)] = 0
        await running.wait(LIVE, False)
        running.scans.clear()
        await running.wait(LIVE, True)
        await running.pass_scans(3)
        assert unit.held_back is None
        assert not any(running.seen(CLEAR))


@pytest.mark.parametrize("link", ["tcp", "serial"])
async def test_dead_units_do_not_cost_their_neighbour_its_freshness(link):
    async with serve_line(link) as line:
        text = station(
            f"io: {{{line.keys}, timeout: 2s}}",
            f"b: {{{line.keys}, timeout: 2s, unit: 2, serves: [S1]}}",
            f"c: {{{line.keys}, timeout: 2s, unit: 3, serves: [S2]}}",
        )
        async with cabinet(text) as running:
            dead = line.units[2], line.units[3]
            for unit in dead:
                unit.trouble = "silent"
                unit.requests.clear()
            await until(lambda: all(len(unit.requests) >= 2 for unit in dead), "both to be retried")
            line.units[1].inputs[address(running, CLEAR)] = 0
            await running.wait(CLEAR, False)
            assert [running.seen(f"Modules/{name}")[-1] for name in "bc"] == [False, False]
            line.units[3].trouble = None
            await running.wait("Modules/c", True)
            assert all(running.seen(LIVE))


@pytest.mark.parametrize(("link", "hangs_up"), [("tcp", True), ("tcp", False), ("serial", False)])
async def test_after_a_reboot_a_scan_sees_the_loss_before_every_output_is_written(link, hangs_up):
    async with serve_line(link) as line:
        text = one_module(line, ", read_back: no" * hangs_up)
        async with cabinet(text) as running:
            unit, coil = line.units[1], address(running, PROCEED)
            running.lit[PROCEED] = LIVE
            await until(lambda: unit.coils[coil])
            # Just after a read, so that no write is on its way.
            while unit.requests[-1][0] != 2:
                await asyncio.sleep(0.001)
            unit.coils.clear()
            unit.writes.clear()
            running.scans.clear()
            if hangs_up:
                line.hang_up()
            await until(lambda: unit.writes)
            assert False in running.seen(LIVE)
            assert unit.writes[0] == (0, [0] * len(running.wirings[0].outputs))
            await until(lambda: unit.coils[coil])


async def test_the_heartbeat_changes_with_scans_and_stops_with_them():
    async with serve_line() as line, cabinet(one_module(line, ", heartbeat: yes")) as running:
        unit = line.units[1]
        unit.writes.clear()
        await until(lambda: len(unit.writes) >= 4)
        assert [values[-1] for _, values in unit.writes[:4]] in ([0, 1, 0, 1], [1, 0, 1, 0])
        running.io.write_outputs = lambda *_: None
        await running.wait(LIVE, False)
        unit.writes.clear()
        await running.pass_scans(10)
        assert unit.writes == []


@pytest.mark.parametrize("link", LINKS)
async def test_a_stop_writes_every_output_to_0(link):
    async with serve_line(link) as line:
        text = station(f"io: {{{line.keys}}}", f"b: {{{line.keys}, unit: 2, serves: [S1]}}")
        async with cabinet(text) as running:
            running.lit = {PROCEED: LIVE, "Signals/S1/Proceed": "Modules/b"}
            await until(lambda: all(any(unit.coils.values()) for unit in line.units.values()))
        await running.io.make_safe()
        assert [any(unit.coils.values()) for unit in line.units.values()] == [False, False]


async def test_a_serial_port_that_is_not_there_is_a_lost_link(tmp_path):
    (tmp_path / "plain file").touch()
    for name in ("absent", "plain file"):
        port = SerialLine(str(tmp_path / name), 9600, Parity.EVEN, 1)
        with pytest.raises(LinkError, match=name):
            async with connect(port, 1, Framing.RTU):
                pass


async def test_a_serial_port_that_is_unplugged_fails_its_request_at_once():
    ours, theirs = os.openpty()
    port = SerialLine(os.ttyname(theirs), 115200, Parity.NONE, 1)
    os.close(theirs)
    async with connect(port, 1000, Framing.RTU) as link:
        asyncio.get_running_loop().call_later(0.02, os.close, ours)
        with pytest.raises(LinkError, match="closed"):
            await link.read(1, CellRange(Table.COIL, 0, 1))
        assert not link.is_open


async def test_a_serial_port_has_one_user_at_a_time():
    async with serve_line("serial") as line:
        async with connect(line.address, 5):
            with pytest.raises(LinkError, match="lock"):
                async with connect(line.address, 5):
                    pass
        async with connect(line.address, 5) as link:
            assert await link.read(1, CellRange(Table.DISCRETE_INPUT, 0, 1)) == [1]


@pytest.mark.parametrize("kind", ["tcp", "rtu over tcp"])
async def test_a_request_is_sent_once_and_fails_as_soon_as_its_connection_closes(kind):
    async with connected(kind, 1000) as (line, link):
        line.units[1].trouble = "wrong function"
        writing = asyncio.create_task(link.write(1, CellRange(Table.COIL, 0, 1), [1]))
        await until(lambda: line.units[1].requests)
        line.hang_up()
        await until(writing.done)
        with pytest.raises(LinkError, match="closed"):
            writing.result()
        assert len(line.units[1].requests) == 1


@pytest.mark.parametrize(("link", "framing"), [("tcp", Framing.TCP), ("rtu over tcp", Framing.RTU)])
async def test_a_cancellation_is_never_lost_however_it_races_with_a_reply(link, framing):
    """Before Python 3.12, asyncio's wait_for drops one that comes with the result."""

    async def read_forever(line):
        async with connect(line.address, 5, framing) as connection:
            while True:
                await connection.read(1, CellRange(Table.DISCRETE_INPUT, 0, 1))

    async with serve_line(link) as line:
        for turns_of_the_loop in range(40):
            task = asyncio.create_task(read_forever(line))
            for _ in range(turns_of_the_loop):
                await asyncio.sleep(0)
            task.cancel()
            await asyncio.wait([task], timeout=10)
            assert task.cancelled(), f"it ran on, when cancelled after {turns_of_the_loop} turns"

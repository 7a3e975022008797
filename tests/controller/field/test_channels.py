"""Terminals wherever the wiring list puts them, over real sockets."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consenso.controller.field.connection import connect
from consenso.kernel.wiring.channels import CellRange, blocks_to_read, blocks_to_write
from consenso.kernel.wiring.tables import Table
from consenso.logic.rules.build import build_logic
from consenso.plant.model import parse_plant
from support.cabinet import cabinet, default_rows, pinned_plant, station, with_treadle
from support.racks import serve_line
from support.running import until

TREADLE, LIVE = "Sections/10/Clear", "Modules/io"
CELLS = st.sets(st.tuples(st.sampled_from(Table), st.integers(0, 300)), max_size=200)


@contextlib.asynccontextmanager
async def rewired(folder, changes, *added):
    async with serve_line() as line:
        modules = [f"io: {{{line.keys}, timeout: 5s}}"]
        rows = default_rows(*modules)
        listed = [row | changes.get(name, {}) for name, row in rows.items()]
        listed += [rows[TREADLE] | row for row in added]
        async with cabinet(pinned_plant(folder, modules, listed)) as running:
            yield line.units[1], running


def register(table, address, bit, **more):
    return {"table": f"{table}_register", "address": address, "bit": bit, **more}


@given(CELLS, st.integers(0, 64))
def test_requests_cover_every_cell_and_write_no_other(cells, gap):
    assert {cell for block in blocks_to_read(cells, gap) for cell in block.cells()} >= cells
    assert [cell for block in blocks_to_write(cells) for cell in block.cells()] == sorted(cells)


def test_neighbours_share_a_request():
    cells = [(Table.COIL, at) for at in (0, 17, 35)] + [
        (Table.INPUT_REGISTER, n) for n in (0, 2, 5)
    ]
    assert [block[1:] for block in blocks_to_read(cells, 16)] == [(0, 18), (35, 1), (0, 3), (5, 1)]
    assert len(blocks_to_read(cells, 0)) == 6


@pytest.mark.parametrize(
    ("table", "reads", "writes"),
    [(Table.COIL, [2000, 1], [1968, 33]), (Table.HOLDING_REGISTER, [125, 1], [123, 3])],
)
async def test_a_long_run_is_split_at_the_protocol_s_limits(table, reads, writes):
    cells = CellRange(table, 0, sum(reads)).cells()
    async with serve_line() as line, connect(line.address, 5) as link:
        for block in blocks_to_write(cells):
            await link.write(1, block, [1] * block.size)
        read = [value for block in blocks_to_read(cells, 0) for value in await link.read(1, block)]
    assert read == [1] * len(cells)
    assert [count for *_, count in line.units[1].requests] == writes + reads


async def test_bits_in_registers_and_inverted_inputs(tmp_path):
    changes = {
        "Sections/I/Clear": register("input", 7, 15),
        "Sections/II/Clear": register("input", 7, 0, inverted="yes"),
        "Signals/H/Proceed": register("holding", 100, 3),
        "Signals/S1/Proceed": register("holding", 100, 8),
    }
    async with rewired(tmp_path, changes) as (unit, running):
        await running.wait("Sections/II/Clear", True)
        assert not any(running.seen("Sections/I/Clear"))
        unit.values[Table.INPUT_REGISTER][7] = 0x8001
        await running.wait("Sections/I/Clear", True)
        assert running.seen("Sections/II/Clear")[-1] is False
        running.lit = {"Signals/H/Proceed": LIVE, "Signals/S1/Proceed": LIVE}
        await until(lambda: unit.values[Table.HOLDING_REGISTER] == {100: 0x0108})

        # A lost module reads restrictive, whichever way up its inputs are.
        unit.values[Table.INPUT_REGISTER][7] = 0
        await running.wait("Sections/II/Clear", True)
        unit.trouble = "exception"
        await running.wait(LIVE, False)
        assert running.seen("Sections/II/Clear")[-1] is False


def pulses(levels):
    return sum(was and not now for was, now in zip([True, *levels], levels, strict=False))


async def test_a_counter_catches_a_pulse_between_two_polls_across_wrap_around(tmp_path):
    counter = register("input", 3, "", mode="counter")
    async with rewired(tmp_path, {}, counter) as (unit, running):
        counts = unit.values[Table.INPUT_REGISTER]
        counts[3] = 65_534
        await running.wait(LIVE, False)  # no treadle makes that many pulses
        await running.wait(LIVE, True)
        await running.pass_scans(3)
        recovered = running.seen(LIVE).index(True, running.seen(LIVE).index(False))
        assert all(running.seen(TREADLE)[recovered:]), "a restarted counter is no train"
        running.scans.clear()
        for count, value in enumerate((65_535, 0, 4), 1):
            counts[3] = value
            await until(lambda count=count: pulses(running.seen(TREADLE)) == count)
            await running.wait(TREADLE, True)
        await running.pass_scans(5)
        assert pulses(running.seen(TREADLE)) == 3
        assert all(running.seen(LIVE))


async def test_a_latch_catches_a_pulse_and_is_cleared(tmp_path):
    latch = {"mode": "latch", "table": "coil", "address": 50}
    async with rewired(tmp_path, {}, latch) as (unit, running):
        for count in (1, 2):
            unit.coils[50] = 1
            await until(lambda count=count: pulses(running.seen(TREADLE)) == count)
            await running.wait(TREADLE, True)
            assert unit.coils[50] == 0


async def test_a_module_with_counters_needs_no_wiring_list():
    async with serve_line() as line:
        plant = parse_plant(station(f"io: {{{line.keys}, counters: yes, timeout: 5s}}"))
        async with cabinet(plant, with_treadle(build_logic(plant))) as running:
            line.units[1].values[Table.INPUT_REGISTER][0] += 1
            await until(lambda: pulses(running.seen(TREADLE)) == 1)


async def test_a_module_is_lost_with_any_part_of_it(tmp_path):
    async with serve_line() as line:
        modules = [f"io: {{{line.keys}}}", f"out: {{{line.keys}, unit: 2, part_of: io}}"]
        rows = default_rows(*modules).values()
        rows = [row | {"module": "out"} if row["direction"] == "output" else row for row in rows]
        async with cabinet(pinned_plant(tmp_path, modules, rows)) as running:
            running.lit["Signals/H/Proceed"] = LIVE
            await until(lambda: any(line.units[2].coils.values()))
            assert line.units[1].writes == []
            line.units[2].trouble = "exception"
            await running.wait("Modules/out", False)
            assert (running.seen(LIVE)[-1], running.seen(TREADLE)[-1]) == (False, False)

"""The simulator's check on who writes. Each half shows that it can fail, and when it must not."""

import io
import json

import pytest

from consenso.assurance.sim.remote_io import Rack, serve_modules
from consenso.assurance.sim.world import World
from consenso.assurance.sim.writers import Writers
from consenso.controller.field.connection import connect
from consenso.kernel.wiring.channels import CellRange, ChannelRole
from consenso.kernel.wiring.module_wiring import by_device
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import parse_plant
from soak.pair.tally import FieldWrite, two_writers
from support.plants import ROOT, SHORT

SAMPLE = ROOT / "tests" / "formats" / "record-1" / "writes.jsonl"
PLANT = parse_plant(SHORT)
WIRING = next(iter(by_device(wire(PLANT, build_logic(PLANT)))))
OUTPUT = next(channel for channel in WIRING.channels if channel.role is ChannelRole.OUTPUT)


async def written(*writes):
    """Each is a time, a connection's name and a level. Gives the hazards and the record."""
    world, record, now = World(PLANT.layout, PLANT.modules), io.StringIO(), [0]
    writers = Writers(world, record, lambda: now[0])
    rack = Rack(world, writers, WIRING.module, WIRING.channels, [])
    async with serve_modules([rack], writers, free_ports=True) as addresses:
        address = addresses[WIRING.module.ref]
        async with connect(address, 30) as a, connect(address, 30) as b:
            for now[0], name, level in writes:
                block = CellRange(OUTPUT.table, OUTPUT.address, 1)
                await {"a": a, "b": b}[name].write(WIRING.module.unit, block, [level])
    return list(map(str, world.hazards)), list(map(json.loads, record.getvalue().splitlines()))


async def test_a_takeover_and_a_later_one_back_are_no_hazard_and_are_recorded():
    hazards, (head, *rows) = await written((0, "a", 1), (0.6, "b", 1), (0.7, "b", 0), (3, "a", 0))
    sample = list(map(json.loads, SAMPLE.read_text().splitlines()))
    assert (hazards, head, rows[0].keys()) == ([], sample[0], sample[1].keys())
    a, b = rows[0]["writer"], rows[1]["writer"]
    assert ([row["writer"] for row in rows], a == b) == ([a, b, b, a], False)
    name = OUTPUT.wire[0].member(OUTPUT.wire[1])
    assert [row["changed"] for row in rows] == [{name: True}, {}, {name: False}, {}]


@pytest.mark.parametrize(
    "writes",
    [
        [(0.1 * turn, "ab"[turn % 2], 0) for turn in range(10)],
        [(0, "a", 1), (4.9, "b", 0), (5, "a", 1), (5.05, "b", 0)],
    ],
    ids=["both run", "one write after a freeze"],
)
async def test_two_that_drive_a_module_at_once_are_one_hazard(writes):
    hazards, _ = await written(*writes)
    assert hazards == [f"two daemons drive module {WIRING.module.ref} at once"]


def test_the_soak_also_sees_two_that_drive_different_modules():
    def writes(*made):
        return [FieldWrite(100 + time, node, module, {}) for time, node, module in made]

    assert two_writers(writes((0, "one", "x"), (0.1, "two", "y"), (2, "one", "y"))) == []
    assert two_writers(writes((0, "one", "x"), (0.1, "two", "y"), (0.2, "one", "x"))) == [100.2]

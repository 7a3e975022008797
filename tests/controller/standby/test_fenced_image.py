"""A PLC can push to either daemon, but gets its outputs only from the one that may write."""

import pytest

from consenso.controller.field.plant_io import PlantIo
from consenso.controller.standby.fenced_image import FencedImage
from consenso.kernel.scan import Machine, Shown
from consenso.kernel.wiring.server_map import Heartbeat, ScanStatus
from consenso.logic.imaging import build_image
from consenso.plant.model import parse_plant
from support.cabinet import station


def test_only_the_outputs_are_fenced():
    image = build_image(parse_plant(station("plc: {pushed: yes}")))
    cells, io = image.server_map(), PlantIo(image.logic, image.wirings, {})
    unit = FencedImage(cells, Shown(Machine(image.logic)), io.plcs, 0.05, lambda: False)

    def place(is_it):
        return next(at for at, cell in cells.items() if is_it(cell))

    output = place(lambda cell: cell == image.wirings[0].outputs[0])
    unit.fence(image.wirings, lambda: False)
    with pytest.raises(LookupError):
        unit.read(*output, 1)
    unit.write(*place(lambda cell: isinstance(cell, Heartbeat)), [7])
    assert [plc.heartbeat for plc in io.plcs.values()] == [7]
    assert unit.read(*place(lambda cell: cell is ScanStatus.PERIOD), 1) == [50]
    unit.fence(image.wirings, lambda: True)
    assert unit.read(*output, 1) == [0]

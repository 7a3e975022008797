"""`consenso sim`: hands the simulator a plant's wiring list, and runs it in real time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TextIO

import structlog

from consenso.assurance.live_timetable import LiveTimetable
from consenso.assurance.sim.booking import BookingOffice
from consenso.assurance.sim.instructor import serve_instructor
from consenso.assurance.sim.remote_io import Rack, keep_time, play_plc, serve_modules
from consenso.assurance.sim.world import World
from consenso.assurance.sim.writers import Writers
from consenso.base.addresses import Address
from consenso.base.lifetime import first_to_end
from consenso.kernel.wiring.module_wiring import by_device
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import Plant

log = structlog.get_logger(__name__)


async def run_simulation(
    plant: Plant,
    instructor: Address,
    push_to: Sequence[Address],
    watchdog: float,
    free_ports: bool,
    on_ready: Callable[[dict[str, Any]], None],
    record: TextIO | None = None,
    timetable: LiveTimetable | None = None,
) -> None:
    world = World(plant.layout, plant.modules, watchdog=watchdog, tell=_tell)
    racks, writers = [], Writers(world, record)
    for wiring in by_device(wire(plant, build_logic(plant))):
        device = wiring.module.device
        carries_for = [ref for ref, module in plant.modules.items() if device in module.carriers]
        racks.append(Rack(world, writers, wiring.module, wiring.channels, carries_for))
    bookings = BookingOffice(world, plant.stops)
    async with (
        serve_modules(racks, writers, free_ports) as addresses,
        serve_instructor(bookings.obey, instructor) as instructor,
    ):
        modules = {str(ref): str(address) for ref, address in addresses.items()}
        on_ready({"modules": modules, "instructor": f"tcp://{instructor}"})
        jobs = [keep_time(world, racks), bookings.run()]
        jobs += [timetable.run(world)] if timetable else []
        for rack in racks:
            if rack.module.address is None and not push_to:
                log.warning("not played: give --push-to", module=str(rack.module.ref))
            elif rack.module.address is None:
                jobs += (play_plc(world, rack, daemon) for daemon in push_to)
        await first_to_end(*jobs)


def _tell(news: str) -> None:
    (log.error if news.startswith("HAZARD") else log.info)(f"simulator: {news}")

"""`consenso run`: joins the field, the journalled scan and the gateway."""

from __future__ import annotations

import contextlib
import os
import threading
import time
from collections.abc import Callable
from typing import Any

import structlog

from consenso.base.chores import Chores
from consenso.base.lifetime import first_to_end
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.field.process_image import ProcessImage
from consenso.controller.field.serving import serve_modbus
from consenso.controller.journal.folder import default_folder
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.memory import Memory
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.orders import Orders
from consenso.controller.preflight import check_settings
from consenso.controller.reporting_unit import ReportingUnit
from consenso.controller.scanning import Scanner
from consenso.controller.supervisor import GatewaySupervisor
from consenso.controller.systemd import Notifier
from consenso.controller.timing import ScanTiming
from consenso.gateway.access.users import load_users
from consenso.gateway.settings import Settings
from consenso.kernel.scan import ScanResult
from consenso.kernel.wiring.server_map import map_server
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.areas import share
from consenso.plant.model import Plant

log = structlog.get_logger(__name__)


class Daemon:
    def __init__(
        self, plant: Plant, settings: Settings, on_ready: Callable[[dict[str, Any]], None]
    ) -> None:
        self._chores = chores = Chores()
        self._systemd = Notifier()
        plant = share(plant, settings.area)
        check_settings(plant, settings)
        self._has_login = bool(load_users(settings.security_dir) or settings.password)
        self._plant = plant
        self._settings = settings
        self._on_ready = on_ready
        self._modbus = settings.modbus
        self._state_dir = settings.state_dir or default_folder(plant.name, plant.area)
        logic = build_logic(plant)
        self._neighbours = Neighbourhood(plant, logic, settings)
        wirings = wire(plant, logic)
        cells = map_server(logic, wirings)
        self._io = PlantIo(logic, wirings, settings.modules)
        self._timing = ScanTiming(settings.period)
        self._engine = engine = JournalledMachine(
            plant, logic, self._state_dir, settings.journal_limit, settings.period, chores
        )
        self._scanner = scanner = Scanner(engine, self._io, settings.period, settings.scan_limit)
        self._image = ProcessImage(
            cells, engine.shown, self._io.plcs, settings.period, lambda: scanner.is_stalled
        )
        control, memory = Control(plant, settings.ctc), Memory(engine, chores)
        self._feed = Feed(logic, control, self._health, chores, memory)
        self._gateway = GatewaySupervisor(plant, settings, self._feed, self._announce, chores)
        self._orders = Orders(engine, control, self._feed, memory, self._neighbours, chores)

    async def run(self) -> None:
        image = ReportingUnit(self._image, self._chores["Modbus server"])
        writers = self._settings.modbus_writers
        with contextlib.closing(self._engine):
            async with serve_modbus(self._modbus, {None: image}, writers) as self._modbus:
                log.info(
                    "scanning",
                    plant=self._plant.name,
                    rungs=len(self._engine.logic.program.rungs),
                    period_ms=round(self._settings.period * 1000),
                    modbus=str(self._modbus),
                    state=str(self._state_dir),
                    start=str(self._engine.recovery.start),
                )
                if not self._has_login:
                    log.warning("no command can be given until there is a login: consenso user add")
                try:
                    jobs = self._scanner.run(self), self._gateway.run(), self._neighbours.run()
                    await first_to_end(*jobs)
                finally:
                    with self._chores["systemd"]:
                        self._systemd.stopping()

    def inputs(self, now_ns: int, not_before_ns: int) -> dict[int, bool]:
        levels: dict[int, bool] = {}
        self._neighbours.latch_inputs(levels, now_ns, not_before_ns)
        return levels

    def requests(self, now_ns: int, not_before_ns: int) -> list[UserRequest]:
        with self._chores["commands"]:
            return self._orders.requests(self._gateway.take_orders(), now_ns, not_before_ns)
        return []

    def scanned(self, result: ScanResult, woke_ns: int | None) -> None:
        """Only what the neighbours are told is vital here."""
        engine, chores, now_ns = self._engine, self._chores, result.now_ns
        self._image.scans = engine.scans
        # State first, so that a client that reads after its call sees the call's effect.
        with chores["feed"]:
            self._feed.publish_scan(engine.shown, now_ns)
        with chores["commands"]:
            self._orders.answer(result.verdicts)
        self._neighbours.tell(engine.shown.relays, now_ns, engine.recorder.recorded, engine.durable)
        with chores["systemd"]:
            self._systemd.scanned(now_ns)
        with chores["scan timing"]:
            if woke_ns is not None:
                self._timing.add(woke_ns, time.monotonic_ns())
        while chores.begun_to_fail:
            name, cause = chores.begun_to_fail.popleft()
            engine.recorder.note("Failing", message=f"{name}: {cause}")

    def _health(self, now_ns: int) -> dict[str, Any]:
        return {
            "scan": self._timing.as_message(),
            "modules": {
                str(ref): {"live": module.is_fresh(now_ns), "age_ns": module.age_ns(now_ns)}
                for ref, module in self._io.modules.items()
            },
            **self._neighbours.health(now_ns),
            "gateway_restarts": self._gateway.restarts,
        }

    def _announce(self, bound: Settings, gateway_pid: int) -> None:
        with self._chores["systemd"]:
            self._systemd.ready()
        mqtt_scheme = "mqtts" if bound.uses_mqtt_tls else "mqtt"
        ready = {
            "opcua": f"opc.tcp://{bound.opcua}",
            "modbus": f"modbus://{self._modbus}",
            "mqtt": f"{mqtt_scheme}://{bound.mqtt}" if bound.mqtt else None,
            "metrics": f"http://{bound.metrics}" if bound.metrics else None,
            "state": str(self._state_dir),
            "pids": {"vital": os.getpid(), "gateway": gateway_pid},
        }

        def tell() -> None:
            with self._chores["standard output"]:
                self._on_ready(ready)

        # It prints, and a pipe or a terminal may be full or paused.
        threading.Thread(target=tell, name="ready", daemon=True).start()

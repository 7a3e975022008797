"""Joins the parts of the controller. Read `inputs`, `requests` and `scanned` for one scan's story.

The scanner drives everything. In each scan it reads the field, asks this class for the neighbours'
inputs and the users' commands, steps the journalled machine, and writes the outputs. Only then
does it call `scanned`, so that telling the world never delays a signal's return to stop.
"""

from __future__ import annotations

import contextlib
import ipaddress
import os
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypedDict

import structlog

from consenso.base.chores import Chores
from consenso.base.lifetime import first_to_end
from consenso.base.reasons import reason
from consenso.controller.commands.intake import Intake
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.field.process_image import ProcessImage
from consenso.controller.field.serving import serve_modbus
from consenso.controller.inbox import Inbox
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.memory import Memory
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.reporting_unit import ReportingUnit
from consenso.controller.scanning import Scanner
from consenso.controller.supervisor import GatewaySupervisor
from consenso.controller.systemd import Notifier
from consenso.kernel.image import Image
from consenso.kernel.scan import ScanResult
from consenso.kernel.wiring.server_map import map_server
from consenso.protocol.health import HealthReport, ModuleHealth
from consenso.protocol.launch import Launch
from consenso.protocol.messages import GatewayReady

log = structlog.get_logger(__name__)


class ReadyLine(TypedDict):
    """What `consenso run --json` prints once clients can connect."""

    opcua: str
    modbus: str
    mqtt: str | None
    metrics: str | None
    state: str
    fingerprint: str
    channels: int
    pids: dict[str, int]


class Daemon:
    def __init__(self, image: Image, launch: Launch, on_ready: Callable[[ReadyLine], None]) -> None:
        self._image = image
        self._launch = launch
        self._on_ready = on_ready
        self._chores = chores = Chores()
        self._systemd = Notifier()
        logic, period = image.logic, launch.period

        # The vital parts. Those that can refuse the settings come before the journal is opened.
        self._neighbours = Neighbourhood(image, launch, lambda: scanner.wake())
        self._io = PlantIo(logic, image.wirings, launch.modules)
        cells = map_server(logic, image.wirings)
        folder, limit = Path(launch.state_dir), launch.journal_limit
        self._engine = engine = JournalledMachine(
            image, folder, limit, period, chores, launch.carry_over
        )
        self._scanner = scanner = Scanner(engine, self._io, period, launch.scan_limit)

        # What the outside is shown, and how it gives commands.
        self._modbus = launch.modbus
        self._modbus_unit = ProcessImage(
            cells, engine.shown, self._io.plcs, period, lambda: scanner.is_stalled
        )
        control, memory = Control(image, launch.ctc), Memory(engine, chores)
        self._feed = feed = Feed(logic, control, self._health, chores, memory)
        self._intake = Intake(image, engine, control, feed, memory, self._neighbours, chores)
        self._inbox = Inbox(feed, memory)
        self._gateway = GatewaySupervisor(
            image.data, launch.gateway_settings, self._inbox, self._announce, chores
        )

    async def run(self) -> None:
        """Until it is cancelled, or something vital fails."""
        unit = ReportingUnit(self._modbus_unit, self._chores["Modbus server"])
        writers = tuple(map(ipaddress.ip_network, self._launch.modbus_writers))
        with contextlib.closing(self._engine):
            async with serve_modbus(self._modbus, {None: unit}, writers) as self._modbus:
                self._log_start()
                try:
                    jobs = self._scanner.run(self), self._gateway.run(), self._neighbours.run()
                    await first_to_end(*jobs)
                finally:
                    with self._chores["systemd"]:
                        self._systemd.stopping()

    def inputs(self, now_ns: int, not_before_ns: int) -> dict[int, bool]:
        """The relays from neighbours that have moved."""
        levels: dict[int, bool] = {}
        self._neighbours.latch_inputs(levels, now_ns, not_before_ns)
        return levels

    def requests(self, now_ns: int, not_before_ns: int) -> list[UserRequest]:
        with self._chores["commands"]:
            return self._intake.requests(self._inbox.take_arrivals(), now_ns, not_before_ns)
        return []

    def scanned(self, result: ScanResult, woke_ns: int | None) -> None:
        """Only what the neighbours are told is vital here. Only a tick's scan has `woke_ns`."""
        engine, chores, now_ns = self._engine, self._chores, result.now_ns
        self._modbus_unit.scans = engine.scans
        # Changes first, so that a client that reads after its call sees the call's effect.
        with chores["feed"]:
            self._feed.publish_blocks(engine.blocks.listed)
            self._feed.publish_scan(engine.shown, engine.shown_moves, result)
        with chores["commands"]:
            self._intake.answer(result.verdicts)
        self._neighbours.tell(engine.shown.relays, now_ns, engine.recorder.recorded, engine.durable)
        with chores["systemd"]:
            self._systemd.scanned(now_ns)
        if woke_ns is not None:
            with chores["scan timing"]:
                self._feed.note_times(woke_ns, time.monotonic_ns())
        while chores.begun_to_fail:
            name, cause = chores.begun_to_fail.popleft()
            engine.recorder.note("Failing", reason("chore-failing", "", chore=name, cause=cause))

    def _health(self, now_ns: int) -> HealthReport:
        channels = self._engine.channels
        return HealthReport(
            modules={
                str(ref): ModuleHealth(module.is_fresh(now_ns), module.age_ns(now_ns))
                for ref, module in self._io.modules.items()
            },
            links=self._neighbours.health(now_ns),
            rejected_frames=self._neighbours.rejected_frames,
            gateway_restarts=self._gateway.restarts,
            second_channel_trouble=channels.trouble,
            disagreement=channels.last,
            disagreed_at=channels.last_at or 0.0,
            disagreements=channels.disagreements,
        )

    def _log_start(self) -> None:
        log.info(
            "scanning",
            plant=self._image.name,
            fingerprint=self._image.fingerprint,
            rungs=len(self._image.logic.program.rungs),
            channels=self._engine.channels.count,
            period_ms=round(self._launch.period * 1000),
            modbus=str(self._modbus),
            state=self._launch.state_dir,
            start=str(self._engine.recovery.start),
        )
        if not self._launch.has_login:
            log.warning("no command can be given until there is a login: consenso user add")

    def _announce(self, gateway: GatewayReady, gateway_pid: int) -> None:
        with self._chores["systemd"]:
            self._systemd.ready()
        ready = ReadyLine(
            opcua=f"opc.tcp://{gateway.opcua}",
            modbus=f"modbus://{self._modbus}",
            mqtt=gateway.mqtt,
            metrics=f"http://{gateway.metrics}" if gateway.metrics else None,
            state=self._launch.state_dir,
            fingerprint=self._image.fingerprint,
            channels=self._engine.channels.count,
            pids={"vital": os.getpid(), "gateway": gateway_pid},
        )

        def tell() -> None:
            with self._chores["standard output"]:
                self._on_ready(ready)

        # It prints, and a pipe or a terminal may be full or paused.
        threading.Thread(target=tell, name="ready", daemon=True).start()

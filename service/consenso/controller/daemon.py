"""Joins the parts of the controller. Read `inputs`, `requests` and `scanned` for one scan's story.

The scanner drives everything. In each scan it reads the field, asks this class for the neighbours'
inputs and the users' commands, steps the journalled machine, and writes the outputs. Only then
does it call `scanned`, so that telling the world never delays a signal's return to stop.

The parts last as long as the daemon. A reload has each of them take up the new program in place:
`stage` does the slow work beforehand, and `install` the rest, between two scans.
"""

from __future__ import annotations

import asyncio
import contextlib
import ipaddress
import os
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NotRequired, TypedDict

import structlog

from consenso.base.chores import Chores
from consenso.base.collector import collect_everything, collector_paused
from consenso.base.lifetime import first_to_end
from consenso.base.reasons import reason
from consenso.controller.commands.intake import Intake
from consenso.controller.control import Control
from consenso.controller.feed import Feed
from consenso.controller.field.plant_io import PlantIo
from consenso.controller.field.process_image import ProcessImage
from consenso.controller.field.serving import serve_modbus
from consenso.controller.footprint import return_free_memory
from consenso.controller.inbox import Inbox
from consenso.controller.journal.journalled import JournalledMachine
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.records import Snapshot
from consenso.controller.memory import Memory
from consenso.controller.neighbours.neighbourhood import Neighbourhood
from consenso.controller.order import IdQuestion, Order
from consenso.controller.reloading.reloader import Reloader
from consenso.controller.reloading.staging import Staged, stage
from consenso.controller.reporting_unit import ReportingUnit
from consenso.controller.scanning import Scanner
from consenso.controller.supervisor import GatewaySupervisor
from consenso.controller.systemd import Notifier
from consenso.kernel.image import Image
from consenso.kernel.scan import ScanResult
from consenso.kernel.wiring.server_map import ServerMap
from consenso.protocol.health import HealthReport, ModuleHealth
from consenso.protocol.launch import Launch
from consenso.protocol.messages import GatewayReady
from consenso.protocol.pair import PAIR_PART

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
    node: NotRequired[str]
    """Like the next two, only in a hot-standby pair."""
    role: NotRequired[str]
    epoch: NotRequired[int]


class Daemon:
    """One that runs alone. `standby.paired_daemon` builds on it."""

    _ENGINE, _SCANNER = JournalledMachine, Scanner

    def __init__(self, image: Image, launch: Launch, on_ready: Callable[[ReadyLine], None]) -> None:
        self._launch = launch
        self._on_ready = on_ready
        self._chores = chores = Chores()
        self._systemd = Notifier()
        logic, period = image.logic, launch.period

        # The vital parts. Those that can refuse the settings come before the journal is opened.
        self._neighbours = Neighbourhood(image, launch, lambda: self._scanner.wake())
        self._io = PlantIo(logic, image.wirings, launch.modules)
        cells = image.server_map()
        folder, limit = Path(launch.state_dir), launch.journal_limit
        self._engine = engine = self._ENGINE(
            image, folder, limit, period, chores, launch.carry_over
        )
        self._scanner = self._SCANNER(engine, self._io, period, launch.scan_limit)

        # What the outside is shown, and how it gives commands.
        self._modbus = launch.modbus
        self._modbus_unit = self._process_image(cells)
        self._served_unit = ReportingUnit(self._modbus_unit, chores["Modbus server"])
        self._control = control = Control(image, launch.ctc)
        self._memory = memory = Memory(engine, chores)
        self._feed = feed = Feed(logic, control, self._health, chores, memory, bool(launch.pair))
        self._reloader = Reloader(self, engine, launch, chores["reload"])
        self._intake = Intake(
            image, engine, control, feed, memory, self._neighbours, chores, self._reloader
        )
        self._inbox = Inbox(feed, memory)
        self._gateway = GatewaySupervisor(
            image.data, launch.gateway_settings, self._inbox, self._announce, chores
        )

    async def run(self) -> None:
        """Until it is cancelled, or something vital fails."""
        unit = self._served_unit
        writers = tuple(map(ipaddress.ip_network, self._launch.modbus_writers))
        with contextlib.closing(self._engine):
            async with serve_modbus(self._modbus, {None: unit}, writers) as self._modbus:
                self._log_start()
                try:
                    await first_to_end(self._drive(), self._gateway.run())
                finally:
                    with self._chores["systemd"]:
                        self._systemd.stopping()

    async def _drive(self) -> None:
        if self._engine.recorder.kept.get(PAIR_PART):
            log.warning("this state was a pair's, and nothing now fences the other daemon")
            self._memory.keep(PAIR_PART, None)
        # Neighbours and a standby wait for the disk at every change, so theirs is never put off.
        self._engine.recorder.gathers = not self._engine.image.has_links
        await first_to_end(self._scanner.run(self), self._neighbours.run(), self._reloader.run())

    async def stage(self, data: bytes, near: Snapshot) -> Staged:
        """Gets ready to run that image, from a state like `near`. Raises UsageError."""
        making = asyncio.to_thread(stage, data, near, self._engine, self._io, self._launch)
        with collector_paused(keep_for_ever=True):
            staged = await making
        await self._gateway.offer(data)
        return staged

    def install(self, staged: Staged, state: Snapshot) -> None:
        """Between two scans, while the recorder is idle. It checks nothing."""
        image, chores = staged.image, self._chores
        self._engine.take_up(image, staged.machine, state, staged.slots)
        self._io.take_up(staged.field, staged.slots)
        self._neighbours.take_up(staged.neighbours)
        self._scanner.note_reload(staged.rewired)
        self._served_unit.unit = self._modbus_unit = self._process_image(staged.cells)
        self._control.take_up(image)
        with chores["feed"]:
            self._feed.take_up(image.logic)
        self._intake.take_up(image)
        with chores["gateway"]:
            self._gateway.take_up(image.data)

    def tidy_up(self) -> None:
        """Frees the program that is not running: the old one, or one that was refused."""
        self._gateway.withdraw_offer()
        collect_everything()
        return_free_memory()

    def _process_image(self, cells: ServerMap) -> ProcessImage:
        engine, period = self._engine, self._launch.period
        unit = ProcessImage(
            cells, engine.shown, self._io.plcs, period, lambda: self._scanner.is_stalled
        )
        unit.scans = engine.scans
        return unit

    def inputs(self, now_ns: int, not_before_ns: int) -> dict[int, bool]:
        """The relays from neighbours that have moved."""
        levels: dict[int, bool] = {}
        self._neighbours.latch_inputs(levels, now_ns, not_before_ns)
        return levels

    def requests(self, now_ns: int, not_before_ns: int) -> list[UserRequest]:
        with self._chores["commands"]:
            return self._intake.requests(self._arrivals(), now_ns, not_before_ns)
        return []

    def _arrivals(self) -> Sequence[Order | IdQuestion]:
        return self._inbox.take_arrivals()

    def scanned(self, result: ScanResult, woke_ns: int | None) -> None:
        """Only what the neighbours are told is vital here. Only a tick's scan has `woke_ns`."""
        engine, chores, now_ns = self._engine, self._chores, result.now_ns
        # Changes first, so that a client that reads after its call sees the call's effect.
        self._show(result)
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
        engine.recorder.end_scan(now_ns)
        self._reloader.scanned()

    def _show(self, result: ScanResult) -> None:
        engine = self._engine
        self._modbus_unit.scans = engine.scans
        with self._chores["feed"]:
            self._feed.publish_blocks(engine.blocks.listed)
            self._feed.publish_scan(engine.shown, engine.shown_moves, result)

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
            plant=self._engine.image.name,
            fingerprint=self._engine.image.fingerprint,
            rungs=len(self._engine.logic.program.rungs),
            channels=self._engine.channels.count,
            period_ms=round(self._launch.period * 1000),
            modbus=str(self._modbus),
            state=self._launch.state_dir,
            start=str(self._engine.recovery.start),
        )
        if not self._launch.has_login:
            log.warning("no command can be given until there is a login: consenso user add")

    def _ready_line(self, gateway: GatewayReady, gateway_pid: int) -> ReadyLine:
        return ReadyLine(
            opcua=f"opc.tcp://{gateway.opcua}",
            modbus=f"modbus://{self._modbus}",
            mqtt=gateway.mqtt,
            metrics=f"http://{gateway.metrics}" if gateway.metrics else None,
            state=self._launch.state_dir,
            fingerprint=self._engine.image.fingerprint,
            channels=self._engine.channels.count,
            pids={"vital": os.getpid(), "gateway": gateway_pid},
        )

    def _announce(self, gateway: GatewayReady, gateway_pid: int) -> None:
        with self._chores["systemd"]:
            self._systemd.ready()
        ready = self._ready_line(gateway, gateway_pid)

        def tell() -> None:
            with self._chores["standard output"]:
                self._on_ready(ready)

        # It prints, and a pipe or a terminal may be full or paused.
        threading.Thread(target=tell, name="ready", daemon=True).start()

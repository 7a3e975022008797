"""The processes of the hour: a simulator, a daemon for each station, and the CTC."""

from __future__ import annotations

import asyncio
import contextlib
import secrets
import signal
from pathlib import Path

from consenso.apps.client.connecting import Target
from consenso.apps.demo.children import ANY_PORT, Child, free_addresses, started
from consenso.base.files.values import parse_address
from consenso.plant.model import Plant

USER = "ctc"
_PATIENT = ["--period", "200ms", "--scan-limit", "10s", "--link-timeout", "5s"]
"""The hour tests the CTC, and must not fail because the computer is busy."""


class ThreeDaemons:
    def __init__(self, stack: contextlib.AsyncExitStack, folder: Path, file: Path) -> None:
        self._stack, self._folder, self._file = stack, folder, file
        self._secrets = {
            "CONSENSO_USER": USER,
            "CONSENSO_PASSWORD": secrets.token_hex(8),
            "CONSENSO_LINK_KEY": secrets.token_hex(16),
            "CONSENSO_SECURITY_DIR": str(folder / "security"),
        }
        self.instructor, listen = free_addresses(2)
        self.ctc_target = Target(listen, security_dir=folder / "security")
        self.daemons: dict[str, Child] = {}
        self._ctc: Child | None = None

    async def start(self, plant: Plant, timetable: Path) -> None:
        self._timetable = ["--timetable", str(timetable)]
        flags = ["--free-ports", "--instructor", str(self.instructor), "--watchdog", "10s"]
        sim = await self._start("sim", "sim", str(self._file), *flags, *self._timetable)
        links = dict(zip(plant.stations, free_addresses(len(plant.stations)), strict=True))

        async def start_daemon(station: str) -> None:
            flags = ["--area", station, "--link", str(links[station]), "--ctc", station]
            flags += [
                f"--neighbour={other}={links[other]}" for other in _neighbours(plant, station)
            ]
            flags += [f"--module={name}={at}" for name, at in sim.ready["modules"].items()]
            flags += ["--opcua", ANY_PORT, "--modbus", ANY_PORT, "--role", "dispatcher"]
            flags += ["--state-dir", str(self._folder / station), *_PATIENT]
            self.daemons[station] = await self._start(station, "run", str(self._file), *flags)

        await asyncio.gather(*map(start_daemon, plant.stations))
        await self.start_ctc()

    @property
    def targets(self) -> list[Target]:
        return [Target(parse_address(daemon.ready["opcua"])) for daemon in self.daemons.values()]

    async def start_ctc(self) -> None:
        flags = [f"--opcua={target.address}" for target in self.targets]
        flags += ["--listen", str(self.ctc_target.address), "--state-dir", str(self._folder)]
        self._ctc = await self._start("ctc", "ctc", *flags, *self._timetable)

    async def kill_ctc(self) -> None:
        assert self._ctc is not None
        self._ctc.process.send_signal(signal.SIGKILL)
        await self._ctc.process.wait()

    async def _start(self, name: str, *arguments: str) -> Child:
        log = self._stack.enter_context((self._folder / f"{name}.log").open("a"))
        return await self._stack.enter_async_context(started(arguments, self._secrets, log))


def _neighbours(plant: Plant, station: str) -> set[str]:
    joined = ({end.station for end in block.ends.values()} for block in plant.blocks.values())
    return {other for ends in joined if station in ends for other in ends} - {station}

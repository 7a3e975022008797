"""Runs `consenso checkout` as a process, and plays the person who answers it."""

import asyncio
import contextlib
import json
import os
import re
import subprocess

from consenso.assurance.sim.instructor import instruct
from consenso.base.files.values import parse_address
from support.running import CONSENSO, PATIENCE_S, service


class Session:
    def __init__(self, process):
        self.process = process
        self.screen = ""
        self.terminal = None
        """The one under test, as `Area/Id Name`."""

    async def question(self):
        """The next one, or None if the checkout has ended."""
        while line := (await asyncio.wait_for(self.process.stderr.readline(), PATIENCE_S)).decode():
            self.screen += line
            if heading := re.match(r"\d+ of \d+: (.*?),", line):
                self.terminal = heading[1]
            if line.endswith(("q=quit]\n", "instead?\n", "ends this.\n")):
                return line.strip()
        return None

    def answer(self, text=""):
        self.process.stdin.write(f"{text}\n".encode())

    async def ending(self):
        """Its exit status and its JSON, once there are no more answers."""
        self.process.stdin.close()
        out, err = await asyncio.wait_for(self.process.communicate(), PATIENCE_S)
        self.screen += err.decode()
        assert "Traceback" not in self.screen, self.screen
        return self.process.returncode, json.loads(out)

    async def work(self, field, quit_at=None):
        """Does what it asks on the simulator, and says yes to all else. Gives each result."""
        while question := await self.question():
            if self.terminal == quit_at:
                self.answer("q")
            elif "TRUE" in question or "FALSE" in question:
                await field.make(self.terminal, "TRUE" in question)
                self.answer()
            else:
                await field.mend_all()
                self.answer("y")
        _, summary = await self.ending()
        return {
            f"{row['element'].rpartition('/')[2]} {row['terminal']}": row["result"]
            for row in summary["terminals"]
        }


@contextlib.asynccontextmanager
async def checkout(*arguments, **variables):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    words = *CONSENSO, "checkout", *map(str, arguments), "--json"
    process = await asyncio.create_subprocess_exec(*words, **pipes, env=os.environ | variables)
    try:
        yield Session(process)
    finally:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.wait()


class SimulatedField:
    """Track circuits and points, worked by hand."""

    def __init__(self, sim, record):
        self.modules = sim.ready["modules"]
        self.flags = [f"--module={name}={at}" for name, at in self.modules.items()]
        self._instructor = parse_address(sim.ready["instructor"])
        self._record = record
        self._reverse = set()
        self._undo = []

    async def _tell(self, **instruction):
        assert (await instruct(self._instructor, instruction))["ok"]

    async def make(self, terminal, level):
        element, name = terminal.split()
        if not level:
            fault = "occupied" if name == "Clear" else "no_detection"
            await self._tell(fault=fault, on=element)
            self._undo.insert(0, {"mend": fault, "on": element})
        else:
            await self.mend_all()
            if name == "DetectedReverse":
                await self._crank(element, "reverse")
        await asyncio.sleep(0.2)

    async def _crank(self, element, lie):
        await self._tell(shunter=f"crank_{lie}", at=element)
        self._reverse ^= {element}
        await asyncio.sleep(5.5)
        await self._tell(shunter="unclamp", at=element)

    async def mend_all(self):
        while self._undo:
            await self._tell(**self._undo.pop())
        for element in list(self._reverse):
            await self._crank(element, "normal")

    def writes(self):
        """For each write that a module was given, the outputs that it changed."""
        return [json.loads(line)["changed"] for line in self._record.read_text().splitlines()[1:]]

    def outputs_up(self):
        """After each write."""
        up = set()
        for changed in self.writes():
            up = {name for name in up | changed.keys() if changed.get(name, True)}
            yield up


@contextlib.contextmanager
def simulated_field(plant):
    record = plant.with_name("writes.jsonl")
    flags = "--free-ports", "--instructor", "127.0.0.1:0", "--record", record
    with service(plant.with_name("sim.log"), "sim", plant, *flags) as sim:
        assert sim.ready, sim.log()
        yield SimulatedField(sim, record)

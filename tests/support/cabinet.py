"""A plant's field side under a stand-in scan, whose one rule is that a live module may light."""

import asyncio
import contextlib
import csv
import io
import time
from dataclasses import replace

from consenso.controller.field.plant_io import PlantIo
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.io_list import wiring_csv, wiring_rows
from consenso.logic.wiring.terminals import wire
from consenso.plant.model import load_plant, parse_plant
from support.running import until

STATION = """\
format: 1
plant: cabinet
stations:
  A:
    points: [01]
    tracks:
      west: {from: boundary, to: 01.toe, sections: [10: 1300, 11: 150]}
      I:    {from: 01.normal,  to: buffer, sections: [11: 50, I: 400]}
      II:   {from: 01.reverse, to: buffer, sections: [11: 50, II: 400]}
    signals:
      H:  {kind: home,     track: west, at: 1275, direction: up,   proved: no}
      S1: {kind: starting, track: I,    at: 75,   direction: down, proved: no}
      S2: {kind: starting, track: II,   at: 75,   direction: down, proved: no}
"""


def station(*modules, wiring=None):
    listed = "".join(f"      {module}\n" for module in modules)
    return STATION + f"    modules:\n{listed}" + (f"wiring: {wiring}\n" if wiring else "")


def with_treadle(logic, path="A/Sections/10"):
    """Declares that section's input momentary, whatever treadles the rules have."""
    (element,) = (element for ref, element in logic.elements.items() if ref.path == path)
    element.inputs[0] = replace(element.inputs[0], momentary=True)
    return logic


def default_rows(*modules):
    """The rows of the default wiring list, by `Kind/Id/Terminal`."""
    plant = parse_plant(station(*modules))
    text = wiring_csv(wiring_rows(wire(plant, build_logic(plant))), one_based=False)
    return {f"{r['element'][2:]}/{r['terminal']}": r for r in csv.DictReader(io.StringIO(text))}


def pinned_plant(folder, modules, rows):
    rows = list(rows)
    with open(folder / "wiring.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    (folder / "plant.yaml").write_text(station(*modules, wiring="wiring.csv"))
    return load_plant(folder / "plant.yaml")


def _name(ref):
    """Its path, without the area if that is STATION's."""
    return ref.path.removeprefix("A/")


class Cabinet:
    def __init__(self, plant, logic, moved):
        self.wirings = wire(plant, logic)
        self.io = PlantIo(logic, self.wirings, moved)
        self.relays = [False] * len(logic.program.relays)
        self.slots = {_name(ref): live.slot for ref, live in logic.module_live.items()}
        for terminal in (t for w in self.wirings for t in (*w.inputs, *w.outputs)):
            self.slots[f"{_name(terminal.element)}/{terminal.name}"] = terminal.relay.slot
        self.lit = {}
        """Outputs, each with the module whose loss drops it."""
        self.scans = []

    def seen(self, name):
        return [relays[self.slots[name]] for relays in self.scans]

    async def wait(self, name, value):
        await until(lambda: self.seen(name)[-1:] == [value], f"{name} to be {value}")

    async def pass_scans(self, count):
        goal = len(self.scans) + count
        await until(lambda: len(self.scans) >= goal)

    async def scan_forever(self):
        while True:
            self.io.start_reads()
            await asyncio.sleep(0.005)
            now = time.monotonic_ns()
            for slot, level in self.io.latch_inputs(now, hold_until_ns=now + 1).items():
                self.relays[slot] = level
            outputs = {
                self.slots[output]: self.relays[self.slots[module]]
                for output, module in self.lit.items()
            }
            changed = {slot: level for slot, level in outputs.items() if level != self.relays[slot]}
            for slot, level in changed.items():
                self.relays[slot] = level
            self.scans.append(self.relays.copy())
            self.io.write_outputs(changed, now, 10**10)
            await asyncio.sleep(0.035)


@contextlib.asynccontextmanager
async def cabinet(plant, logic=None, moved=None):
    plant = parse_plant(plant) if isinstance(plant, str) else plant
    running = Cabinet(plant, logic or build_logic(plant), moved or {})
    tasks = [asyncio.create_task(job) for job in (running.scan_forever(), running.io.run())]
    try:
        for ref in plant.modules:
            await running.wait(_name(ref), True)
        running.scans.clear()
        yield running
        assert not any(task.done() for task in tasks), tasks
    finally:
        for task in tasks:
            task.cancel()
        await until(lambda: all(task.done() for task in tasks), "the polling to end")

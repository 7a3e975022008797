"""Works each drill in virtual time, as a trainee who does what it says."""

import functools
import time
from types import SimpleNamespace
from unittest.mock import AsyncMock

import pytest

from consenso.apps.ctc.control_room import ControlRoom
from consenso.apps.ctc.store import ClockSetting, open_store
from consenso.apps.demo import yard
from consenso.apps.demo.timetable import DemoTimetable
from consenso.apps.panel.drills import find_drills
from consenso.apps.panel.instructor import Dispatching, instructor_choices
from consenso.assurance.scenario.bench import Bench
from consenso.assurance.sim.booking import BookingOffice
from consenso.assurance.sim.obeying import obey
from consenso.base.names import Ref
from consenso.kernel.commands import Request
from consenso.kernel.declarations import ValueType
from consenso.logic.rules.build import build_logic
from consenso.plant.model import load_plant
from support.plants import EXAMPLES, ROOT

OFFERED = {
    "attended": [],
    "barriers": ["Ecs PLL"],
    "branch": ["Ecs PLL", "T1 PLL"],
    "double": ["Ecs PLL", "T1 PLL", "Tcl"],
    "junction": ["Tcl"],
    "line": ["Ecs PLL", "T1 PLL"],
    "manual": [],
}


@functools.cache
def built(name):
    plant = load_plant(ROOT / "config" / f"{name}.yaml")
    return plant, build_logic(plant)


class Room(Bench):
    def __init__(self, name):
        super().__init__(*built(name))
        self.come_to_rest()
        self.drills = {one.name: one for one in find_drills(self.plant, self.logic) if one.steps}

    def holds(self, condition):
        path, member, value = condition
        return self.read(self.logic.elements[Ref.from_path(path)].indications[member]) == value

    def instruct(self, instructions):
        for instruction in instructions:
            assert (reply := obey(self.world, instruction))["ok"], reply
        self.scan()

    def give(self, element, name):
        command = self.logic.elements[element].commands[name]
        given = {one.name: one.type is ValueType.BOOLEAN or "Drill" for one in command.arguments}
        return self.scan([Request(command, given)])[0]

    def work(self, drill):
        assert all(map(self.holds, drill.at_rest))
        later = [step.text for step in drill.steps if self.holds(step.until) and not step.in_turn]
        assert later == [], "the page would count these as done from the start"
        for step in drill.steps:
            self.instruct(step.instructions)
            self.run(1)
            if step.command:
                assert not self.holds(step.until), step.text
                verdict = self.give(Ref.from_path(step.element), step.command)
                assert verdict.accepted, (step.text, verdict)
            deadline = self.time + 400
            while not self.holds(step.until):
                assert self.time < deadline, step.text
                self.run(0.25)
        self.instruct(drill.ending)
        self.run(60)
        assert self.world.hazards == []


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_the_drills_that_each_example_offers(file):
    drills = find_drills(*built(file.stem))
    assert [drill.name for drill in drills if drill.steps] == OFFERED[file.stem]


@pytest.mark.parametrize(("name", "drill"), [(n, one) for n in OFFERED for one in OFFERED[n]])
def test_a_drill_can_be_worked_to_its_end_with_no_hazard(name, drill):
    room = Room(name)
    room.work(room.drills[drill])


class Demo(Room):
    """The demo's CTC and yard, with the bench as the daemon, the simulator and the clock."""

    def __init__(self, name, store, monkeypatch):
        super().__init__(name)
        began = time.time() - self.time
        monkeypatch.setattr(time, "time", lambda: began + self.time)
        self.bookings, self.shown = BookingOffice(self.world, self.plant.stops), {}
        monkeypatch.setattr(
            yard, "instruct", AsyncMock(side_effect=lambda _, told: self.bookings.obey(told))
        )
        timetable = DemoTimetable(self.plant, time.time() + 5)
        self.ctc = ControlRoom(self.plant, [], timetable.of_day, ClockSetting(), store)
        self.yard = yard.Yard(None, SimpleNamespace(shown=self.shown, session=None), manual=True)
        self.yard.report_to(self.ctc, timetable)

    async def second(self):
        shown = {(one.element, one.name): self.read(one) for one in self.logic.indications()}
        changed = {
            member: shown[member]
            for member in self.ctc.core.watched & shown.keys()
            if shown[member] != self.shown.get(member)
        }
        self.shown.update(shown)
        for call in self.ctc.core.step(time.time(), changed):
            self.ctc.core.answered(time.time(), call, self.give(call.element, call.command))
        await self.yard.look()
        self.bookings.trains.follow(time.time())
        self.run(1)
        return list(self.world.trains)


@pytest.mark.computes
async def test_the_demos_ctc_gives_way_and_clears_the_line_for_a_drill(tmp_path, monkeypatch):
    with open_store(tmp_path) as store:
        demo = Demo("line", store, monkeypatch)
        assert [await demo.second() for _ in range(3)] == [[], [], []]
        demo.yard.dispatching, began = Dispatching.AUTOMATIC, demo.time
        while not demo.holds(("Alba-Bra/Crossings/PL1", "State", "Closed")):
            await demo.second()
            assert demo.time < began + 30
        while await demo.second() != ["R1", "R2"]:
            assert demo.time < began + 120
        demo.yard.dispatching, drill = Dispatching.CLEARING, demo.drills["Ecs PLL"]
        while await demo.second() or not all(map(demo.holds, drill.at_rest)):
            assert demo.time < began + 500
        demo.work(drill)


@pytest.mark.parametrize("name", ["attended", "barriers", "branch"])
def test_the_simulator_takes_every_fault_and_keeper_that_the_drawer_offers(name):
    room = Bench(*built(name))
    choices = instructor_choices(room.plant)
    faults = [{"fault": one, "on": path} for path, own in choices["faults"].items() for one in own]
    assert [one for one in faults if not obey(room.world, one)["ok"]] == []
    standing = obey(room.world, {})["faults"]
    assert (len(standing), [one for one in faults if one not in standing]) == (len(faults), [])
    assert set(choices["keepers"]) == {ref.path for ref in room.world.keepers}

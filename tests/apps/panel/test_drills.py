"""Works each drill in virtual time, as a trainee who does what it says."""

import functools

import pytest

from consenso.apps.demo.panel import SwitchedDispatcher
from consenso.apps.panel.drills import find_drills
from consenso.apps.panel.instructor import Dispatching, instructor_choices
from consenso.assurance.scenario.bench import Bench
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

    def dispatch(self, dispatcher):
        """One look, and a second of running. Returns the trains."""
        shown = {(one.element, one.name): self.read(one) for one in self.logic.indications()}
        trains = [self.world.report(train) for train in self.world.trains.values()]
        routes, instructions = dispatcher.decide(self.time, trains, shown)
        for route in routes:
            self.give(route, "SetRoute")
        self.instruct(instructions)
        self.run(1)
        return trains


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_the_drills_that_each_example_offers(file):
    drills = find_drills(*built(file.stem))
    assert [drill.name for drill in drills if drill.steps] == OFFERED[file.stem]


@pytest.mark.parametrize(("name", "drill"), [(n, one) for n in OFFERED for one in OFFERED[n]])
def test_a_drill_can_be_worked_to_its_end_with_no_hazard(name, drill):
    room = Room(name)
    room.work(room.drills[drill])


def test_the_dispatcher_gives_way_and_clears_the_line_for_a_drill():
    room, dispatcher = Room("line"), SwitchedDispatcher(built("line")[0], manual=True)
    assert [room.dispatch(dispatcher) for _ in range(3)] == [[], [], []]
    dispatcher.dispatching = Dispatching.AUTOMATIC
    while room.time < 50:
        trains = room.dispatch(dispatcher)
    assert len(trains) == 3
    dispatcher.dispatching, drill = Dispatching.CLEARING, room.drills["Ecs PLL"]
    while room.dispatch(dispatcher) or not all(map(room.holds, drill.at_rest)):
        assert room.time < 400
    room.work(drill)


@pytest.mark.parametrize("name", ["attended", "barriers", "branch"])
def test_the_simulator_takes_every_fault_and_keeper_that_the_drawer_offers(name):
    room = Bench(*built(name))
    choices = instructor_choices(room.plant)
    faults = [{"fault": one, "on": path} for path, own in choices["faults"].items() for one in own]
    assert [one for one in faults if not obey(room.world, one)["ok"]] == []
    standing = obey(room.world, {})["faults"]
    assert (len(standing), [one for one in faults if one not in standing]) == (len(faults), [])
    assert set(choices["keepers"]) == {ref.path for ref in room.world.keepers}

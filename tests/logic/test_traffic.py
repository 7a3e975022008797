"""The demo's dispatcher in virtual time, alone and with a careless operator and faults."""

import random
from collections import Counter

import pytest

from consenso.demo.dispatcher import Dispatcher
from consenso.interface.engine import Request
from consenso.names import Kind
from consenso.sim.equipment import FAULTS_BY_KIND, Fault
from consenso.sim.instructor import obey
from plants import BALLOON, DOUBLE, LINE, OVAL, SHORT, TWO_PATHS, Desk

# A train hidden from its track circuit for good defeats any interlocking built on track circuits.
FAULTS = {kind: [f for f in own if f is not Fault.NO_SHUNT] for kind, own in FAULTS_BY_KIND.items()}
ORDINARY_COMMANDS = ("SetRoute", "Cancel", "Stop", "ThrowNormal", "ThrowReverse")


class Traffic:
    def __init__(self, text):
        self.desk = desk = Desk(text)
        self.dispatcher = Dispatcher(desk.plant)
        self.watched = [one for one in desk.logic.indications() if one.name != "Reason"]
        self.news = []
        self.refusals = []
        desk.world.tell = self.news.append

    def second(self):
        desk = self.desk
        shown = {(one.element, one.name): desk.read(one) for one in self.watched}
        trains = [desk.world.report(train) for train in desk.world.trains.values()]
        routes, instructions = self.dispatcher.decide(desk.time, trains, shown)
        requests = [Request(desk.logic.elements[route].commands["SetRoute"]) for route in routes]
        self.refusals += [verdict for verdict in desk.scan(requests) if not verdict.accepted]
        for instruction in instructions:
            obey(desk.world, instruction)
        desk.run(0.95)

    def passes(self):
        return Counter(news.split(" passed ")[1] for news in self.news if " passed " in news)


@pytest.mark.parametrize(
    ("text", "signals"),
    [
        (LINE, ["Bra/H1", "Alba/H2"]),
        (DOUBLE, ["Mariano/H1", "Cantù/H2"]),
        (TWO_PATHS, ["A/S1"]),
        (BALLOON, ["A/S"]),
        (OVAL, ["A/S1", "A/S2"]),
    ],
    ids=["line", "double", "two paths", "balloon", "oval"],
)
def test_trains_keep_running_with_no_hazard_and_no_refusal(text, signals):
    traffic = Traffic(text)
    for _ in range(900):
        traffic.second()
    assert (traffic.desk.world.hazards, traffic.refusals) == ([], [])
    assert all(traffic.passes()[signal] >= 2 for signal in signals), traffic.passes()


def test_a_line_between_two_dead_ends_gets_trains_both_ways():
    traffic = Traffic(SHORT.replace("I: 100", "I: 200").replace("at: 95", "at: 195"))
    for _ in range(900):
        traffic.second()
    assert traffic.desk.world.hazards == []
    assert min(traffic.passes()["A/H"], traffic.passes()["B/H"]) >= 2


@pytest.mark.parametrize("text", [LINE, DOUBLE], ids=["line", "double"])
@pytest.mark.parametrize("seed", range(3))
def test_no_hazard_under_random_commands_and_single_faults(text, seed):
    chance = random.Random(seed)
    traffic = Traffic(text)
    desk = traffic.desk
    commands = [c for c in desk.logic.commands().values() if c.name in ORDINARY_COMMANDS]
    equipment = [ref for ref in desk.world.ground.equipment if ref.kind is not Kind.SIGNALS]
    standing = None
    for _ in range(600):
        if chance.random() < 0.1:
            desk.scan([Request(command) for command in chance.sample(commands, 2)])
        if standing and chance.random() < 0.2:
            desk.instruct(mend=standing[0], on=standing[1])
            standing = None
        elif not standing and chance.random() < 0.02:
            ref = chance.choice(equipment)
            standing = chance.choice(FAULTS[ref.kind]), ref.path
            desk.instruct(fault=standing[0], on=standing[1])
        traffic.second()
    assert desk.world.hazards == [], traffic.news[-20:]
    assert traffic.passes(), "no train moved, so the run shows nothing"

"""The leaping world must be the stepped one: the same inputs and hazards, at the same times."""

import math
import random

import pytest

from consenso.assurance.sim import motion
from consenso.assurance.sim.driver import accelerate
from consenso.assurance.sim.leaping import LeapingWorld
from consenso.assurance.sim.obeying import obey
from consenso.assurance.sim.trains import Limit, Train
from consenso.assurance.sim.world import World
from consenso.base.names import Ref
from consenso.plant.model import parse_plant
from support.plants import LINE

PLANT = parse_plant(LINE)
STEP_S = 0.05


def clear(*signals):
    return [(f"{name.replace('/', '/Signals/')}", "Proceed") for name in signals]


def play(kind, script, seconds):
    """Each wire's changes with their times, and the hazards. There is no interlocking."""
    world, changes, script = kind(PLANT.layout, PLANT.modules), {}, dict(script)
    before = dict(world.inputs)
    while world.time < seconds:
        for at in [at for at in script if at <= world.time + 1e-6]:
            if kind is LeapingWorld:
                world.catch_up()
            for deed in script.pop(at):
                if isinstance(deed, dict):
                    assert obey(world, deed)["ok"]
                else:
                    ref = Ref.from_path(deed[0])
                    world.power([((ref, deed[1]), True), ((ref, "ShowG"), True)])
        until = min([seconds, *script, world.next_event]) if kind is LeapingWorld else 0
        inputs = world.inputs
        world.step(max(1, math.ceil((until - world.time) / STEP_S - 1e-6)) * STEP_S)
        if kind is World and world.inputs is inputs:
            continue
        for wire, on in world.inputs.items() - before.items():
            changes.setdefault(wire, []).append((on, world.time))
        before = dict(world.inputs)
    return changes, world.hazards


UP, DOWN = {"train": "U", "at": "Alba/S1"}, {"train": "D", "at": "Bra/S3"}
SCRIPTS = {
    "a clear run": (None, {0: [UP, *clear("Alba/S1", "Bra/H1", "Bra/S1")]}),
    "a wait at a signal": (None, {0: [UP, *clear("Alba/S1")], 150: clear("Bra/H1")}),
    "a signal that drops too late": (
        None,
        {0: [UP, *clear("Alba/S1", "Bra/H1")], 80: [{"fault": "lights_out", "on": "Bra/H1"}]},
    ),
    "head on": ("collision", {0: [UP, DOWN, *clear("Alba/S1", "Bra/S3")]}),
    "into a standing train": (
        "collision",
        {0: [UP, {"train": "S", "on": "Alba-Bra/L2", "held": "yes"}, *clear("Alba/S1")]},
    ),
    "points set against it": ("derailment", {0: [{**UP, "at": "Alba/S2"}, *clear("Alba/S2")]}),
    "points thrown under it": (
        "points_moved",
        {0: [UP, *clear("Alba/S1")], 16: [("Alba/Points/02", "MotorReverse")]},
    ),
    "an open road": (
        "open_crossing",
        {0: [UP, *clear("Alba/S1"), ("Alba-Bra/Crossings/PL2", "Raise")]},
    ),
    "barriers that rise under it": (
        "open_crossing",
        {
            0: [{"train": "S", "on": "Alba-Bra/L2", "held": "yes"}],
            9: [("Alba-Bra/Crossings/PL2", "Raise")],
        },
    ),
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_it_shows_what_the_stepped_world_shows(name):
    hazard, script = SCRIPTS[name]
    (stepped, expected), (leapt, found) = (play(k, script, 220) for k in (World, LeapingWorld))
    assert {each.kind for each in expected} == {hazard} - {None}
    assert set(found) == set(expected)
    assert leapt.keys() == stepped.keys()
    for wire, changes in stepped.items():
        assert leapt[wire] == [(on, pytest.approx(time, abs=0.3)) for on, time in changes], wire


@pytest.mark.parametrize("seed", range(30))
def test_the_exact_motion_is_the_drivers(seed):
    chance = random.Random(seed)
    rates = chance.uniform(0.3, 1.2), chance.uniform(0.4, 1.2)
    train = Train("T", 100, 40, *rates, [], 0, speed=chance.choice([0, chance.uniform(0, 40)]))
    speeds = [*sorted((chance.uniform(5, 40) for _ in range(2)), reverse=True), 0]
    places = [0, *sorted(chance.uniform(0, 1500) for _ in range(2))]
    train.limits = [Limit(at, speed**2) for at, speed in zip(places, speeds, strict=True)]
    _, metres, speed = motion.run(train, math.inf, seconds := chance.randrange(5, 90))
    for _ in range(seconds * 50):
        accelerate(train, 0.02)
    assert (metres, speed) == (
        pytest.approx(train.odometer, abs=1.5),
        pytest.approx(train.speed, abs=0.1),
    )

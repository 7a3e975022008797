"""Guided drills for the sealed keys, fitted to whatever plant is running. The page runs them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from consenso.base.names import Kind, Ref
from consenso.kernel.declarations import Logic, Value
from consenso.plant.crossings.schema import Working
from consenso.plant.layout import Crossing
from consenso.plant.model import Plant
from consenso.plant.route import Route

TRAIN = "Drill"

Instruction = dict[str, str]
Condition = tuple[str, str, Value]
"""An element's path, a member, and the value that it must have."""


@dataclass(frozen=True)
class DrillStep:
    text: str
    until: Condition
    element: str
    """Where the trainee should look."""
    command: str = ""
    """What the trainee gives there, if the step is not one of watching."""
    instructions: list[Instruction] = field(default_factory=list)
    """What is sent to the simulator as the step begins."""
    in_turn: bool = False
    """Its condition holds at rest too, so it does not count before its turn."""


@dataclass(frozen=True)
class Drill:
    name: str
    summary: str
    needs: str
    """What a plant must have for it. Without that there are no steps."""
    at_rest: list[Condition] = field(default_factory=list)
    steps: list[DrillStep] = field(default_factory=list)
    ending: list[Instruction] = field(default_factory=list)
    """Instructions that mend the drill's fault when it ends, or is broken off."""


def find_drills(plant: Plant, logic: Logic) -> list[Drill]:
    return [find(plant, logic) for find in (_ecs_pll, _t1_pll, _tcl)]


def _is_plain(plant: Plant, route: Route) -> bool:
    """Whether it needs no cabin's consent and no manual block, which are other lessons."""
    manual = route.line is not None and plant.blocks[route.line.track].manual
    return route.is_train and not manual and not plant.stations[route.ref.area].cabins


def _departures(plant: Plant) -> Iterator[tuple[Route, Crossing]]:
    """Gives departure routes, each with an automatic crossing that its signal protects."""
    for sides in plant.sides.values():
        for side in (side for side in sides if side.crossing.working is Working.AUTOMATIC):
            for route in sorted(side.departures, key=lambda route: route.speed is not None):
                if _is_plain(plant, route):
                    yield route, side.crossing


def _at_rest(plant: Plant, key: Ref, *routes: Route) -> list[Condition]:
    rivals = [conflict.other for route in routes for conflict in plant.conflicts[route.ref]]
    lines = [plant.blocks[route.line.track].ref for route in routes if route.line]
    return [
        (key.path, "Unsealed", False),
        *((ref.path, "Locked", False) for ref in (*(r.ref for r in routes), *rivals)),
        *((block.path, "Clear", True) for block in lines),
    ]


def _set(route: Route, story: str, *instructions: Instruction) -> DrillStep:
    how = f"Set route {route.ref}: click signal {route.origin.id}, then {route.destination.id}."
    until = route.ref.path, "State", "Set"
    return DrillStep(f"{story} {how}", until, route.ref.path, "SetRoute", [*instructions])


def _train(route: Route) -> Instruction:
    return {"train": TRAIN, "at": route.origin.path}


def _watch(
    text: str, element: Ref, member: str, value: Value, *, in_turn: bool = False
) -> DrillStep:
    return DrillStep(text, (element.path, member, value), element.path, in_turn=in_turn)


def _unseal(key: Ref, why: str) -> DrillStep:
    return DrillStep(f"{why} Unseal key {key}.", (key.path, "Unsealed", True), key.path, "Unseal")


def _reseal(key: Ref) -> DrillStep:
    text = "The use has been counted. Reseal the key."
    return DrillStep(text, (key.path, "Unsealed", False), key.path, "Reseal", in_turn=True)


def _ecs_pll(plant: Plant, logic: Logic) -> Drill:
    about = (
        "Ecs PLL",
        "Send a train past a crossing that will not close. Two minutes.",
        "an automatic crossing under a starting signal, as in config/line.yaml",
    )
    for route, crossing in _departures(plant):
        assert route.line is not None
        key = plant.blocks[route.line.track].ends[route.line.direction].key("EcsPLL")
        if key not in logic.elements:
            continue
        road, signal = crossing.ref, route.origin
        failure = {"fault": "jammed", "on": road.path}
        order = {"order": "on_sight", "to": TRAIN}
        why = f"The barriers of {road.id} do not come down, so {signal.id} stays at stop."
        operate = "The driver has his order to cross on sight. Operate Ecs PLL, and declare that."
        steps = [
            _set(route, f"A train waits at {signal}.", failure, _train(route), order),
            DrillStep(
                f"{why} Ask the signal why, and wait for the crossing's alarm.",
                (road.path, "ClosingFailed", True),
                signal.path,
            ),
            _unseal(key, "Ecs PLL takes the crossings out of the signal's conditions."),
            DrillStep(operate, (key.path, "Active", True), key.path, "EcsPLL"),
            _watch("The key lapses as the train passes the signal.", route.ref, "State", "Entered"),
            _reseal(key),
        ]
        at_rest = [*_at_rest(plant, key, route), (road.path, "Open", True)]
        return Drill(*about, at_rest, steps, [{"mend": "jammed", "on": road.path}])
    return Drill(*about)


def _t1_pll(plant: Plant, logic: Logic) -> Drill:
    about = (
        "T1 PLL",
        "Reopen a crossing that missed its train. It waits for the prolonged-closure alarm.",
        "an automatic crossing between two stations with key T1 PLL, as in config/line.yaml",
    )
    for route, crossing in _departures(plant):
        assert route.line is not None
        block = plant.blocks[route.line.track]
        keys = [k for end in block.ends.values() if (k := end.key("T1PLL")) in logic.elements]
        home = block.homes.get(route.line.direction)
        arrivals = [r for r in plant.routes.values() if r.origin == home and _is_plain(plant, r)]
        has_tv = any(
            level_crossing.options.tv
            for level_crossing in plant.layout.crossings.values()
            if block.track in level_crossing.offsets
        )
        if not keys or not arrivals or has_tv:
            continue
        key, arrival, road = keys[0], arrivals[0], crossing.ref
        failure = {"fault": "detector_dead", "on": road.path}
        stuck = (
            f"{road.id} did not see the train, and stays closed. The key is refused until the "
            f"alarm, {crossing.prolonged_closure:g} s after the closure began: try it meanwhile."
        )
        operate = "You saw the whole train arrive. Operate T1 PLL, and declare the track clear."
        steps = [
            _set(route, f"A train waits at {route.origin}.", failure, _train(route)),
            _set(arrival, f"Receive it at {arrival.ref.area}."),
            _watch(f"Watch the train pass {road.id}.", arrival.ref, "State", "Entered"),
            _watch("Wait until the line is clear.", block.ref, "Clear", True, in_turn=True),
            _watch(stuck, road, "ProlongedClosure", True),
            _unseal(key, "T1 PLL cancels the announcement."),
            DrillStep(operate, (road.path, "Announced", False), key.path, "T1PLL", in_turn=True),
            _watch("The barriers rise.", road, "Open", True, in_turn=True),
            _reseal(key),
        ]
        at_rest = [*_at_rest(plant, key, route, arrival), (road.path, "Open", True)]
        return Drill(*about, at_rest, steps, [{"mend": "detector_dead", "on": road.path}])
    return Drill(*about)


def _tcl(plant: Plant, logic: Logic) -> Drill:
    about = (
        "Tcl",
        "Clear a signal although its flank points have lost their detection. Two minutes.",
        "flank points in a station with 'tcl: yes', as in config/double.yaml",
    )
    routes = (r for r in plant.routes.values() if _is_plain(plant, r) and plant.tcl_points(r))
    # From a platform if possible, since a train put down on the line would upset the block.
    for route in sorted(routes, key=lambda route: route.entrance is not None):
        # A hand machine has no detection to lose, only its key.
        motors = (ref for ref in plant.tcl_points(route) if not plant.layout.points[ref].by_hand)
        if (points := next(motors, None)) is None:
            continue
        key = Ref(points.area, Kind.KEYS, f"Tcl-{points.id}")
        if key not in logic.elements:
            continue
        failure = {"fault": "no_detection", "on": points.path}
        story = (
            f"A train waits at {route.origin}, and points {points.id} have lost their detection."
        )
        lamp = f"They are its flank, so the lamp of key {key.id} begins to flash white."
        operate = "Shunting is stopped and vehicles are secured. Operate Tcl, and declare both."
        remove = "Tcl stands until it is removed. No movement needs that flank now: Remove Tcl."
        steps = [
            _set(route, story, failure, _train(route)),
            _watch(lamp, key, "Lamp", "FlashingWhite"),
            _unseal(key, "Tcl takes that detection out of the signal's conditions."),
            DrillStep(operate, (key.path, "Active", True), key.path, "Tcl"),
            _watch("The lamp is red, and the signal clears.", route.ref, "State", "Entered"),
            _watch(
                "Wait for the train to free the route.", route.ref, "State", "Free", in_turn=True
            ),
            DrillStep(remove, (key.path, "Active", False), key.path, "RemoveTcl", in_turn=True),
            _reseal(key),
        ]
        at_rest = [*_at_rest(plant, key, route), (key.path, "Active", False)]
        return Drill(*about, at_rest, steps, [{"mend": "no_detection", "on": points.path}])
    return Drill(*about)

"""Instructions for people on the ground: the shunter, a work gang and the technician."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from consenso.assurance.sim.axle_counters import WRAPS_AT
from consenso.assurance.sim.equipment import Fault, PointMachine
from consenso.assurance.sim.hand_points import HandWorkedPoints
from consenso.assurance.sim.instruction import Action, Instruction, find
from consenso.assurance.sim.world import World
from consenso.base.files.values import Seconds, YesNo
from consenso.base.keywords import Keyword
from consenso.base.problems import Mistake
from consenso.plant.schema import Lie


class ShunterAct(Keyword):
    TAKE_KEY = "take_key"
    THROW_REVERSE = "throw_reverse"
    THROW_NORMAL = "throw_normal"
    RETURN_KEY = "return_key"
    CRANK_NORMAL = "crank_normal"
    CRANK_REVERSE = "crank_reverse"
    UNCLAMP = "unclamp"


AT_MOTOR_POINTS = {
    ShunterAct.CRANK_NORMAL: Lie.NORMAL,
    ShunterAct.CRANK_REVERSE: Lie.REVERSE,
    ShunterAct.UNCLAMP: None,
}
AT_HAND_POINTS = tuple(act for act in ShunterAct if act not in AT_MOTOR_POINTS)


class TellShunter(Instruction):
    shunter: ShunterAct
    at: str
    refused: YesNo = False
    """The lock is expected not to let him."""

    def prepare(self, world: World) -> Action:
        ref = find(self.at, world.ground.points, "set of points, derailer or siding")
        points = world.ground.points[ref]
        by_hand = isinstance(points, HandWorkedPoints)
        if self.shunter not in (acts := AT_HAND_POINTS if by_hand else AT_MOTOR_POINTS):
            worked = "by hand" if by_hand else "by a motor"
            raise Mistake(f"{ref} is worked {worked}", f"Use one of: {', '.join(acts)}.")

        def tell() -> None:
            hindrance = self._hindrance(points) if isinstance(points, HandWorkedPoints) else None
            if hindrance and not self.refused:
                raise Mistake(f"the shunter cannot {self.shunter} at {ref}: {hindrance}", "")
            if self.refused and not hindrance:
                raise Mistake(f"nothing keeps the shunter from {self.shunter} at {ref}", "")
            if not hindrance:
                self._act(points)
                world.touch(ref)
                world.tell(f"the shunter at {ref} is told: {self.shunter}")

        return tell

    def _hindrance(self, points: HandWorkedPoints) -> str | None:
        if self.shunter is ShunterAct.TAKE_KEY:
            if points.key_out:
                return "he has the key already"
            if Fault.KEY_STUCK in points.faults:
                return "the key is stuck"
            return None if points.powered("KeyRelease") else "the key is not released"
        if not points.key_out:
            return "he has not taken the key"
        is_normal = points.lie is Lie.NORMAL and points.lever is Lie.NORMAL
        if self.shunter is ShunterAct.RETURN_KEY and not is_normal:
            return "the lock gives up the key only in the normal position"
        return None

    def _act(self, points: PointMachine) -> None:
        if not isinstance(points, HandWorkedPoints):
            points.cranked = AT_MOTOR_POINTS[self.shunter]
        elif self.shunter in (ShunterAct.TAKE_KEY, ShunterAct.RETURN_KEY):
            points.key_out = self.shunter is ShunterAct.TAKE_KEY
        else:
            points.lever = Lie.NORMAL if self.shunter is ShunterAct.THROW_NORMAL else Lie.REVERSE


class GangAct(Keyword):
    START = "start"
    FINISH = "finish"


class TellGang(Instruction):
    gang: GangAct
    on: str

    def prepare(self, world: World) -> Action:
        ref = find(self.on, world.layout.sections, "section")

        def tell() -> None:
            (world.gangs.add if self.gang is GangAct.START else world.gangs.discard)(ref)
            world.touch()
            world.tell(f"the gang on {ref} is told: {self.gang}")

        return tell


class PresetCounts(Instruction):
    counts: Annotated[int, Field(ge=0, lt=WRAPS_AT)]
    on: str

    def prepare(self, world: World) -> Action:
        ref = find(self.on, world.ground.counters, "section with an axle counter")

        def preset() -> None:
            world.ground.counters[ref].preset(self.counts)
            world.touch(ref)
            world.tell(f"the counts of {ref} stand at {self.counts}")

        return preset


class RestartModule(Instruction):
    restart: str
    takes: Annotated[Seconds, Field(le=3600)] = 1.0

    def prepare(self, world: World) -> Action:
        ref = find(self.restart, world.modules, "module")
        return lambda: world.restart(ref, self.takes)

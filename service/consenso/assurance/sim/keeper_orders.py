"""What an instructor can tell a keeper to do."""

from __future__ import annotations

from consenso.assurance.sim.instruction import Action, Instruction, find
from consenso.assurance.sim.keeper import Keeper
from consenso.assurance.sim.world import World
from consenso.base.keywords import Keyword
from consenso.base.problems import Mistake, suggest
from consenso.plant.keywords import Direction
from consenso.plant.layout import Heading


class Act(Keyword):
    CLOSE = "close"
    OPEN = "open"
    TURN_KEY = "turn_key"
    RETURN_KEY = "return_key"
    CONFIRM = "confirm"
    WITHDRAW_CONFIRMATION = "withdraw_confirmation"
    REST = "rest"
    WORK = "work"
    ATTEND = "attend"
    LEAVE = "leave"
    LEVER_MANUAL = "lever_manual"
    LEVER_AUTOMATIC = "lever_automatic"
    EMERGENCY = "emergency"
    END_EMERGENCY = "end_emergency"
    D1_ON = "d1_on"
    D1_OFF = "d1_off"
    TEST = "test"
    ROAD_REQUEST = "road_request"


_BY_ORDER_ONLY = tuple(Act)[: tuple(Act).index(Act.WORK)]
"""After one of these he does nothing by himself, until he is told to work."""
_SWITCHES = {
    Act.CONFIRM: ("ConfirmClosed", True),
    Act.WITHDRAW_CONFIRMATION: ("ConfirmClosed", False),
    Act.LEAVE: ("ConfirmClosed", False),
    Act.LEVER_MANUAL: ("LeverManual", True),
    Act.LEVER_AUTOMATIC: ("LeverManual", False),
    Act.EMERGENCY: ("Emergency", True),
    Act.END_EMERGENCY: ("Emergency", False),
    Act.D1_ON: ("D1Turned", True),
    Act.D1_OFF: ("D1Turned", False),
}
_BUTTONS = {Act.TEST: "Test", Act.ROAD_REQUEST: "RoadRequest"}


class TellKeeper(Instruction):
    keeper: Act
    at: str
    track: str | None = None
    direction: Direction | None = None

    def prepare(self, world: World) -> Action:
        ref = find(self.at, world.layout.crossings, "crossing")
        if ref not in world.keepers:
            mend = "Only an attended one has, or one with 'manual_working' or 'attendance_panel'."
            raise Mistake(f"{ref} has no keeper", mend)
        keeper = world.keepers[ref]
        way = self._way(keeper) if self.keeper in (Act.TURN_KEY, Act.RETURN_KEY) else None

        def tell() -> None:
            self._act(keeper, way, world.time)
            keeper.post.note_excuses(keeper.at_work)
            world.touch(ref)
            world.tell(f"the keeper of {ref} is told: {self.keeper}")

        return tell

    def _way(self, keeper: Keeper) -> Heading:
        if self.direction is None:
            raise Mistake("he has a key for each direction", "Add 'direction: up' or 'down'.")
        ways = [way for way in keeper.post.ways if way.direction is self.direction]
        named = [way for way in ways if self.track in (None, way.track.id)]
        if len(named) != 1:
            mend = suggest(self.track or "", (way.track.id for way in ways))
            raise Mistake("'track' must name one of the tracks that the road crosses", mend)
        return named[0]

    def _act(self, keeper: Keeper, way: Heading | None, now: float) -> None:
        act, post = self.keeper, keeper.post
        if act in _BY_ORDER_ONLY or act is Act.WORK:
            keeper.at_work = act is Act.WORK
        if act in (Act.ATTEND, Act.LEAVE):
            keeper.attends, post.guarded = act is Act.ATTEND, False
        if act in (Act.CLOSE, Act.OPEN):
            keeper.work_barriers(close=act is Act.CLOSE)
        if way:
            (post.keys.add if act is Act.TURN_KEY else post.keys.discard)(way)
        if act in _SWITCHES:
            name, on = _SWITCHES[act]
            (post.switches.add if on else post.switches.discard)(name)
        if act in _BUTTONS:
            keeper.press(_BUTTONS[act], now)

"""What stands in the trains' way that is not itself a train that will move on."""

from __future__ import annotations

from consenso.base.reasons import Reason, reason
from consenso.dispatching.describer import Describer
from consenso.dispatching.planning.routing import Router
from consenso.dispatching.readings import Readings
from consenso.dispatching.register import Register
from consenso.dispatching.track.legs import TrackLeg
from consenso.dispatching.views import TrainState

LASTS_S = 120.0
"""How long a refusal, or a route that is locked for no train, is supposed to last."""
OBSTRUCTION_LASTS_S = 600.0
STABLED_WITHIN_S = 180.0
"""A train that stays longer at the end of its journey may have been left there for good."""


class Obstacles:
    def __init__(
        self, router: Router, register: Register, describer: Describer, shown: Readings
    ) -> None:
        self._router, self._network, self._register = router, router.network, register
        self._describer, self._shown = describer, shown
        self.causes: dict[TrackLeg, Reason] = {}
        self.refused: dict[TrackLeg, tuple[float, Reason]] = {}
        """The legs whose routes the interlocking keeps refusing, and when to try each again."""
        self._blocked: dict[TrackLeg, Reason] = {}
        self._barred: frozenset[TrackLeg] = frozenset()

    def read_restrictions(self) -> None:
        """After a person has blocked something, or switched a station out or in."""
        found = ((leg, self._shown.block_on(leg)) for leg in self._network.legs.values())
        self._blocked = {leg: reason("ctc-blocked", "CTC-3", ref) for leg, ref in found if ref}
        self._barred = self._shown.barred_legs()

    def review(self, now: float) -> bool:
        """Whether the trains' ways have changed."""
        self.refused = {leg: entry for leg, entry in self.refused.items() if now < entry[0]}
        causes = {leg: why for leg, (_, why) in self.refused.items()} | self._blocked
        taken = [ref for ref, ghost in self._describer.ghosts.items() if ghost.name is not None]
        for train in self._register.in_berths:
            has_ended = train.state is TrainState.ARRIVED and not train.forms
            if has_ended and now > train.seen_at + STABLED_WITHIN_S:
                taken += (spot.section for spot in train.path[train.tail :])
        for section in taken:
            why = reason("ctc-occupied", "CTC-3", section)
            causes |= {leg: why for leg in self._network.every_leg() if section in leg.clear}
        changed = causes.keys() != self.causes.keys() or self._barred != self._router.barred
        self.causes = causes
        return changed

    def close_legs(self) -> None:
        self._router.close(self._barred, frozenset(self.causes))

    def closed_until(self, now: float) -> dict[TrackLeg, float]:
        given = {g.hop.leg for train in self._register.in_berths for g in train.grants}
        network, closed = self._network, dict[TrackLeg, float]()
        for ref in self._shown.locked_routes:
            if network.by_route.get(ref) not in given and self._shown[ref, "State"] != "Entered":
                rivals = (network.by_route.get(c.other) for c in network.plant.conflicts[ref])
                closed |= dict.fromkeys(filter(None, rivals), now + LASTS_S)
        return closed | dict.fromkeys(self.causes, now + OBSTRUCTION_LASTS_S)

"""Applies a plan to the relays. It is quick enough for the gap between two scans."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from consenso.base.reasons import Reason, reason
from consenso.protocol.change_plan import Alternatives, ChangePlan, PlannedLoss, PlannedUse


class CarriedRelays(NamedTuple):
    relays: bytearray
    held_for: list[Reason]
    """What changed while it was in use."""
    lost: list[PlannedLoss]


def in_use(plan: ChangePlan, relays: Sequence[int]) -> list[Reason]:
    """Why the change must wait, with one reason for each element. Empty if it need not."""
    if plan.is_reshared:
        return [reason("change-moves-track", "GEN-3")]
    return _first_of_each(use for use in plan.uses if _holds(use.when, relays))


def carry_relays(plan: ChangePlan, relays: bytes | bytearray) -> CarriedRelays:
    """Each relay keeps its level by name. New ones are dropped, unless they must hold something."""
    # NEW is -1, so it finds this last 0.
    carried = bytearray(map((relays + b"\0").__getitem__, plan.slots))
    used = [use for use in plan.uses if use.holds is not None and _holds(use.when, relays)]
    lost = [loss for loss in plan.losses if _holds(loss.when, relays)]
    up = {slot for use in used for slot in use.holds or ()}
    up.update(slot for area in {use.area for use in used} for slot in plan.areas[area].holds)
    up.update(slot for loss in lost for slot in loss.holds)
    unresumed = (area for area in plan.areas.values() if _holds(area.unresumed, relays))
    up.update(slot for area in unresumed for slot in area.new_holds)
    up.update([alarm for slot in up for alarm in plan.held_alarms[slot]])
    up.update(alarm for loss in lost for alarm in plan.areas[loss.area].lost_alarms)
    for slot in up:
        carried[slot] = 1
    return CarriedRelays(carried, _first_of_each(used), lost)


def _holds(condition: Alternatives, relays: Sequence[int]) -> bool:
    # Loops are several times quicker than `any` and `all`, and a scan is waiting.
    for terms in condition:
        for term in terms:
            if relays[term >> 1] == term & 1:
                break
        else:
            return True
    return False


def _first_of_each(uses: Iterable[PlannedUse]) -> list[Reason]:
    found: dict[str, Reason] = {}
    for use in uses:
        found.setdefault(use.reason.element, use.reason)
    return list(found.values())

"""A saved state, as another program takes it over."""

from __future__ import annotations

from typing import NamedTuple

from consenso.base.reasons import Reason
from consenso.controller.change.carrying import carry_relays
from consenso.controller.journal.bits import pack, unpack
from consenso.controller.journal.block_book import renewing, with_losses
from consenso.controller.journal.records import Snapshot
from consenso.protocol.change_plan import NEW, ChangePlan


class CarriedState(NamedTuple):
    state: Snapshot
    notes: list[tuple[str, Reason]]
    """For the journal, each with its name: what is held and why, and each lost restriction."""


def carry(plan: ChangePlan, state: Snapshot) -> CarriedState:
    """Counters and whatever else is kept go by name already."""
    carried = carry_relays(plan, unpack(state.bits, 8 * len(state.bits)))
    starts = state.timer_starts
    timers = [None if index == NEW else starts[index] for index in plan.timers] if starts else ()
    lost = [(loss.element, loss.restriction) for loss in carried.lost]
    state = state._replace(bits=pack(carried.relays), timer_starts=timers)
    state, notes = with_losses(renewing(state, plan.new_restrictions), lost)
    return CarriedState(state, [*(("Held", why) for why in carried.held_for), *notes])

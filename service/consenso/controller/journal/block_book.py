"""The notes of the blocks (DEG-6), which are saved with the scan that moves their relays.

The relays decide, and this book only follows them. A start that forgets its relays picks those of
the blocks up again, by their elements' names. The book also lists every restriction for which a
changed plant has no place, until the Resume key is used.
"""

from __future__ import annotations

import time
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

import msgspec

from consenso.base.names import Kind, Ref
from consenso.base.reasons import Reason, reason
from consenso.controller.journal.bits import with_levels
from consenso.controller.journal.records import Snapshot
from consenso.kernel.declarations import Logic
from consenso.kernel.scan import ScanResult
from consenso.protocol.blocking import (
    BLOCK,
    BLOCKED,
    BLOCKING_RULE,
    NOT_A_BLOCK,
    NOTE,
    NUMBERS,
    UNBLOCK,
    BlockList,
    BlockNote,
    block_name,
)
from consenso.protocol.holding import RESTRICTION_LOST

if TYPE_CHECKING:
    from consenso.controller.journal.recorder import UserRequest

KEPT_AS = "blocks"
_UNTIL_RESUMED = (RESTRICTION_LOST, "StateDamaged", "PlantChanged")

Notes = list[tuple[str, Reason]]


class BlockBook:
    def __init__(self, logic: Logic, start: Snapshot) -> None:
        self._program = logic.program
        self._alarms = [
            element.indications[name]
            for ref, element in logic.elements.items()
            if ref.kind is Kind.CONTROLLERS
            for name in element.indications.keys() & _UNTIL_RESUMED
        ]
        self.listed = _listed(start)
        """It is replaced whenever it changes."""

    def as_kept(self) -> object:
        return msgspec.to_builtins(self.listed)

    def follow(
        self, result: ScanResult, orders: Sequence[UserRequest], relays: Sequence[int]
    ) -> bool:
        """Whether this scan has changed the list."""
        before = self.listed
        if before.lost and not any(alarm.read(relays, ()) for alarm in self._alarms):
            self.listed = BlockList(before.standing)
        for order, verdict in zip(orders, result.verdicts, strict=True):
            if verdict.accepted and order.request.command.name in (BLOCK, UNBLOCK):
                self._take(order, result)
        return self.listed is not before

    def _take(self, order: UserRequest, result: ScanResult) -> None:
        command, standing = order.request.command, list(self.listed.standing)
        moved = {self._program.relays[slot].name: up for slot, up in result.relays.items()}
        for number in NUMBERS:
            name = command.element.member(block_name(number))
            if name in moved:
                standing = [block for block in standing if _relay_name(block) != name]
            if moved.get(name):
                note = str(order.request.arguments[NOTE])
                standing.append(
                    BlockNote(command.element.path, number, order.user, note, time.time())
                )
        self.listed = BlockList(tuple(standing), self.listed.lost)


def put_back(logic: Logic, state: Snapshot) -> tuple[Snapshot, Notes]:
    """A state that has forgotten its relays, with those of its blocks up again."""
    standing = _listed(state).standing
    wanted = set(map(_relay_name, standing))
    relays = logic.program.relays if standing else ()
    slots = {relay.name: relay.slot for relay in relays if relay.name in wanted}
    state = state._replace(bits=with_levels(state.bits, dict.fromkeys(slots.values(), True)))
    gone = [(block.element, BLOCKED) for block in standing if _relay_name(block) not in slots]
    return with_losses(state, gone)


def with_losses(state: Snapshot, losses: Collection[tuple[str, str]]) -> tuple[Snapshot, Notes]:
    """Lists those restrictions as lost. Each is an element's path, and the indication's name."""
    if not losses:
        return state, []
    listed = _listed(state)
    blocks = [block for block in listed.standing if (block.element, BLOCKED) in losses]
    others = [
        BlockNote(path, NOT_A_BLOCK, "", name, state.time)
        for path, name in losses
        if name != BLOCKED
    ]
    standing = tuple(block for block in listed.standing if block not in blocks)
    state = _listing(state, BlockList(standing, (*listed.lost, *blocks, *others)))
    return state, list(map(_loss, (*blocks, *others)))


def renewing(state: Snapshot, slots: Mapping[str, int]) -> Snapshot:
    """Puts back each lost restriction that has a relay again, as when a change is undone."""
    listed = _listed(state)
    back = {_relay_name(lost): lost for lost in listed.lost if _relay_name(lost) in slots}
    if not back:
        return state
    state = state._replace(bits=with_levels(state.bits, {slots[name]: True for name in back}))
    blocks = (block for block in back.values() if block.number != NOT_A_BLOCK)
    lost = tuple(lost for lost in listed.lost if lost not in back.values())
    return _listing(state, BlockList((*listed.standing, *blocks), lost))


def _listing(state: Snapshot, listed: BlockList) -> Snapshot:
    return state._replace(kept={**state.kept, KEPT_AS: msgspec.to_builtins(listed)})


def _loss(lost: BlockNote) -> tuple[str, Reason]:
    element, path = Ref.from_path(lost.element), lost.element
    if lost.number == NOT_A_BLOCK:
        why = reason("restriction-lost", "GEN-3", element, path=path, restriction=lost.note)
        return RESTRICTION_LOST, why
    told = {"number": lost.number, "user": lost.user, "note": lost.note}
    return "BlockLost", reason("block-lost", BLOCKING_RULE, element, path=path, **told)


def _listed(state: Snapshot) -> BlockList:
    kept = state.kept.get(KEPT_AS)
    return msgspec.convert(kept, BlockList) if kept else BlockList()


def _relay_name(block: BlockNote) -> str:
    member = block.note if block.number == NOT_A_BLOCK else block_name(block.number)
    return f"{block.element}/{member}"

"""The notes of the blocks (DEG-6), which are saved with the scan that moves their relays.

The relays decide, and this book only follows them. A start that forgets its relays picks those of
the blocks up again, by their elements' names.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

import msgspec

from consenso.base.names import Ref
from consenso.base.reasons import Reason, reason
from consenso.controller.journal.bits import with_levels
from consenso.controller.journal.recorder import UserRequest
from consenso.controller.journal.records import Snapshot
from consenso.kernel.declarations import Logic
from consenso.kernel.scan import ScanResult
from consenso.protocol.blocking import (
    BLOCK,
    BLOCKING_RULE,
    NOTE,
    NUMBERS,
    UNBLOCK,
    BlockList,
    BlockNote,
    block_name,
)

KEPT_AS = "blocks"
_HELD = "Controller.Held"


class BlockBook:
    def __init__(self, logic: Logic, start: Snapshot) -> None:
        self._program = logic.program
        kept = msgspec.convert(start.kept.get(KEPT_AS, ()), tuple[BlockNote, ...])
        wanted = {_HELD, *map(_relay_name, kept)}
        relays = logic.program.relays if kept else ()
        self._slots = {relay.name: relay.slot for relay in relays if relay.name in wanted}
        self.listed = BlockList(
            tuple(block for block in kept if _relay_name(block) in self._slots),
            tuple(block for block in kept if _relay_name(block) not in self._slots),
        )
        """It is replaced whenever it changes."""

    def put_back(self, state: Snapshot) -> Snapshot:
        """That state, with the relay of every block up."""
        up = {self._slots[_relay_name(block)]: True for block in self.listed.standing}
        return state._replace(bits=with_levels(state.bits, up))

    def losses(self) -> Iterator[Reason]:
        for block in self.listed.lost:
            told = {"number": block.number, "user": block.user, "note": block.note}
            element = Ref.from_path(block.element)
            yield reason("block-lost", BLOCKING_RULE, element, path=block.element, **told)

    def as_kept(self) -> object:
        return msgspec.to_builtins([*self.listed.standing, *self.listed.lost])

    def follow(
        self, result: ScanResult, orders: Sequence[UserRequest], relays: Sequence[int]
    ) -> bool:
        """Whether this scan has changed the list."""
        before = self.listed
        if before.lost and not relays[self._slots[_HELD]]:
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


def _relay_name(block: BlockNote) -> str:
    return f"{block.element}/{block_name(block.number)}"

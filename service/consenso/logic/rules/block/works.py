"""The order in which the rules of each block are written."""

from __future__ import annotations

from collections.abc import Iterable

from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.block.entries import note_entries
from consenso.logic.rules.block.escorted import note_escorted
from consenso.logic.rules.block.imbalance import disconnect_receivers
from consenso.logic.rules.block.keys import BlockKey, work_failure_keys
from consenso.logic.rules.block.line_ends import LineEnds
from consenso.logic.rules.block.sidings import SidingCircuit
from consenso.logic.rules.block.train_memory import remember_train
from consenso.logic.rules.block.turning import consents, turn
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame


def equip_blocks(frame: Frame) -> list[SidingCircuit]:
    """Before any rule reads what closes a block."""
    for block in frame.blocks.values():
        if frame.edition >= Edition.THIRD and block.block.ends:
            block.failures.provide()
    return [SidingCircuit(frame, siding) for siding in frame.plant.layout.sidings.values()]


def work_blocks(frame: Frame) -> None:
    for track, block in frame.blocks.items():
        keys = _keys(frame, block)
        if frame.edition >= Edition.THIRD:
            keys = list(keys)
            work_failure_keys(block, keys)
        turn(block)
        note_entries(frame.room, block)
        crossings = frame.plant.layout.crossings.values()
        if frame.edition >= Edition.THIRD and any(track in road.offsets for road in crossings):
            note_escorted(block)
        remember_train(block, keys, LineEnds(block, frame), frame.edition)
        disconnect_receivers(block, frame.plant.layout.tracks[track])
        for way, departures in block.departures.items():
            for route in departures:
                route.conditions += consents(block, way)


def _keys(frame: Frame, block: BlockCircuit) -> Iterable[BlockKey]:
    """Each is written as it is first asked for, which older editions do later in the scan."""
    return (BlockKey(frame.room, end, block) for end in block.block.ends.values())

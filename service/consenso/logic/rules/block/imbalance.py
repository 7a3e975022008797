"""BLK-5 (drawing V307): an imbalance detector's receiver is off while its end receives trains."""

from __future__ import annotations

from consenso.logic.rules.block.direction import BlockCircuit
from consenso.plant.layout import Track
from consenso.plant.schema import Direction


def disconnect_receivers(block: BlockCircuit, track: Track) -> None:
    for stretch in track.stretches:
        section = block.sections[stretch.section]
        if section.disconnect is not None:
            # A detector belongs to the nearer end of the line.
            at_from_end = stretch.start + stretch.end <= track.length
            arriving = Direction.DOWN if at_from_end else Direction.UP
            section.circuit.rung(section.disconnect, block.direction[arriving], rule="BLK-5")

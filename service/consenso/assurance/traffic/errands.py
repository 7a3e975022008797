"""What a simulated operator does besides the CTC."""

from __future__ import annotations

from collections.abc import Iterator

from consenso.dispatching.errands import Call, Indications
from consenso.plant.model import Plant

Instruction = dict[str, str]
"""For the simulator."""


def tv_consents(plant: Plant, shown: Indications) -> Iterator[Call]:
    """No road user is simulated, so every request is granted once the barriers are closed."""
    for ref, crossing in plant.layout.crossings.items():
        if crossing.options.tv and shown[ref, "State"] == "Closed":
            for end in plant.blocks[next(iter(crossing.offsets))].ends.values():
                key = end.key("CsTV", ref)
                if shown.get((key, "Lamp")) == "FlashingWhite":
                    yield Call(key, "CsTV", {"CrossingClear": True, "SpeedOrder": False})

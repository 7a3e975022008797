"""What a signal can show. G is giallo (yellow), V verde (green), R rosso (red)."""

from __future__ import annotations

from enum import StrEnum


class Aspect(StrEnum):
    R = "R"
    G = "G"
    V = "V"
    GV30 = "G/V 30"
    GV60 = "G/V 60"
    GV100 = "G/V 100"
    RG = "R/G"
    RV = "R/V"
    RGV30 = "R/G/V 30"
    RGV60 = "R/G/V 60"
    RGV100 = "R/G/V 100"
    SHUNT = "Shunt"

    @property
    def is_diverging(self) -> bool:
        return self.startswith("R/")

    @property
    def terminal(self) -> str:
        """Its name within those of its terminals."""
        return "".join(filter(str.isalnum, self))

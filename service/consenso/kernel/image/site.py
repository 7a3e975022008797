"""The few plain facts about a plant that a daemon needs besides its program."""

from __future__ import annotations

from dataclasses import dataclass

from consenso.kernel.wiring.modules import Module


@dataclass(frozen=True)
class SiteLine:
    stations: tuple[str, ...]
    """Those at its ends, in the plant's order."""
    control: str | None
    """The station that works its crossings, if the plant names one."""
    host: str | None
    """The station whose daemon runs it, when each has its own."""


@dataclass(frozen=True)
class Site:
    """It describes the whole plant, even in the image of one station's share."""

    stations: tuple[str, ...]
    lines: dict[str, SiteLine]
    modules: tuple[Module, ...]
    area: str | None
    """The station whose share this is, if it is not the whole."""

    def host(self, area: str) -> str | None:
        """The station whose daemon runs a station or a line, when each has its own."""
        return self.lines[area].host if area in self.lines else area

    def runs(self, area: str) -> bool:
        return self.area in (None, self.host(area))

    @property
    def own_stations(self) -> list[str]:
        return list(filter(self.runs, self.stations))

    @property
    def own_modules(self) -> list[Module]:
        return [module for module in self.modules if self.runs(module.ref.area)]

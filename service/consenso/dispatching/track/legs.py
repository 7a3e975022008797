"""Berths, and the legs between them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.layout import Heading
from consenso.plant.route import Route
from consenso.plant.walk import Path

STOP_SHORT_M = 10.0
"""How far before a signal a train stops."""


class BerthKind(Enum):
    PLATFORM = auto()
    """A station's track, where a train can call, start or end."""
    APPROACH = auto()
    """Before a home signal or a block signal."""
    WAY_OUT = auto()
    """The last stretch before the plant's boundary."""


@dataclass(eq=False, repr=False)
class Berth:
    name: str
    signal: Ref
    """Where there is none, as at a buffer stop, the track."""
    kind: BerthKind
    heading: Heading
    rear: Path
    """The plain track behind it, walked backward."""
    sections: tuple[Ref, ...]
    """Those in which its number is shown, nearest the signal first."""
    line: Heading | None
    """The block that a train in it keeps from opposing trains."""
    legs: list[TrackLeg] = field(default_factory=list)
    turned: Berth | None = None
    """The berth in which a train stands once it has changed ends."""

    def __repr__(self) -> str:
        return self.name

    @property
    def area(self) -> str:
        return self.signal.area

    @property
    def track(self) -> str:
        return self.heading.track.id

    @property
    def room(self) -> float:
        """The longest train that can stand in it, clear of any points."""
        return [*self.rear.section_metres, self.rear.length][len(self.sections)] - STOP_SHORT_M

    @property
    def is_dead_end(self) -> bool:
        return not self.legs and self.kind is not BerthKind.WAY_OUT


class SpeedLimit(NamedTuple):
    start: float
    end: float
    speed: float


@dataclass(eq=False, repr=False)
class TrackLeg:
    """Distances are metres from its first signal, speeds metres a second, and times seconds."""

    name: str
    origin: Berth | None
    """None for the leg by which a train comes into the plant."""
    target: Berth
    sections: tuple[Ref, ...]
    starts: tuple[float, ...]
    """Where each of its sections begins."""
    length: float
    route: Route | None = None
    enters: Ref | None = None
    """The track by which it comes over the boundary."""
    line: Heading | None = None
    """The line track that it runs on."""
    limits: tuple[SpeedLimit, ...] = ()
    halts: Mapping[str, float] = field(default_factory=dict)
    sighting: float = 0.0
    """How far before the next signal its distant signal stands."""
    setting_s: float = 0.0
    """How long its signal usually takes to clear."""
    warning_s: float = 0.0
    """How long it takes at the least, if its barriers are open."""
    gate: str = ""
    """The station or stretch of line that it leads into. Trains take their turns at gates."""
    clear: tuple[Ref, ...] = ()
    """The sections that must be clear for it."""
    needs: int = 0
    """Those sections and the line's other direction, as resources."""
    waits_for: tuple[int, ...] = ()
    """The number of each of those resources, and of its route."""
    uses: int = 0
    """What a train keeps from others at some time while it takes the leg."""
    rivals: Mapping[int, int] = field(default_factory=dict)
    """By the number of each conflicting route, the section of ours that holds it longest."""

    def __repr__(self) -> str:
        return self.name

    @property
    def is_placing(self) -> bool:
        """The train does not run over it, but is put down in its berth."""
        return self.origin is None and self.enters is None

    def leaves(self, station: str) -> bool:
        return (
            self.route is not None
            and self.route.exit is not None
            and self.route.ref.area == station
        )

    def meets(self, other: TrackLeg) -> bool:
        """Whether it matters which of the two is taken first."""
        clash = self.needs & other.uses or other.needs & self.uses
        return bool(clash) or self.target is other.target or other.waits_for[-1] in self.rivals

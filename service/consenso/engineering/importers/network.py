"""A layout as its source describes it, in terms common to every format. Lengths are metres."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum, StrEnum, auto
from types import MappingProxyType
from typing import NamedTuple

from consenso.base.names import Kind
from consenso.engineering.importers.notes import Notes
from consenso.plant.crossings.schema import Working
from consenso.plant.keywords import Direction

MAX_TRACK_M = 10_000_000
ANY_TRAIN = ""
"""Stands for every kind of train that no speed limit mentions by name."""


class End(NamedTuple):
    """The end of a track that a run in this direction reaches."""

    track: str
    direction: Direction


class Spot(NamedTuple):
    track: str
    metres: float


class ImportedSpan(NamedTuple):
    track: str
    start: float
    end: float

    @property
    def middle(self) -> Spot:
        return Spot(self.track, (self.start + self.end) / 2)


class ImportedMark(NamedTuple):
    """A detector, a buffer stop, or a border where the file's track ends."""

    id: str
    spot: Spot


class SignalRole(Enum):
    MAIN = auto()
    """Routes start at it. Its place decides whether it is a home or a starting signal."""
    HOME = auto()
    BLOCK = auto()
    DISTANT = auto()
    DWARF = auto()
    UNKNOWN = auto()
    """The source does not say. Its routes may show it."""
    DOUBTFUL = auto()
    """The source suggests that it governs no train. It stays only if the track shows otherwise."""


class ImportedSignal(NamedTuple):
    id: str
    name: str
    spot: Spot
    direction: Direction
    role: SignalRole


@dataclass(frozen=True, eq=False)
class ImportedJunction:
    id: str
    name: str
    kind: Kind
    legs: dict[str, End]
    """The track end at each leg, by the leg's name in a plant file, such as `toe`."""
    speed: float | None = None
    single: bool = False
    """A slip with one curved road."""


class ImportedCrossing(NamedTuple):
    id: str
    name: str
    spots: tuple[Spot, ...]
    working: Working


class ImportedDerailer(NamedTuple):
    id: str
    name: str
    spot: Spot


class ImportedPlace(NamedTuple):
    """An operational point. A span of no length is a point on the track."""

    name: str
    spans: tuple[ImportedSpan, ...]


class LimitForce(IntEnum):
    """How far a speed can be relied on. Where several bind a train, the greatest force counts."""

    DESIGN = auto()
    """What a junction is built for. It counts only on track that no limit covers."""
    AT_TIMES = auto()
    """It holds on some routes, days or part of its span. So it may raise a speed, but not lower."""
    LINE = auto()
    """For a whole line."""
    GENERAL = auto()
    """For the trains that have no limit of their own."""
    OWN = auto()


class ImportedLimit(NamedTuple):
    """A speed limit over a span of track, in km/h."""

    id: str
    span: ImportedSpan
    force: LimitForce
    speed: float | None
    """For every kind of train that `by_train` does not name."""
    by_train: Mapping[str, float] = MappingProxyType({})
    direction: Direction | None = None

    @property
    def binds(self) -> bool:
        return self.force > LimitForce.AT_TIMES

    @property
    def highest(self) -> float:
        return max([self.speed or 0, *self.by_train.values()])


class WaypointKind(StrEnum):
    SIGNAL = "signal"
    DETECTOR = "detector"
    END = "track end"


class Waypoint(NamedTuple):
    kind: WaypointKind
    id: str

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"


class DeclaredRoute(NamedTuple):
    id: str
    entry: Waypoint
    direction: Direction | None
    """If the route starts at a detector, its direction on that detector's track."""
    exit: Waypoint
    legs: tuple[End, ...]
    """Legs of points and slips that it runs over. A file need not give them all."""


@dataclass
class Network:
    format: str
    notes: Notes = field(default_factory=Notes)
    mistakes: list[str] = field(default_factory=list)
    """What is wrong with the track itself. Any of these stops the import."""
    tracks: dict[str, float] = field(default_factory=dict)
    links: list[tuple[End, End]] = field(default_factory=list)
    junctions: list[ImportedJunction] = field(default_factory=list)
    buffer_stops: list[ImportedMark] = field(default_factory=list)
    borders: list[ImportedMark] = field(default_factory=list)
    detectors: list[ImportedMark] = field(default_factory=list)
    signals: list[ImportedSignal] = field(default_factory=list)
    crossings: list[ImportedCrossing] = field(default_factory=list)
    derailers: list[ImportedDerailer] = field(default_factory=list)
    key_locked: set[str] = field(default_factory=set)
    """The points and derailers that are worked by hand."""
    counting_heads: list[str] = field(default_factory=list)
    """The detectors that are axle counters."""
    section_is_counted: dict[str, bool] = field(default_factory=dict)
    """For each section of which the source says whether axle counters watch it."""
    places: list[ImportedPlace] = field(default_factory=list)
    line_tracks: set[str] = field(default_factory=set)
    sidings: set[str] = field(default_factory=set)
    speeds: list[ImportedLimit] = field(default_factory=list)
    trains: set[str] = field(default_factory=set)
    """The kinds of train that the speeds tell apart."""
    section_ids: dict[frozenset[str], str] = field(default_factory=dict)
    """The source's id of each section, by the ids of the detectors and track ends around it."""
    throw_seconds: float = 0.0
    routes: list[DeclaredRoute] = field(default_factory=list)

"""What lies on the ground: tracks, how they join, and the equipment along them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from consenso.base.names import Ref
from consenso.plant.crossings.schema import CrossingEntry, Link, Regime, Working
from consenso.plant.keywords import BlockWorking, Flashing, Traction
from consenso.plant.schema import Direction, Lie, Practice, SignalKind, Traffic

STARTING_KINDS = frozenset({SignalKind.STARTING, SignalKind.MARKER})
ROUTE_KINDS = STARTING_KINDS | {SignalKind.HOME}
"""The signals between which train routes run."""
MAIN_KINDS = ROUTE_KINDS | {SignalKind.BLOCK, SignalKind.CROSSING_DISTANT}
"""The signals that the one before announces."""
SELF_CLEARING_KINDS = frozenset(
    {SignalKind.BLOCK, SignalKind.CROSSING, SignalKind.CROSSING_DISTANT}
)
TRAIN_STOP_KINDS = ROUTE_KINDS | SELF_CLEARING_KINDS


class Heading(NamedTuple):
    """A track, run over in one direction. It also names the end that such a run reaches."""

    track: Ref
    direction: Direction

    @property
    def reversed(self) -> Heading:
        return Heading(self.track, self.direction.opposite)


class Passage(NamedTuple):
    """A way on from the end of a track, and how points must lie for it."""

    onto: Heading
    lies: tuple[tuple[Ref, Lie], ...] = ()
    junction: Ref | None = None
    """The points, diamond or slip that it runs through."""
    speed: float | None = None
    """Only a diverging passage has one."""


class Stretch(NamedTuple):
    """The part of a track that one section covers."""

    section: Ref
    start: float
    end: float


@dataclass(frozen=True)
class Track:
    ref: Ref
    stretches: tuple[Stretch, ...]
    speed: float
    traffic: Traffic
    km: float | None = None
    through: bool | None = None
    siding: bool = False
    trap: bool | None = None
    headshunt: bool = False

    @property
    def length(self) -> float:
        return self.stretches[-1].end

    def along(self, direction: Direction, offset: float) -> float:
        """Turns metres from the `from` end into metres run in a direction, and back."""
        return offset if direction is Direction.UP else self.length - offset

    def run(self, direction: Direction) -> tuple[Stretch, ...]:
        """The stretches in running order, measured from where the run begins."""
        return self.stretches if direction is Direction.UP else self._run_down

    def carries(self, direction: Direction) -> bool:
        return self.traffic in (Traffic.BOTH, direction)

    @cached_property
    def _run_down(self) -> tuple[Stretch, ...]:
        return tuple(
            Stretch(section, self.length - end, self.length - start)
            for section, start, end in reversed(self.stretches)
        )


@dataclass(frozen=True)
class Points:
    """One point machine. A slip has two, and a derailer is one."""

    ref: Ref
    section: Ref
    by_hand: bool = False
    """It has no motor, and a key lock holds it normal."""
    detected: bool = True


@dataclass(frozen=True)
class Derailer:
    """Normal is on the rail."""

    ref: Ref
    heading: Heading
    """Toward the junction that it guards."""
    along: float
    junction: Ref


@dataclass(frozen=True)
class LineSiding:
    ref: Ref
    heading: Heading
    """Of a train that runs forward into it."""
    along: float
    section: Ref
    """In which its points lie."""
    length: float


@dataclass(frozen=True)
class Junction:
    """Points, a diamond or a slip."""

    ref: Ref
    section: Ref
    legs: tuple[Heading, ...]
    """Each as it is run toward the junction."""


@dataclass(frozen=True)
class Signal:
    ref: Ref
    kind: SignalKind
    heading: Heading
    along: float
    """Metres from the end at which its trains enter the track."""
    bracket: bool = False
    call_on: bool = False
    proved: bool = True
    """Its aspect is detected."""
    category: int = 1
    command: float | None = None
    """Metres in rear of it from which a train commands the closure of its crossings."""
    lamps: bool = False
    """It is wired lamp by lamp."""
    flashing: Flashing = Flashing.RUNGS


class Treadle(NamedTuple):
    """It answers only to trains on its heading."""

    heading: Heading
    along: float
    metres: float
    """From it to the road."""


@dataclass(frozen=True)
class Crossing:
    ref: Ref
    offsets: Mapping[Ref, float]
    """Metres from the `from` end of each track that the road crosses."""
    group: Ref
    warning: float
    prolonged_closure: float
    options: CrossingEntry
    treadles: Mapping[Heading, Treadle]
    """By the way over the road that each announces."""

    @property
    def working(self) -> Working:
        return self.options.working

    @property
    def lights_hold_signal(self) -> bool:
        return self.options.lights_hold_signal

    def regime(self, direction: Direction) -> Regime | None:
        """None unless it is attended, and tied to its trains in some way."""
        own = self.options.regime_of(direction)
        unlinked = own is Regime.SIGNAL and self.options.link is not Link.SAFETY
        return own if self.working is Working.ATTENDED and not unlinked else None


@dataclass(frozen=True)
class Line:
    name: str
    tracks: tuple[Ref, ...]
    control: str | None
    remote_controlled: bool
    block: BlockWorking
    short: bool
    traction: Traction
    run_by: str | None


@dataclass(frozen=True)
class Layout:
    practice: Practice
    stations: tuple[str, ...]
    lines: Mapping[str, Line]
    tracks: Mapping[Ref, Track]
    passages: Mapping[Heading, tuple[Passage, ...]]
    """Empty at a buffer stop and at the boundary of the plant."""
    boundaries: frozenset[Heading]
    sections: tuple[Ref, ...]
    undetected: frozenset[Ref]
    """Sections with no track circuit."""
    imbalance_detectors: frozenset[Ref]
    points: Mapping[Ref, Points]
    junctions: Mapping[Ref, Junction]
    signals: Mapping[Ref, Signal]
    crossings: Mapping[Ref, Crossing]
    axle_counters: frozenset[Ref] = frozenset()
    """Sections read from the contact of an evaluator."""
    axle_counts: frozenset[Ref] = frozenset()
    """Sections whose heads give raw counts."""
    derailers: Mapping[Ref, Derailer] = field(default_factory=dict)
    """Each is among `points` too."""
    sidings: Mapping[Ref, LineSiding] = field(default_factory=dict)

    def derailer_on(self, leg: Heading) -> Derailer | None:
        return next((each for each in self.derailers.values() if each.heading == leg), None)

    def junction_lies(self, passage: Passage) -> tuple[tuple[Ref, Lie], ...]:
        """What steers a movement into the passage. A derailer only lets it by."""
        return tuple(pair for pair in passage.lies if pair[0] not in self.derailers)

    def needs_key_out(self, passage: Passage) -> bool:
        return any(lie is Lie.REVERSE and self.points[ref].by_hand for ref, lie in passage.lies)

    def on_line(self, track: Ref) -> bool:
        return track.area in self.lines

    def ends(self, track: Ref) -> list[Heading]:
        return [Heading(track, direction) for direction in Direction]

    def is_buffer_stop(self, end: Heading) -> bool:
        return not self.passages[end] and end not in self.boundaries

    def leaves_station(self, end: Heading) -> bool:
        passages = self.passages[end]
        return self.on_line(passages[0].onto.track) if passages else end in self.boundaries

    def side(self, end: Heading) -> Ref:
        """Names a way out of a station for its track, and for its end where both lead out."""
        both = end.direction is Direction.UP and self.leaves_station(end.reversed)
        return end.track._replace(id=f"{end.track.id}.to") if both else end.track

    def signals_facing(
        self, heading: Heading, kinds: Collection[SignalKind] = TRAIN_STOP_KINDS
    ) -> list[Signal]:
        """The signals that a train on this heading meets, in order."""
        return [
            signal for signal in self._signals_by_heading.get(heading, ()) if signal.kind in kinds
        ]

    def shunting_signals(self, heading: Heading) -> list[Signal]:
        """Dwarfs, and the main signals that have no dwarf to let a shunting move by."""
        signals = self.signals_facing(heading, {*ROUTE_KINDS, SignalKind.DWARF})
        dwarfed = {self.berth(signal) for signal in signals if signal.kind is SignalKind.DWARF}
        return [s for s in signals if s.kind is SignalKind.DWARF or self.berth(s) not in dwarfed]

    def shunting_limit(self, heading: Heading) -> float | None:
        """Where shunting must stop: short of the track on which trains come to a home signal."""
        track = self.tracks[heading.track]
        for home in reversed(self.signals_facing(heading.reversed, {SignalKind.HOME})):
            starts = (
                s.start for s in track.run(heading.direction) if s.section == self.berth(home)
            )
            return next(starts, track.length)
        return track.length if self.leaves_station(heading) else None

    def section_at(self, heading: Heading, along: float) -> Ref:
        """At a joint this is the section in rear, where a train would stand."""
        run = self.tracks[heading.track].run(heading.direction)
        return next((part.section for part in run if along <= part.end), run[-1].section)

    def berth(self, signal: Signal) -> Ref | None:
        """The section in which a train waits at the signal. There is none at the plant's edge."""
        if signal.along > 0:
            return self.section_at(signal.heading, signal.along)
        behind = self.passages[signal.heading.reversed]
        return self.section_at(behind[0].onto, 0) if behind else None

    @cached_property
    def _signals_by_heading(self) -> dict[Heading, list[Signal]]:
        found: dict[Heading, list[Signal]] = {}
        for signal in sorted(self.signals.values(), key=lambda signal: signal.along):
            found.setdefault(signal.heading, []).append(signal)
        return found

"""A crossing's own equipment: barriers, detectors, treadles, and the keys of its keeper's post."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from consenso.assurance.sim.equipment import (
    BARRIER_TRAVEL_S,
    DETECTOR_REACH_M,
    KEEPER_FAULTS,
    ROAD_HALF_WIDTH_M,
    Fault,
    Mechanism,
)
from consenso.assurance.sim.trains import Span
from consenso.base.names import Ref
from consenso.plant.crossings.schema import Regime, Wiring, Working
from consenso.plant.keywords import Direction
from consenso.plant.layout import Crossing, Heading, Layout

SWITCHES = ("KeeperRaise", "LeverManual", "ConfirmClosed", "D1Turned", "RoadRequest", "Test")


def terminal(name: str, way: Heading) -> str:
    return f"{name}.{way.track.id}.{way.direction.title()}"


@dataclass(kw_only=True)
class Post(Mechanism):
    crossing: Crossing
    track_faults: set[tuple[Ref, Fault]] = field(default_factory=set)
    lowered_by_hand: bool = False
    guarded: bool = False
    """An attendant has put his own barriers across the road."""
    switches: set[str] = field(default_factory=set)
    """Those that are on."""
    keys: set[Heading] = field(default_factory=set)
    """Those that are turned."""
    announced: set[Heading] = field(default_factory=set)
    """The request lines that carry current."""
    excused: bool = False
    """A person's error, or a failure that no signal guards against, may leave the road open."""
    _cycle_relays: set[Heading] = field(default_factory=set)

    def __post_init__(self) -> None:
        # Driven barriers start down, as they would be with no power.
        self.position = float(self.is_driven)
        self.ways = [Heading(track, way) for track in self.crossing.offsets for way in Direction]

    @property
    def is_driven(self) -> bool:
        return self.crossing.working in (Working.AUTOMATIC, Working.HALF_BARRIERS)

    @property
    def is_down(self) -> bool:
        return self.position == 1.0 or self.guarded

    def step(self, seconds: float) -> bool:
        down = not self.powered("Raise") if self.is_driven else self.lowered_by_hand
        return self.travel((seconds if down else -seconds) / BARRIER_TRAVEL_S)

    def note_excuses(self, keeper_is_at_work: bool) -> None:
        faults = self.faults | {fault for _, fault in self.track_faults}
        regimes = {self.crossing.regime(way) for way in Direction}
        by_signal = self.crossing.working is Working.AUTOMATIC or regimes == {Regime.SIGNAL}
        unlinked = not self.is_driven and None in regimes
        erring = not keeper_is_at_work or not faults.isdisjoint(KEEPER_FAULTS)
        in_charge = not self.is_driven or bool(self.switches & {"LeverManual", "ConfirmClosed"})
        now = unlinked or (erring and in_charge) or (bool(faults) and not by_signal)
        self.excused = now or (self.excused and not self.is_down)

    def inputs(self) -> Iterator[tuple[str, bool]]:
        yield "DetectedOpen", self.contact(0.0)
        yield "DetectedClosed", self.contact(1.0)
        yield "LightsLit", not self.powered("LightsOff") and Fault.LIGHTS_OUT not in self.faults
        yield "SupplyPresent", Fault.NO_SUPPLY not in self.faults
        yield "BarrierKeyIn", self.position == 1.0 and "KeeperRaise" not in self.switches
        yield "EmergencyNormal", "Emergency" not in self.switches
        for name in SWITCHES[:-1]:
            yield name, name in self.switches
        for way in Direction:
            yield f"Test.{way.title()}", "Test" in self.switches
        for station in self.crossing.options.tv:
            yield f"PictureGood.{station}", Fault.NO_PICTURE not in self.faults
        yield from self._key_inputs()

    def _key_inputs(self) -> Iterator[tuple[str, bool]]:
        normal = self.announced - self.keys
        self._cycle_relays = (self._cycle_relays & self.announced) | normal
        for way in self.ways:
            turned = way in self.keys or Fault.STUCK_CONTACT in self.faults
            if self.crossing.options.wiring is Wiring.SPL8:
                yield terminal("CA", way), way in normal
                yield terminal("CB", way), turned
            else:
                yield terminal("F", way), way in self._cycle_relays
                yield terminal("Grant", way), turned

    def hears(self, way: Heading, common_lines: Collection[Heading]) -> bool:
        if self.crossing.options.wiring is Wiring.SPL9:
            return way in common_lines
        return self.powered(terminal("Request", way))

    def track_inputs(self, layout: Layout, spans: Sequence[Span]) -> Iterator[tuple[str, bool]]:
        for track, road in self.crossing.offsets.items():
            here = [span for span in spans if span.track == track]
            down = any(s.covers(road - DETECTOR_REACH_M, road + ROAD_HALF_WIDTH_M) for s in here)
            up = any(s.covers(road - ROAD_HALF_WIDTH_M, road + DETECTOR_REACH_M) for s in here)
            dead = (track, Fault.DETECTOR_DEAD) in self.track_faults
            stuck = (track, Fault.DETECTOR_OCCUPIED) in self.track_faults
            yield f"UpSideClear.{track.id}", (dead or not up) and not stuck
            yield f"DownSideClear.{track.id}", dead or not down
        for way, (heading, along, _) in self.crossing.treadles.items():
            at = layout.tracks[heading.track].along(heading.direction, along)
            pressed = any(s.heading == heading and s.start <= at <= s.end for s in spans)
            dead = (way.track, Fault.TREADLE_DEAD) in self.track_faults
            stuck = (way.track, Fault.TREADLE_STUCK) in self.track_faults
            yield terminal("Treadle", way), (dead or not pressed) and not stuck
            yield terminal("SecondTreadle", way), not pressed

"""Lineside equipment: what it does with its outputs, and what it reports on its inputs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from consenso.base.keywords import Keyword
from consenso.base.names import Kind
from consenso.plant.schema import Lie

POINTS_TRAVEL_S = 4.0
BARRIER_TRAVEL_S = 10.0
DETECTOR_REACH_M = 25.0
"""How far from the road's centre each of a crossing's detectors reaches, on its own side."""
ROAD_HALF_WIDTH_M = 5.0
FOULING_M = 25.0
"""Trains this near the same points or diamond, on any of their legs, touch."""
_LIE_AT = {0.0: Lie.NORMAL, 1.0: Lie.REVERSE}


class Fault(Keyword):
    OCCUPIED = "occupied"
    NO_SHUNT = "no_shunt"
    IMBALANCE = "imbalance"
    UPPER_HEAD_OUT = "upper_head_out"
    JAMMED = "jammed"
    NO_DETECTION = "no_detection"
    CONTRADICTORY = "contradictory"
    NO_SUPPLY = "no_supply"
    LIGHTS_OUT = "lights_out"
    DETECTOR_OCCUPIED = "detector_occupied"
    DETECTOR_DEAD = "detector_dead"
    TREADLE_STUCK = "treadle_stuck"
    TREADLE_DEAD = "treadle_dead"
    NO_PICTURE = "no_picture"
    STUCK_CONTACT = "stuck_contact"
    KEEPER_LATE = "keeper_late"
    KEEPER_FORGETS = "keeper_forgets"
    KEY_LEFT_TURNED = "key_left_turned"
    SILENT = "silent"
    TRAILED = "trailed"
    KEY_STUCK = "key_stuck"
    DISTURBED = "disturbed"
    MISCOUNT = "miscount"
    RED_OUT = "red_out"
    YELLOW_OUT = "yellow_out"
    GREEN_OUT = "green_out"
    WHITE_OUT = "white_out"


_MECHANICAL = (Fault.JAMMED, Fault.NO_DETECTION, Fault.CONTRADICTORY)
TRACK_FAULTS = (
    Fault.DETECTOR_OCCUPIED,
    Fault.DETECTOR_DEAD,
    Fault.TREADLE_STUCK,
    Fault.TREADLE_DEAD,
)
KEEPER_FAULTS = (
    Fault.KEEPER_LATE,
    Fault.KEEPER_FORGETS,
    Fault.KEY_LEFT_TURNED,
    Fault.STUCK_CONTACT,
)
FAULTS_BY_KIND = {
    Kind.SECTIONS: (Fault.OCCUPIED, Fault.NO_SHUNT, Fault.IMBALANCE),
    Kind.SIGNALS: (*_MECHANICAL, Fault.LIGHTS_OUT, Fault.UPPER_HEAD_OUT),
    Kind.POINTS: _MECHANICAL,
    Kind.CROSSINGS: (
        *_MECHANICAL,
        Fault.NO_SUPPLY,
        Fault.LIGHTS_OUT,
        Fault.NO_PICTURE,
        *TRACK_FAULTS,
        *KEEPER_FAULTS,
    ),
    Kind.MODULES: (Fault.SILENT,),
}
"""Those of each kind's usual equipment. `faults.faults_of` gives those of one element."""


@dataclass
class Equipment:
    outputs: dict[str, bool] = field(default_factory=dict)
    faults: set[Fault] = field(default_factory=set)

    def powered(self, output: str) -> bool:
        return self.outputs.get(output, False)


@dataclass
class Mechanism(Equipment):
    """Something that travels between two end positions, with a contact at each."""

    position: float = 0.0

    @property
    def is_at_an_end(self) -> bool:
        return self.position in (0.0, 1.0)

    def travel(self, share: float) -> bool:
        """Whether it moved."""
        return Fault.JAMMED not in self.faults and self.force(share)

    def force(self, share: float) -> bool:
        before = self.position
        self.position = min(1.0, max(0.0, round(before + share, 9)))
        return self.position != before

    def contact(self, end: float) -> bool:
        if Fault.CONTRADICTORY in self.faults:
            return True
        return self.position == end and Fault.NO_DETECTION not in self.faults


@dataclass
class PointMachine(Mechanism):
    takes: float = POINTS_TRAVEL_S
    cranked: Lie | None = None
    """The motor is cut out, and the points are wound to this lie and clamped."""

    @property
    def lie(self) -> Lie | None:
        return None if Fault.TRAILED in self.faults else _LIE_AT.get(self.position)

    @staticmethod
    def toward(lie: Lie) -> int:
        return 1 if lie is Lie.REVERSE else -1

    def step(self, seconds: float) -> bool:
        if self.cranked:
            return self.force(self.toward(self.cranked) * seconds / self.takes)
        drive = self.powered("MotorReverse") - self.powered("MotorNormal")
        return bool(drive) and self.travel(drive * seconds / self.takes)

    def inputs(self) -> Iterator[tuple[str, bool]]:
        whole = Fault.TRAILED not in self.faults
        yield "DetectedNormal", whole and self.contact(0.0)
        yield "DetectedReverse", whole and self.contact(1.0)

"""The plant file, format 1, as the user writes it. docs/plant.md is its reference."""

from __future__ import annotations

from collections import Counter
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from consenso.base.files.validation import Entry
from consenso.base.files.values import (
    At,
    Id,
    KmPost,
    Metres,
    Names,
    Seconds,
    Speed,
    YesNo,
    parse_metres,
    parse_yes_no,
)
from consenso.base.problems import Mistake
from consenso.plant.crossings.schema import CrossingEntry
from consenso.plant.diagram_schema import DiagramEntry
from consenso.plant.keywords import (
    BlockWorking,
    Direction,
    Flashing,
    Lie,
    SignalKind,
    SlipKind,
    Traction,
    Traffic,
    Worked,
)
from consenso.plant.module_schema import ModuleEntry

__all__ = ["FORMAT", "Direction", "Lie", "PlantFile", "Practice", "SignalKind", "Traffic"]

FORMAT = 1


def _section_run(value: Any) -> list[tuple[str, float]]:
    entries = [value] if isinstance(value, dict) else value
    mend = "Write each as 'id: metres', like [11: 40, I: 1200], with no comma inside a number."
    if not isinstance(entries, list) or not entries:
        raise Mistake("a track needs its sections, in order", mend)
    run = []
    for entry in entries:
        if not isinstance(entry, dict):
            raise Mistake(f"'{entry}' is not a section with its length", mend)
        for section, length in entry.items():
            if length == "":
                raise Mistake(f"section '{section}' has no length", mend)
            if (metres := parse_metres(length)) <= 0:
                raise Mistake(f"section '{section}' cannot be 0 m long", "Give its length.")
            run.append((section, metres))
    return run


def _entries_by_id(value: Any) -> Any:
    """Elements with nothing to say but their ids may be given as a list."""
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        if twice := next((item for item, count in Counter(value).items() if count > 1), None):
            raise Mistake(f"'{twice}' is given twice", "Rename or remove one.")
        return dict.fromkeys(value, "")
    return {} if value == "" else value


def _yes_no_or_names(value: Any) -> bool | list[str]:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return value
    if isinstance(value, str) and value.lower() in ("yes", "no", "true", "false"):
        return parse_yes_no(value)
    raise Mistake("this is neither yes, no nor a list", "Write yes, no, or ids like [01, 02].")


AllOrSome = Annotated[
    bool | list[str], PlainValidator(_yes_no_or_names, json_schema_input_type=YesNo | list[str])
]
_Lengths = Annotated[dict[str, Annotated[Metres, Field(gt=0)]], Field(min_length=1)]
_SECTION_RUN = PlainValidator(
    _section_run, json_schema_input_type=Annotated[list[_Lengths], Field(min_length=1)] | _Lengths
)
_ById = BeforeValidator(_entries_by_id)
Time = Annotated[Seconds, Field(gt=0)]


class Practice(Entry):
    """Times and distances that are our practice rather than regulation."""

    settling: Time = 2.0
    points_throw: Time = 10.0
    points_travel: Time = 3.0
    overlap_release: Time = 60.0
    shunting_release: Time = 20.0
    aspect_proving: Time = 2.0
    call_on: Time = 120.0
    artificial_release: Time = 120.0
    warning: Annotated[Seconds, Field(ge=5)] = 7.0
    barrier_closing: Time = 20.0
    barrier_opening: Time = 20.0
    lights_proving: Time = 2.0
    detector_proving: Time = 10.0
    prolonged_closure: Time = 300.0
    overlap: Metres = 100.0
    longest_train: Metres = 650.0
    approach: Annotated[Metres, Field(gt=0)] = 1200.0


class TrackEntry(Entry):
    start: str | None = Field(None, alias="from")
    end: str | None = Field(None, alias="to")
    sections: Annotated[list[tuple[str, float]], _SECTION_RUN]
    km: KmPost | None = None
    speed: Annotated[Speed, Field(gt=0)] | None = None
    no_track_circuit: Names = []
    imbalance_detectors: Names = []
    axle_counters: Names = []
    axle_counts: Names = []


class StationTrackEntry(TrackEntry):
    through: YesNo | None = None
    siding: YesNo = False
    trap: YesNo | None = None
    headshunt: YesNo = False


class LineTrackEntry(TrackEntry):
    traffic: Traffic = Traffic.BOTH


class MachineEntry(Entry):
    worked: Worked = Worked.MOTOR
    detected: YesNo = True


class DerailerEntry(MachineEntry):
    track: str
    at: At


class PointsEntry(MachineEntry):
    speed: Annotated[Speed, Field(gt=0)] = 30.0


class SlipEntry(PointsEntry):
    kind: SlipKind = SlipKind.DOUBLE


class DiamondEntry(Entry):
    pass


class SignalEntry(Entry):
    kind: SignalKind
    track: str
    at: At
    direction: Direction
    bracket: YesNo = False
    call_on: YesNo = False
    proved: YesNo = True
    category: Annotated[int, Field(ge=1, le=2)] = 1
    command: Annotated[Metres, Field(gt=0)] | None = None
    lamps: YesNo = False
    flashing: Flashing = Flashing.RUNGS


class RouteEntry(Entry):
    disabled: YesNo = False
    overlap: Metres | None = None
    overlap_points: dict[str, Lie] = {}
    overlaps: list[dict[str, Lie]] = []
    conflicts: Names = []
    compatible: Names = []
    authorised: Names = []
    reason: str = ""


class ZoneEntry(Entry):
    tracks: Annotated[Names, Field(min_length=1)]


class SidingEntry(Entry):
    track: str
    at: At
    direction: Direction
    length: Annotated[Metres, Field(gt=0)]


class HaltEntry(Entry):
    at: At
    stop: Names = []


class StationEntry(Entry):
    tracks: dict[Id, StationTrackEntry] = Field(min_length=1)
    points: Annotated[dict[Id, PointsEntry], _ById] = {}
    diamonds: Annotated[dict[Id, DiamondEntry], _ById] = {}
    slips: Annotated[dict[Id, SlipEntry], _ById] = {}
    derailers: Annotated[dict[Id, DerailerEntry], _ById] = {}
    signals: Annotated[dict[Id, SignalEntry], _ById] = {}
    routes: Annotated[dict[str, RouteEntry], _ById] = {}
    crossings: Annotated[dict[Id, CrossingEntry], _ById] = {}
    zones: Annotated[dict[Id, ZoneEntry], _ById] = {}
    stop: Names = []
    large: YesNo = False
    cabins: dict[Id, Names] = {}
    tcl: AllOrSome = False
    switch_out: AllOrSome = False
    remote_controlled: YesNo = False
    modules: Annotated[dict[Id, ModuleEntry], _ById] = {}


class LineEntry(Entry):
    tracks: dict[Id, LineTrackEntry] = Field(min_length=1)
    block: BlockWorking = BlockWorking.AUTOMATIC
    short: YesNo = False
    traction: Traction = Traction.ELECTRIC
    signals: Annotated[dict[Id, SignalEntry], _ById] = {}
    crossings: Annotated[dict[Id, CrossingEntry], _ById] = {}
    sidings: Annotated[dict[Id, SidingEntry], _ById] = {}
    halts: Annotated[dict[Id, HaltEntry], _ById] = {}
    control: str | None = None
    run_by: str | None = None
    remote_controlled: YesNo = False
    modules: Annotated[dict[Id, ModuleEntry], _ById] = {}


class PlantFile(Entry):
    format: Annotated[int, Field(ge=1)]
    plant: Id
    speed: Annotated[Speed, Field(gt=0)] = 100.0
    wiring: str = ""
    modbus_map: str = ""
    practice: Practice = Practice()
    stations: dict[Id, StationEntry] = Field(min_length=1)
    lines: Annotated[dict[Id, LineEntry], _ById] = {}
    diagram: DiagramEntry = DiagramEntry()

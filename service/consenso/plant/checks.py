"""Design checks: what is well formed, but against the rules or unwise."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from consenso.names import Ref
from consenso.plant.layout import Crossing, Heading
from consenso.plant.model import Plant
from consenso.plant.station_checks import station_warnings

MAX_GROUP_SIZE = 4
MAX_GROUP_SPAN_M = 2000


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Finding:
    rule: str
    severity: Severity
    element: str
    message: str
    file: str
    line: int

    def __str__(self) -> str:
        parts = (f"{self.file}:{self.line}", self.severity, self.element, self.message)
        return f"{': '.join(filter(None, parts))} [{self.rule}]"


_Found = Iterator[tuple[str, Severity, Ref, str]]


def check_plant(plant: Plant) -> list[Finding]:
    document = plant.source.document
    checks = (_groups, _protection, _release_keys, _stations)
    findings = [
        Finding(
            rule, severity, str(ref), text, document.name, document.line(plant.source.place(ref))
        )
        for check in checks
        for rule, severity, ref, text in check(plant)
    ]
    return sorted(dict.fromkeys(findings), key=lambda finding: finding.line)


def _groups(plant: Plant) -> _Found:
    groups: dict[Ref, list[Crossing]] = defaultdict(list)
    for crossing in plant.layout.crossings.values():
        groups[crossing.group].append(crossing)
    mend = "Give some of them another 'group:'."
    for group, crossings in groups.items():
        if len(crossings) > MAX_GROUP_SIZE:
            message = (
                f"consent {group.id} covers {len(crossings)} crossings, "
                f"and {MAX_GROUP_SIZE} is the most. {mend}"
            )
            yield "PLA-5", Severity.ERROR, crossings[MAX_GROUP_SIZE].ref, message
        for track in plant.layout.lines[group.area].tracks:
            places = sorted((c.offsets[track], c.ref) for c in crossings if track in c.offsets)
            span = places[-1][0] - places[0][0] if places else 0
            if span > MAX_GROUP_SPAN_M:
                message = (
                    f"consent {group.id} spans {span:g} m from first crossing to last, "
                    f"and {MAX_GROUP_SPAN_M} m is the most. {mend}"
                )
                yield "PLA-5", Severity.ERROR, places[-1][1], message


def _protection(plant: Plant) -> _Found:
    for crossing in plant.layout.crossings.values():
        for track, offset in crossing.offsets.items():
            block = plant.blocks[track]
            for direction in block.directions:
                heading = Heading(track, direction)
                along = plant.layout.tracks[track].along(direction, offset)
                inside = [s for s in plant.layout.signals_facing(heading) if s.along <= along]
                if inside:
                    message = (
                        f"it lies beyond {inside[0].ref}, which would not protect it. "
                        "A line's crossings must lie between its home signals."
                    )
                    yield "PLA-2", Severity.ERROR, crossing.ref, message
                if Heading(track, direction.opposite) in plant.layout.boundaries:
                    message = (
                        f"no starting signal protects it from {direction} trains on track "
                        f"{track.id}. Add the station that they come from."
                    )
                    yield "PLA-2", Severity.ERROR, crossing.ref, message


def _release_keys(plant: Plant) -> _Found:
    for crossing in plant.layout.crossings.values():
        for track in crossing.offsets:
            double = len(plant.layout.lines[track.area].tracks) > 1
            if double and len(plant.blocks[track].directions) > 1:
                message = (
                    "reversible double track has no T1 PLL, so only a passing train frees a "
                    "crossing stuck closed. Set 'traffic:' if trains run one way."
                )
                yield "PLA-9", Severity.WARNING, track, message


def _stations(plant: Plant) -> _Found:
    return ((rule, Severity.WARNING, ref, text) for rule, ref, text in station_warnings(plant))

"""Gives each section its id."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from consenso.engineering.importers.areas import AreaPart, Areas
from consenso.engineering.importers.chains import ChainLeg, OpenEnd
from consenso.engineering.importers.detection import Segment, zones
from consenso.engineering.importers.naming import Ids
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import Direction

LONGEST_READABLE_ID = 40


def name_sections(
    areas: Areas, given: Mapping[frozenset[str], str], ids: Ids, notes: Notes
) -> dict[Segment, str]:
    """Gives each section the source's id for it.

    Failing that, it is named for its first junction, or else its two detectors, or else its track.
    """
    names: dict[Segment, str] = {}
    unused = dict(given)
    numbered: Counter[AreaPart] = Counter()
    for zone in zones(list(areas.parts)):
        part = areas.part_at(zone[0].chain, zone[0].end)
        edges = [_edge(segment, way) for segment in zone for way in (Direction.DOWN, Direction.UP)]
        junctions = [edge.junction.id for edge in edges if isinstance(edge, ChainLeg)]
        limits = [edge for edge in edges if not isinstance(edge, ChainLeg)]
        known = [edge for edge in limits if edge]
        if known == limits and (own := unused.pop(frozenset(known), None)):
            wanted = own
        elif junctions:
            wanted = min(junctions)
        elif known == limits and len("-".join(known)) <= LONGEST_READABLE_ID:
            wanted = "-".join(known)
        else:
            numbered[part] += 1
            wanted = f"{part.id}.{numbered[part]}"
        names |= dict.fromkeys(zone, ids.make((part.area, "sections"), wanted))
    if unused:
        notes.drop("sections whose detectors do not enclose one section here", *unused.values())
    return names


def _edge(segment: Segment, direction: Direction) -> ChainLeg | str | None:
    chain = segment.chain
    at = segment.end if direction is Direction.UP else segment.start
    if at in chain.joints:
        return chain.joints[at]
    end = chain.ends[direction]
    return end.id if isinstance(end, OpenEnd) else end

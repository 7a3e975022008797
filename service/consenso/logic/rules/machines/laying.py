"""Gives each machine of a plant the circuit of its kind."""

from __future__ import annotations

import functools
from collections.abc import Mapping

from consenso.base.names import Ref
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.machines.hand import HandPoints
from consenso.logic.rules.machines.motor import MotorPoints
from consenso.logic.rules.machines.points_key import PointsKey
from consenso.logic.rules.points import PointsCircuit
from consenso.logic.rules.sections import SectionCircuit
from consenso.plant.layout import Layout


def lay_points(
    room: RelayRoom, layout: Layout, sections: Mapping[Ref, SectionCircuit], edition: Edition
) -> dict[Ref, PointsCircuit]:
    key_of = functools.cache(functools.partial(PointsKey, room))
    laid: dict[Ref, PointsCircuit] = {}
    for ref, points in layout.points.items():
        section = sections[points.section]
        if points.by_hand:
            laid[ref] = HandPoints(room, ref, section)
        else:
            # A section with no track circuit never reads occupied, so the key would have no use.
            key = key_of(ref.area) if edition >= Edition.THIRD and section.is_detected else None
            laid[ref] = MotorPoints(room, points, section, key, layout.practice)
    return laid

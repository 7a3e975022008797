"""Finds the dead ends behind key-locked points, which on the open line are sidings (EQP-3).

Such points must leave the track before it is strung into chains, or they would end the line.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from consenso.base.names import Kind
from consenso.engineering.importers.network import End, ImportedJunction, Network, Spot
from consenso.engineering.importers.notes import Notes
from consenso.plant.keywords import Direction


class Spur(NamedTuple):
    points: ImportedJunction
    tracks: frozenset[str]
    length: float
    spot: Spot
    direction: Direction
    """On the spot's track, of a train that runs forward into it."""


def find_spurs(network: Network, but: Collection[str]) -> list[Spur]:
    links = {end: other for link in network.links for end, other in (link, link[::-1])}
    legs = {end for junction in network.junctions for end in junction.legs.values()}
    closed = {mark.spot.track for mark in network.buffer_stops}
    in_use = {signal.spot.track for signal in network.signals}
    in_use |= {spot.track for crossing in network.crossings for spot in crossing.spots}
    in_use |= {leg.track for route in network.routes for leg in route.legs}
    spurs = []
    for points in network.junctions:
        if (
            points.kind is not Kind.POINTS
            or points.id not in network.key_locked
            or points.id in but
        ):
            continue
        run = [_far_end(points.legs["reverse"])]
        while joined := links.get(run[-1]):
            run.append(_far_end(joined))
        tracks = frozenset(end.track for end in run)
        if run[-1] not in legs and run[-1].track in closed and tracks.isdisjoint(in_use):
            track, direction = points.legs["toe"]
            spot = Spot(track, network.tracks[track] if direction is Direction.UP else 0)
            length = sum(network.tracks[own] for own in tracks)
            spurs.append(Spur(points, tracks, length, spot, direction))
    return spurs


def without_spurs(network: Network, spurs: Collection[Spur], notes: Notes) -> Network:
    gone = {track for spur in spurs for track in spur.tracks}
    lost = [mark.id for mark in network.detectors if mark.spot.track in gone]
    lost += [derailer.id for derailer in network.derailers if derailer.spot.track in gone]
    if lost:
        notes.drop("detectors and derailers in a siding of the open line", *lost)
    points = [spur.points for spur in spurs]
    legs = {end for own in points for end in own.legs.values()}
    links = [link for link in network.links if link[0].track not in gone]
    return replace(
        network,
        tracks={id_: length for id_, length in network.tracks.items() if id_ not in gone},
        links=[*links, *((own.legs["toe"], own.legs["normal"]) for own in points)],
        junctions=[junction for junction in network.junctions if junction not in points],
        buffer_stops=[mark for mark in network.buffer_stops if mark.spot.track not in gone],
        detectors=[mark for mark in network.detectors if mark.spot.track not in gone],
        derailers=[each for each in network.derailers if each.spot.track not in gone],
        speeds=[limit for limit in network.speeds if limit.span.track not in gone],
        line_tracks=network.line_tracks - gone,
        routes=[
            route._replace(legs=tuple(leg for leg in route.legs if leg not in legs))
            for route in network.routes
        ],
    )


def _far_end(end: End) -> End:
    return End(end.track, end.direction.opposite)

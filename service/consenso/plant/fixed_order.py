"""A plant in one fixed order, mostly that of its names, whatever order its file has.

Order decides which of two commands in one scan wins. So stations go by the track and not by the
alphabet: in the up direction, which is also how files list them.

Two things are named after whatever the file has first, and wiring lists and SCADA know them by
those names. So they keep the file's order: the SPL9 crossings of a line, of which the first has
the `CommonRequest` output, and the tracks of a crossing with TV, whose first names its keys.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel

from consenso.base.collector import collector_paused
from consenso.base.names import Ref
from consenso.plant.blocks import derive_blocks
from consenso.plant.crossings.links import derive_links
from consenso.plant.crossings.schema import Wiring
from consenso.plant.crossings.sides import derive_sides
from consenso.plant.layout import Crossing, Layout
from consenso.plant.model import Plant
from consenso.plant.overrides import settle_conflicts
from consenso.plant.route_entries import authorised_pairs, route_entries
from consenso.plant.routes import derive_routes
from consenso.plant.schema import Direction
from consenso.plant.source import Source
from consenso.plant.stations import derive_stations
from consenso.plant.swings import derive_swings
from consenso.plant.traps import find_traps
from consenso.plant.zones import derive_zones

Key = TypeVar("Key", bound=str | tuple[object, ...])
Item = TypeVar("Item")


@collector_paused()
def in_fixed_order(plant: Plant) -> Plant:
    """The same track, as it was surveyed, with all that follows from it derived again."""
    source = Source(plant.source.document, _sorted_entry(plant.source.file), set())
    layout = _sorted_layout(plant)
    blocks, routes = derive_blocks(source, layout), derive_routes(source, layout)
    conflicts, waivers = settle_conflicts(source, layout, routes)
    authorised = authorised_pairs(route_entries(source))
    return replace(
        plant,
        layout=layout,
        all_modules=_by_name(plant.all_modules),
        blocks=blocks,
        routes=routes,
        conflicts=conflicts,
        waivers=waivers,
        stations=derive_stations(source, layout, routes),
        sides=derive_sides(layout, blocks, routes),
        links=derive_links(layout, routes),
        traps=find_traps(layout),
        zones=derive_zones(source, layout),
        swings=derive_swings(layout, routes, conflicts, waivers, authorised),
        source=source,
    )


def named_by_order(plant: Plant) -> dict[str, list[Ref]]:
    """What keeps the file's order: under a line its SPL9 crossings, under a crossing its tracks."""
    found: dict[str, list[Ref]] = {}
    for ref, crossing in plant.layout.crossings.items():
        if crossing.options.wiring is Wiring.SPL9:
            found.setdefault(ref.area, []).append(ref)
        if crossing.options.tv:
            found[str(ref)] = list(crossing.offsets)
    return found


def _sorted_layout(plant: Plant) -> Layout:
    layout = plant.layout
    stations = _in_up_direction(plant)
    places = {station: place for place, station in enumerate(stations)}
    lines = {
        name: replace(line, tracks=tuple(sorted(line.tracks)), run_by=plant.host(name))
        for name, line in sorted(layout.lines.items())
    }
    return replace(
        layout,
        stations=stations,
        lines=lines,
        tracks=_by_name(layout.tracks),
        passages=_by_name(layout.passages),
        sections=tuple(sorted(layout.sections)),
        points=_by_name(layout.points),
        junctions=_by_name(layout.junctions),
        signals={
            ref: layout.signals[ref]
            for ref in sorted(layout.signals, key=lambda ref: (places.get(ref.area, -1), ref))
        },
        crossings={
            crossing.ref: _sorted_crossing(crossing)
            for crossing in sorted(layout.crossings.values(), key=_crossing_order)
        },
        derailers=_by_name(layout.derailers),
        sidings=_by_name(layout.sidings),
    )


def _in_up_direction(plant: Plant) -> tuple[str, ...]:
    """Where the lines leave a choice, as at a junction or round a ring, the names make it."""
    behind: dict[str, set[str]] = {station: set() for station in plant.stations}
    for block in plant.blocks.values():
        if len(block.ends) == len(Direction):
            behind[block.ends[Direction.DOWN].station].add(block.ends[Direction.UP].station)
    stations: list[str] = []
    while behind:
        stations.append(min(behind, key=lambda name: (bool(behind[name] & behind.keys()), name)))
        del behind[stations[-1]]
    return tuple(stations)


def _crossing_order(crossing: Crossing) -> Ref:
    """The sort is stable, so those with one key stay as they were."""
    shares_a_wire = crossing.options.wiring is Wiring.SPL9
    return crossing.ref._replace(id="") if shares_a_wire else crossing.ref


def _sorted_crossing(crossing: Crossing) -> Crossing:
    offsets = crossing.offsets if crossing.options.tv else _by_name(crossing.offsets)
    return replace(crossing, offsets=offsets, treadles=_by_name(crossing.treadles))


def _by_name(items: Mapping[Key, Item]) -> dict[Key, Item]:
    return {key: items[key] for key in sorted(items)}


def _sorted_entry(value: Any) -> Any:
    """A list of names is a set. Other lists, such as a track's sections, keep their order."""
    if isinstance(value, BaseModel):
        given = {name: _sorted_entry(getattr(value, name)) for name in value.model_fields_set}
        return value.model_copy(update=given)
    if isinstance(value, dict):
        return {key: _sorted_entry(value[key]) for key in sorted(value)}
    if isinstance(value, list):
        is_of_names = all(isinstance(item, str) for item in value)
        return sorted(value) if is_of_names else list(map(_sorted_entry, value))
    return value

"""Plant in, image out."""

from __future__ import annotations

from dataclasses import replace

from consenso.controller.journal.fingerprint import fingerprint
from consenso.kernel.image import Image, Site, SiteLine
from consenso.logic.handover import control_logic
from consenso.logic.rules.build import build_linked, build_logic
from consenso.logic.wiring.terminals import wire
from consenso.plant.layout import Heading
from consenso.plant.model import Plant
from consenso.plant.schema import Direction


def build_image(plant: Plant) -> Image:
    """Raises InvalidFile with every mistake in the plant's wiring list."""
    logic = build_logic(plant)
    linked = build_linked(replace(plant, area=None)).logic if logic.links else None
    return Image(
        b"",
        fingerprint(logic.program),
        plant.name,
        plant.text,
        logic,
        control_logic(plant),
        tuple(wire(plant, logic)),
        fingerprint(linked.program) if linked else "",
        site_of(plant),
    )


def site_of(plant: Plant) -> Site:
    lines = {name: _line(plant, name) for name in plant.layout.lines}
    return Site(tuple(plant.stations), lines, tuple(plant.all_modules.values()), plant.area)


def _line(plant: Plant, name: str) -> SiteLine:
    layout, line = plant.layout, plant.layout.lines[name]
    ends = (Heading(track, direction) for track in line.tracks for direction in Direction)
    beyond = {way.onto.track.area for end in ends for way in layout.passages[end]}
    stations = tuple(station for station in layout.stations if station in beyond)
    return SiteLine(stations, line.control, plant.host(name))

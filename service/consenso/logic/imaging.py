"""Plant in, image out."""

from __future__ import annotations

from consenso.base.collector import collector_paused
from consenso.kernel.image import Image, ImageLabel, Site, SiteLine, read_image
from consenso.kernel.image.writing import write_image
from consenso.logic.handover import control_logic
from consenso.logic.rules.build import build_logic
from consenso.logic.wiring.lists import MODBUS_MAP, WIRING, list_text, with_lists
from consenso.logic.wiring.map_file import pins_of
from consenso.logic.wiring.terminals import wire
from consenso.plant.layout import Heading
from consenso.plant.model import Plant, parse_plant
from consenso.plant.schema import Direction


def build_image(plant: Plant) -> Image:
    """It is read back from its bytes, so what runs is just what a file would give."""
    return read_image(image_bytes(plant))


@collector_paused()
def image_bytes(plant: Plant) -> bytes:
    """Raises InvalidFile with every mistake in the plant's wiring list or Modbus map."""
    # Read once, so that the stored lists are those that the stored addresses came from.
    texts = {key: list_text(plant, key) for key in (WIRING, MODBUS_MAP)}
    plant = with_lists(plant, texts)
    logic = build_logic(plant)
    wirings = wire(plant, logic)
    return write_image(
        name=plant.name,
        plant_text=plant.text,
        wiring_text=texts[WIRING],
        modbus_map_text=texts[MODBUS_MAP],
        site=site_of(plant),
        logic=logic,
        control=control_logic(plant),
        wirings=wirings,
        pins=pins_of(plant, logic, wirings),
    )


def plant_of(image: ImageLabel, file_name: str = "<image>") -> Plant:
    """The whole plant that the image was built from, even if the image is one station's share."""
    texts = {WIRING: image.wiring_text, MODBUS_MAP: image.modbus_map_text}
    return with_lists(parse_plant(image.plant_text, file_name), texts)


def site_of(plant: Plant) -> Site:
    lines = {name: _line(plant, name) for name in plant.layout.lines}
    return Site(tuple(plant.stations), lines, tuple(plant.all_modules.values()), plant.area)


def _line(plant: Plant, name: str) -> SiteLine:
    layout, line = plant.layout, plant.layout.lines[name]
    ends = (Heading(track, direction) for track in line.tracks for direction in Direction)
    beyond = {way.onto.track.area for end in ends for way in layout.passages[end]}
    stations = tuple(station for station in layout.stations if station in beyond)
    return SiteLine(stations, line.control, plant.host(name))

"""Bytes in, image out."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from sys import intern

import msgspec

from consenso.base.addresses import Address
from consenso.base.collector import collector_paused
from consenso.kernel.declarations import Logic
from consenso.kernel.image.container import unpack
from consenso.kernel.image.contents import Image, ImageLabel, require, unsound
from consenso.kernel.image.fingerprint import fingerprint_of
from consenso.kernel.image.layout import StoredChannel, StoredImage, StoredLabel
from consenso.kernel.image.site import Site
from consenso.kernel.image.stored_declarations import read_logic
from consenso.kernel.wiring.channels import Channel, ChannelRole
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.modules import Module


def read_label(data: bytes) -> ImageLabel:
    """Quick, since it checks the file but not the program in it. Raises ImageError."""
    with _malformed_refused():
        return _label(data, msgspec.msgpack.decode(unpack(data), type=StoredLabel))


def read_image(data: bytes) -> Image:
    """Raises ImageError with the cause."""
    with collector_paused(), _malformed_refused():
        stored = msgspec.msgpack.decode(unpack(data), type=StoredImage)
        label = _label(data, stored)
        logic, control = read_logic(stored.logic), read_logic(stored.control)
        require(fingerprint_of(logic) == label.fingerprint, "it does not match its own fingerprint")
        keys = [ref.area for ref in control.elements]
        require(keys == label.site.own_stations, "its handover program is for other stations")
        require(set(logic.links) <= set(label.site.stations), "a neighbour is not a station")
        wirings = _wirings(logic, label.site, stored.channels)
        places = {(pin.table, pin.address) for pin in stored.pins}
        require(len(places) == len(stored.pins), "a Modbus address is pinned twice")
    return Image(**vars(label), logic=logic, control=control, wirings=wirings, pins=stored.pins)


@contextlib.contextmanager
def _malformed_refused() -> Iterator[None]:
    try:
        yield
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise unsound(f"its content is malformed ({str(error)[:200]!r})") from None
    except IndexError:
        raise unsound("a declaration names something that is not there") from None


def _label(data: bytes, stored: StoredLabel) -> ImageLabel:
    site = stored.site
    # These name the state folder, so they must not lead out of it.
    for name in (stored.name, *site.stations, *site.lines):
        require(name and "/" not in name and "\0" not in name, f"{name[:40]!r} is not a name")
    worked_from = (
        station
        for line in site.lines.values()
        for station in (*line.stations, line.control, line.host)
    )
    require({site.area, *worked_from} <= {None, *site.stations}, "a station is unknown")
    modules = {module.ref for module in site.modules}
    require(len(modules) == len(site.modules), "a module is declared twice")
    for module in site.modules:
        names_exist = module.ref in module.names and modules >= {*module.names, *module.carriers}
        require(names_exist and _is_in_range(module), f"module {str(module.ref)!r} is impossible")
    return ImageLabel(
        data,
        stored.fingerprint,
        stored.name,
        stored.plant_text,
        stored.wiring_text,
        stored.modbus_map_text,
        stored.has_links,
        site,
    )


def _is_in_range(module: Module) -> bool:
    address = module.address
    if isinstance(address, Address):
        is_reachable = 0 <= address.port <= 65_535
    else:
        is_reachable = address is None or (address.baud > 0 and address.stop_bits in (1, 2))
    has_timeout = 0 < module.timeout < math.inf
    return is_reachable and has_timeout and 0 <= module.unit <= 255 and module.read_gap >= 0


def _wirings(logic: Logic, site: Site, channels: list[msgspec.Raw]) -> tuple[ModuleWiring, ...]:
    modules = site.own_modules
    require(len(modules) == len(channels), "a module has no wiring")
    require({module.ref for module in modules} == logic.module_live.keys(), "a module is unknown")
    wirings, decoder = [], msgspec.msgpack.Decoder(list[StoredChannel])
    for module, rows in zip(modules, channels, strict=True):
        require(all(ref in logic.elements for ref in module.serves), "a module serves no element")
        elements = [logic.elements[ref] for ref in module.serves]
        inputs = tuple(terminal for element in elements for terminal in element.inputs)
        outputs = tuple(terminal for element in elements for terminal in element.outputs)
        own = tuple(_channel(logic, module, row) for row in decoder.decode(rows))
        wirings.append(ModuleWiring(module, inputs, outputs, own))
    _check_channels(wirings)
    return tuple(wirings)


def _channel(logic: Logic, module: Module, row: StoredChannel) -> Channel:
    require(row.element in logic.elements, "a wire leads to no element")
    wire = logic.elements[row.element].ref, intern(row.terminal)
    return Channel(module.ref, wire, row.role, row.table, row.address, row.bit, row.inverted)


def _check_channels(wirings: list[ModuleWiring]) -> None:
    inputs = {terminal.wire for wiring in wirings for terminal in wiring.inputs}
    outputs = {terminal.wire for wiring in wirings for terminal in wiring.outputs}
    read, written = set(), set()
    for wiring in wirings:
        for channel in wiring.channels:
            if channel.role is ChannelRole.OUTPUT:
                written.add(channel.wire)
            elif channel.role is not ChannelRole.HEARTBEAT:
                read.add(channel.wire)
    require(read == inputs and written == outputs, "its wiring does not match its terminals")

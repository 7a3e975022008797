"""What an image holds, once it has been read."""

from __future__ import annotations

from dataclasses import dataclass

from consenso.base.problems import UsageError
from consenso.kernel.declarations import Logic
from consenso.kernel.image.site import Site
from consenso.kernel.wiring.module_wiring import ModuleWiring
from consenso.kernel.wiring.server_map import Pin, ServerMap, map_server


class ImageError(UsageError):
    """The bytes are not an image that this release can run. The message gives the cause."""


def unsound(fault: str) -> ImageError:
    """For content that no build writes, although the checksum is right."""
    return ImageError(f"the image is not a sound program: {fault}. Build it again.")


def require(holds: object, fault: str) -> None:
    if not holds:
        raise unsound(fault)


@dataclass(frozen=True, eq=False, repr=False)
class ImageLabel:
    """What can be learnt of an image without reading its program."""

    data: bytes
    """The file's bytes."""
    fingerprint: str
    name: str
    """The plant's."""
    plant_text: str
    wiring_text: str | None
    """The wiring list, if the plant has one."""
    modbus_map_text: str | None
    """The pinned map of the daemon's Modbus server, if the plant has one."""
    has_links: bool
    """It is one station's share, and that station has neighbours."""
    site: Site

    @property
    def area(self) -> str | None:
        """The station whose share of the plant this is, if it is not the whole."""
        return self.site.area


@dataclass(frozen=True, eq=False, repr=False)
class Image(ImageLabel):
    logic: Logic
    control: Logic
    """The program that hands each station over between its operator and the dispatcher."""
    wirings: tuple[ModuleWiring, ...]
    pins: tuple[Pin, ...]

    def server_map(self) -> ServerMap:
        return map_server(self.logic, self.wirings, self.pins)

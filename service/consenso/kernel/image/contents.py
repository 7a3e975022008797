"""What an image holds, once it has been read."""

from __future__ import annotations

from dataclasses import dataclass, field

from consenso.base.problems import UsageError
from consenso.kernel.declarations import Logic
from consenso.kernel.image.site import Site
from consenso.kernel.wiring.module_wiring import ModuleWiring


class ImageError(UsageError):
    """The bytes are not an image that this release can run. The message gives the cause."""


@dataclass(frozen=True, eq=False, repr=False)
class Image:
    data: bytes = field(repr=False)
    """The file's bytes."""
    fingerprint: str
    name: str
    """The plant's."""
    plant_text: str
    logic: Logic
    control: Logic
    """The program that hands each station over between its operator and the dispatcher."""
    wirings: tuple[ModuleWiring, ...]
    link_fingerprint: str
    """The same in every share of one plant, so that neighbours know each other. Else empty."""
    site: Site

    @property
    def area(self) -> str | None:
        """The station whose share of the plant this is, if it is not the whole."""
        return self.site.area

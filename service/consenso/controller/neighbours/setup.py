"""Refuses link settings that cannot work, before anything is started."""

from __future__ import annotations

from consenso.base.problems import UsageError
from consenso.controller.neighbours.neighbour import Credentials
from consenso.kernel.image import Image
from consenso.protocol.launch import Launch

MIN_SCANS_PER_LINK_TIMEOUT = 8
"""A stamp waits for a scan and for the disk at each end, and must then last until the next."""


def credentials(image: Image, launch: Launch) -> Credentials:
    station, logic = image.area, image.logic
    if station is None:
        if launch.neighbours:
            raise UsageError("neighbours are given, but no area. Name this daemon's station too.")
        return Credentials("", b"")
    for name in launch.neighbours:
        if name not in logic.links:
            own = f"Those are {', '.join(logic.links)}." if logic.links else "It has none."
            raise UsageError(f"'{name}' is not among the neighbours of {station}. {own}")
    if missing := [name for name in logic.links if name not in launch.neighbours]:
        flags = " ".join(f"--neighbour {name}=HOST:PORT" for name in missing)
        raise UsageError(f"{station} needs the address of each neighbour's link. Add {flags}.")
    if not logic.links:
        return Credentials(station, b"")
    if launch.link_timeout < MIN_SCANS_PER_LINK_TIMEOUT * launch.period - 1e-9:
        raise UsageError(
            f"the link timeout is under {MIN_SCANS_PER_LINK_TIMEOUT} scan periods, "
            "so the link would keep reading as lost. Raise it, or shorten the period."
        )
    return Credentials(station, launch.link_key)

"""Refuses link settings that cannot work, before anything is started."""

from __future__ import annotations

from dataclasses import replace

from consenso.base.files.text import read_text
from consenso.base.problems import UsageError
from consenso.controller.journal.fingerprint import fingerprint
from consenso.controller.neighbours.neighbour import Credentials
from consenso.gateway.settings import Settings
from consenso.kernel.declarations import Logic
from consenso.logic.rules.build import build_linked
from consenso.plant.model import Plant

MIN_KEY_CHARACTERS = 16
MIN_SCANS_PER_LINK_TIMEOUT = 8
"""A stamp waits for a scan and for the disk at each end, and must then last until the next."""


def credentials(plant: Plant, logic: Logic, settings: Settings) -> Credentials:
    station = plant.area
    if station is None:
        if settings.neighbours:
            raise UsageError("neighbours are given, but no area. Name this daemon's station too.")
        return Credentials("", "", b"")
    for name in settings.neighbours:
        if name not in logic.links:
            own = f"Those are {', '.join(logic.links)}." if logic.links else "It has none."
            raise UsageError(f"'{name}' is not among the neighbours of {station}. {own}")
    if missing := [name for name in logic.links if name not in settings.neighbours]:
        flags = " ".join(f"--neighbour {name}=HOST:PORT" for name in missing)
        raise UsageError(f"{station} needs the address of each neighbour's link. Add {flags}.")
    if not logic.links:
        return Credentials(station, "", b"")
    if settings.link_timeout < MIN_SCANS_PER_LINK_TIMEOUT * settings.period - 1e-9:
        raise UsageError(
            f"the link timeout is under {MIN_SCANS_PER_LINK_TIMEOUT} scan periods, "
            "so the link would keep reading as lost. Raise it, or shorten the period."
        )
    key = _key(settings)
    return Credentials(
        station, fingerprint(build_linked(replace(plant, area=None)).logic.program), key
    )


def _key(settings: Settings) -> bytes:
    if settings.link_key and settings.link_key_file:
        raise UsageError("both link_key and link_key_file are set. Keep one.")
    if settings.link_key_file:
        key = read_text(settings.link_key_file)
    else:
        key = settings.link_key.get_secret_value() if settings.link_key else ""
    if len(key.strip()) < MIN_KEY_CHARACTERS:
        raise UsageError(
            f"the link needs a key of at least {MIN_KEY_CHARACTERS} characters, the same at every "
            "station. Set CONSENSO_LINK_KEY or --link-key-file: 'openssl rand -hex 32' makes one."
        )
    return key.strip().encode()

"""Finds the program that wrote a journal of format 1, which did not carry it."""

from __future__ import annotations

from consenso.kernel.declarations import Logic
from consenso.kernel.image.spelling import spelled_fingerprint
from consenso.logic.rules.build import build_logic
from consenso.logic.rules.editions import Edition
from consenso.plant.areas import share
from consenso.plant.model import parse_plant

_WROTE_FORMAT_1 = (Edition.SECOND, Edition.FIRST)


def earlier_logic(plant_text: str, area: str | None, recorded_fingerprint: str) -> Logic | None:
    """The plant's program under the edition of the rules that gives it this fingerprint."""
    plant = share(parse_plant(plant_text), area)
    builds = (build_logic(plant, edition) for edition in _WROTE_FORMAT_1)
    fitting = (old for old in builds if spelled_fingerprint(old.program) == recorded_fingerprint)
    return next(fitting, None)

"""Carries out an instruction as it was typed, and says how things then stand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pydantic import ValidationError

from consenso.assurance.sim.instructions import INSTRUCTIONS
from consenso.assurance.sim.world import World
from consenso.base.files.validation import explain, pick_model
from consenso.base.problems import Mistake


def obey(world: World, request: Mapping[str, Any]) -> dict[str, Any]:
    try:
        if request:
            pick_model(request, INSTRUCTIONS).model_validate(request).prepare(world)()
    except ValidationError as failure:
        return {"ok": False, "error": " ".join(". ".join(explain(e)) for e in failure.errors())}
    except Mistake as mistake:
        return {"ok": False, "error": str(mistake)}
    return {
        "ok": True,
        "trains": [asdict(world.report(train)) for train in world.trains.values()],
        "hazards": [str(hazard) for hazard in world.hazards],
        "faults": [{"fault": fault, "on": on} for on, fault in sorted(_faults(world))],
    }


def _faults(world: World) -> set[tuple[str, str]]:
    ground = world.ground
    return {
        (ref.path, fault) for ref, unit in ground.equipment.items() for fault in unit.faults
    } | {(ref.path, fault) for ref, post in ground.posts.items() for _, fault in post.track_faults}

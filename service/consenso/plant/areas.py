"""A plant shared out among its stations, one daemon each."""

from __future__ import annotations

from dataclasses import replace

from consenso.base.problems import UsageError, suggest
from consenso.plant.model import Plant


def share(plant: Plant, station: str | None) -> Plant:
    """With no station, the whole."""
    if station is None:
        return plant
    if station not in plant.stations:
        mend = suggest(station, plant.stations)
        if station in plant.layout.lines:
            mend = f"That line is run by {plant.host(station)}."
        raise UsageError(f"the plant has no station '{station}'. {mend}")
    hosts(plant)
    return replace(plant, area=station)


def hosts(plant: Plant) -> dict[str, str]:
    """The station that runs each area. Raises UsageError if the plant cannot be shared out."""
    found = {}
    for area in (*plant.stations, *plant.layout.lines):
        if (host := plant.host(area)) is None:
            raise UsageError(f"line {area} meets no station, so no daemon would run it")
        found[area] = host
    for ref, module in plant.all_modules.items():
        if other := next((n for n in module.carriers if found[n.area] != found[ref.area]), None):
            relation = "is the same module as" if other in module.names else "is part of"
            raise UsageError(
                f"module {other} {relation} {ref}, and the daemons of {found[ref.area]} and "
                f"{found[other.area]} cannot both drive it. Run the plant whole, give each its own "
                "address or unit, or give a line 'run_by' the station whose module it shares."
            )
    # Only the block has a handshake, so nothing else may need two stations to agree.
    for ref, conflicts in plant.conflicts.items():
        for conflict in conflicts:
            if conflict.other.area != ref.area and (
                conflict.rule != "BLK-1" or conflict.outlasted_by
            ):
                ground = conflict.outlasted_by or conflict
                raise UsageError(
                    f"routes {ref} and {conflict.other} conflict, and two daemons cannot interlock "
                    f"them: {ground.reason}. Run the plant whole, or mend that."
                )
    for route in plant.routes.values():
        used = (*route.sections, *route.overlap.sections, *route.all_points, *route.flank_signals)
        if far := next((element for element in used if element.area != route.ref.area), None):
            raise UsageError(
                f"route {route.ref} locks {far}, outside its station, which two daemons cannot "
                "do. Run the plant whole, or give the station more track."
            )
    return found

"""What the interlocking knows about itself (GEN-3): its disk, its scan, and how it started.

One controller may work several stations. Each of them gets the alarms, and after a restrictive
start each must say that its own track is safe before any of them moves.
"""

from __future__ import annotations

from enum import StrEnum

from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import Expr, Relay, any_of
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.logic.rules.keys import Seal, authorisation
from consenso.plant.model import Plant

OVERRUN_SHOWN_S = 60.0


class Health(StrEnum):
    """The inputs that the daemon raises, by their names in the program."""

    DISK_FULL = "Controller.DiskFull"
    DISK_FAILING = "Controller.DiskFailing"
    OVERRUN = "Controller.Overrun"
    """Up for one scan, like the next two."""
    STATE_DAMAGED = "Controller.StateDamaged"
    PLANT_CHANGED = "Controller.PlantChanged"


def supervise_controller(room: RelayRoom, plant: Plant) -> None:
    ladder = room.ladder
    told = {health: ladder.input(health) for health in Health}
    overran = ladder.relay("Controller.Overran")
    steady = overran & ~told[Health.OVERRUN]
    steadied = ladder.timer("Controller.Steadied", steady, OVERRUN_SHOWN_S, rule="GEN-3")
    ladder.latch(overran, told[Health.OVERRUN], reset=steadied, rule="GEN-3")

    circuits, unconfirmed = [], []
    for station in [plant.area] if plant.area else plant.layout.stations:
        circuit = room.circuit(Ref(station, Kind.CONTROLLERS, "interlocking"))
        for name, condition, description in (
            ("DiskFull", told[Health.DISK_FULL], "The journal's disk is full"),
            ("DiskFailing", told[Health.DISK_FAILING], "The journal's disk fails, or is too slow"),
            ("Overrun", overran, "The scan stalled within the last minute, and all outputs fell"),
        ):
            circuit.alarm(name, condition, description, rule="GEN-3")
        circuits.append(circuit)
        unconfirmed.append(_restrictive_start(room, circuit, told))

    held = ladder.rung("Controller.Held", any_of(unconfirmed), rule="GEN-3")
    guards = [
        circuits[0].guard(~condition, complaint, rule="GEN-3")
        for condition, complaint in (
            (held, "lost its state: every station must use its Resume key"),
            (told[Health.DISK_FULL], "cannot record anything: its disk is full"),
            (told[Health.DISK_FAILING], "cannot record anything: its disk is failing"),
        )
    ]
    for needs in (room.may_clear, room.may_open, room.may_move):
        needs.extend(guards)


def _restrictive_start(room: RelayRoom, circuit: Circuit, told: dict[Health, Relay]) -> Expr:
    """Holds from a start that has forgotten its locks and trains, until this station resumes."""
    damaged, changed = circuit.relay("StateDamaged"), circuit.relay("PlantChanged")
    key = room.circuit(Ref(circuit.ref.area, Kind.KEYS, "Resume"))
    seal = Seal(key)
    checked = key.declaration(
        "AllStopped",
        "Every train in the station and on its lines is at a stand, and its driver knows that "
        "no earlier signal counts",
    )
    renewed = key.declaration(
        "RestrictionsRenewed", "Every restriction that stood before is set again, or is not needed"
    )
    resumed = seal.command(
        key,
        "Resume",
        "Ends a restrictive start, once every station has done so",
        [circuit.guard(damaged | changed, "has no restrictive start to end here", rule="GEN-3")],
        rule="GEN-3",
        declarations=(checked, renewed),
        references=(authorisation(key),),
    )
    seal.count(resumed)
    for relay, name, health, cause in (
        (damaged, "StateDamaged", Health.STATE_DAMAGED, "is damaged"),
        (changed, "PlantChanged", Health.PLANT_CHANGED, "is of another plant or release"),
    ):
        circuit.rung(relay, told[health] | (relay & ~resumed), rule="GEN-3")
        description = f"The saved state {cause}, so nothing moves until the Resume key is used"
        circuit.alarm(name, relay, description, rule="GEN-3")
    return damaged | changed

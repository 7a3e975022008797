"""What the interlocking knows about itself (GEN-3): its disk, its scan, and how it started.

One controller may work several stations. Each of them gets the alarms, and after a restrictive
start each must say that its own track is safe before any of them moves. What a change of
plant holds is freed by the key of its own station alone (`changed_parts.py`).
"""

from __future__ import annotations

from consenso.base.names import Kind, Ref
from consenso.kernel.health import Health
from consenso.kernel.ladder import FALSE, Expr, Relay, any_of
from consenso.logic.circuit import Circuit, RelayRoom
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.keys import Seal, authorisation
from consenso.plant.model import Plant
from consenso.protocol.holding import PARTS_HELD, RESTRICTION_LOST

OVERRUN_SHOWN_S = 60.0
_LEFT_BY_A_CHANGE = {PARTS_HELD: "alarm-parts-held", RESTRICTION_LOST: "alarm-restriction-lost"}


def supervise_controller(room: RelayRoom, plant: Plant, edition: Edition) -> None:
    ladder = room.ladder
    told = {health: ladder.input(health) for health in Health}
    overran = ladder.relay("Controller.Overran")
    steady = overran & ~told[Health.OVERRUN]
    steadied = ladder.timer("Controller.Steadied", steady, OVERRUN_SHOWN_S, rule="GEN-3")
    ladder.latch(overran, told[Health.OVERRUN], reset=steadied, rule="GEN-3")

    circuits, unconfirmed = [], []
    holding: dict[str, Expr] = {}
    for station in [plant.area] if plant.area else plant.layout.stations:
        circuit = room.circuit(Ref(station, Kind.CONTROLLERS, "interlocking"))
        for name, condition, about in (
            ("DiskFull", told[Health.DISK_FULL], "alarm-disk-full"),
            ("DiskFailing", told[Health.DISK_FAILING], "alarm-disk-failing"),
            ("Overrun", overran, "alarm-scan-overrun"),
        ):
            circuit.alarm(name, condition, about, rule="GEN-3")
        circuits.append(circuit)
        unconfirmed.append(_restrictive_start(room, circuit, told, edition, holding))

    held = ladder.rung("Controller.Held", any_of(unconfirmed), rule="GEN-3")
    guards = [
        circuits[0].guard(~condition, code, rule="GEN-3")
        for condition, code in (
            (held, "controller-state-lost"),
            (told[Health.DISK_FULL], "controller-disk-full"),
            (told[Health.DISK_FAILING], "controller-disk-failing"),
        )
    ]
    for needs in (room.may_clear, room.may_open, room.may_move):
        needs += guards
    if edition >= Edition.THIRD:
        hosts = {area: plant.host(area) for area in (*plant.layout.stations, *plant.layout.lines)}
        room.parts_held = {
            area: holding.get(host, FALSE) if host else any_of(holding.values())
            for area, host in hosts.items()
        }


def _restrictive_start(
    room: RelayRoom,
    circuit: Circuit,
    told: dict[Health, Relay],
    edition: Edition,
    holding: dict[str, Expr],
) -> Expr:
    """Holds from a start that has forgotten its locks and trains, until this station resumes.

    It adds the relay of this station's alarm PartsHeld to `holding`.
    """
    damaged, changed = circuit.relay("StateDamaged"), circuit.relay("PlantChanged")
    left = {name: circuit.relay(name) for name in _LEFT_BY_A_CHANGE if edition >= Edition.THIRD}
    to_resume = any_of([damaged, changed, *left.values()])
    key = room.circuit(Ref(circuit.ref.area, Kind.KEYS, "Resume"))
    seal = Seal(key)
    checked = key.declaration(
        "AllStopped",
        "about-all-stopped",
    )
    renewed = key.declaration("RestrictionsRenewed", "about-restrictions-renewed")
    resumed = seal.command(
        key,
        "Resume",
        "about-resume-controller",
        [circuit.guard(to_resume, "controller-nothing-to-resume", rule="GEN-3")],
        rule="GEN-3",
        declarations=(checked, renewed),
        references=(authorisation(key),),
    )
    seal.count(resumed)
    for relay, name, health, about in (
        (damaged, "StateDamaged", Health.STATE_DAMAGED, "alarm-state-damaged"),
        (changed, "PlantChanged", Health.PLANT_CHANGED, "alarm-plant-changed"),
    ):
        circuit.rung(relay, told[health] | (relay & ~resumed), rule="GEN-3")
        circuit.alarm(name, relay, about, rule="GEN-3")
    for name, relay in left.items():
        circuit.rung(relay, relay & ~resumed, rule="GEN-3")
        circuit.alarm(name, relay, _LEFT_BY_A_CHANGE[name], rule="GEN-3", edition=Edition.THIRD)
    if left:
        holding[circuit.ref.area] = left[PARTS_HELD]
    return damaged | changed

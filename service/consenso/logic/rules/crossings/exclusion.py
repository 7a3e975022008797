"""Keys that take a consent out of the starting signal's conditions, for one train.

The exclusion belongs to the route that stands when the key is operated. It cannot be laid by for
a later one, and it lapses as that route is entered or cancelled.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import Expr, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.keys import Seal, authorisation, authorised_if, on_sight_order
from consenso.logic.rules.routes import RouteCircuit
from consenso.plant.layout import Heading


def for_one_train(
    key: Circuit,
    name: str,
    departures: Sequence[RouteCircuit],
    command: Callable[[list[Guard]], Expr],
    *,
    rule: str,
) -> dict[Ref, Expr]:
    """For each departure, a relay of that name. `command` declares the key, with these guards."""
    relays = {route.route.ref: route.circuit.relay(name) for route in departures}
    waiting = any_of(route.standing for route in departures)
    operated = command(
        [
            key.guard(waiting, "key-no-departure-set", rule=rule),
            key.guard(~any_of(relays.values()), "key-operated-for-this-train", rule=rule),
        ]
    )
    for route in departures:
        relay = relays[route.route.ref]
        route.circuit.rung(relay, (operated | relay) & route.standing, rule=rule)
    return dict(relays)


def crossing_exclusion(frame: Frame, heading: Heading, by_timetable: Expr) -> dict[Ref, Expr]:
    """Ecs PLL (PLA-8). `by_timetable` says that attendants close all of its crossings anyway."""
    block = frame.blocks[heading.track]
    end = block.block.ends[heading.direction]
    key = frame.room.circuit(end.key("EcsPLL"), Track=heading.track)
    seal, order, written = Seal(key), on_sight_order(key), authorisation(key)

    def command(guards: list[Guard]) -> Expr:
        operated = seal.command(
            key,
            "EcsPLL",
            "about-ecs-pll",
            [
                key.guard(
                    order.relay | by_timetable,
                    "needs-declaration",
                    rule="PLA-8",
                    declaration=order.name,
                ),
                authorised_if(key, frame.switched_out[end.station], written, rule="PLA-8"),
                *guards,
            ],
            rule="PLA-8",
            optional=(order,),
            references=(written,),
        )
        seal.count(operated)
        return operated

    departures = block.departures[heading.direction]
    excluded = for_one_train(key, "Excluded", departures, command, rule="PLA-8")
    key.show("Active", any_of(excluded.values()), "about-operated-for-departure")
    return excluded

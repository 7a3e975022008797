"""Consents between the station master and the cabins (ACE-13).

The station master's levers are free: each direction and sense has its own, and none locks another.
The cabin reverses its lever by setting the route. The lever goes back behind the train, so after a
cancellation it takes the sealed key.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import Expr, any_of
from consenso.logic.circuit import RelayRoom
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.keys import Seal
from consenso.logic.rules.routes import RouteCircuit
from consenso.plant.stations import Station


def cabin_consents(
    room: RelayRoom, station: Station, routes: Sequence[RouteCircuit], switched_out: Expr
) -> list[tuple[Ref, Expr]]:
    """Gives each consent with its cabin's lever, which is up while reversed."""
    served: dict[tuple[Ref, str], list[RouteCircuit]] = defaultdict(list)
    for route in routes:
        for track, sense in ((route.route.entrance, "arrival"), (route.route.exit, "departure")):
            if track in station.cabins and track is not None:
                served[track, sense].append(route)
    refs = {side: Ref(station.name, Kind.CONSENTS, f"{side[0].id}-{side[1]}") for side in served}
    return [
        (refs[side], _consent(room, refs[side], station.cabins[side[0]], own, switched_out))
        for side, own in served.items()
    ]


def _consent(
    room: RelayRoom, ref: Ref, cabin: str, routes: Sequence[RouteCircuit], switched_out: Expr
) -> Expr:
    circuit = room.circuit(ref, Cabin=cabin)
    given, lever, stale = (circuit.relay(name) for name in ("Given", "Lever", "Stale"))
    give = circuit.command(
        "Give",
        "about-give-consent",
        [
            circuit.guard(~switched_out, "consent-switched-out", rule="ACE-7"),
            circuit.guard(~given, "consent-already-given", rule="ACE-13"),
        ],
        rule="ACE-13",
    )
    withdraw = circuit.command(
        "Withdraw",
        "about-withdraw-consent",
        [circuit.guard(given, "consent-not-given", rule="ACE-13")],
        rule="ACE-13",
        restricts=True,
    )
    standing = any_of(route.standing for route in routes)
    seal = Seal(circuit)
    forced = seal.command(
        circuit,
        "ReleaseLever",
        "about-release-lever",
        [
            circuit.guard(lever, "cabin-lever-normal", rule="ACE-13"),
            circuit.guard(~standing, "cabin-route-set", rule="ACE-13"),
        ],
        rule="ACE-13",
    )
    seal.count(forced)
    used = any_of(route.just_entered for route in routes)
    circuit.rung(given, give | (given & ~withdraw & ~used & ~switched_out), rule="ACE-13")
    cycle = any_of(route.cleared_signal for route in routes)
    circuit.latch(lever, standing & ~switched_out, reset=cycle | forced, rule="ACE-13")
    circuit.rung(stale, lever & (~given | stale) & ~(standing & given), rule="ACE-13")

    has_consent = circuit.guard(given | switched_out, "consent-not-given", rule="ACE-13")
    for route in routes:
        normal = circuit.guard(~stale | route.locked, "cabin-lever-still-reversed", rule="ACE-13")
        route.set_guards += [has_consent, normal]
        route.conditions.append(Condition(has_consent))
    circuit.show("Given", given, "about-consent-light")
    circuit.show("Bell", given & (~lever | stale), "about-cabin-bell")
    circuit.show("Lever", lever, "about-cabin-lever")
    return lever

"""A station's crossing, linked to every route that runs over it (PRO-3, PRO-5, PRO-6)."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import TRUE, any_of
from consenso.logic.circuit import Circuit, guard_on
from consenso.logic.rules.conditions import Condition, ForCallOn
from consenso.logic.rules.crossings.barriers import Barriers, Gate
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.plant.crossings.links import RouteLink
from consenso.plant.crossings.placing import roads
from consenso.plant.crossings.schema import Working
from consenso.plant.layout import Crossing


def station_crossing(frame: Frame, crossing: Crossing) -> None:
    circuit = frame.room.circuit(crossing.ref, Working=crossing.working)
    links = frame.plant.links[crossing.ref]
    free = [_not_locked(frame, link) for link in links]
    if frame.edition >= Edition.THIRD:
        free.append(_not_closed_by_hand(circuit))
    announced = circuit.rung("Announced", any_of(~guard.holds for guard in free), rule="PRO-3")
    circuit.show("Announced", announced, "about-train-announced")
    if crossing.working is Working.AUTOMATIC:
        needs = _driven(frame, circuit, crossing, free)
    else:
        gate = Gate(circuit)
        needs = gate.locked_closed(rule="PRO-3")
        light = circuit.output("KeeperLight", "about-keeper-light", permits=False)
        bell = circuit.output("KeeperBell", "about-keeper-bell", permits=False)
        circuit.rung(light, announced, rule="PRO-3")
        circuit.rung(bell, announced & ~gate.closed, rule="PRO-3")
        circuit.show("KeeperBell", bell, "about-keeper-bell-rings")
        gate.watch([guard.as_cause(~gate.open) for guard in free], rule="PRO-3")
    for link in links:
        rule = "PRO-6" if link.beyond_its_end else "PRO-3"
        frame.routes[link.route.ref].conditions += [
            Condition(guard.under(rule), TRUE, ForCallOn.ON_SIGHT) for guard in needs
        ]


def _not_closed_by_hand(circuit: Circuit) -> Guard:
    """DEG-3. Where a keeper works the barriers, it calls him as a route does."""
    closed = circuit.relay("ClosedByHand")
    close = circuit.command(
        "CloseByHand",
        "about-close-by-hand",
        [circuit.guard(~closed, "crossing-closed-by-hand", rule="DEG-3")],
        rule="DEG-3",
        restricts=True,
    )
    withdraw = circuit.command(
        "WithdrawClosure",
        "about-withdraw-closure",
        [circuit.guard(closed, "crossing-not-closed-by-hand", rule="DEG-3")],
        rule="DEG-3",
    )
    circuit.latch(closed, close, reset=withdraw, rule="DEG-3")
    circuit.show("ClosedByHand", closed, "about-closed-by-hand", edition=Edition.THIRD)
    return circuit.guard(~closed, "crossing-closed-by-hand", rule="DEG-3")


def _not_locked(frame: Frame, link: RouteLink) -> Guard:
    route = frame.routes[link.route.ref]
    # A road between the signal and the first joint lies in no section of the route.
    before_first = link.section not in route.holds and not link.beyond_its_end
    lock = route.whole if before_first else route.lock_on(link.section)
    rule = "PRO-6" if link.beyond_its_end else "PRO-3"
    return route.circuit.guard(~lock, "route-locked-over-crossing", rule=rule)


def _driven(
    frame: Frame, circuit: Circuit, crossing: Crossing, free: Sequence[Guard]
) -> list[Guard]:
    layout = frame.plant.layout
    barriers = Barriers(frame.room, circuit, crossing, layout.practice)
    own = dict.fromkeys(layout.section_at(*place) for place in roads(layout, crossing).items())
    clear = [
        guard_on(ref, frame.sections[ref].clear, "section-not-clear", rule="PLA-3") for ref in own
    ]
    barriers.work([*free, *clear], rule="PLA-3")
    return barriers.secured()

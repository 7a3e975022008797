"""BLK-1 between two daemons, whose messages may be late or lost.

One station runs the line, with its direction and crossings. The station at the far end may send a
train only on a grant, by a four-phase handshake:

    far:   Asks ____/``````````````````\\__________/````
    line:  Grants _______/``````````````````\\______        (or Refuses)

The far station stops asking only once it has its answer, and asks anew only once that answer has
gone. So a grant that it sees always belongs to the present request, however old the message, and
the line holds its direction and its barriers for as long as the grant stands. A train that uses the
grant is reported until the cycle ends, so that no lost message can hide it.

While the link is lost, the line counts as having a departure set toward it.
"""

from __future__ import annotations

from consenso.base.names import Kind, Ref
from consenso.kernel.ladder import FALSE, Expr, Relay, all_of, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.block.direction import BlockCircuit
from consenso.logic.rules.conditions import Condition
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.plant.blocks import BlockEnd
from consenso.plant.schema import Direction


def link_stations(frame: Frame) -> list[Handshake]:
    handshakes = []
    for track, block in frame.blocks.items():
        host = frame.plant.host(track.area)
        for way, end in block.block.ends.items():
            if host is None or end.station == host:
                continue
            hears_far = _link(frame, host, end.station)
            if frame.edition >= Edition.THIRD:
                _hide_layouts(frame, block, way, host, end.station)
            heard = block.circuit.guard(
                hears_far, "block-link-lost", rule="GEN-1", host=host, station=end.station
            )
            block.closed_to_trains.put_first(heard)
            block.heard.append(heard)
            for route in (route for own in block.departures.values() for route in own):
                route.first_guards.append(heard)
            if block.departures[way]:
                handshakes.append(Handshake(frame, block, way, end, host))
    return handshakes


def _hide_layouts(frame: Frame, block: BlockCircuit, way: Direction, host: str, far: str) -> None:
    """Neither end needs the names of the other's routes, so each can add one alone."""
    room, line = frame.room, block.block.track.area
    room.across |= {(line, host): far, (line, far): host}
    for route in block.departures[way.opposite]:
        room.stand_ins[far, route.locked] = block.departure_set[way.opposite]


def _link(frame: Frame, host: str, far: str) -> Relay:
    room = frame.room
    room.has_links = True
    if (host, far) not in room.links:
        for here, there in ((host, far), (far, host)):
            ref = Ref(here, Kind.LINKS, there)
            live = room.links[here, there] = room.ladder.input(ref.member("Live"))
            room.circuit(ref).alarm("Lost", ~live, "alarm-no-fresh-data", rule="GEN-1")
        for here, there in ((host, far), (far, host)):
            # Each end asks its own side of the link.
            room.stand_ins[here, room.links[there, here]] = room.links[here, there]
    return room.links[host, far]


class Handshake:
    def __init__(
        self, frame: Frame, block: BlockCircuit, way: Direction, end: BlockEnd, host: str
    ) -> None:
        self._block, self._way = block, way
        self._routes = routes = block.departures[way]
        self._hears_line = frame.room.links[end.station, host]
        self._hears_far = frame.room.links[host, end.station]
        self._far = far = frame.room.circuit(end.relay("Request"), Track=block.block.track)
        self._asks, self._used, self._idle = (far.relay(n) for n in ("Asks", "Used", "NoDeparture"))
        line, name = block.circuit, way.title()
        self._grants, self._refuses, self._held, self._granting, self._entering = (
            line.relay(f"{name}.{member}")
            for member in ("Grants", "Refuses", "Held", "Granting", "FarEntry")
        )
        self._turned_down = far.relay("TurnedDown")
        self._by_order = far.relay("ByOrder") if any(r.stop_lock for r in routes) else None
        """The present request is for a departure that is locked at stop."""
        self._outdated: Expr = FALSE
        if self._by_order is not None and block.block.manual:
            # There a grant for a signal takes no direction, so it does not serve for an order.
            at_stop = any_of(route.at_stop for route in routes)
            self._outdated = at_stop & self._asks & ~self._by_order
        granted = self._asks & self._grants & ~self._used & ~self._outdated
        guard = line.guard(granted, "block-not-granted", rule="BLK-1", host=host)
        block.unanswered[way] = ~granted & ~self._turned_down
        for route in routes:
            route.conditions.append(Condition(guard, awaited=~self._turned_down))
            # Whatever the line knows of this route, it knows by the handshake.
            for relay, stand_in in (
                (route.locked, self._held),
                (route.standing, self._grants & ~self._used),
                (route.entered, self._used),
                (route.just_entered, self._entering),
            ):
                frame.room.stand_ins[host, relay] = stand_in
        self._stand_ins, self._host = frame.room.stand_ins, host
        far.show("Up", self._asks, "about-relay-up")
        if self._by_order is not None:
            # No signal keeps a train with a written order from leaving without the grant.
            has_line = granted & self._hears_line
            far.show("Granted", has_line, "about-line-granted", edition=Edition.THIRD)
            waiting = any_of(route.at_stop & route.standing for route in routes) & ~has_line
            far.alarm("NoGrant", waiting, "alarm-no-grant", rule="DEG-2", edition=Edition.THIRD)

    def write(self) -> None:
        """After the routes, so that each end sees this scan's locks of its own."""
        for route in self._routes:
            self._stand_ins[self._host, route.accepted] = self._granting
            if self._by_order is not None:
                assert isinstance(route.at_stop, Relay)
                assert isinstance(route.locking, Relay)
                self._stand_ins[self._host, route.at_stop] = self._by_order
                self._stand_ins[self._host, route.locking] = self._granting & self._by_order
        self._ask(self._far)
        self._answer(self._block.circuit)

    def _ask(self, far: Circuit) -> None:
        routes, asks, used = self._routes, self._asks, self._used
        locked, entered = any_of(r.locked for r in routes), any_of(r.entered for r in routes)
        answered = self._grants | self._refuses
        at_rest = self._hears_line & ~answered
        far.rung(self._idle, ~locked, rule="BLK-1")
        far.rung(self._turned_down, asks & self._refuses, rule="BLK-1")
        over: Expr = answered & ~entered & (~locked | used | self._refuses | self._outdated)
        wanted = far.relay("Wanted")
        anew = any_of(route.accepted | route.just_entered for route in routes)
        served = asks & ~used & ~over & ~self._outdated
        far.rung(wanted, (anew | wanted) & locked & ~served, rule="BLK-1")
        far.rung(used, (asks & answered & entered) | (used & (asks | ~at_rest)), rule="BLK-1")
        was_used = far.relay("WasUsed")
        starts = wanted & at_rest & ~used & ~was_used
        if (by_order := self._by_order) is not None:
            begins = ~asks & starts & any_of(route.at_stop for route in routes)
            far.rung(by_order, begins | (by_order & (asks | used)), rule="DEG-2")
        far.rung(asks, (asks & ~over) | (~asks & starts), rule="BLK-1")
        far.rung(was_used, used, rule="BLK-1")

    def _answer(self, line: Circuit) -> None:
        block, way = self._block, self._way
        opposed = any_of(route.locked for route in block.departures[way.opposite])
        may = all_of(guard.holds for guard in block.can_take(way))
        if (by_order := self._by_order) is not None:
            at_stop = all_of(guard.holds for guard in block.can_take_at_stop(way))
            may = (may & ~by_order) | (at_stop & by_order)
        may &= ~opposed
        asked = self._asks & ~self._grants & ~self._refuses & self._hears_far
        line.rung(self._granting, asked & may, rule="BLK-1")
        line.rung(self._refuses, self._asks & (self._refuses | (asked & ~may)), rule="BLK-1")
        line.rung(self._grants, self._asks & (self._grants | self._granting), rule="BLK-1")
        line.rung(self._held, self._grants | ~self._idle | ~self._hears_far, rule="BLK-1")
        line.rising(self._entering, self._used, rule="BLK-1")

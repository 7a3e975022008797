"""The announcement that asks a keeper for his consent or inteso (ATT-1, ATT-7)."""

from __future__ import annotations

from consenso.kernel.ladder import FALSE, Expr, any_of
from consenso.logic.circuit import Circuit
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.crossings.triggers import terminal, treadle
from consenso.logic.rules.frame import Frame
from consenso.plant.layout import Heading


class Calls:
    """Each station sends one announcement for all the posts on a track."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._buttons: dict[Heading, Expr] = {}

    def of(self, circuit: Circuit, protector: Protector) -> Expr:
        side = protector.side
        if protector.head or not protector.routes:
            return protector.wanted
        if side.crossing.options.train_triggered:
            return self._by_the_train(circuit, protector)
        if state := protector.block.instruments.get(side.heading.direction):
            by_order = any_of(route.at_stop & route.standing for route in protector.routes)
            return state.requested | (state.consent & ~state.used) | by_order
        if side.heading not in self._buttons:
            self._buttons[side.heading] = self._button(protector)
        return self._buttons[side.heading]

    def _button(self, protector: Protector) -> Expr:
        track, way = protector.side.heading
        end = protector.block.block.ends[way]
        key = self._frame.room.circuit(end.key("Announce"), track.area, Track=track)
        sent = key.relay("Sent")
        announce = key.command(
            "Announce",
            "about-announce",
            [key.guard(~sent, "key-announced-already", rule="ATT-1")],
            rule="ATT-1",
        )
        cancel = key.command(
            "CancelAnnouncement",
            "about-cancel-announcement",
            [key.guard(sent, "key-nothing-announced", rule="ATT-1")],
            rule="ATT-1",
        )
        key.latch(sent, announce, reset=cancel | protector.passed, rule="ATT-1")
        by_itself = self._frame.switched_out[end.station] & protector.wanted
        active = key.rung("Active", sent | by_itself, rule="ATT-1")
        key.show("Active", active, "about-train-announced")
        return active

    def _by_the_train(self, circuit: Circuit, protector: Protector) -> Expr:
        """SPL10. With no treadle on this side, every departure counts as a start from rest."""
        heading, routes = protector.side.heading, self._frame.routes.values()
        has_treadle = heading in protector.side.crossing.treadles
        pressed = treadle(circuit, "Treadle", heading) if has_treadle else FALSE
        consent = protector.block.gives_way(heading.direction)
        at_post = [route for route in protector.routes if route.route.entrance]
        feeders = {
            route.route.ref: [
                f for f in routes if f.route.is_train and f.route.is_continued_by(route.route)
            ]
            for route in protector.routes
            if has_treadle
        }
        # A train that stops short of a route for it is not running through.
        expected = any_of(f.locked for own in feeders.values() for f in own) | any_of(
            ~section.clear for route in at_post for section in route.approach
        )
        tripped = circuit.relay(terminal("Tripped", heading))
        kept = tripped & (expected | protector.wanted | (consent if at_post else FALSE))
        circuit.rung(tripped, (pressed | kept) & ~protector.passed, rule="ATT-7")
        due: Expr = FALSE
        for route in protector.routes:
            if route.route.entrance:
                waiting = any_of(section.detector.seen for section in route.approach[:1])
                due |= (tripped | waiting) & consent
            else:
                running_in = any_of(f.standing for f in feeders.get(route.route.ref, ()))
                due |= route.standing & (tripped | ~running_in)
        called = circuit.relay(terminal("Called", heading))
        stands = protector.wanted | (consent if at_post else FALSE)
        return circuit.rung(called, (due | (called & stands)) & ~protector.passed, rule="ATT-7")

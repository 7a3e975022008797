"""EQP-3: a siding on the open line, whose hand points are locked by a key.

    Locked --FreeKey--> Freed --the key is back, ReturnKey--> Locked
                          '--the key is back, LockIn--> Inside --HoldBlock--> Held
    Held --FreeKey, the train comes out, the key is back, ReturnKey--> Locked

The block is closed from FreeKey or HoldBlock until ReturnKey or LockIn. No track circuit shows the
siding, so a train counts as on the line from the moment that the block is held for it.
"""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.rules.block.direction import Emerging
from consenso.logic.rules.editions import Edition
from consenso.logic.rules.frame import Frame
from consenso.logic.rules.keys import on_sight_order
from consenso.plant.layout import LineSiding
from consenso.plant.schema import Direction

RULE = "EQP-3"


class SidingCircuit:
    def __init__(self, frame: Frame, siding: LineSiding) -> None:
        self._frame, self.siding = frame, siding
        track = siding.heading.track
        self.block = block = frame.blocks[track]
        self._circuit = circuit = frame.room.circuit(siding.ref, Track=track)
        self._key_in = circuit.input("KeyIn", "about-siding-key-in")
        self._release = circuit.output("KeyRelease", "about-siding-key-release")
        self._freed, self._inside = circuit.relay("Freed"), circuit.relay("Inside")
        self._served = circuit.relay("ForTrain")
        """The key was freed for a train, and not with the line clear."""
        self.held = {way: circuit.relay(f"Held.{way.title()}") for way in block.block.directions}
        self.holding: dict[Direction, Expr] = {}
        """Up for the scan in which the block is held that way."""
        self.locked_in: Expr = FALSE
        self._is_held = any_of(self.held.values())
        self._shut = [
            circuit.guard(~self._freed, "siding-key-freed", rule=RULE),
            circuit.guard(~self._is_held, "siding-holds-block", rule=RULE),
        ]
        self._proved = circuit.guard(self._key_in, "siding-key-not-in", rule=RULE)
        block.closed_to_trains += [*self._shut, self._proved]
        block.sidings_shut += self._shut
        # A key that was never freed cannot be out, so that is a fault, which an order can cover.
        block.waived_by_order.append(self._proved)

    def take_commands(self) -> None:
        circuit, block = self._circuit, self.block
        is_open = self._freed | self._is_held
        back = [circuit.guard(is_open, "siding-not-freed", rule=RULE), self._proved]
        inside = (circuit.declaration("TrainInside", "about-train-inside"),)
        self.locked_in = circuit.command(
            "LockIn",
            "about-lock-in",
            [
                *circuit.declared(inside, rule=RULE),
                *back,
                *block.failures.clear_or_failed("line-shows-train", rule=RULE),
            ],
            rule=RULE,
            arguments=inside,
        )
        returned = circuit.command(
            "ReturnKey", "about-return-siding-key", [*back, *self._may_reopen()], rule=RULE
        )
        ended = self.locked_in | returned
        idle = circuit.guard(~ended, "key-in-use", rule="GEN-5")
        freed, for_train = self._free_key(idle)
        self._hold_block([idle, circuit.guard(~freed, "siding-key-freed", rule=RULE)])
        circuit.latch(self._inside, self.locked_in, reset=returned & self._is_held, rule=RULE)
        circuit.latch(self._served, freed & for_train, reset=ended, rule=RULE)
        circuit.latch(self._freed, freed, reset=ended, rule=RULE)
        for way, held in self.held.items():
            circuit.latch(held, self.holding[way], reset=ended, rule=RULE)
        circuit.rung(self._release, self._freed, rule=RULE)
        self._indicate()

    @property
    def has_train(self) -> Expr:
        """A train that the line does not show is accounted for here."""
        return self._served | self._is_held

    def _line_empty(self) -> list[Guard]:
        block, guard = self.block, self.block.circuit.guard
        return [
            *block.failures.clear_or_failed("line-shows-train", rule=RULE),
            guard(~block.knows_of_a_train(), "block-has-train", rule=RULE),
            *(
                guard(~state.consent, "block-consent-stands", rule=RULE)
                for state in block.instruments.values()
            ),
        ]

    def _may_reopen(self) -> list[Guard]:
        """No train is left on the line unknown to the block, nor in the siding unrecorded."""
        circuit, block = self._circuit, self.block
        shown = any_of(section.detector.seen for section in block.line_sections(Direction.UP))
        clear = block.failures.clear_or_failed("siding-vehicles-on-line", rule=RULE)
        return [
            circuit.guard(~self.locked_in, "key-in-use", rule="GEN-5"),
            circuit.guard(~self.has_train | shown, "siding-train-not-on-line", rule=RULE),
            *(guard.holding(guard.holds | self.has_train) for guard in clear),
        ]

    def _free_key(self, idle: Guard) -> tuple[Expr, Expr]:
        circuit, block = self._circuit, self.block
        stands = self._train_stands()
        empty = (
            guard.holding(guard.holds | stands | self._is_held) for guard in self._line_empty()
        )
        freed = circuit.command(
            "FreeKey",
            "about-free-siding-key",
            [
                *self._frame.room.may_move,
                idle,
                self._shut[0],
                *block.heard,
                *self._attended([self._control()]),
                *(g for g in block.sidings_shut if all(g is not own for own in self._shut)),
                circuit.guard(~self._inside | self._is_held, "siding-needs-block", rule=RULE),
                *block.no_departure(list(Direction), rule=RULE),
                *empty,
            ],
            rule=RULE,
        )
        return freed, stands

    def _train_stands(self) -> Expr:
        """It has had time to stop, within its own length of the points, and no other is about."""
        block, layout, siding = self.block, self._frame.plant.layout, self.siding
        reach = layout.practice.longest_train
        near = {
            part.section
            for part in layout.tracks[siding.heading.track].run(siding.heading.direction)
            if part.start < siding.along + reach and part.end > siding.along - reach
        }
        sections = block.sections_toward(Direction.UP)
        there = any_of(s.detector.seen for s in sections if s.circuit.ref in near)
        alone = all_of(s.settled for s in sections if s.circuit.ref not in near)
        known = block.knows_of_a_train() & ~block.train_lost
        seconds = layout.practice.overlap_release
        return self._circuit.timer("Stood", there & alone & known, seconds, rule=RULE)

    def _hold_block(self, first: Sequence[Guard]) -> None:
        circuit, block, layout = self._circuit, self.block, self._frame.plant.layout
        about = {Direction.UP: "about-leaves-up", Direction.DOWN: "about-leaves-down"}
        ways = {way: circuit.declaration(way.title(), about[way]) for way in Direction}
        up, down = (ways[way].relay for way in (Direction.UP, Direction.DOWN))
        guards = [circuit.guard((up | down) & ~(up & down), "siding-needs-direction", rule=RULE)]
        order = on_sight_order(circuit)
        # It may be past the signals that protect them, and no keeper is called for it.
        if any(block.block.track in crossing.offsets for crossing in layout.crossings.values()):
            guards += circuit.declared([order], rule=RULE)
        guards += [
            *self._frame.room.may_move,
            *first,
            *block.closed_to_trains,
            *self._attended([end.station for end in block.block.ends.values()]),
            *block.no_departure(list(Direction), rule=RULE),
            *self._line_empty(),
        ]
        for way, wanted in ways.items():
            may_turn = block.direction[way] | block.clear if way in self.held else FALSE
            own = [block.has_direction(way, rule=RULE).holding(may_turn), *block.may_grant[way]]
            guards += [guard.holding(guard.holds | ~wanted.relay) for guard in own]
        accepted = circuit.command(
            "HoldBlock", "about-hold-block", guards, rule=RULE, arguments=(*ways.values(), order)
        )
        for way in self.held:
            holds = accepted & ways[way].relay
            self.holding[way] = circuit.rung(f"Holding.{way.title()}", holds, rule=RULE)

    def _control(self) -> str:
        line = self._frame.plant.layout.lines[self.siding.heading.track.area]
        return line.control or next(iter(self.block.block.ends.values())).station

    def _attended(self, stations: Sequence[str]) -> list[Guard]:
        return [
            self._circuit.guard(~out, "siding-station-switched-out", rule=RULE, station=station)
            for station in stations
            if (out := self._frame.switched_out[station]) is not FALSE
        ]

    def _indicate(self) -> None:
        circuit, new = self._circuit, Edition.THIRD
        states = {"KeyOut": ~self._key_in, "Freed": self._freed}
        circuit.show_choice("State", states, "Locked", "about-siding-state", edition=new)
        circuit.show("TrainInside", self._inside, "about-siding-train-inside", edition=new)
        ways = {way.title(): self.held.get(way, FALSE) for way in Direction}
        circuit.show_choice("Held", ways, "None", "about-siding-held", edition=new)
        missing = ~self._key_in & ~self._freed
        circuit.alarm("KeyMissing", missing, "alarm-siding-key-missing", rule=RULE, edition=new)
        causes = (guard.as_cause() for guard in (*self._shut, self._proved))
        circuit.show_reason(causes, "about-siding-reason")


def work_sidings(sidings: Sequence[SidingCircuit]) -> None:
    """Before the consents and the routes, which must see a key that is freed in this scan."""
    for circuit in sidings:
        circuit.take_commands()
    for block in dict.fromkeys(circuit.block for circuit in sidings):
        own = [circuit for circuit in sidings if circuit.block is block]
        block.locked_in = any_of(circuit.locked_in for circuit in own)
        block.forgotten.append(block.locked_in)
        block.in_siding = any_of(circuit.has_train for circuit in own)
        for way in block.block.directions:
            block.from_siding[way] = any_of(circuit.holding[way] for circuit in own)
            block.emerging += [
                Emerging(circuit.siding, way, circuit.holding[way], circuit.held[way])
                for circuit in own
            ]

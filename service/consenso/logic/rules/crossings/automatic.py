"""Automatic full barriers (FS circular of September 1991), under any kind of protection."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from consenso.base.names import Ref
from consenso.kernel.declarations import Guard
from consenso.kernel.ladder import FALSE, Expr, all_of, any_of
from consenso.logic.rules.crossings.announcement import Announcement, sum_up
from consenso.logic.rules.crossings.attendance import Attendance
from consenso.logic.rules.crossings.barriers import Barriers
from consenso.logic.rules.crossings.keeper import keeper_keys, read_key
from consenso.logic.rules.crossings.line_works import LineWorks
from consenso.logic.rules.crossings.maintenance import SignalUpkeep, crossing_upkeep
from consenso.logic.rules.crossings.manual_working import lever
from consenso.logic.rules.crossings.protection import Protector
from consenso.logic.rules.crossings.triggers import Trigger, by_track_circuits, no_trigger, terminal
from consenso.logic.rules.crossings.tv import tv_consent
from consenso.logic.rules.crossings.wrong_line import WrongLineKeys
from consenso.logic.sealing import Gathered, LateTable
from consenso.plant.crossings.sides import Side
from consenso.plant.layout import Crossing
from consenso.plant.schema import Direction


class AutomaticCrossing:
    """Made before the keys that its track shares, which read its alarms, and worked after them."""

    def __init__(self, line: LineWorks, crossing: Crossing) -> None:
        self.crossing, self._line = crossing, line
        room, options = line.frame.room, crossing.options
        self._practice = line.frame.plant.layout.practice
        self.circuit = room.circuit(crossing.ref, Working=crossing.working, Consent=crossing.group)
        self.barriers = Barriers(room, self.circuit, crossing, self._practice)
        self.protectors = line.protectors(line.sides(crossing))
        self.tracks = LateTable[Ref, Announcement]("tracks", crossing.ref)
        self.secured = Gathered[Guard]("secured", crossing.ref)
        self._manual: Expr = FALSE
        self._panel = None
        if options.manual_working:
            self._consents = self.circuit.relay("ConsentOutstanding")
            empty = [*line.line_empty(crossing, rule="PLA-13"), *line.no_train_lost(crossing)]
            self._manual = lever(self.circuit, empty, ~self._consents)
        elif options.attendance_panel:
            self._panel = Attendance(self.barriers, line.line_empty(crossing, rule="PLA-14"))
        self.by_timetable = self._panel.by_timetable if self._panel else FALSE
        self.m45 = crossing_upkeep(self.circuit, self._manual)

    def work(
        self,
        released: Mapping[Ref, Expr],
        wrong_line: Mapping[Ref, WrongLineKeys],
        excluded: Mapping[Ref, Expr],
        upkeep: Sequence[SignalUpkeep],
    ) -> None:
        circuit, panel = self.circuit, self._panel
        self._follow_trains(released, wrong_line)
        trains = [guard for track in self.tracks.values() for guard in track.free]
        trains += [
            guard for protector in self.protectors for guard in self._signal_of_the_line(protector)
        ]
        void = self.m45 | any_of(kept.unheeded for kept in upkeep)
        may_rise = trains
        if panel or self._manual is not FALSE:
            switch = circuit.input("KeeperRaise", "about-keeper-raise-switch")
            if panel:
                needed = ~all_of(guard.holds for guard in trains)
                may_rise = [
                    *trains,
                    *panel.work(circuit.rung("Needed", needed, rule="PLA-14"), void, switch),
                ]
            else:
                by_hand = circuit.guard(
                    ~self._manual | switch, "crossing-closed-by-keeper", rule="PLA-13"
                )
                may_rise = [by_hand, *(g.holding(g.holds | self._manual) for g in trains)]
        self.barriers.work(may_rise, rule="PLA-3")

        confirmed = panel.confirmed if panel else FALSE
        in_service = circuit.guard(~self.m45, "under-m45", rule="PLA-15")
        self.secured += [in_service, *self.barriers.secured(confirmed)]
        for protector in self.protectors:
            protector.require(self.secured, excluded)
        if self._manual is not FALSE:
            self._ask_keeper(excluded)
        if self.crossing.options.tv and self.protectors:
            attended = self._manual | (panel.attended if panel else FALSE)
            tracks = list(self.tracks.values())
            tv_consent(self._line.frame, self.barriers, self.protectors, tracks, attended, excluded)
        unproved = self.barriers.closing_failed
        if panel:
            unproved |= panel.attended & self.barriers.closure & ~self.barriers.closed
        unsafe = void | (unproved & ~confirmed)
        on_sight = circuit.rung("OnSightRequired", unsafe & ~self.by_timetable, rule="PLA-15")
        circuit.show("OnSightRequired", on_sight, "about-on-sight-required")

    def _follow_trains(
        self, released: Mapping[Ref, Expr], wrong_line: Mapping[Ref, WrongLineKeys]
    ) -> None:
        sides: dict[Ref, dict[Direction, Side]] = defaultdict(dict)
        for side in self._line.sides(self.crossing):
            sides[side.heading.track][side.heading.direction] = side
        reopens = self._panel.reopens if self._panel else FALSE
        for track, own in sides.items():
            triggers = {way: self._trigger(side, own[way.opposite]) for way, side in own.items()}
            cancelled = dict.fromkeys(Direction, released[track] | reopens)
            if keys := wrong_line.get(track):
                triggers[keys.way].entry |= keys.closes
                cancelled[keys.way] |= keys.cancels
            block = self._line.frame.blocks[track]
            self.tracks[track] = Announcement(
                self.circuit, block, triggers, cancelled, self._practice
            )
        sum_up(self.circuit, list(self.tracks.values()))
        announced = (track.any_announced for track in self.tracks.values())
        self.circuit.show("Announced", any_of(announced), "about-train-announced")

    def _trigger(self, side: Side, opposite: Side) -> Trigger:
        frame = self._line.frame
        # Between two stations, a train on the wrong line is watched for like any other.
        if side.legal or opposite.signal is None:
            return by_track_circuits(frame, side, side.zone, from_station=not side.command_point)
        return no_trigger(frame, side)

    def _signal_of_the_line(self, protector: Protector) -> list[Guard]:
        """It clears only for a train, and while it is clear the barriers stay down (PLA-3)."""
        if protector.head is None:
            return []
        circuit, heading = self.circuit, protector.side.heading
        track = self.tracks[heading.track]
        entry = track.triggers[heading.direction].entry
        gone_past = circuit.latch(
            terminal("GonePast", heading), protector.passed, reset=entry, rule="PLA-1"
        )
        expected = protector.wanted | (track.announced[heading.direction] & ~gone_past)
        coming = circuit.rung(terminal("Coming", heading), expected, rule="PLA-1")
        protector.require([circuit.guard(coming, "crossing-no-train-coming", rule="PLA-1")])
        return [
            protector.head.circuit.guard(~protector.shows_proceed, "signal-clear", rule="PLA-3")
        ]

    def _ask_keeper(self, excluded: Mapping[Ref, Expr]) -> None:
        """In manual working it behaves as an attended crossing protected by signals."""
        line, circuit, keys = self._line, self.circuit, []
        for protector in self.protectors:
            called = line.calls.of(circuit, protector) & self._manual
            line.requests.send(circuit, protector.side, called)
            keys.append(read_key(circuit, protector, called))
        closed = self.barriers.locked_closed(rule="ATT-2")
        given = keeper_keys(line.frame, circuit, keys, [closed] * len(keys))
        for protector, guard in zip(self.protectors, given, strict=True):
            protector.require([guard.holding(guard.holds | ~self._manual)], excluded)
        circuit.rung(self._consents, any_of(guard.holds for guard in given), rule="PLA-13")

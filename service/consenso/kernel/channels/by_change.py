"""Channel A: evaluates only the rungs whose result may have changed.

A series is read as far as its first open contact, and a parallel as far as its first closed one.
Contacts beyond that cannot alter the result until one of those that were read has moved. So each
rung *watches* just the relays that it read the last time. Most of a plant's contacts lie behind
one that is nearly always open, as a route's conflicts lie behind its request, and cost nothing.

When a relay moves, its watchers become due: in this scan if they lie further down, and otherwise
in the next. A heap keeps the due rungs in scan order, so the result is that of a full scan. A
second heap holds the running timers, by the time at which they expire.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from consenso.kernel.ladder.program import State
from consenso.kernel.ladder.tables import RungKind, Tables

IDLE = -(2**63)
"""In place of a timer's start, while it is not running."""

_COIL, _LATCH, _RISING, _FALLING, _TIMER, _COUNT = map(int, RungKind)


class Moves(NamedTuple):
    """The new values of all that the rungs of one scan changed."""

    relays: dict[int, bool]
    timer_starts: dict[int, int | None]
    counts: dict[int, int]


class ByChange:
    def __init__(self, tables: Tables, start: State) -> None:
        self.relays = bytearray(start.relays)
        self.timer_starts = array("q", [IDLE if at is None else at for at in start.timer_starts])
        self.counts = array("q", start.counts)
        # Copies, so that a flipped bit here does not reach a channel that is made later.
        self.terms, self.conditions = tables.terms[:], tables.conditions[:]
        self._tables = tables
        self._read: list[int] = []
        self._conducts = self._make_reader()
        self._watchers: dict[int, set[int]] = {}
        self._expiries: list[tuple[int, int, int]] = []
        """For each running timer: when it expires, its rung, and when it started."""
        self._timer_rungs = [at for at, kind in enumerate(tables.kinds) if kind == _TIMER]
        self._clock_ns = IDLE
        self._due = set(self._unsettled_rungs())

    @property
    def next_due_ns(self) -> int | None:
        """Until this time, a scan that brings no news would change nothing."""
        if self._due:
            return self._clock_ns
        return self._expiries[0][0] if self._expiries else None

    def latch(self, levels: Mapping[int, bool]) -> dict[int, bool]:
        """Sets input relays, and returns those that moved."""
        relays = self.relays
        moved = {slot: level for slot, level in levels.items() if relays[slot] != level}
        for slot, level in moved.items():
            relays[slot] = level
            self._due.update(self._watchers.pop(slot, ()))
        return moved

    def restart(self, coils: Iterable[int]) -> Moves:
        """Drops those coils, and stops every timer."""
        dropped = self.latch(dict.fromkeys(coils, False))
        self._due.update(self._tables.writers[slot] for slot in dropped)
        running = [index for index, start in enumerate(self.timer_starts) if start != IDLE]
        for index in running:
            self.timer_starts[index] = IDLE
        self._due.update(self._timer_rungs)
        self._expiries.clear()
        return Moves(dropped, dict.fromkeys(running), {})

    def scan(self, now_ns: int) -> Moves:
        moves = Moves({}, {}, {})
        self._wake_timers(now_ns)
        if not self._due:
            return moves
        queued, self._due = self._due, set()
        queue = list(queued)
        heapify(queue)
        relays, watchers, read, conducts = self.relays, self._watchers, self._read, self._conducts
        kinds, targets, conditions = self._tables.kinds, self._tables.targets, self.conditions
        while queue:
            position = heappop(queue)
            powered = conducts(conditions[position])
            if kinds[position] == _COIL:
                writes: Iterable[tuple[int, int]] = ((targets[position], powered),)
            else:
                writes = self._work_out(position, powered, now_ns, moves)
            for slot in read:
                if slot in watchers:
                    watchers[slot].add(position)
                else:
                    watchers[slot] = {position}
            read.clear()
            for slot, level in writes:
                if relays[slot] == level:
                    continue
                relays[slot] = moves.relays[slot] = level == 1
                for watcher in watchers.pop(slot, ()):
                    if watcher <= position:
                        self._due.add(watcher)
                    elif watcher not in queued:
                        queued.add(watcher)
                        heappush(queue, watcher)
        return moves

    def _wake_timers(self, now_ns: int) -> None:
        if now_ns < self._clock_ns:
            self._due.update(self._timer_rungs)
        self._clock_ns = now_ns
        expiries, indexes = self._expiries, self._tables.operands
        while expiries and expiries[0][0] <= now_ns:
            _, position, start = heappop(expiries)
            if self.timer_starts[indexes[position]] == start:
                self._due.add(position)

    def _work_out(
        self, position: int, powered: int, now_ns: int, moves: Moves
    ) -> Iterable[tuple[int, int]]:
        """The relays that a rung with a memory writes, and their levels."""
        tables, relays = self._tables, self.relays
        kind, target = tables.kinds[position], tables.targets[position]
        operand = tables.operands[position]
        if kind == _LATCH:
            return ((target, (powered or relays[target]) and not self._conducts(operand)),)
        if kind == _TIMER:
            return ((target, self._run_timer(position, operand, powered, now_ns, moves)),)
        if kind == _COUNT:
            if powered:
                self.counts[target] = moves.counts[target] = self.counts[target] + 1
                self._due.add(position)
            return ()
        # An edge watches its own memory, so that its pulse ends in the next scan.
        self._read.append(operand)
        pulse = powered != relays[operand] and powered == (kind == _RISING)
        return (target, pulse), (operand, powered)

    def _run_timer(self, position: int, index: int, powered: int, now_ns: int, moves: Moves) -> int:
        start = self.timer_starts[index]
        if not powered:
            if start != IDLE:
                self.timer_starts[index], moves.timer_starts[index] = IDLE, None
            return 0
        if start == IDLE:
            start = self.timer_starts[index] = moves.timer_starts[index] = now_ns
        expiry = start + self._tables.presets_ns[index]
        if now_ns < expiry:
            self._await(expiry, position, start)
        return now_ns >= expiry

    def _await(self, expiry: int, position: int, start: int) -> None:
        heappush(self._expiries, (expiry, position, start))
        # A flickering contact would fill the heap with the expiries of timers long since stopped.
        if len(self._expiries) > 4 * len(self._timer_rungs):
            starts, indexes = self.timer_starts, self._tables.operands
            live = {entry for entry in self._expiries if starts[indexes[entry[1]]] == entry[2]}
            self._expiries[:] = sorted(live)

    def _unsettled_rungs(self) -> Iterable[int]:
        """Reads every plain coil once, so that even the first scan need not read them all."""
        tables, relays, read, watchers = self._tables, self.relays, self._read, self._watchers
        for position, (kind, target) in enumerate(zip(tables.kinds, tables.targets, strict=True)):
            if kind != _COIL or self._conducts(self.conditions[position]) != relays[target]:
                yield position
            else:
                for slot in read:
                    if slot in watchers:
                        watchers[slot].add(position)
                    else:
                        watchers[slot] = {position}
            read.clear()

    def _make_reader(self) -> Callable[[int], int]:
        """A closure, since this is the channel's inner loop and attributes are slow."""
        relays, note, terms = self.relays, self._read.append, memoryview(self.terms)
        relay_count, parallel = self._tables.relay_count, self._tables.parallel
        starts = self._tables.term_starts

        def conducts(literal: int) -> int:
            number = literal >> 1
            if number < relay_count:
                note(number)
                return relays[number] ^ (literal & 1)
            number -= relay_count
            settles = parallel[number]
            for term in terms[starts[number] : starts[number + 1]]:
                slot = term >> 1
                if slot < relay_count:
                    note(slot)
                    if relays[slot] ^ (term & 1) == settles:
                        return settles ^ (literal & 1)
                elif conducts(term) == settles:
                    return settles ^ (literal & 1)
            return settles ^ 1 ^ (literal & 1)

        return conducts

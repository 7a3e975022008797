"""Collects rungs in scan order, and refuses what would not be a sound program."""

from __future__ import annotations

import math

from consenso.kernel.ladder.expr import Constant, Expr, Not, Parallel, Relay, Series
from consenso.kernel.ladder.program import LadderError, Program
from consenso.kernel.ladder.rungs import Coil, Count, Counter, Edge, Latch, Rung, Timer


class Ladder:
    """Each rung method takes its coil as a relay declared earlier, or as the name of a new one."""

    def __init__(self) -> None:
        self._relays: list[Relay] = []
        self._names: set[str] = set()
        self._checked: set[Expr] = set()
        """Our relays, and networks known to hold no others."""
        self._inputs: dict[int, Relay] = {}
        self._counters: list[Counter] = []
        self._timer_count = 0
        self._rungs: list[Rung] = []
        self._writers: dict[int, int] = {}

    def relay(self, name: str) -> Relay:
        """Declares a coil, so that its contacts can be used above the rung that writes it."""
        self._claim(name)
        relay = Relay(len(self._relays), name)
        self._relays.append(relay)
        self._checked.update((relay, ~relay))
        return relay

    def input(self, name: str) -> Relay:
        relay = self.relay(name)
        self._inputs[relay.slot] = relay
        return relay

    def rung(self, coil: Relay | str, condition: Expr, *, rule: str) -> Relay:
        relay = self._write(coil, condition)
        self._rungs.append(Coil(relay, condition, rule))
        return relay

    def latch(self, coil: Relay | str, condition: Expr, *, reset: Expr, rule: str) -> Relay:
        relay = self._write(coil, condition, reset)
        self._rungs.append(Latch(relay, condition, reset, rule))
        return relay

    def rising(self, coil: Relay | str, condition: Expr, *, rule: str) -> Relay:
        return self._edge(coil, condition, True, rule)

    def falling(self, coil: Relay | str, condition: Expr, *, rule: str) -> Relay:
        return self._edge(coil, condition, False, rule)

    def timer(self, coil: Relay | str, condition: Expr, seconds: float, *, rule: str) -> Relay:
        if not 0 <= seconds < math.inf:
            raise LadderError(f"a timer's preset must be finite and not negative, not {seconds}")
        relay = self._write(coil, condition)
        preset_ns = math.ceil(seconds * 1e9)
        self._rungs.append(Timer(relay, condition, self._timer_count, preset_ns, rule))
        self._timer_count += 1
        return relay

    def count(self, name: str, condition: Expr, *, rule: str) -> Counter:
        self._require_own(condition)
        self._claim(name)
        counter = Counter(len(self._counters), name)
        self._counters.append(counter)
        self._rungs.append(Count(counter, condition, rule))
        return counter

    def program(self) -> Program:
        unwritten = [
            relay.name
            for relay in self._relays
            if relay.slot not in self._writers and relay.slot not in self._inputs
        ]
        if unwritten:
            raise LadderError(f"coil never written: {', '.join(unwritten)}")
        return Program(
            tuple(self._relays),
            tuple(self._inputs.values()),
            tuple(self._counters),
            self._timer_count,
            tuple(self._rungs),
            dict(self._writers),
        )

    def _edge(self, coil: Relay | str, condition: Expr, rising: bool, rule: str) -> Relay:
        relay = self._write(coil, condition)
        memory = self._write(f"{relay.name}.Memory")
        self._rungs.append(Edge(relay, condition, memory, rising, rule))
        return relay

    def _write(self, coil: Relay | str, *networks: Expr) -> Relay:
        relay = self.relay(coil) if isinstance(coil, str) else coil
        self._require_own(relay, *networks)
        if relay.slot in self._inputs:
            raise LadderError(f"a rung cannot write an input: {relay.name}")
        if relay.slot in self._writers:
            raise LadderError(f"coil written twice: {relay.name}")
        self._writers[relay.slot] = len(self._rungs)
        return relay

    def _require_own(self, *networks: Expr) -> None:
        checked = self._checked
        for network in networks:
            if network in checked:
                continue
            if type(network) is Relay:
                raise LadderError(f"relay of another ladder: {network.name}")
            if type(network) is Not:
                self._require_own(network.term)
            elif type(network) is Series or type(network) is Parallel:
                if not checked.issuperset(network.terms):
                    self._require_own(*network.terms)
            elif type(network) is not Constant:
                raise TypeError(f"not a contact network: {network!r}")
            checked.add(network)

    def _claim(self, name: str) -> None:
        if name in self._names:
            raise LadderError(f"name declared twice: {name}")
        self._names.add(name)

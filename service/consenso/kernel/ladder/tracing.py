"""Which relays account for a network's present value.

A dead series is accounted for by its open contacts alone, and a live parallel by its closed ones.
The trace goes on through the rungs that write those relays, and ends at inputs and at memories:
what picked up a latch some time ago cannot be read from the relays now.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from consenso.kernel.ladder.expr import Expr, Not, Parallel, Relay, Series, conducts, contacts
from consenso.kernel.ladder.program import Program
from consenso.kernel.ladder.rungs import Coil, Count, Edge, Latch, Rung, Timer


class Tracer:
    def __init__(self, program: Program, relays: Sequence[int]) -> None:
        self._program = program
        self._relays = relays

    def conducts(self, network: Expr) -> bool:
        return conducts(network, self._relays.__getitem__)

    def writer(self, relay: Relay) -> Rung | None:
        position = self._program.writers.get(relay.slot)
        return None if position is None else self._program.rungs[position]

    def deciding(self, network: Expr) -> Iterator[Relay]:
        """The network's own contacts that give it its value."""
        match network:
            case Relay():
                yield network
            case Not(term):
                yield from self.deciding(term)
            case Series(terms) | Parallel(terms):
                value = self.conducts(network)
                for term in terms:
                    if self.conducts(term) == value:
                        yield from self.deciding(term)

    def trace(self, network: Expr, within: Callable[[Relay], bool] = lambda _: True) -> list[Relay]:
        """The deciding relays, nearest first. Only those `within` are traced further."""
        found = list(dict.fromkeys(self.deciding(network)))
        known = set(found)
        for relay in found:
            source = self.source(relay) if within(relay) else None
            for deeper in self.deciding(source) if source is not None else ():
                if deeper not in known:
                    known.add(deeper)
                    found.append(deeper)
        return found

    def source(self, relay: Relay) -> Expr | None:
        """The network that the relay follows at present, unless it is an input or a memory."""
        rung = self.writer(relay)
        if rung is None or isinstance(rung, Count) or rung.coil is not relay:
            return None
        up = self.conducts(relay)
        if isinstance(rung, Coil) and relay in contacts(rung.condition):
            return None
        if isinstance(rung, Latch) and not up:
            return None
        return rung.condition if self.conducts(rung.condition) == up else None

    def running_timer(self, relay: Relay) -> Timer | None:
        rung = self.writer(relay)
        if isinstance(rung, Timer) and self.conducts(rung.condition) and not self.conducts(relay):
            return rung
        return None

    def awaited(self, relay: Relay) -> list[Relay]:
        """For a latch that is up, the relays that keep its reset from conducting."""
        rung = self.writer(relay)
        if not isinstance(rung, Latch) or not self.conducts(relay):
            return []
        found = self.trace(rung.reset)
        edges = [edge for deciding in found if isinstance(edge := self.writer(deciding), Edge)]
        return found + [deciding for edge in edges for deciding in self.trace(edge.condition)]

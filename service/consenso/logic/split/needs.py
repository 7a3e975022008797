"""Who runs each relay, and what each station needs from its neighbours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import Enum, auto

from consenso.base.names import Kind
from consenso.base.problems import UsageError
from consenso.kernel.declarations import Element
from consenso.kernel.ladder import Expr, Relay
from consenso.kernel.ladder.expr import contacts
from consenso.kernel.ladder.rungs import Count, Edge, Latch, Rung
from consenso.logic.circuit import RelayRoom

_OF_THE_CONTROLLER = ((Kind.CONTROLLERS, "interlocking"), (Kind.KEYS, "Resume"))
LAPSING = "Sees."
"""Begins the name of a summary of track circuits, which reads 0 while the link is lost."""
_LAPSING = {Kind.SIGNALS: ("Announced.", "Shows"), Kind.LINKS: (LAPSING,)}


class Carried(Enum):
    """How a station comes by a relay that another runs."""

    DIRECT = auto()
    MIRROR = auto()
    PULSE = auto()
    COPY = auto()
    UNUSED = auto()
    """A command's request or argument, of which its own station has no need."""


def networks(rung: Rung) -> tuple[Expr, ...]:
    return (rung.condition, rung.reset) if isinstance(rung, Latch) else (rung.condition,)


class Needs:
    def __init__(self, room: RelayRoom, hosts: Mapping[str, str]) -> None:
        self.room, self.hosts = room, hosts
        self.logic = logic = room.logic()
        self.stations = list(dict.fromkeys(hosts.values()))
        self._by_path = {ref.path: element for ref, element in logic.elements.items()}
        commands = logic.commands().values()
        self._pulses = {command.accepted for command in commands}
        self._pulses |= {rung.coil for rung in logic.program.rungs if isinstance(rung, Edge)}
        self._of_commands = {command.request for command in commands}
        self._of_commands |= {
            argument.relay for command in commands for argument in command.arguments
        }
        self.borrowed: dict[str, dict[Relay, Carried]] = defaultdict(dict)
        wanted: dict[str, list[Expr]] = defaultdict(list)
        for rung in logic.program.rungs:
            if station := self.runner_of_rung(rung):
                wanted[station] += networks(rung)
        for ref, element in logic.elements.items():
            wanted[hosts[ref.area]] += _shown_networks(element)
        for station, own in wanted.items():
            self._borrow(station, own)

    def element_of(self, name: str) -> Element | None:
        return self._by_path.get("/".join(name.split("/", 3)[:3]))

    def runner(self, name: str) -> str | None:
        """None for the controller's own relays, which every station has."""
        element = self.element_of(name)
        if element is None or element.ref[1:] in _OF_THE_CONTROLLER:
            return None
        return self.runner_of_element(element)

    def runner_of_element(self, element: Element) -> str:
        return self.hosts[element.acts_on or element.ref.area]

    def runner_of_rung(self, rung: Rung) -> str | None:
        if not isinstance(rung, Count):
            return self.runner(rung.coil.name)
        # A counter is shown, so it is kept by the station that shows it.
        return self.runner(rung.counter.name) and self.hosts[rung.counter.name.partition("/")[0]]

    def message(self, sender: str, receiver: str) -> list[Relay]:
        """By name, since each daemon works this out for itself."""
        carried = (Carried.DIRECT, Carried.MIRROR, Carried.PULSE)
        own = self.borrowed[receiver].items()
        relays = (
            relay for relay, how in own if how in carried and self.runner(relay.name) == sender
        )
        return sorted(relays, key=lambda relay: relay.name)

    def _borrow(self, station: str, pending: list[Expr]) -> None:
        program, borrowed = self.logic.program, self.borrowed[station]
        seen: set[Relay] = set()
        while pending:
            for relay in contacts(pending.pop()):
                if relay in seen:
                    continue
                seen.add(relay)
                runner = self.runner(relay.name)
                if (stand_in := self.room.stand_ins.get((station, relay))) is not None:
                    pending.append(stand_in)
                elif runner not in (None, station):
                    how = borrowed[relay] = self._how(relay)
                    if how is Carried.COPY:
                        pending += networks(program.rungs[program.writers[relay.slot]])
                    elif (station, runner) not in self.room.links:
                        raise UsageError(
                            f"{station} needs {relay.name} from {runner}, which is not its "
                            "neighbour. Run the plant whole."
                        )

    def _how(self, relay: Relay) -> Carried:
        element = self.element_of(relay.name)
        assert element is not None
        if relay in self._of_commands:
            return Carried.UNUSED
        if relay.slot not in self.logic.program.writers:
            return Carried.DIRECT
        if element.ref.kind is Kind.SECTIONS:
            # Only the station that takes an axle counter's resets can say that it is clear.
            is_counted = "Reset" in element.commands and relay.name == element.ref.member("Clear")
            return Carried.DIRECT if is_counted else Carried.COPY
        if relay in self._pulses:
            return Carried.PULSE
        lapses = relay.name.split("/", 3)[3].startswith(_LAPSING.get(element.ref.kind, ()))
        return Carried.DIRECT if lapses else Carried.MIRROR


def _shown_networks(element: Element) -> Iterator[Expr]:
    for indication in element.indications.values():
        yield indication.trusted
        yield from (condition for condition, _ in indication.cases)
    yield from (cause.applies for cause in element.causes)
    for command in element.commands.values():
        yield from (
            command.accepted,
            command.request,
            *(argument.relay for argument in command.arguments),
        )
        yield from (guard.holds for guard in command.guards)

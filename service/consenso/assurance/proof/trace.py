"""A run from power-up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from consenso.kernel.declarations import Logic
from consenso.kernel.ladder import Relay


@dataclass(frozen=True)
class Moment:
    """One scan."""

    time_ms: int
    up: frozenset[Relay]
    """The inputs that are up in it, with commands and their arguments."""


Trace = Sequence[Moment]


def pulsed_inputs(logic: Logic) -> set[Relay]:
    """The inputs that are up for one scan: the restart, and commands with their arguments."""
    commands = logic.commands().values()
    arguments = (argument.relay for command in commands for argument in command.arguments)
    return {logic.restart, *(command.request for command in commands), *arguments}


def forceable_inputs(logic: Logic) -> dict[str, Relay]:
    """All the others, by the names that a scenario gives them."""
    pulsed = pulsed_inputs(logic)
    terminals = {
        terminal.relay: element.ref.member(terminal.name)
        for element in logic.elements.values()
        for terminal in element.inputs
    }
    steady = (relay for relay in logic.program.inputs if relay not in pulsed)
    return {terminals.get(relay, relay.name): relay for relay in steady}


def output_relays(logic: Logic) -> set[Relay]:
    return {terminal.relay for element in logic.elements.values() for terminal in element.outputs}

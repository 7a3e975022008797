"""Runs a plant's program one scan at a time. It has no clock and does no I/O."""

from __future__ import annotations

from collections.abc import Sequence

from consenso.kernel.commands import Request, Verdict
from consenso.kernel.declarations import Command, Logic, Value
from consenso.kernel.ladder import compile_program
from consenso.kernel.ladder.expr import conducts


class Engine:
    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        self.state = logic.program.initial_state()
        self._scan = compile_program(logic.program, _from_the_field(logic))

    def scan(self, now_ns: int, requests: Sequence[Request] = ()) -> list[Verdict]:
        """One scan over the inputs already in `state.relays`. Requests last for this scan only."""
        if not requests:
            self._scan(self.state, now_ns)
            return []
        relays = self.state.relays
        # A command has one set of argument relays, so it can be asked once in a scan.
        first: dict[int, int] = {}
        for position, request in enumerate(requests):
            first.setdefault(request.command.request.slot, position)
        raised = list(first)
        for request in (requests[position] for position in first.values()):
            raised += [
                argument.relay.slot
                for argument in request.command.arguments
                if _is_given(request.arguments.get(argument.name))
            ]
        for slot in raised:
            relays[slot] = True
        before = relays.copy()
        self._scan(self.state, now_ns)
        verdicts = [
            self._verdict(request.command, before)
            if first[request.command.request.slot] == position
            else _repeated(request.command)
            for position, request in enumerate(requests)
        ]
        for slot in raised:
            relays[slot] = False
        return verdicts

    def _verdict(self, command: Command, before: list[bool]) -> Verdict:
        if self.state.relays[command.accepted.slot]:
            return Verdict(True)
        seen = self.logic.program.as_seen_by(command.accepted, before, self.state.relays)
        guard = next(guard for guard in command.guards if not conducts(guard.holds, seen))
        return Verdict(False, guard.rule, str(guard.element), f"{guard.element} {guard.complaint}")


def _from_the_field(logic: Logic) -> frozenset[int]:
    wired = (one.relay for element in logic.elements.values() for one in element.inputs)
    linked = (relay for end in logic.links.values() for relay in (end.live, *end.received))
    return frozenset(relay.slot for relay in (*wired, *linked, *logic.module_live.values()))


def _is_given(value: Value | None) -> bool:
    return value is True or (isinstance(value, str) and bool(value.strip()))


def _repeated(command: Command) -> Verdict:
    message = f"{command.element} was sent {command.name} twice in one scan"
    return Verdict(False, "GEN-5", str(command.element), message)
